// Where a point is among the pieces of a problem.
#include <algorithm>

#include "conditions.hpp"

namespace balfem::detail {

std::size_t ScaledProblem::piece_at(const Ball& x) const {
  const auto past = std::partition_point(anchor_values.begin() + 1, anchor_values.end() - 1,
                                         [&](const Ball& anchor) { return !(x < anchor); });
  return static_cast<std::size_t>(past - anchor_values.begin()) - 1;
}

Position<Ball> ScaledProblem::locate(const Expression& x) const {
  const auto guard = Precision::from_bits(bits + bits_below_one(eps));
  const Expression point = x.with_eps(problem.eps);
  const Ball value = given_number(point, "the point x", "");
  const auto offset_from = [&](std::size_t k) { return (point - anchors[k]).enclose(); };
  std::size_t piece = piece_at(value);
  Ball offset = offset_from(piece);
  while (offset < 0 && piece > 0) offset = offset_from(--piece);
  const bool from_end = 2 * offset > pieces[piece].length;
  if (from_end) offset = offset_from(piece + 1);
  if (from_end ? offset > 0 : offset < 0) throw InputError(outside_text(point, 1));
  return {2 * piece + (from_end ? 1 : 0), offset};
}

Position<Ball> ScaledProblem::locate(const Expression& x, Limit limit) const {
  Position<Ball> position = locate(x);
  const std::size_t anchor = position.anchor();
  if (!is_end(anchor) && position.offset.contains(0))
    position.side = limit == Limit::left ? 2 * anchor - 1 : 2 * anchor;
  return position;
}

bool ScaledProblem::straddles(const Expression& x) const {
  const Position<Ball> position = locate(x);
  return !is_end(position.anchor()) && position.offset.contains(0) && !is_zero(position.offset);
}

Position<Ball> ScaledProblem::place(const Expression& x, std::optional<Limit> limit) const {
  Position<Ball> position = locate(x, limit.value_or(Limit::right));
  if (position.offset.is_accurate(bits)) return position;
  const auto guard = Precision::from_bits(bits);
  const std::size_t anchor = position.anchor();
  position.offset = resolved(x.with_eps(problem.eps) - anchors[anchor],
                             "the point's distance from an end or breakpoint");
  const bool continuous = conditions[anchor].first_jump() > value_m_xi;
  if (limit || continuous || !straddles(x)) return position;
  throw InputError(
      "x = " + short_decimal(anchor_values[anchor].mid()) +
      " can neither be told from the ring or point there nor shown to be at it; write both "
      "positions alike, or ask for a limit");
}

Expression ScaledProblem::on_side(const Expression& g, std::size_t side) const {
  return side == 0 ? g : g.with_x(anchors[(side + 1) / 2] + Expression::x());
}

}  // namespace balfem::detail
