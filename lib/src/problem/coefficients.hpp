// The bounds and signs of a, b and c.
#pragma once

#include "balfem/detail/problem/scaled_problem.hpp"

namespace balfem::detail {

/// Sets the bounds of each piece and of the whole, and the restraint.
/// @param undecided the intervals on which the branch of the data is not known
/// @throws InputError if a is not positive, or if b, its slope or c is not finite
void bound_coefficients(ScaledProblem& scaled, const std::vector<Ball>& undecided);

}  // namespace balfem::detail
