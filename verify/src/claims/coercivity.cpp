#include "estimates/constant_bound.hpp"

namespace balfem {

Claim coercivity_claim() {
  const auto check = [](Verifier& verifier) {
    const auto bound = [&](const GridPoint& point) {
      return constant_bounds(point.problem(), point.lambda()).coercivity *
             (verifier.options.controls ? 2 : 1);
    };
    return prove_lemma_one(verifier, {.continuity = false, .bound = bound});
  };
  return {.id = "coercivity",
          .paper = "Lemma 1",
          .statement = "B(y, y) >= |||y|||^2 for all y in V_h (times a weight if a or c is not 1)",
          .control = "B(y, y) >= 2 |||y|||^2 for all y in V_h",
          .hypotheses = {.balanced_form = true},
          .check = check};
}

}  // namespace balfem
