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
    throw InputError(
        where +
            " can neither be told from an end, a ring or another point nor shown to be there; "
            "write both positions alike",
        subject);
  }
  anchors.insert(next, point);
}

Expression exact_field(const ScaledProblem& scaled, std::size_t piece, Field field) {
  const Piece& data = scaled.pieces[piece];
  return datum_of(data.exact.value(), field, data.op, scaled.problem.eps);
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
                       std::array{"u", "u'", "a u''", "the shear"}[index_of(field)] +
                       " jumps at x = " + short_decimal(x.mid()),
                   "exact");
}

/// Adds a point to those that stand at its place.
void add_point(PointCondition& sum, const PointCondition& point, const std::string& subject,
               const char* force_name) {
  const auto checked = [&](const Expression& g, const std::string& what) {
    Expression value = g.with_x(point.at);
    given_number(value, what, subject);
    return value;
  };
  sum.force = sum.force + checked(point.force, force_name);
  sum.couple = sum.couple + checked(point.couple, "a couple");
  sum.spring = sum.spring + checked(point.spring, "the stiffness of a spring");
  sum.rotational_spring =
      sum.rotational_spring + checked(point.rotational_spring, "the stiffness of a spring");
  sum.hinge = sum.hinge || point.hinge;
  if (!point.support) return;
  const Expression value = checked(*point.support, "the value of a support");
  if (sum.support && !is_zero((*sum.support - value).enclose()))
    throw InputError("another support at this place has a different value", subject);
  sum.support = value;
}

/// The subject of the last point at an anchor.
std::string subject_at(const ScaledProblem& scaled, std::size_t anchor) {
  std::string subject;
  for (std::size_t i = 0; i < scaled.problem.points.size(); ++i) {
    if (scaled.locate(scaled.problem.points[i].at).anchor() == anchor)
      subject = "point" + std::to_string(i);
  }
  return subject;
}

/// They are added exactly, as they may cancel.
std::vector<PointCondition> summed_points(const ScaledProblem& scaled) {
  std::vector<PointCondition> sums;
  sums.reserve(scaled.anchors.size());
  for (const Expression& anchor : scaled.anchors) sums.push_back({anchor});
  const Problem& problem = scaled.problem;
  for (std::size_t i = 0; i < problem.rings.size(); ++i) {
    const auto& [at, load] = problem.rings[i];
    add_point(sums[scaled.locate(at).anchor()], {at, load}, "ring" + std::to_string(i),
              "the load of a ring");
  }
  for (std::size_t i = 0; i < problem.points.size(); ++i) {
    add_point(sums[scaled.locate(problem.points[i].at).anchor()], problem.points[i],
              "point" + std::to_string(i), "a force");
  }
  return sums;
}

/// The condition that a point would make inside, without its support and hinge.
NodeCondition<Expression> loads_and_springs(const ScaledProblem& scaled, std::size_t anchor) {
  const PointCondition& point = scaled.points[anchor];
  const Expression& eps = scaled.problem.eps;
  NodeCondition<Expression> condition;
  condition.jump = {0, 0, -point.couple / pow(eps, 2), point.force / eps};
  condition.spring = point.spring / eps;
  condition.rotational_spring = point.rotational_spring / pow(eps, 3);
  if (anchor > 0) condition.tension[0] = scaled.pieces[anchor - 1].op.b.with_x(point.at);
  if (anchor < scaled.pieces.size())
    condition.tension[1] = scaled.pieces[anchor].op.b.with_x(point.at);
  return condition;
}

NodeCondition<Expression> inner_condition(const ScaledProblem& scaled, std::size_t anchor) {
  const PointCondition& point = scaled.points[anchor];
  NodeCondition<Expression> condition = loads_and_springs(scaled, anchor);
  if (point.support) {
    condition.prescribed[value_u] = point.support;
    condition.jump[value_m_xi] = 0;
  }
  if (!point.hinge) return condition;
  if (!is_zero(point.couple.enclose()) || !is_zero(point.rotational_spring.enclose())) {
    throw InputError(
        "a couple or a rotational spring at a hinge could act on either side; put it just beside "
        "the hinge",
        subject_at(scaled, anchor));
  }
  condition.prescribed[value_m] = 0;
  return condition;
}

