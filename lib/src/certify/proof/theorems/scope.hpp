// What the proofs for all N and eps assume.
#pragma once

#include "balfem/certify/theorems.hpp"

namespace balfem::detail {

/// @throws UndecidedError unless it holds
inline void assume(bool holds, const char* otherwise) {
  if (!holds) throw UndecidedError(otherwise);
}

inline void assume_paper_equation(const Problem& problem) {
  assume((problem.a - 1).is_zero() && (problem.c - 1).is_zero(), "a or c is not 1");
  assume(problem.b.is_zero(), "b is not 0");
  assume(problem.points.empty() && problem.rings.empty(), "there are point conditions");
}

/// In eps, for eps up to 1.
inline Expression lambda_in_eps(const Discretisation& method) {
  return method.lambda.value_or(Discretisation{}.lambda_at(1));
}

}  // namespace balfem::detail
