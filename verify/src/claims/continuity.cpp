#include "estimates/constant_bound.hpp"

namespace balfem {

Claim continuity_claim() {
  const auto check = [](Verifier& verifier) {
    const auto bound = [&](const GridPoint& point) {
      return constant_bounds(point.problem(), point.lambda()).continuity /
             (verifier.options.controls ? 8 : 1);
    };
    return prove_lemma_one(verifier, {.continuity = true, .bound = bound});
  };
  return {
      .id = "continuity",
      .paper = "Lemma 1",
      .statement =
          "B(y, z) <= max(16, lambda + |lambda - 4|, lambda + |lambda - 4 eps|) |||y||| |||z||| on "
          "V_h (times a weight if a or c is not 1)",
      .control =
          "B(y, z) <= max(16, lambda + |lambda - 4|, lambda + |lambda - 4 eps|) |||y||| |||z||| / "
          "8 on V_h",
      .hypotheses = {.balanced_form = true},
      .check = check};
}

}  // namespace balfem
