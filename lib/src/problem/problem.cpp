#include "balfem/problem/problem.hpp"

#include "conditions.hpp"

namespace balfem {

namespace {

std::string point_text(const PointCondition& point) {
  std::string text;
  const std::string place = " at " + to_string(point.at);
  for (const auto& [name, g] : {std::pair("force", point.force), std::pair("couple", point.couple),
                                std::pair("spring", point.spring),
                                std::pair("rotational spring", point.rotational_spring)}) {
    if (!g.is_zero()) text.append(", ").append(name).append(" ").append(to_string(g) + place);
  }
  if (point.support) text += ", support " + to_string(*point.support) + place;
  if (point.hinge) text += ", hinge" + place;
  return text.empty() ? ", breakpoint" + place : text;
}

}  // namespace

Ball checked_eps(const Expression& eps) {
  Ball value = detail::given_number(eps, "eps", "eps");
  const std::string given = short_decimal(value.mid());
  if (!(value > 0)) throw InputError("eps must be positive, not " + given, "eps");
  if (std::abs(detail::exponent_of(value)) > bits_for_digits(limits::max_eps_exponent)) {
    const std::string limit = std::to_string(limits::max_eps_exponent);
    throw LimitError("eps must be from 1e-" + limit + " to 1e" + limit + ", not " + given, "eps");
  }
  return value;
}

bool is_basic(const Problem& problem) {
  const auto guard = Precision::from_bits(detail::spare_bits);
  const bool is_plain = problem.b.is_zero() && problem.points.empty() && (problem.c - 1).is_zero();
  return is_plain || detail::ScaledProblem(problem, detail::spare_bits).is_basic();
}

std::string to_string(const Problem& problem) {
  return "eps = " + to_string(problem.eps) + ", " + data_text(problem);
}

std::string data_text(const Problem& problem) {
  std::string text =
      problem.exact ? "exact = " + to_string(*problem.exact) : "f = " + to_string(problem.f);
  for (const auto& [name, g] : {std::pair("a", problem.a), std::pair("c", problem.c)}) {
    if (to_string(g) != "1") text += std::string(", ") + name + " = " + to_string(g);
  }
  if (!problem.b.is_zero()) text += ", b = " + to_string(problem.b);
  for (const auto& [name, end] :
       {std::pair("left", problem.left), std::pair("right", problem.right)}) {
    const bool has_data = !problem.exact && !(end.first.is_zero() && end.second.is_zero());
    if (has_data || end.kind != EndKind::clamped)
      text += std::string(", ") + name + " = " + name_of(end.kind);
    if (has_data) text += ":" + to_string(end.first) + "," + to_string(end.second);
  }
  for (const Ring& ring : problem.rings)
    text += ", ring " + to_string(ring.load) + " at " + to_string(ring.at);
  for (const PointCondition& point : problem.points) text += point_text(point);
  for (const Expression& point : problem.breakpoints) text += ", breakpoint at " + to_string(point);
  return text;
}

Problem one_layer_example(const Expression& eps) {
  return {.eps = eps,
          .exact = Expression("exp(-x/eps)*cos(x/eps) + exp(x)"),
          .regular = Expression("exp(x)")};
}

Problem two_layer_example(const Expression& eps) { return {.eps = eps, .f = "(eps^4 + 4)*exp(x)"}; }

}  // namespace balfem
