#include "claims/constant_bound.hpp"

namespace balfem::cli {

Claim coercivity_claim() {
  const auto check = [](Verifier& verifier) {
    return prove(
        verifier,
        {false, [&](const Setting& setting) {
           // The paper's 1, with the weights of proofs-notes/formulation.md.
           const detail::Layout& layout = setting.layout();
           using detail::smaller;
           const Ball weight = smaller(
               smaller(detail::mignitude(1 / layout.a_bounds.high), layout.a_bounds.low),
               smaller(detail::mignitude(1 / layout.c_bounds.high), 16 * layout.c_bounds.low));
           return verifier.control ? 2 * weight : weight;
         }});
  };
  return {"coercivity",
          "Lemma 1",
          "B(y, y) >= |||y|||^2 for all y in V_h (times a weight if a or c is not 1)",
          "twice the constant",
          {true},
          check};
}

}  // namespace balfem::cli
