/// @file
/// The best coercivity and continuity constants of a discrete form, proved in ball arithmetic.
///
/// The norm is the balanced one, without weights; for the standard form, its two terms in u. The
/// cost is linear in N. A ball that is wider than asked, or not finite, is still a true enclosure.
#pragma once

#include "balfem/fem/discretisation.hpp"
#include "balfem/problem/problem.hpp"

namespace balfem {

/// Contains the minimum of B(y, y) / |||y|||^2 over the test space, to about `digits` digits.
Ball coercivity_constant(const Problem& problem, const Discretisation& discretisation, int digits);

/// Contains the maximum of B(y, z) / (|||y||| |||z|||) over the test space, to about `digits`
/// digits.
Ball continuity_constant(const Problem& problem, const Discretisation& discretisation, int digits);

/// What Lemma 1 and its weights in proofs-notes/formulation.md give for the balanced form.
struct ConstantBounds {
  Ball coercivity;  ///< exact, and at most the best constant if lambda >= 3/2 + eps
  Ball continuity;  ///< exact, and at least the best constant
};
/// @throws InputError unless is_basic(problem)
ConstantBounds constant_bounds(const Problem& problem, const Expression& lambda);

}  // namespace balfem
