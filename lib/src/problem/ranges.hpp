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

/// The span of a side. It is exact, so that halving it tells any point from the anchor, and reaches
/// just past the middle of the piece.
Span span_of(const ScaledProblem& scaled, std::size_t side);

/// How often a span may be halved to get away from what looks like a singularity: down to eps^2,
/// and then to 1e-120 of that.
long search_depth(const ScaledProblem& scaled);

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

/// Bounds of a g of either sign, each within about its largest size of the extreme value.
/// @throws InputError if g is not finite everywhere
Bounds signed_bounds(Modeller& g, const Span& span, long depth);

/// True if g is proved to be nowhere negative on the span.
/// @param order of g's zero at the offset 0, which is an end of the span; 0 if it has none
bool is_nowhere_negative(Modeller& g, const Span& span, std::size_t order);

/// The intervals of length below 2^-bits outside which g has no zero on [from, to].
/// @throws InputError if g vanishes on an interval or has too many zeros
std::vector<Ball> possible_zeros(Modeller& g, const Ball& from, const Ball& to, long bits);

}  // namespace balfem::detail
