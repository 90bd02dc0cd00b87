/// @file
/// The functions that weigh the integrals of a form: products of powers of the coefficients.
#pragma once

#include "balfem/detail/problem/scaled_problem.hpp"

namespace balfem::detail {

/// a^of_a c^of_c b^of_b b_xi^of_b_xi k^of_k. The last, k, is the foundation that stands in for c in
/// the least-squares form: see proofs-notes/general-operator.md.
struct CoefficientPower {
  int of_a = 0;
  int of_c = 0;
  int of_b = 0;
  int of_b_xi = 0;
  int of_k = 0;

  bool operator==(const CoefficientPower&) const = default;
  friend CoefficientPower operator*(CoefficientPower x, CoefficientPower y) {
    return {x.of_a + y.of_a, x.of_c + y.of_c, x.of_b + y.of_b, x.of_b_xi + y.of_b_xi,
            x.of_k + y.of_k};
  }
  friend CoefficientPower operator/(int /*one*/, CoefficientPower x) {
    return {-x.of_a, -x.of_c, -x.of_b, -x.of_b_xi, -x.of_k};
  }
};

inline constexpr Operator<CoefficientPower> symbolic_operator = {
    {.of_a = 1}, {.of_c = 1}, {.of_b = 1}};
inline constexpr CoefficientPower symbolic_b_xi = {.of_b_xi = 1};
inline constexpr CoefficientPower symbolic_k = {.of_k = 1};

/// A function of a problem, as its Taylor models need it.
struct DataFunction {
  std::vector<Expression> pieces;
  std::string name;  ///< of the datum to blame for it
  Ball floor;        ///< it is followed relative to this where it is smaller
  Ball ceiling = 0;  ///< of a weight, at least its size
};

/// True if the weight is zero on every piece.
bool vanishes(const ScaledProblem& scaled, CoefficientPower power);

/// @param power without a negative one of b, or of a c that is not positive
DataFunction weight_function(const ScaledProblem& scaled, CoefficientPower power);
/// f times that.
DataFunction weighted_load(const ScaledProblem& scaled, CoefficientPower power);

}  // namespace balfem::detail
