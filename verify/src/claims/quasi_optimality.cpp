#include "estimates/estimate.hpp"

namespace balfem {

Claim quasi_optimality_claim() {
  return {
      .id = "quasi-optimality",
      .paper = "Proposition 3",
      .statement = "|||(u - u_h, v - v_h)||| <= C times the error of the best approximation in V_h",
      .control = "|||(u - u_h, v - v_h)||| <= C/N times the error of the best approximation in V_h",
      .hypotheses = {.balanced_form = true},
      .check = [](Verifier& verifier) {
        return judge_all(verifier, {{"balanced", verifier.options.controls ? "best/N" : "best"}});
      }};
}

}  // namespace balfem
