// What interval bisection can prove about one expression on one interval.
#pragma once

#include <string>
#include <vector>

#include "balfem/detail/problem/scaled_problem.hpp"

namespace balfem::detail {

/// Half of a piece: the offsets centre - radius to centre + radius from `origin`.
struct Span {
  Ball origin;
  Ball centre;
  Ball radius;
};

/// The integral of |g|, as samples suggest it and as enclosures bound it.
struct Mass {
  Ball typical;
  Ball largest;

  [[nodiscard]] bool is_settled() const { return largest <= 16 * typical; }
};

/// Halves the span until the mass is settled, or for `depth` / 2 steps.
/// @param depth how often the span may be halved to get away from an apparent singularity
/// @throws InputError if g is not finite everywhere
Mass survey(Modeller& g, const Span& span, long depth);

/// Roughly the integral of |g|, from polynomials that follow it to that accuracy.
Ball measure(Modeller& g, const Span& span, const Accuracy& accuracy);

/// Positive bounds of g, each within a third of the extreme value.
/// @throws InputError if g is not positive everywhere
Bounds positive_bounds(Modeller& g, const Span& span, long depth);

/// The intervals of length below 2^-bits outside which g has no zero on [from, to].
/// @throws InputError if g vanishes on an interval or has too many zeros
std::vector<Ball> possible_zeros(Modeller& g, const Ball& from, const Ball& to, long bits);

}  // namespace balfem::detail
