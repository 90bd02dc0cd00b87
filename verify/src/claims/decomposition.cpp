#include "balfem/fem/decomposition.hpp"
#include <fmt/format.h>
#include "estimates/statements.hpp"

namespace balfem {
namespace {

/// The largest constant in the bounds on the derivatives up to order p + 3 of one part of the
/// solution.
Mpfr derivative_constant(const GridPoint& point, SolutionPart part) {
  const auto constants = decomposition_constants(point.problem(), point.scheme.p + 3);
  if (!constants) throw Unavailable{unknown_regular_part};
  if (!constants->parts_are_solutions)
    throw Unavailable{"a part of the solution does not solve its equation"};
  return part == SolutionPart::layers ? constants->layers : constants->regular;
}

ClaimResult check_decomposition(Verifier& verifier) {
  const bool control = verifier.options.controls;
  const std::vector<Scheme> highest = {verifier.schemes().back()};
  const std::string envelope = fmt::format("eps^{} exp(-dist/eps)", control ? "(1-k)" : "-k");
  const std::vector<SolutionStatement> statements = {
      {"|u_reg^(k)| <= C",
       "|u_reg^(k)|",
       "",
       Bounded::regular_derivatives,
       {},
       [](const GridPoint& point) { return derivative_constant(point, SolutionPart::regular); }},
      {"|u_bl^(k)| <= C " + envelope, "|u_bl^(k)|", envelope, Bounded::layer_derivatives,
       pow(Orders().root_eps, control ? 2 : 0), [&](const GridPoint& point) {
         return derivative_constant(point, SolutionPart::layers) /
                (control ? point.eps_value() : Mpfr(1));
       }}};
  const auto hypotheses = [](const Case& each) {
    return fmt::format(
        "{}. {}. Let eps be in (0, 1], k <= {}, and dist be the distance from the nearer end",
        each.problem_text(), each.split_text(), each.method.p + 3);
  };
  return for_all_or_on_grid(
      [&] {
        return prove_bounds(verifier, cases_of(verifier, highest), bounds_of(verifier, statements),
                            hypotheses);
      },
      [&] { return summarise(judge_in_eps(verifier, statements, highest)); });
}

}  // namespace

Claim decomposition_claim() {
  return {
      .id = "decomposition",
      .paper = "equation (2)",
      .statement =
          "u = u_reg + u_bl with |u_reg^(k)| <= C and |u_bl^(k)| <= C eps^-k exp(-dist/eps) for k "
          "<= p + 3; u_reg carries the load",
      .control = "|u_bl^(k)| <= C eps^(1-k) exp(-dist/eps)",
      .check = check_decomposition};
}

}  // namespace balfem
