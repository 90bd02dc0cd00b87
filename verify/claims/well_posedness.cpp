#include "claims/constant_bound.hpp"

namespace balfem::cli {

Claim well_posedness_claim() {
  const auto check = [](Verifier& verifier) {
    return prove(verifier, {false, [](const Setting& /*setting*/) { return Ball(); },
                            verifier.control ? Optional("1/2") : Optional()});
  };
  return {"well-posedness",
          "Proposition 2, equation (5)",
          "B is positive definite on V_h, so by Lax-Milgram the discrete problem has exactly one "
          "solution for each load",
          "lambda = 1/2",
          {true},
          check};
}

}  // namespace balfem::cli
