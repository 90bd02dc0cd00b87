#include "conditions.hpp"

#include <algorithm>

#include "breakpoints.hpp"

namespace balfem::detail {
namespace {

/// Adds a point to increasing anchors unless it is among them.
void insert_anchor(std::vector<Expression>& anchors, const Expression& point,
                   const std::string& what, const std::string& subject) {
  const Ball value = given_number(point, "the position of " + what, subject);
  const std::string where = what + " at x = " + short_decimal(value.mid());
  if (point.enclose() < 0 || (point - 1).enclose() > 0)
    throw InputError(what + " at " + outside_text(point, 1), subject);
  const auto next = std::ranges::partition_point(
      anchors, [&](const Expression& anchor) { return (anchor - point).enclose() < 0; });
  const Ball gap = (*next - point).enclose();
  if (is_zero(gap)) return;
  if (!(gap > 0)) {
    throw InputError(where +
                         " can neither be told from an end or another ring nor shown to be there; "
                         "write both positions alike",
                     subject);
  }
  anchors.insert(next, point);
}

Expression exact_field(const ScaledProblem& scaled, std::size_t piece, Field field) {
  const Piece& data = scaled.pieces[piece];
  return field_of(data.exact.value(), field, data.op, scaled.problem.eps);
}

Expression exact_value(const ScaledProblem& scaled, std::size_t piece, std::size_t anchor,
                       Field field) {
  Expression value = exact_field(scaled, piece, field).with_x(scaled.anchors[anchor]);
  const std::string place = short_decimal(scaled.anchor_values[anchor].mid());
  given_number(value, "the exact solution or a derivative at x = " + place, "exact");
  return value;
}

[[noreturn]] void refuse_jump(Field field, const Ball& x) {
  throw InputError(std::string("the exact solution is not a solution: ") +
                       std::array{"u", "u'", "a u''", "(a u'')'"}[index_of(field)] +
                       " jumps at x = " + short_decimal(x.mid()),
                   "exact");
}

/// The jump of m_xi at each anchor. Rings at one place are added exactly, as they may cancel.
std::vector<Expression> ring_jumps(const ScaledProblem& scaled) {
  std::vector<Expression> jumps(scaled.anchors.size());
  for (std::size_t i = 0; i < scaled.problem.rings.size(); ++i) {
    const Ring& ring = scaled.problem.rings[i];
    const Expression load = ring.load.with_x(ring.at);
    given_number(load, "the load of a ring", "ring" + std::to_string(i));
    Expression& jump = jumps[scaled.locate(ring.at).anchor()];
    jump = jump + load;
  }
  for (Expression& jump : jumps) jump = jump / scaled.problem.eps;
  return jumps;
}

NodeCondition<Ball> end_condition(const ScaledProblem& scaled, bool left,
                                  const Expression& ring_jump) {
  const End& end = left ? scaled.problem.left : scaled.problem.right;
  const std::string name = left ? "left" : "right";
  const std::size_t anchor = left ? 0 : scaled.pieces.size();
  NodeCondition<Ball> condition;
  for (std::size_t i = 0; i < 2; ++i) {
    const Field field = prescribed_fields(end.kind)[i];
    Expression value = scaled.problem.exact
                           ? exact_value(scaled, left ? 0 : anchor - 1, anchor, field)
                           : (i == 0 ? end.first : end.second).with_x(scaled.anchors[anchor]);
    value = value / units_of(scaled.problem.eps)[field];
    if (field == Field::dv) value = left ? value + ring_jump : value - ring_jump;
    condition.prescribed[index_of(field)] =
        given_number(value, "a value at the " + name + " end", name);
  }
  return condition;
}

}  // namespace

Ball given_number(const Expression& g, const std::string& what, const std::string& subject) {
  if (g.depends_on_x() || g.depends_on_eps())
    throw InputError(what + " must not depend on " + (g.depends_on_x() ? "x" : "itself"), subject);
  Ball value = g.enclose();
  if (!value.is_finite()) throw InputError(what + " is not a finite number", subject);
  return value;
}

std::vector<Expression> given_anchors(const Problem& problem) {
  if (problem.rings.size() + problem.breakpoints.size() > limits::max_breakpoints) {
    throw LimitError("there are more than " + std::to_string(limits::max_breakpoints) +
                     " rings and breakpoints");
  }
  std::vector<Expression> anchors = {0, 1};
  for (std::size_t i = 0; i < problem.rings.size(); ++i)
    insert_anchor(anchors, problem.rings[i].at, "a ring", "ring" + std::to_string(i));
  for (const Expression& point : problem.breakpoints)
    insert_anchor(anchors, point, "a breakpoint", "");
  return anchors;
}

std::vector<NodeCondition<Ball>> node_conditions(const ScaledProblem& scaled) {
  const std::vector<Expression> jumps = ring_jumps(scaled);
  std::vector<NodeCondition<Ball>> conditions(jumps.size());
  for (std::size_t k = 0; k < jumps.size(); ++k) {
    if (scaled.is_end(k)) {
      conditions[k] = end_condition(scaled, k == 0, jumps[k]);
    } else {
      conditions[k].jump[index_of(Field::dv)] = jumps[k].enclose();
    }
  }
  return conditions;
}

void require_smooth_solution(const ScaledProblem& scaled, const std::vector<Ball>& undecided) {
  if (!scaled.problem.rings.empty())
    throw InputError("a manufactured solution fixes the load, so there can be no ring", "ring0");
  const auto guard = Precision::from_bits(scaled.closeness);
  for (std::size_t k = 1; k < scaled.pieces.size(); ++k) {
    // The branches may meet anywhere in the undecided intervals around the breakpoint.
    const Ball anchor = scaled.anchors[k].enclose();
    std::optional<Ball> meeting;
    for (const Ball& interval : undecided) {
      if (interval.overlaps(anchor)) meeting = hull(meeting.value_or(anchor), interval);
    }
    for (const Field field : all_fields) {
      const Expression difference =
          exact_field(scaled, k, field) - exact_field(scaled, k - 1, field);
      const Expression step =
          exact_value(scaled, k, k, field) - exact_value(scaled, k - 1, k, field);
      const Ball jump =
          meeting ? difference.jet(*meeting, 1)[0] : resolved(step, "a jump of the exact solution");
      if (!jump.contains(0)) refuse_jump(field, anchor);
    }
  }
  // A window of another branch may be too narrow to be a piece.
  for (const Ball& x : undecided) {
    const auto branches = possible_branches({scaled.problem.exact.value()}, x);
    for (std::size_t i = 1; i < branches.size() && x > 0 && x < 1; ++i) {
      if (!(branches[i][0] - branches[0][0]).jet(x, 1)[0].contains(0)) refuse_jump(Field::u, x);
    }
  }
}

}  // namespace balfem::detail
