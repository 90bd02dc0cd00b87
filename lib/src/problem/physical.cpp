#include "balfem/problem/physical.hpp"

#include <string>

#include "balfem/detail/problem/scaled_problem.hpp"
#include "breakpoints.hpp"
#include "expression/node.hpp"
#include "mechanism.hpp"

namespace balfem {
namespace {

constexpr long checking_bits = 64;

/// Where a structure lies.
struct Axis {
  Expression start;
  Expression length;

  /// g as a function of the dimensionless x.
  [[nodiscard]] Expression scaled(const Expression& g) const {
    return g.with_x(start + length * Expression::x());
  }

  /// Has the checks of a Problem examine a member as one of its data, and reports under the
  /// member's name and in its units.
  detail::ScaledProblem check(const Expression& g, const std::string& name,
                              Expression Problem::*datum) const {
    Problem problem;
    problem.*datum = scaled(g);
    try {
      return {problem, checking_bits};
    } catch (const InputError& error) {
      std::string message = error.what();
      if (message.starts_with(error.subject() + " ")) message.erase(0, error.subject().size());
      if (const auto at = message.find("x = "); at != std::string::npos) {
        const std::size_t word = message.rfind(' ', at - 2);
        message = !g.depends_on_x()
                      ? message.substr(0, word)
                      : message.replace(at, 1, start.is_zero() ? "x/L" : "(x - start)/L");
      }
      error.rethrow_as(name + (message.starts_with(" ") ? "" : ": ") + message, name);
      throw;
    }
  }
  void require_finite(const Expression& g, const std::string& name) const {
    check(g, name, &Problem::f);
  }
  void require_positive(const Expression& g, const std::string& name) const {
    check(g, name, &Problem::a);
  }

