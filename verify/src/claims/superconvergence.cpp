#include "estimates/statements.hpp"

namespace balfem {

Claim superconvergence_claim() {
  return {.id = "superconvergence",
          .paper = "Theorem 9",
          .statement =
              "||u - u_h|| + ||v - v_h|| <= C (h^(p+1) + |lambda - 4| min(eps^(3/2) N^2, "
              "eps^(-1/2)) N^-(p+1))",
          .control =
              "||u - u_h|| + ||v - v_h|| <= C h (h^(p+1) + |lambda - 4| min(eps^(3/2) N^2, "
              "eps^(-1/2)) N^-(p+1))",
          .hypotheses = {.balanced_form = true, .shishkin_mesh = true, .sigma_above_p = 1},
          .check = [](Verifier& verifier) {
            const char* error = verifier.grid.form != Form::standard ? "u + v" : "u";
            return prove_or_judge(verifier, {superconvergent(verifier, error, Bounded::u_plus_v,
                                                             "||u - u_h|| + ||v - v_h||")});
          }};
}

}  // namespace balfem
