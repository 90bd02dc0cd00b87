/// @file
/// Polynomials in powers of s on [-1, 1], and their restriction to subintervals.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "balfem/core/scalar.hpp"

namespace balfem::detail {

/// Replaces p(s) by factor * p'(s).
template <class Real>
void differentiate(std::vector<Real>& coefficients, const Real& factor) {
  for (std::size_t j = 1; j < coefficients.size(); ++j)
    coefficients[j - 1] = product(coefficients[j], Real(factor * static_cast<int>(j)));
  coefficients.pop_back();
}

template <class Real>
Real horner(const std::vector<Real>& coefficients, const Real& s) {
  Real sum = coefficients.back();
  for (std::size_t k = coefficients.size() - 1; k-- > 0;) horner_step(sum, s, coefficients[k]);
  return sum;
}

/// The largest size_at(t) found at the multiples of 2^-level in [-1, 1], and by halving the step
/// around the best of them; or `known`, if that is larger. A NaN among them is the result.
template <class T, class SizeAt>
T sampled_maximum(const SizeAt& size_at, int level, int halvings, const T& known) {
  T best = 0;
  T place = 0;
  const auto attempt = [&](const T& t) {
    const T size = abs(t) <= 1 ? T(size_at(t)) : T(0);
    if (size > best) place = t;
    raise_to(best, size);
  };
  for (int i = -(1 << level); i <= 1 << level; ++i) attempt(ldexp(T(i), -level));
  for (int k = 1; k <= halvings && 2 * best > known; ++k) {
    const T step = ldexp(T(1), -level - k);
    for (const T& t : {T(place - step), T(place + step)}) attempt(t);
  }
  raise_to(best, known);
  return best;
}

/// Restricts one polynomial to many short subintervals, where few of its terms matter.
/// Doubles here hold binary exponents that count terms, never values.
template <class Real>
class Restrictor {
 public:
  void assign(const std::vector<Real>& coefficients) {
    coefficients_ = coefficients;
    const std::size_t size = coefficients.size();
    while (log_factorial_.size() < size) {
      log_factorial_.push_back(log_factorial_.back() +
                               std::log2(static_cast<double>(log_factorial_.size())));
    }
    reach_.assign(size, -HUGE_VAL);
    for (std::size_t j = 0; j < size; ++j) {
      const double level = static_cast<double>(exponent_of(coefficients[j])) + log_factorial_[j];
      for (std::size_t k = 0; k <= j; ++k) {
        reach_[k] = std::max(reach_[k], level - log_factorial_[k] - log_factorial_[j - k]);
      }
    }
    negligible_ = reach_[0] - static_cast<double>(precision_bits<Real>() + 4);
  }

  /// How many terms restrict() keeps.
  [[nodiscard]] std::size_t terms(const Real& radius, std::size_t at_least) const {
    const auto shrink = static_cast<double>(std::min(exponent_of(radius), 0L));
    std::size_t size = coefficients_.size();
    while (size > at_least &&
           reach_[size - 1] + shrink * static_cast<double>(size - 1) < negligible_)
      --size;
    return size;
  }

  /// The polynomial at centre + radius * s, without the terms below working precision, unless they
  /// are among the first `at_least`.
  void restrict(const Real& centre, const Real& radius, std::size_t at_least,
                std::vector<Real>& out) const {
    const std::size_t size = terms(radius, at_least);
    out = coefficients_;
    Real power = 1;
    for (std::size_t k = 0; k < size; ++k) {
      for (std::size_t j = out.size() - 1; j-- > k;) add_product(out[j], centre, out[j + 1]);
      if (k > 0) out[k] = product(out[k], power);
      if (k + 1 < size) power = product(power, radius);
    }
    out.resize(size);
  }

 private:
  std::vector<Real> coefficients_;
  std::vector<double>
      reach_;  ///< log2 of about the largest Taylor coefficient k anywhere on [-1, 1]
  std::vector<double> log_factorial_ = {0};
  double negligible_ = 0;
};

}  // namespace balfem::detail
