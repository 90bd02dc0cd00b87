#include "estimates/constant_bound.hpp"

namespace balfem {

Claim well_posedness_claim() {
  const auto check = [](Verifier& verifier) {
    ConstantBound positive{.continuity = false,
                           .bound = [](const GridPoint& /*point*/) { return Ball(); }};
    if (verifier.options.controls) positive.lambda = "1/2";
    return prove(verifier, positive);
  };
  return {
      .id = "well-posedness",
      .paper = "Proposition 2, equation (5)",
      .statement =
          "B is positive definite on V_h, so by Lax-Milgram the discrete problem has exactly one "
          "solution for each load",
      .control = "B is positive definite on V_h for lambda = 1/2",
      .hypotheses = {.balanced_form = true},
      .check = check};
}

}  // namespace balfem
