/// @file
/// A bilinear form of a basic problem and its load on one element, in the scaled variables and the
/// unknowns of local_index().
#pragma once

#include "balfem/detail/element/basis.hpp"
#include "balfem/detail/element/forms.hpp"

namespace balfem::detail {

/// The Legendre series of the four weights on an element.
template <class T>
using WeightSeries = Weights<const std::vector<T>*>;

template <class T>
WeightSeries<T> pointers_to(const Weights<std::vector<T>>& series) {
  return {series.data(), &series[1], &series[2], &series[3]};
}

template <class T>
using EndMatrix = std::array<std::array<T, 8>, 8>;  ///< [test][trial]

template <class T>
class ElementForm {
 public:
  ElementForm(int degree, FormFactors<T> factors) : basis_(degree), factors_(std::move(factors)) {
    for (std::size_t k = 0; k < mass_terms_.size(); ++k) {
      std::vector<T> unit(k + 1, T(0));
      unit[k] = 1;
      const auto products = legendre_.weighted_products(unit, 4);
      for (std::size_t i = 0; i < end_pairs.size(); ++i) {
        const auto [m, n] = end_pairs[i];
        mass_terms_[k][i] = weighted(products, basis_.values[m], basis_.values[n]);
        if (i < stiff_pairs && k < stiffness_terms_.size())
          stiffness_terms_[k][i] = weighted(products, basis_.seconds[m], basis_.seconds[n]);
      }
    }
    for (std::size_t m = 0; m < 4; ++m) {
      for (const auto& [k, term] : basis_.values[m])
        load_terms_[0][k][m] = term * legendre_.norm(k);
      for (const auto& [k, term] : basis_.seconds[m])
        load_terms_[1][k][m] = term * legendre_.norm(k);
    }
    for (std::size_t m = 0; m < 4; ++m) {
      for (std::size_t n = 0; n < 4; ++n) {
        for (std::size_t field = 0; field < 2; ++field)
          end_cross_[field][m][n] = cross(field, m, n);
      }
    }
  }

  [[nodiscard]] const Basis<T>& basis() const { return basis_; }
  [[nodiscard]] std::size_t size() const { return 2 * basis_.size(); }
  /// How many coefficients of a weight the form can see.
  [[nodiscard]] std::size_t weight_size(std::size_t weight) const {
    return 2 * basis_.size() - (weight % 2 == 0 ? 5 : 1);
  }
  /// Bubbles further apart than this, in the local numbering, are not coupled.
  [[nodiscard]] std::size_t bubble_band() const { return band_; }

  /// Moves to an element of the given scaled length.
  void set(const T& length, const WeightSeries<T>& weights) {
    if (!powers_set_ || !same(length, length_)) set_length(length);
    for (std::size_t field = 0; field < 2; ++field) set_ends(field, weights);
    if (basis_.size() == 4) return;
    band_ = 0;
    for (std::size_t i = 0; i < 4; ++i) {
      products_[i] = legendre_.weighted_products(*weights[i], basis_.size() - (i % 2 == 0 ? 2 : 0));
      band_ = std::max(band_, 2 * (weights[i]->size() + 3));
    }
  }

  [[nodiscard]] const EndMatrix<T>& ends() const { return ends_; }

  /// The form at local test function i and trial function j.
  [[nodiscard]] T entry(std::size_t i, std::size_t j) {
    if (i < 8 && j < 8) return ends_[i][j];
    const std::size_t field = field_of(i);
    const std::size_t m = shape_of(i);
    const std::size_t n = shape_of(j);
    const std::size_t slopes = is_slope(m) + is_slope(n);
    if (field != field_of(j)) return cross(field, m, n) * power(-1, slopes);
    return scales_[2 * field][slopes] *
               weighted(products_[2 * field], basis_.seconds[m], basis_.seconds[n]) +
           scales_[2 * field + 1][slopes] *
               weighted(products_[2 * field + 1], basis_.values[m], basis_.values[n]);
  }

  /// Adds factor times the integral of a series against the test functions of a field, or against
  /// their second derivatives.
  void add_load(std::vector<T>& load, const std::vector<T>& series, const T& factor,
                std::size_t field, bool second) {
    const std::array<T, 2> scale = {factor * power(second ? -1 : 1, 0),
                                    factor * power(second ? -1 : 1, 1)};
    const std::array<T, 4> ends = combined(load_terms_[second ? 1 : 0], series);
    for (std::size_t m = 0; m < 4; ++m)
      add_product(load[local_index(field, m)], ends[m], scale[is_slope(m)]);
    for (std::size_t m = 4; m < basis_.size(); ++m) {
      T sum = 0;
      for (const auto& [k, term] : (second ? basis_.seconds : basis_.values)[m]) {
        if (k < series.size()) add_product(sum, term, product(series[k], legendre_.norm(k)));
      }
      add_product(load[local_index(field, m)], sum, scale[0]);
    }
  }

  static constexpr std::size_t field_of(std::size_t i) { return i < 8 ? i / 2 % 2 : i % 2; }

 private:
  using Products = std::vector<std::vector<T>>;
  /// Of each P_k, so many integrals.
  template <std::size_t Integrals, std::size_t Terms>
  using Table = std::array<std::array<T, Integrals>, Terms>;

