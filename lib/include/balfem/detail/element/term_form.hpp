/// @file
/// Any bilinear form and its load on one element, term by term, in the unknowns of local_index().
/// ElementForm is faster for the few terms of a basic problem.
#pragma once

#include "balfem/detail/element/element_form.hpp"

namespace balfem::detail {

/// A form multiplied out, without the terms whose weight vanishes in a problem.
template <class T>
struct FormTerms {
  struct Term {
    T factor;
    std::size_t weight;  ///< its place among `weights`
    Symbol test;
    Symbol trial;
  };

  FormTerms(const VariationalForm<T>& form, const ScaledProblem& scaled) {
    for (const auto& [trial, test] : form.products) {
      for (const auto& first : trial.terms) {
        for (const auto& second : test.terms) {
          const CoefficientPower power = first.weight * second.weight;
          if (vanishes(scaled, power)) continue;
          terms.push_back(
              {first.factor * second.factor, place_of(power), second.symbol, first.symbol});
        }
      }
    }
  }

  std::vector<CoefficientPower> weights;
  std::vector<Term> terms;

 private:
  std::size_t place_of(CoefficientPower power) {
    const auto place =
        static_cast<std::size_t>(std::ranges::find(weights, power) - weights.begin());
    if (place == weights.size()) weights.push_back(power);
    return place;
  }
};

template <class T>
class TermForm {
 public:
  TermForm(int degree, FormTerms<T> terms) : basis_(degree), terms_(std::move(terms)) {}

  [[nodiscard]] const FormTerms<T>& terms() const { return terms_; }
  [[nodiscard]] std::size_t size() const { return 2 * basis_.size(); }
  /// How many Legendre coefficients of a weight, and of a load, the form can see.
  [[nodiscard]] std::size_t weight_size() const { return 2 * basis_.size() - 1; }
  [[nodiscard]] std::size_t load_size() const { return basis_.size(); }
  [[nodiscard]] std::size_t bubble_band() const { return size(); }

  /// Moves to an element of the given scaled length.
  /// @param weights the Legendre series of the terms' weights there
  void set(const T& length, const std::vector<std::vector<T>>& weights) {
    length_ = length;
    half_ = length / 2;
    std::vector<std::vector<std::vector<T>>> products;
    products.reserve(weights.size());
    for (const std::vector<T>& weight : weights)
      products.push_back(legendre_.weighted_products(weight, basis_.size()));
    matrix_.assign(size(), std::vector<T>(size(), T(0)));
    for (const auto& [factor, weight, test, trial] : terms_.terms) {
      const T scale = scaled(factor, order_of(test) + order_of(trial));
      const std::array<T, 3> by_slopes = {scale, scale * half_, scale * half_ * half_};
      for (std::size_t m = order_of(test); m < basis_.size(); ++m) {
        for (std::size_t n = order_of(trial); n < basis_.size(); ++n) {
          add_product(matrix_[local_index(field_of(test), m)][local_index(field_of(trial), n)],
                      by_slopes[is_slope(m) + is_slope(n)],
                      weighted(products[weight], basis_.derivatives(order_of(test))[m],
                               basis_.derivatives(order_of(trial))[n]));
        }
      }
    }
  }

  /// The form at local test function i and trial function j.
  [[nodiscard]] const T& entry(std::size_t i, std::size_t j) const { return matrix_[i][j]; }

  [[nodiscard]] EndMatrix<T> ends() const {
    EndMatrix<T> result;
    for (std::size_t i = 0; i < result.size(); ++i)
      std::copy_n(matrix_[i].begin(), result.size(), result[i].begin());
    return result;
  }

  /// All entries, with the left node's own values as the unknowns 4 to 7.
  [[nodiscard]] std::vector<std::vector<T>> nodal_matrix() const {
    std::vector<std::vector<T>> result = matrix_;
    for (std::size_t i = 0; i < 4; ++i) to_nodal_matrix(result, i, length_);
    return result;
  }

  /// Adds factor times the integral of a series against a symbol of the test functions.
  void add_load(std::vector<T>& load, const std::vector<T>& series, const T& factor, Symbol test) {
    const T scale = scaled(factor, order_of(test));
    for (std::size_t m = order_of(test); m < basis_.size(); ++m) {
      T sum = 0;
      for (const auto& [k, term] : basis_.derivatives(order_of(test))[m]) {
        if (k < series.size()) add_product(sum, product(term, legendre_.norm(k)), series[k]);
      }
      add_product(load[local_index(field_of(test), m)], sum,
                  is_slope(m) == 1 ? T(scale * half_) : scale);
    }
  }

 private:
  /// The factor of an integral over t, with so many derivatives in it.
  [[nodiscard]] T scaled(const T& factor, std::size_t derivatives) const {
    T result = factor * half_;
    for (std::size_t i = 0; i < derivatives; ++i) result /= half_;
    return result;
  }

  Basis<T> basis_;
  FormTerms<T> terms_;
  Legendre<T> legendre_;
  T length_{};
  T half_{};
  std::vector<std::vector<T>> matrix_;
};

}  // namespace balfem::detail
