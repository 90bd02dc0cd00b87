#include "claims/estimate.hpp"

namespace balfem::cli {

Claim quasi_optimality_claim() {
  return {"quasi-optimality",
          "Proposition 3",
          "|||(u - u_h, v - v_h)||| <= C times the error of the best approximation in V_h",
          "the best approximation's error divided by N",
          {true},
          [](Verifier& verifier) {
            return judge_all(verifier, {{"balanced", verifier.control ? "best/N" : "best"}});
          }};
}

}  // namespace balfem::cli
