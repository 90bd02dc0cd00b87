#include <fmt/format.h>

#include "estimates/constant_bound.hpp"
#include "estimates/theorem.hpp"

namespace balfem {

Claim coercivity_claim() {
  const auto check = [](Verifier& verifier) {
    const int factor = verifier.options.controls ? 2 : 1;
    const auto bound = [&](const GridPoint& point) {
      return constant_bounds(point.problem(), point.lambda()).coercivity * factor;
    };
    const auto certify = [&](const Case& each) {
      require_proof(proves_coercivity(each.sweep.problem.problem, each.method, factor),
                    "the certificate fails for some eps");
      return Certified{
          factor,
          fmt::format(
              "Let lambda = {}, and eps be in (0, 1]. Then B(y, y) >= |||y|||^2 for all y in V. "
              "That holds just when lambda >= 3/2 + eps, so for all eps when lambda >= 5/2.",
              to_string(lambda_of(each))),
          "on V itself, by an exact certificate that serves for every lambda >= 3/2 + eps"};
    };
    return with_certificate(verifier,
                            prove_lemma_one(verifier, {.continuity = false, .bound = bound}),
                            certify, /*is_lower=*/true);
  };
  return {.id = "coercivity",
          .paper = "Lemma 1",
          .statement =
              "B(y, y) >= |||y|||^2 for all y in V, or on a grid in V_h (times a weight if a or c "
              "is not 1)",
          .control = "B(y, y) >= 2 |||y|||^2 for all y in V_h",
          .hypotheses = {.balanced_form = true},
          .check = check};
}

}  // namespace balfem
