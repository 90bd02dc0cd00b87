// What a problem says of its ends and breakpoints.
#pragma once

#include "balfem/detail/problem/scaled_problem.hpp"

namespace balfem::detail {

/// The enclosure of a number that a problem gives.
/// @throws InputError, which names it as `what`, unless it is a finite constant
Ball given_number(const Expression& g, const std::string& what, const std::string& subject);

/// The ends, the rings, the points and the given breakpoints, in increasing order.
std::vector<Expression> given_anchors(const Problem& problem);

/// Sets the points and conditions of the anchors, from the problem or its manufactured solution.
/// @throws InputError if what stands at one place does not fit together
void set_conditions(ScaledProblem& scaled);

/// @throws InputError if a ball shows that a field of the manufactured solution jumps. No tolerance
/// enters, so the units do not matter.
void require_smooth_solution(const ScaledProblem& scaled, const std::vector<Ball>& undecided);

}  // namespace balfem::detail
