#include "balfem/problem/physical.hpp"

#include <string>

#include "balfem/detail/problem/scaled_problem.hpp"
#include "breakpoints.hpp"
#include "expression/node.hpp"

namespace balfem {
namespace {

constexpr long checking_bits = 64;

/// Has the checks of a Problem examine one member, and reports under its name and in its units.
void require(const Expression& g, const std::string& name, const Expression& length,
             bool positive) {
  const Expression scaled = g.with_x(length * Expression::x());
  try {
    const detail::ScaledProblem checked(positive ? Problem{.a = scaled} : Problem{.f = scaled},
                                        checking_bits);
  } catch (const InputError& error) {
    std::string message = error.what();
    if (message.starts_with(error.subject() + " ")) message.erase(0, error.subject().size());
    if (const auto at = message.rfind("x = "); at != std::string::npos) {
      const std::size_t word = message.rfind(' ', at - 2);
      message = g.depends_on_x() ? message.replace(at, 1, "x/L") : message.substr(0, word);
    }
    error.rethrow_as(name + (message.starts_with(" ") ? "" : ": ") + message, name);
  }
}

void require_length(const Expression& length) {
  if (length.depends_on_x()) throw InputError("length must not depend on x", "length");
  require(length, "length", 1, true);
}

/// g at the left end, in the branch that holds just inside it.
Expression at_start(const Expression& g) {
  return detail::ScaledProblem({.a = g}, checking_bits).pieces[0].op.a.with_x(0);
}

Beam equivalent_beam(const Shell& shell) {
  require_length(shell.length);
  require(shell.radius, "radius", shell.length, true);
  require(shell.thickness, "thickness", shell.length, true);
  require(shell.young, "young", shell.length, true);
  require(shell.poisson, "poisson", shell.length, false);
  require(shell.pressure, "pressure", shell.length, false);
  require(shell.axial, "axial", shell.length, false);
  const Expression contraction = 1 - pow(shell.poisson, 2);
  try {
    require(contraction, "poisson", shell.length, true);
  } catch (const InputError&) {
    throw InputError("poisson must be between -1 and 1", "poisson");
  }
  return {shell.length, shell.young * pow(shell.thickness, 3) / (12 * contraction),
          shell.young * shell.thickness / pow(shell.radius, 2),
          shell.pressure - shell.poisson * shell.axial / shell.radius, shell.supports};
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
  return evaluate(*this, x, fields, [](const Expression& g) { return g.enclose(); });
}

Ball Response::resolved_at(const Expression& x, const Fields<Ball>& fields) const {
  return evaluate(*this, x, fields, [](const Expression& g) {
    return detail::resolved(g, "a factor of the quantity");
  });
}

Response Response::beside(const Expression& x, Limit limit) const {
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

Structure::Structure(const Beam& beam) : length(beam.length) {
  require_length(length);
  require(beam.stiffness, "stiffness", length, true);
  require(beam.foundation, "foundation", length, true);
  require(beam.load, "load", length, false);
  const auto scaled = [&](const Expression& g) { return g.with_x(length * Expression::x()); };
  const Expression stiffness = at_start(scaled(beam.stiffness));
  const Expression foundation = at_start(scaled(beam.foundation));
  const Expression eps4 = 4 * stiffness / (foundation * pow(length, 4));
  problem.eps = pow(eps4, Expression(1) / 4);
  problem.f = 4 * scaled(beam.load) / foundation;
  problem.a = scaled(beam.stiffness) / stiffness;
  problem.c = scaled(beam.foundation) / foundation;

  const Expression moment = -stiffness / (pow(length, 2) * pow(eps4, Expression(3) / 8));
  const Fields<Expression> unit = {1, 1 / length, moment, moment / length};
  for (const Field field : all_fields) {
    responses.emplace_back(Response::of(field)).factors[field] = unit[field];
  }
  const auto scaled_end = [&](const End& end) {
    const auto [first, second] = prescribed_fields(end.kind);
    return End{end.kind, scaled(end.first) / unit[first], scaled(end.second) / unit[second]};
  };
  problem.left = scaled_end(beam.supports.left);
  problem.right = scaled_end(beam.supports.right);
  for (const Ring& ring : beam.supports.rings) {
    if (!ring.at.depends_on_x() && (ring.at.enclose() < 0 || (ring.at - length).enclose() > 0)) {
      throw InputError("a ring at " + outside_text(ring.at, length),
                       "ring" + std::to_string(problem.rings.size()));
    }
    problem.rings.push_back({ring.at / length, 4 * scaled(ring.load) / (foundation * length)});
  }
}

Structure::Structure(const Shell& shell) : Structure(equivalent_beam(shell)) {
  const auto scaled = [&](const Expression& g) { return g.with_x(length * Expression::x()); };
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