  /// The dimensionless place of a ring or point.
  [[nodiscard]] Expression place(const Expression& at, const std::string& kind,
                                 std::size_t index) const {
    if (!at.depends_on_x() && ((at - start).enclose() < 0 || (at - start - length).enclose() > 0))
      throw InputError("a " + kind + " at " + outside_text(at, length, start),
                       kind + std::to_string(index));
    return (at - start) / length;
  }
};

Axis checked_axis(const Expression& start, const Expression& length) {
  if (length.depends_on_x()) throw InputError("length must not depend on x", "length");
  if (start.depends_on_x()) throw InputError("start must not depend on x", "start");
  Axis{0, 1}.require_positive(length, "length");
  Axis{0, 1}.require_finite(start, "start");
  return {start, length};
}

Beam equivalent_beam(const Shell& shell) {
  const Axis axis = checked_axis(shell.start, shell.length);
  axis.require_positive(shell.radius, "radius");
  axis.require_positive(shell.thickness, "thickness");
  axis.require_positive(shell.young, "young");
  axis.require_finite(shell.poisson, "poisson");
  axis.require_finite(shell.pressure, "pressure");
  axis.require_finite(shell.axial, "axial");
  const Expression contraction = 1 - pow(shell.poisson, 2);
  try {
    axis.require_positive(contraction, "poisson");
  } catch (const InputError&) {
    throw InputError("poisson must be between -1 and 1", "poisson");
  }
  return {shell.length,
          shell.young * pow(shell.thickness, 3) / (12 * contraction),
          shell.young * shell.thickness / pow(shell.radius, 2),
          shell.pressure - shell.poisson * shell.axial / shell.radius,
          shell.supports,
          shell.tension,
          shell.start};
}

/// The foundation whose layer has about the width of the beam's thinnest, or of the whole beam.
/// @param stiffness at the start
Expression foundation_unit(const Beam& beam, const Axis& axis, const Expression& stiffness) {
  const detail::ScaledProblem founded = axis.check(beam.foundation, "foundation", &Problem::c);
  const detail::ScaledProblem stretched = axis.check(beam.tension, "tension", &Problem::b);
  if (founded.is_basic() && stretched.is_basic()) return founded.pieces[0].op.c.with_x(0);
  Expression unit = 4 * stiffness / pow(axis.length, 4);
  const auto offer = [&](const Expression& value) {
    const Expression size = value.enclose() < 0 ? -value : value;
    if (size.enclose().mid() > unit.enclose().mid()) unit = size;
  };
  for (const detail::ScaledProblem* checked : {&founded, &stretched}) {
    for (std::size_t k = 0; k < checked->pieces.size(); ++k) {
      const Expression& from = checked->anchors[k];
      const Expression& to = checked->anchors[k + 1];
      const auto& [a, c, b] = checked->pieces[k].op;
      for (const Expression& x : {from, (from + to) / 2, to})
        offer((checked == &founded ? c : 4 * b * b / stiffness).with_x(x));
    }
  }
  return unit;
}

/// The fields at a jump are limits from the right, so their factors must be too.
Response from_the_right(const Response& response, const Expression& x) {
  return response.straddles(x) ? response : response.beside(x, Limit::right);
}

template <class Enclose>
Ball evaluate(const Response& response, const Expression& x, const Fields<Ball>& fields,
              const Enclose& enclose) {
  Ball sum = enclose(response.offset.with_x(x));
  for (const Field field : all_fields) {
    const Expression& factor = response.factors[field];
    if (!detail::is_zero(factor)) sum += enclose(factor.with_x(x)) * fields[field];
  }
  return sum;
}

}  // namespace

Response Response::of(Field field) {
  Response response{static_cast<Quantity>(field), 0, {}};
  response.factors[field] = 1;
  return response;
}

Ball Response::at(const Expression& x, const Fields<Ball>& fields) const {
  return evaluate(from_the_right(*this, x), x, fields,
                  [](const Expression& g) { return g.enclose(); });
}

Ball Response::resolved_at(const Expression& x, const Fields<Ball>& fields) const {
  return evaluate(from_the_right(*this, x), x, fields, [](const Expression& g) {
    return detail::resolved(g, "a factor of the quantity");
  });
}

Response Response::beside(const Expression& x, Limit limit) const {
  const auto has_branch = [&](Field field) { return factors[field].node().has_branch; };
  if (!offset.node().has_branch && std::ranges::none_of(all_fields, has_branch)) return *this;
  if (x.enclose().is_zero()) limit = Limit::right;
  if ((x - 1).enclose().is_zero()) limit = Limit::left;
  Response result{quantity, detail::branch_beside(offset, x, limit), {}};
  for (const Field field : all_fields)
    result.factors[field] = detail::branch_beside(factors[field], x, limit);
  return result;
}

bool Response::straddles(const Expression& x) const {
  // A condition that can be decided is gone once x has a value.
  const auto keeps_branch = [&](const Expression& g) {
    return g.node().has_branch && g.with_x(x).node().has_branch;
  };
  return keeps_branch(offset) ||
         std::ranges::any_of(all_fields, [&](Field field) { return keeps_branch(factors[field]); });
}

const Response& Structure::response(Quantity quantity) const {
  const auto index = static_cast<std::size_t>(quantity);
  if (index >= responses.size()) throw InputError("only a shell has a hoop force and stresses");
  return responses[index];
}

Structure::Structure(const Beam& beam) : length(beam.length), start(beam.start) {
  const Axis axis = checked_axis(start, length);
  const Expression stiffness =
      axis.check(beam.stiffness, "stiffness", &Problem::a).pieces[0].op.a.with_x(0);
  const Expression foundation = foundation_unit(beam, axis, stiffness);
  axis.require_finite(beam.load, "load");
  const Expression eps4 = 4 * stiffness / (foundation * pow(length, 4));
  problem.eps = pow(eps4, Expression(1) / 4);
  problem.f = 4 * axis.scaled(beam.load) / foundation;
  problem.a = axis.scaled(beam.stiffness) / stiffness;
  problem.b = axis.scaled(beam.tension) * sqrt(eps4) * pow(length, 2) / stiffness;
  problem.c = axis.scaled(beam.foundation) / foundation;
  force_unit = foundation * length / 4;

  const Expression moment = -stiffness / (pow(length, 2) * pow(eps4, Expression(3) / 8));
  const Fields<Expression> unit = {1, 1 / length, moment, moment / length};
  for (const Field field : all_fields) {
    responses.emplace_back(Response::of(field)).factors[field] = unit[field];
  }
  responses.back().factors.du = axis.scaled(beam.tension) / length;
  const auto scaled_end = [&](const End& end) {
    const auto [first, second] = prescribed_fields(end.kind);
    return End{end.kind, axis.scaled(end.first) / unit[first],
               axis.scaled(end.second) / unit[second]};
  };
  problem.left = scaled_end(beam.supports.left);
  problem.right = scaled_end(beam.supports.right);
  for (const Ring& ring : beam.supports.rings) {
    problem.rings.push_back(
        {axis.place(ring.at, "ring", problem.rings.size()), axis.scaled(ring.load) / force_unit});
  }
  for (const PointCondition& point : beam.supports.points) {
    problem.points.push_back(
        {axis.place(point.at, "point", problem.points.size()),
         axis.scaled(point.force) / force_unit, axis.scaled(point.couple) / (force_unit * length),
         axis.scaled(point.spring) / force_unit,
         axis.scaled(point.rotational_spring) / (force_unit * pow(length, 2)),
         point.support ? std::optional(axis.scaled(*point.support)) : std::nullopt, point.hinge});
  }
  try {
    (void)is_basic(problem);
  } catch (const detail::MechanismError& mechanism) {
    throw InputError(mechanism.describe(start, length));
  }
}

Structure::Structure(const Shell& shell) : Structure(equivalent_beam(shell)) {
  const auto scaled = [&](const Expression& g) { return Axis{start, length}.scaled(g); };
  const Expression thickness = scaled(shell.thickness);
  const Expression poisson = scaled(shell.poisson);
  const Expression axial = scaled(shell.axial);
  const Expression hoop_stress = scaled(shell.young / shell.radius);
  // With w outwards, a positive moment -D w'' stretches the outer surface.
  const Expression bending = 6 * response(Quantity::moment).factors.v / pow(thickness, 2);
  responses.push_back({Quantity::hoop, poisson * axial, {.u = hoop_stress * thickness}});
  responses.push_back({Quantity::axial_stress_outer, axial / thickness, {.v = bending}});
  responses.push_back({Quantity::axial_stress_inner, axial / thickness, {.v = -bending}});
  responses.push_back({Quantity::hoop_stress_outer,
                       poisson * axial / thickness,
                       {.u = hoop_stress, .v = poisson * bending}});
  responses.push_back({Quantity::hoop_stress_inner,
                       poisson * axial / thickness,
                       {.u = hoop_stress, .v = -poisson * bending}});
}

}  // namespace balfem
