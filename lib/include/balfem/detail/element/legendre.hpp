/// @file
/// Legendre series on [-1, 1], as vectors of coefficients.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "balfem/detail/core/ball_bounds.hpp"

namespace balfem::detail {

template <class T>
std::vector<T> legendre_derivative(const std::vector<T>& series) {
  std::vector<T> result(std::max<std::size_t>(series.size(), 2) - 1, T(0));
  for (std::size_t k = series.size(); k-- > 1;)
    result[k - 1] = k + 2 < series.size() ? T(series[k] + result[k + 1]) : series[k];
  for (std::size_t k = 1; k < result.size(); ++k) result[k] *= static_cast<int>(2 * k + 1);
  return result;
}

/// Clenshaw's recurrence.
template <class T>
T legendre_value(const std::vector<T>& series, const T& t) {
  T next = 0;
  T after = 0;
  for (auto k = static_cast<int>(series.size()); k-- > 0;) {
    after = series[static_cast<std::size_t>(k)] + t * next * (2 * k + 1) / (k + 1) -
            after * (k + 1) / (k + 2);
    std::swap(next, after);
  }
  return next;
}

/// The series in powers of t, which are worse conditioned by (1 + sqrt 2)^degree.
template <class T>
std::vector<T> legendre_to_powers(const std::vector<T>& series) {
  std::vector<T> powers(series.size(), T(0));
  T lead = 1;
  for (int k = 0; k < static_cast<int>(series.size()); ++k) {
    if (k > 0) lead = lead * (2 * k - 1) / k;
    T term = series[static_cast<std::size_t>(k)] * lead;
    for (int j = k; j >= 0; j -= 2) {
      powers[static_cast<std::size_t>(j)] += term;
      if (j < 2) break;
      term *= -j * (j - 1);
      term /= (k - j + 2) * (k + j - 1);
    }
  }
  return powers;
}

/// Operations that share tables of the recurrence t P_k = up_k P_(k+1) + down_k P_(k-1).
template <class T>
class Legendre {
 public:
  /// The integral of P_k^2.
  const T& norm(std::size_t k) {
    reserve(k + 1);
    return norm_[k];
  }

  /// The integral of the square of a series.
  T square_integral(const std::vector<T>& series) {
    reserve(series.size());
    T sum = 0;
    for (std::size_t k = 0; k < series.size(); ++k)
      add_product(sum, product(norm_[k], series[k]), series[k]);
    return sum;
  }

  /// (shift + scale * t) times a series.
  std::vector<T> times_linear(const std::vector<T>& series, const T& shift, const T& scale) {
    reserve(series.size());
    std::vector<T> result(series.size() + 1, T(0));
    for (std::size_t k = 0; k < series.size(); ++k) {
      const T scaled = product(scale, series[k]);
      add_product(result[k], shift, series[k]);
      add_product(result[k + 1], up_[k], scaled);
      if (k > 0) add_product(result[k - 1], down_[k], scaled);
    }
    return result;
  }

  /// At most `count` Legendre coefficients of a polynomial given in powers.
  void from_powers(const std::vector<T>& powers, std::size_t count, std::vector<T>& out) {
    while (powers_.size() < powers.size()) {
      const auto k = static_cast<int>(powers_.size());
      std::vector<T>& row = powers_.emplace_back();
      // t^k has P_k, P_(k-2), ...; each row follows from the one two above, but for its top term.
      for (int l = k % 2; l < k; l += 2) {
        row.push_back(powers_[powers_.size() - 3][row.size()] * (k * (k - 1)) /
                      ((k - l) * (k + l + 1)));
      }
      row.push_back(k == 0 ? T(1) : T(powers_[powers_.size() - 2].back() * k / (2 * k - 1)));
    }
    out.resize(std::min(count, powers.size()));
    for (std::size_t l = 0; l < out.size(); ++l) {
      out[l] = l < 2 ? powers[l] : product(powers[l], powers_[l].back());
      for (std::size_t k = l + 2; k < powers.size(); k += 2)
        add_product(out[l], powers[k], powers_[k][l / 2]);
    }
  }

  /// The series at t = centre + radius * s, as a series in s.
  std::vector<T> restrict(const std::vector<T>& series, const T& centre, const T& radius) {
    std::vector<T> result(series.size(), T(0));
    for_each_restricted(series.size(), centre, radius,
                        [&](std::size_t k, const std::vector<T>& part) {
                          for (std::size_t j = 0; j <= k; ++j)
                            add_product(result[j], series[k], part[j]);
                        });
    return result;
  }

  /// Adds to `whole` the projection of a function that is `series` in s on t = centre + radius * s,
  /// and zero elsewhere.
  void add_extended(std::vector<T>& whole, const std::vector<T>& series, const T& centre,
                    const T& radius) {
    std::vector<T> moments = series;
    for (std::size_t j = 0; j < moments.size(); ++j) moments[j] *= norm(j);
    for_each_restricted(whole.size(), centre, radius,
                        [&](std::size_t k, const std::vector<T>& part) {
                          T sum = 0;
                          for (std::size_t j = 0; j < std::min(k + 1, moments.size()); ++j)
                            add_product(sum, moments[j], part[j]);
                          whole[k] += sum * radius / norm(k);
                        });
  }

  /// products[j][i - j] is the integral of weight * P_i * P_j, for j <= i < size; zeros at the end
  /// of a row are left out.
  std::vector<std::vector<T>> weighted_products(const std::vector<T>& weight, std::size_t size) {
    reserve(2 * size + 1);
    std::vector<std::vector<T>> products(size);
    const auto at = [&](std::size_t j, std::size_t i) {
      return i - j < products[j].size() ? products[j][i - j] : T(0);
    };
    for (std::size_t j = 0; j < size; ++j) {
      for (std::size_t i = j; i < std::min(2 * size - 1 - j, j + weight.size()); ++i) {
        if (j == 0) {
          products[j].push_back(weight[i] * norm_[i]);
          continue;
        }
        T sum = up_[i] * at(j - 1, i + 1) + down_[i] * at(j - 1, i - 1);
        if (j > 1) sum -= down_[j - 1] * at(j - 2, i);
        products[j].push_back(sum / up_[j - 1]);
      }
    }
    return products;
  }

 private:
  void reserve(std::size_t size) {
    for (auto k = static_cast<int>(norm_.size()); norm_.size() < size; ++k) {
      norm_.push_back(T(2) / (2 * k + 1));
      up_.push_back(T(k + 1) / (2 * k + 1));
      down_.push_back(T(k) / (2 * k + 1));
    }
  }

  /// Visits P_k(centre + radius * s), as a series in s, for k < count.
  template <class Visit>
  void for_each_restricted(std::size_t count, const T& centre, const T& radius,
                           const Visit& visit) {
    reserve(count);
    std::vector<T> previous;
    std::vector<T> current = {T(1)};
    for (std::size_t k = 0; k < count; ++k) {
      visit(k, current);
      if (k + 1 == count) break;
      std::vector<T> next = times_linear(current, centre / up_[k], radius / up_[k]);
      const T fall = -down_[k] / up_[k];
      for (std::size_t j = 0; j < previous.size(); ++j) add_product(next[j], fall, previous[j]);
      previous = std::exchange(current, std::move(next));
    }
  }

  std::vector<T> norm_, up_, down_;
  std::vector<std::vector<T>> powers_;  ///< powers_[k][l / 2] is the coefficient of P_l in t^k
};

}  // namespace balfem::detail
