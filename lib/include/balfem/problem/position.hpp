/// @file
/// Position: a point of [0, 1] that keeps its distance from the nearest end or breakpoint.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "balfem/scalar/scalar.hpp"

namespace balfem {

/// The ends and breakpoints (the anchors) cut [0, 1] into pieces, and each piece has two sides:
/// side 2k is measured from the start of piece k, side 2k + 1 from its end. A point at 1e-40 from
/// x = 1 thus stays distinct from 1 in any precision.
template <class Real>
struct Position {
  std::size_t side = 0;
  Real offset{};  ///< from the anchor: not negative on even sides, not positive on odd ones

  [[nodiscard]] std::size_t piece() const { return side / 2; }
  [[nodiscard]] std::size_t anchor() const { return (side + 1) / 2; }
};

namespace detail {

/// @throws InputError unless x lies, up to rounding, in one of the pieces of these lengths
template <class Real>
void require_inside(const Position<Real>& x, const std::vector<Real>& lengths) {
  if (x.piece() >= lengths.size()) {
    throw InputError("there is no side " + std::to_string(x.side) + " among " +
                     std::to_string(2 * lengths.size()));
  }
  const Real half = lengths[x.piece()] / 2;
  const Real from_middle = x.side % 2 == 0 ? Real(x.offset - half) : Real(x.offset + half);
  if (!(abs(from_middle) <= half + ldexp(half, -24))) {
    throw InputError("the offset " + quote(to_mpfr(x.offset)) + " on side " +
                     std::to_string(x.side) + " is outside its piece");
  }
}

/// to - from, for two positions in a piece of the given length.
template <class Real>
Real distance(const Position<Real>& from, const Position<Real>& to, const Real& length) {
  Real difference = to.offset - from.offset;
  if (from.side == to.side) return difference;
  return from.side < to.side ? Real(difference + length) : Real(difference - length);
}

/// The same point, measured from the nearer end of its piece.
template <class Real>
Position<Real> from_nearer_anchor(Position<Real> x, const Real& length) {
  if (x.side % 2 == 0 && 2 * x.offset > length) return {x.side + 1, x.offset - length};
  if (x.side % 2 == 1 && -2 * x.offset > length) return {x.side - 1, x.offset + length};
  return x;
}

}  // namespace detail
}  // namespace balfem