/// The two scaled values that an end prescribes outside whatever stands there.
NodeValues<std::optional<Expression>> end_data(const ScaledProblem& scaled, std::size_t anchor) {
  const bool left = anchor == 0;
  const End& end = left ? scaled.problem.left : scaled.problem.right;
  const std::string name = left ? "left" : "right";
  NodeValues<std::optional<Expression>> data;
  for (std::size_t i = 0; i < 2; ++i) {
    const Field field = prescribed_fields(end.kind)[i];
    const Expression value = scaled.problem.exact
                                 ? exact_value(scaled, left ? 0 : anchor - 1, anchor, field)
                                 : (i == 0 ? end.first : end.second).with_x(scaled.anchors[anchor]);
    given_number(value, "a value at the " + name + " end", name);
    data[index_of(field)] = value / units_of(scaled.problem.eps)[field];
  }
  return data;
}

NodeCondition<Expression> end_condition(ScaledProblem& scaled, std::size_t anchor) {
  PointCondition& point = scaled.points[anchor];
  NodeCondition<Expression> condition = loads_and_springs(scaled, anchor);
  condition.only_side = anchor == 0 ? 1 : 0;
  const int inwards = anchor == 0 ? 1 : -1;
  auto& prescribed = condition.prescribed = end_data(scaled, anchor);
  if (point.hinge && std::exchange(prescribed[value_u_xi], std::nullopt)) prescribed[value_m] = 0;
  if (point.support) {
    if (!is_zero((prescribed[value_u].value_or(*point.support) - *point.support).enclose())) {
      throw InputError(
          "a support contradicts the deflection that this end prescribes; give the end that value, "
          "as in simple:0.01,0",
          subject_at(scaled, anchor));
    }
    prescribed[value_u] = point.support;
    // The support carries the shear outside it.
    const Expression outside = std::exchange(prescribed[value_m_xi], std::nullopt).value_or(0);
    point.force = point.force + inwards * scaled.problem.eps * outside;
  }
  for (const std::size_t i : {value_m, value_m_xi}) {
    const Expression jump = std::exchange(condition.jump[i], 0);
    if (prescribed[i]) prescribed[i] = *prescribed[i] + inwards * jump;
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
  if (problem.rings.size() + problem.points.size() + problem.breakpoints.size() >
      limits::max_breakpoints) {
    throw LimitError("there are more than " + std::to_string(limits::max_breakpoints) +
                     " rings, points and breakpoints");
  }
  std::vector<Expression> anchors = {0, 1};
  for (std::size_t i = 0; i < problem.rings.size(); ++i)
    insert_anchor(anchors, problem.rings[i].at, "a ring", "ring" + std::to_string(i));
  for (std::size_t i = 0; i < problem.points.size(); ++i)
    insert_anchor(anchors, problem.points[i].at, "a point", "point" + std::to_string(i));
  for (const Expression& point : problem.breakpoints)
    insert_anchor(anchors, point, "a breakpoint", "");
  return anchors;
}

void set_conditions(ScaledProblem& scaled) {
  scaled.points = summed_points(scaled);
  for (std::size_t k = 0; k < scaled.points.size(); ++k) {
    scaled.exact_conditions.push_back(scaled.is_end(k) ? end_condition(scaled, k)
                                                       : inner_condition(scaled, k));
    scaled.conditions.push_back(
        scaled.exact_conditions.back().map([](const Expression& g) { return g.enclose(); }));
  }
}

void require_smooth_solution(const ScaledProblem& scaled, const std::vector<Ball>& undecided) {
  if (!scaled.problem.rings.empty())
    throw InputError("a manufactured solution fixes the load, so there can be no ring", "ring0");
  if (!scaled.problem.points.empty())
    throw InputError("a manufactured solution is smooth, so there can be no point", "point0");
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
