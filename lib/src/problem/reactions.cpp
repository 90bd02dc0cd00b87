#include "balfem/problem/reactions.hpp"

#include "balfem/detail/problem/scaled_problem.hpp"

namespace balfem {

std::vector<Reaction> reactions(const Problem& problem, const FieldsAt& fields) {
  using namespace detail;
  const ScaledProblem scaled(problem, Precision::bits());
  const Fields<Ball> units = scaled.units();
  std::vector<Reaction> result;
  for (std::size_t k = 0; k < scaled.points.size(); ++k) {
    const PointCondition& point = scaled.points[k];
    const NodeCondition<Ball>& condition = scaled.conditions[k];
    const bool holds_value = condition.prescribed[value_u].has_value();
    const bool holds_slope = condition.prescribed[value_u_xi].has_value();
    const bool has_springs = !is_zero(condition.spring) || !is_zero(condition.rotational_spring);
    if (!holds_value && !holds_slope && !has_springs) continue;
    Fields<Ball> here;
    Ball m_jump;
    Ball q_jump;
    for (std::size_t side = 0; side < 2; ++side) {
      if (side != condition.only_side.value_or(side)) continue;
      here = fields(point.at, side == 0 ? Limit::left : Limit::right);
      const int sign = side == 0 ? -1 : 1;
      m_jump += sign * here.v / units.v;
      q_jump += sign * (here.dv / units.dv - condition.tension[side] * here.du / units.du);
    }
    Reaction& reaction = result.emplace_back(Reaction{point.at});
    if (!is_zero(condition.spring)) reaction.force = point.spring.enclose() * here.u;
    if (holds_value) reaction.force = point.force.enclose() - scaled.eps * q_jump;
    if (!is_zero(condition.rotational_spring))
      reaction.couple = point.rotational_spring.enclose() * here.du;
    if (holds_slope) reaction.couple = point.couple.enclose() + scaled.eps * scaled.eps * m_jump;
  }
  return result;
}

}  // namespace balfem
