#include "estimates/theorem_case.hpp"

#include <fmt/format.h>

namespace balfem {

Expression lambda_of(const Case& each) {
  return each.method.lambda.value_or(each.method.lambda_at(1));
}

std::string Case::problem_text() const {
  const Problem& problem = sweep.problem.problem;
  if (problem.exact)
    return fmt::format(
        "Let u = {} solve eps^4 u'''' + 4 u = f on (0, 1), with its own clamped end data",
        to_string(*problem.exact));
  const auto data = [](const End& end, int x) {
    return fmt::format("u({0}) = {1}, u'({0}) = {2}", x, to_string(end.first.with_x(x)),
                       to_string(end.second.with_x(x)));
  };
  return fmt::format("Let eps^4 u'''' + 4 u = {} on (0, 1), with {}, {}", to_string(problem.f),
                     data(problem.left, 0), data(problem.right, 1));
}

std::string Case::split_text() const {
  return sweep.problem.problem.exact
             ? "Let u_bl be its terms exp(-s) cos s and exp(-s) sin s, in the depth s from an end, "
               "and u_reg the rest"
             : "Let u_reg be the solution of the equation that is a polynomial plus multiples of "
               "the terms of f, and u_bl = u - u_reg";
}

std::string Case::tilde_text() const {
  return fmt::format(
      "{}. Let (u~, v~) be as in the paper{}; where the mesh is uniform, let it be the "
      "interpolant, and every element be fine",
      split_text(),
      method.layers == Layers::both
          ? ""
          : ", and the regular part's interpolant up to the end without a layer mesh");
}

std::string Case::mesh_text() const {
  const bool both = method.layers == Layers::both;
  return fmt::format(
      "{}. Take p = {}, and the Shishkin mesh with tau = min(1/{}, sigma eps ln N) at {}, sigma = "
      "{}, N a multiple of {}",
      problem_text(), method.p, both ? 4 : 2,
      both                            ? "both ends"
      : method.layers == Layers::left ? "x = 0"
                                      : "x = 1",
      to_string(method.sigma_at(1)), both ? 4 : 2);
}

std::string Case::method_text() const {
  return fmt::format("{}, and lambda = {}", mesh_text(), to_string(lambda_of(*this)));
}

std::vector<Case> cases_of(const Verifier& verifier, const std::vector<Scheme>& schemes) {
  std::vector<Case> cases;
  for (const EpsSweep& sweep : verifier.sweeps()) {
    for (const Scheme& scheme : schemes) {
      for (const Count& n : verifier.sizes()) {
        for (const GridPoint& point : verifier.points(sweep, scheme, n))
          require_proof((point.problem().eps - 1).enclose() <= 0, "eps > 1");
      }
      cases.push_back(
          {sweep, scheme,
           verifier.grid.discretisation(scheme, verifier.sizes().front(), sweep.problem.layers)});
    }
  }
  return cases;
}

}  // namespace balfem
