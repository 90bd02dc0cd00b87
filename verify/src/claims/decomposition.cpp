#include "balfem/fem/decomposition.hpp"
#include <fmt/format.h>
#include "estimates/estimate.hpp"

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
  const std::vector<Scheme> highest = {verifier.schemes().back()};
  const Count n = verifier.sizes().front();
  std::vector<SeriesEvidence> judgements = judge_in_eps(
      verifier, "|u_reg^(k)| <= C", highest, n,
      [](const GridPoint& point) { return derivative_constant(point, SolutionPart::regular); });
  append(judgements, judge_in_eps(verifier,
                                  fmt::format("|u_bl^(k)| <= C eps^{} exp(-dist/eps)",
                                              verifier.options.controls ? "(1-k)" : "-k"),
                                  highest, n, [&](const GridPoint& point) {
                                    return derivative_constant(point, SolutionPart::layers) /
                                           (verifier.options.controls
                                                ? point.problem().eps.value<Mpfr>()
                                                : Mpfr(1));
                                  }));
  return summarise(judgements);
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
