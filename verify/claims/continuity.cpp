#include "claims/constant_bound.hpp"

namespace balfem::cli {

Claim continuity_claim() {
  const auto check = [](Verifier& verifier) {
    return prove(
        verifier,
        {true, [&](const Setting& setting) {
           // Cauchy-Schwarz, term by term: see proofs-notes/formulation.md.
           const detail::Layout& layout = setting.layout();
           using detail::larger;
           using detail::magnitude;
           const Ball lambda = setting.choice.lambda_at(layout.problem.eps).enclose();
           const Ball coupled =
               (lambda + larger(magnitude(lambda - 4), magnitude(lambda - 4 * layout.eps))) *
               larger(layout.a_bounds.high, magnitude(1 / layout.a_bounds.low));
           const Ball bound =
               larger(larger(16 * layout.c_bounds.high, magnitude(1 / layout.c_bounds.low)),
                      magnitude(coupled));
           return verifier.control ? bound / 8 : bound;
         }});
  };
  return {"continuity",
          "Lemma 1",
          "B(y, z) <= max(16, lambda + |lambda - 4|, lambda + |lambda - 4 eps|) |||y||| |||z||| on "
          "V_h (times a weight if a or c is not 1)",
          "an eighth of the constant",
          {true},
          check};
}

}  // namespace balfem::cli