  /// The pairs of end functions; the first `stiff_pairs` are those without a rigid motion.
  static constexpr std::array<std::array<std::size_t, 2>, 10> end_pairs = {
      {{2, 2}, {2, 3}, {3, 3}, {0, 0}, {0, 1}, {0, 2}, {0, 3}, {1, 1}, {1, 2}, {1, 3}}};
  static constexpr std::size_t stiff_pairs = 3;

  /// The integrals of a series, from those of its terms.
  template <std::size_t Integrals, std::size_t Terms>
  static std::array<T, Integrals> combined(const Table<Integrals, Terms>& table,
                                           const std::vector<T>& series) {
    std::array<T, Integrals> sums{};
    for (std::size_t k = 0; k < std::min(Terms, series.size()); ++k) {
      for (std::size_t i = 0; i < Integrals; ++i) {
        // In hardware, a test for zero costs more than the product.
        if (std::is_floating_point_v<T> || !is_zero(table[k][i]))
          add_product(sums[i], table[k][i], series[k]);
      }
    }
    return sums;
  }

  static constexpr std::size_t shape_of(std::size_t i) { return i < 8 ? i / 4 * 2 + i % 2 : i / 2; }
  static bool same(const T& a, const T& b) { return is_zero(T(a - b)); }

  /// (length / 2)^(base + slopes): a slope function carries one factor length / 2.
  [[nodiscard]] const T& power(int base, std::size_t slopes) const {
    return powers_[static_cast<std::size_t>(base + 3) + slopes];
  }

  T plain(const typename Basis<T>::Sparse& first, const typename Basis<T>::Sparse& second) {
    T sum = 0;
    for (const auto& [i, left] : first) {
      for (const auto& [j, right] : second) {
        if (i == j) add_product(sum, product(left, right), legendre_.norm(i));
      }
    }
    return sum;
  }

  /// The coupling of test function m of a field with trial function n of the other, on [-1, 1].
  T cross(std::size_t field, std::size_t m, std::size_t n) {
    return factors_.on_test(field) * plain(basis_.seconds[m], basis_.values[n]) +
           factors_.on_trial(field) * plain(basis_.values[m], basis_.seconds[n]);
  }

  void set_length(const T& length) {
    length_ = length;
    powers_set_ = true;
    const T half = length / 2;
    const T inverse = 1 / half;
    powers_ = {inverse * inverse * inverse, inverse * inverse, inverse, T(1), half, half * half,
               half * half * half};
    for (std::size_t field = 0; field < 2; ++field) {
      for (std::size_t slopes = 0; slopes < 3; ++slopes) {
        scales_[2 * field][slopes] = factors_.stiffness(field) * power(-3, slopes);
        scales_[2 * field + 1][slopes] = factors_.mass(field) * power(1, slopes);
      }
      for (std::size_t m = 0; m < 4; ++m) {
        for (std::size_t n = 0; n < 4; ++n) {
          ends_[local_index(field, m)][local_index(1 - field, n)] =
              end_cross_[field][m][n] * power(-1, is_slope(m) + is_slope(n));
        }
      }
    }
  }

  void set_ends(std::size_t field, const WeightSeries<T>& weights) {
    const auto stiffness = combined(stiffness_terms_, *weights[2 * field]);
    const auto mass = combined(mass_terms_, *weights[2 * field + 1]);
#pragma GCC unroll 10
    for (std::size_t i = 0; i < end_pairs.size(); ++i) {
      const auto [m, n] = end_pairs[i];
      const std::size_t slopes = is_slope(m) + is_slope(n);
      T entry = product(mass[i], scales_[2 * field + 1][slopes]);
      if (i < stiff_pairs) add_product(entry, stiffness[i], scales_[2 * field][slopes]);
      ends_[local_index(field, m)][local_index(field, n)] = entry;
      ends_[local_index(field, n)][local_index(field, m)] = entry;
    }
  }

  Basis<T> basis_;
  FormFactors<T> factors_;
  Legendre<T> legendre_;
  /// The integrals of P_k times the end_pairs, and times their second derivatives.
  Table<end_pairs.size(), 7> mass_terms_{};
  Table<stiff_pairs, 3> stiffness_terms_{};
  /// Those of P_k times each end function, then times its second derivative.
  std::array<Table<4, 4>, 2> load_terms_{};
  std::array<std::array<std::array<T, 4>, 4>, 2> end_cross_{};
  bool powers_set_ = false;
  T length_{};
  std::array<T, 7> powers_{};
  std::array<std::array<T, 3>, 4> scales_{};
  std::array<Products, 4> products_;
  EndMatrix<T> ends_{};
  std::size_t band_ = 0;
};

/// Changes unknown 4 + i from a deformation to the left node's own value, in a vector of loads.
template <class T, class Vector>
void to_nodal(Vector& load, std::size_t i, const T& length) {
  load[i] -= load[4 + i];
  if (i % 2 == 0) add_product(load[i + 1], length, load[4 + i]);
}

/// The same change in a square matrix whose first eight unknowns are the ends'.
template <class T, class Matrix>
void to_nodal_matrix(Matrix& matrix, std::size_t i, const T& length) {
  for (auto& row : matrix) to_nodal(row, i, length);
  for (std::size_t j = 0; j < matrix.size(); ++j) {
    matrix[i][j] -= matrix[4 + i][j];
    if (i % 2 == 0) add_product(matrix[i + 1][j], length, matrix[4 + i][j]);
  }
}

}  // namespace balfem::detail
