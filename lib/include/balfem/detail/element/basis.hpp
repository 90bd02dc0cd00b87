/// @file
/// The C1 shape functions of degree p on [-1, 1].
///
/// Functions 0 and 1 are the rigid motions 1 and t - 1, which carry the value and slope at the
/// right node. Functions 2 and 3 are the Hermite cubics of the left node, whose coefficients are
/// the deformation: the left node's departure from that motion. The stiffness of a rigid motion is
/// thus an exact zero, not a difference of rounded numbers of size 1 / h^3. Function m >= 4 is the
/// bubble whose second derivative is P_(m-2).
#pragma once

#include <array>
#include <vector>

#include "balfem/detail/element/legendre.hpp"
#include "balfem/detail/problem/node_condition.hpp"

namespace balfem::detail {

/// The deformation of an element of scaled length `length`.
template <class T>
NodeValues<T> deformation(const NodeValues<T>& left, const NodeValues<T>& right, const T& length) {
  return {left[0] - right[0] + length * right[1], left[1] - right[1],
          left[2] - right[2] + length * right[3], left[3] - right[3]};
}

template <class T>
class Basis {
 public:
  /// A Legendre series with few terms.
  using Sparse = std::vector<std::pair<std::size_t, T>>;

  explicit Basis(int degree) {
    const auto ratio = [](int numerator, int denominator) { return T(T(numerator) / denominator); };
    values = {{{0, T(1)}},
              {{0, T(-1)}, {1, T(1)}},
              {{0, ratio(1, 2)}, {1, ratio(-3, 5)}, {3, ratio(1, 10)}},
              {{0, ratio(1, 6)}, {1, ratio(-1, 10)}, {2, ratio(-1, 6)}, {3, ratio(1, 10)}}};
    firsts = {{},
              {{0, T(1)}},
              {{0, ratio(-1, 2)}, {2, ratio(1, 2)}},
              {{1, ratio(-1, 2)}, {2, ratio(1, 2)}}};
    seconds = {{}, {}, {{1, ratio(3, 2)}}, {{0, ratio(-1, 2)}, {1, ratio(3, 2)}}};
    for (int k = 2; k <= degree - 2; ++k) {
      const auto index = static_cast<std::size_t>(k);
      values.push_back({{index - 2, ratio(1, (2 * k - 1) * (2 * k + 1))},
                        {index, ratio(-2, (2 * k - 1) * (2 * k + 3))},
                        {index + 2, ratio(1, (2 * k + 1) * (2 * k + 3))}});
      firsts.push_back({{index - 1, ratio(-1, 2 * k + 1)}, {index + 1, ratio(1, 2 * k + 1)}});
      seconds.push_back({{index, T(1)}});
    }
  }

  [[nodiscard]] std::size_t size() const { return values.size(); }
  /// Bubble coefficients of an element: those of u and m alternate.
  [[nodiscard]] std::size_t bubble_count() const { return 2 * (size() - 4); }

  /// Sets `out` to the Legendre series of u (field 0) or m (field 1) on an element, or to that of
  /// its second derivative in t.
  void expand(const NodeValues<T>& left, const NodeValues<T>& right, const T* bubbles,
              const T& length, std::size_t field, bool second, std::vector<T>& out) const {
    const std::size_t i = 2 * field;
    const T half = product(length, half_);
    std::array<T, 4> ends = {right[i], product(right[i + 1], half), left[i], left[i + 1]};
    add_signed(ends[2], right[i], true);
    add_product(ends[2], length, right[i + 1]);
    add_signed(ends[3], right[i + 1], true);
    ends[3] = product(ends[3], half);
    out.clear();
    out.resize(size() - (second ? 2 : 0));
    for (std::size_t m = second ? 2 : 0; m < size(); ++m) {
      const T& coefficient = m < 4 ? ends[m] : bubbles[2 * (m - 4) + field];
      for (const auto& [k, term] : (second ? seconds : values)[m])
        add_product(out[k], coefficient, term);
    }
  }

  /// The functions, or their derivatives of order 1 or 2.
  [[nodiscard]] const std::vector<Sparse>& derivatives(std::size_t order) const {
    return order == 0 ? values : order == 1 ? firsts : seconds;
  }

  std::vector<Sparse> values, firsts, seconds;

 private:
  T half_ = T(1) / 2;
};

/// The integral of a weight times two series.
/// @param products the weight's Legendre::weighted_products()
template <class T>
T weighted(const std::vector<std::vector<T>>& products, const typename Basis<T>::Sparse& first,
           const typename Basis<T>::Sparse& second) {
  T sum = 0;
  for (const auto& [i, left] : first) {
    for (const auto& [j, right] : second) {
      const auto& row = products[std::min(i, j)];
      const std::size_t apart = std::max(i, j) - std::min(i, j);
      if (apart < row.size()) add_product(sum, product(left, right), row[apart]);
    }
  }
  return sum;
}

/// Among an element's unknowns, 0 to 3 are the right node's values and 4 to 7 the deformation; then
/// come the bubbles. This is the place of function m of u (field 0) or m (field 1).
constexpr std::size_t local_index(std::size_t field, std::size_t m) {
  return m < 4 ? m / 2 * 4 + 2 * field + m % 2 : 2 * m + field;
}
/// 1 if function m carries a slope, and with it a factor of half the element's length; else 0.
constexpr std::size_t is_slope(std::size_t m) { return m == 1 || m == 3 ? 1 : 0; }

}  // namespace balfem::detail
