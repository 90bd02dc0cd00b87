#include "claims/estimate.hpp"

namespace balfem::cli {

Claim convergence_claim() {
  return {"convergence",
          "Theorem 7",
          "|||(u - u_h, v - v_h)||| <= C h^(p-1) uniformly in eps, with h = ln N / N on a Shishkin "
          "mesh",
          "the exponent p",
          {true, true, -1},
          [](Verifier& verifier) {
            return judge_all(verifier, {{"balanced", verifier.control ? "h^p" : "h^(p-1)"}});
          }};
}

}  // namespace balfem::cli
