#include <fmt/format.h>

#include "estimates/constant_bound.hpp"
#include "estimates/theorem.hpp"

namespace balfem {

Claim continuity_claim() {
  const auto check = [](Verifier& verifier) {
    const int divisor = verifier.options.controls ? 8 : 1;
    const auto bound = [&](const GridPoint& point) {
      return constant_bounds(point.problem(), point.lambda()).continuity / divisor;
    };
    const auto certify = [&](const Case& each) {
      const Expression lambda = lambda_of(each);
      // The maximum of the statement: its other branches, 4 and 4 eps, are below 16.
      const std::vector bounds = {Expression(16) / divisor, (2 * lambda - 4) / divisor,
                                  (2 * lambda - 4 * Expression::eps()) / divisor};
      require_proof(proves_continuity(each.sweep.problem.problem, each.method, bounds),
                    "the certificate fails for some eps");
      Ball largest;
      for (const Expression& branch : bounds)
        largest = max(largest, max(branch.with_eps(0).enclose(), branch.with_eps(1).enclose()));
      return Certified{Ball(largest.upper()),
                       fmt::format("Let lambda = {}, and eps be in (0, 1]. Then B(y, z) <= {} "
                                   "|||y||| |||z||| for all y and z in V.",
                                   to_string(lambda), constant_text(largest)),
                       "on V itself, by an exact certificate"};
    };
    return with_certificate(
        verifier, prove_lemma_one(verifier, {.continuity = true, .bound = bound}), certify);
  };
  return {.id = "continuity",
          .paper = "Lemma 1",
          .statement =
              "B(y, z) <= max(16, lambda + |lambda - 4|, lambda + |lambda - 4 eps|) |||y||| "
              "|||z||| on V, or on a grid on V_h (times a weight if a or c is not 1)",
          .control =
              "B(y, z) <= max(16, lambda + |lambda - 4|, lambda + |lambda - 4 eps|) |||y||| "
              "|||z||| / 8 on V_h",
          .hypotheses = {.balanced_form = true},
          .check = check};
}

}  // namespace balfem
