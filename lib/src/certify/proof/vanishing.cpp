// No enclosure has digits relative to a field that is zero, so such fields are found exactly.
#include "expression/node.hpp"
#include "reference_data.hpp"

namespace balfem::detail {
namespace {

/// f / g, if exact arithmetic shows that to be affine.
std::optional<Affine> affine_quotient(const Expression& f, const Expression& g) {
  if (auto line = as_affine(f / g)) return line;
  const Expression offset = f.with_x(0) / g.with_x(0);
  const Affine line{offset, f.with_x(1) / g.with_x(1) - offset};
  // A polynomial with more zeros than its degree vanishes.
  const Expression rest = f - g * (line.offset + line.slope * Expression::x());
  if (rest.node().degree < 0) return std::nullopt;
  for (int x = 0; x <= rest.node().degree; ++x) {
    if (!is_zero(rest.with_x(x))) return std::nullopt;
  }
  return line;
}

/// f / 4c, if that is one straight line which meets the end conditions: it is then the solution.
std::optional<Affine> straight_solution(const ScaledProblem& scaled) {
  const Problem& problem = scaled.problem;
  for (const NodeCondition<Ball>& condition : scaled.conditions) {
    if (!std::ranges::all_of(condition.jump, &Ball::is_zero)) return std::nullopt;
  }
  std::optional<Affine> line;
  for (const Piece& piece : scaled.pieces) {
    const auto here = affine_quotient(piece.f, piece.op.load<Expression>(1, 0));
    if (!here ||
        (line && !(is_zero(here->offset - line->offset) && is_zero(here->slope - line->slope))))
      return std::nullopt;
    line = here;
  }
  for (int side = 0; side < 2 && line; ++side) {
    const End& end = side == 0 ? problem.left : problem.right;
    const NodeCondition<Ball>& condition =
        side == 0 ? scaled.conditions.front() : scaled.conditions.back();
    const Fields<Expression> values = {line->offset + side * line->slope, line->slope, 0, 0};
    for (const Field field : prescribed_fields(end.kind)) {
      const Expression& given = field == prescribed_fields(end.kind)[0] ? end.first : end.second;
      const bool met = field == Field::dv
                           ? is_zero(condition.prescribed[index_of(field)].value_or(1))
                           : is_zero(given.with_x(side) - values[field]);
      if (!met) return std::nullopt;
    }
  }
  return line;
}

}  // namespace

Fields<bool> vanishing_fields(const ScaledProblem& scaled) {
  if (!is_zero(scaled.slack.length)) return {};
  if (scaled.problem.exact) {
    Fields<bool> result;
    for (const Field field : all_fields) {
      result[field] =
          scaled.pieces.size() == 1 &&
          is_zero(field_of(scaled.pieces[0].exact.value_or(1), field, scaled.pieces[0].op, 1));
    }
    return result;
  }
  const auto line = straight_solution(scaled);
  if (!line) return {};
  return {is_zero(line->slope) && is_zero(line->offset), is_zero(line->slope), true, true};
}

}  // namespace balfem::detail
