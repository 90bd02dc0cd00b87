#include "estimates/estimate.hpp"

namespace balfem {

Claim convergence_claim() {
  return {
      .id = "convergence",
      .paper = "Theorem 7",
      .statement =
          "|||(u - u_h, v - v_h)||| <= C h^(p-1) uniformly in eps, with h = ln N / N on a Shishkin "
          "mesh",
      .control = "|||(u - u_h, v - v_h)||| <= C h^p uniformly in eps",
      .hypotheses = {.balanced_form = true, .shishkin_mesh = true, .sigma_above_p = -1},
      .check = [](Verifier& verifier) {
        return judge_all(verifier, {{"balanced", verifier.options.controls ? "h^p" : "h^(p-1)"}});
      }};
}

}  // namespace balfem
