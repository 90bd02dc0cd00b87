#include "claims/estimate.hpp"

namespace balfem::cli {

Claim superconvergence_claim() {
  return {"superconvergence",
          "Theorem 9",
          "||u - u_h|| + ||v - v_h|| <= C (h^(p+1) + |lambda - 4| min(eps^(3/2) N^2, eps^(-1/2)) "
          "N^-(p+1))",
          "one more power of h",
          {true, true, 1},
          [](Verifier& verifier) {
            return judge_all(verifier, {{verifier.setup.form == Form::balanced ? "u + v" : "u",
                                         superconvergence_bound(verifier)}});
          }};
}

}  // namespace balfem::cli
