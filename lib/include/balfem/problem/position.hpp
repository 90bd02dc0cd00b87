/// @file
/// Position: a point of [0, 1] that keeps its distance from the nearest end or breakpoint.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "balfem/core/scalar.hpp"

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

/// From which side a value is taken at a breakpoint.
enum class Limit { left, right };

namespace detail {

/// x, moved back into its piece if rounding has put it outside.
/// @throws InputError if it is further out, or in none of the pieces of these lengths
template <class Real>
Position<Real> inside_piece(const Position<Real>& x, const std::vector<Real>& lengths) {
  if (x.piece() >= lengths.size()) {
    throw InputError("there is no side " + std::to_string(x.side) + " among " +
                     std::to_string(2 * lengths.size()));
  }
  const Real& length = lengths[x.piece()];
  const Real depth = x.side % 2 == 0 ? x.offset : Real(-x.offset);
  if (depth >= 0 && depth <= length) return x;
  // Two units in the last place of a coordinate, but no visible share of a very short piece.
  const long bits = precision_bits<Real>();
  const Real rounding =
      std::min<Real>(power_of_two<Real>(2 - bits), length * power_of_two<Real>(-bits / 2));
  if (!(depth >= -rounding && depth <= length + rounding)) {
    throw InputError("the offset " + short_decimal(to_mpfr(x.offset)) + " on side " +
                     std::to_string(x.side) + " is outside its piece");
  }
  const std::size_t other_side = x.side % 2 == 0 ? x.side + 1 : x.side - 1;
  return {depth < 0 ? x.side : other_side, Real(0)};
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
