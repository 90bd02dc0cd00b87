#include "claims/estimate.hpp"

namespace balfem::cli {

Claim approximation_u_claim() {
  const auto check = [](Verifier& verifier) {
    const std::string less = verifier.control ? "/N" : "";
    return judge_all(verifier,
                     {{"fine_u", "sqrt(eps)*(h^(p+1) + N^-sigma*log(N)^1.5)" + less, true},
                      {"fine_u2", "(h^(p-1) + N^-sigma)" + less, true},
                      {"coarse_u", "(sqrt(eps)*N^-sigma + N^-(p+1))" + less, true},
                      {"coarse_u2", "(N^-sigma + eps^1.5*N^-(p-1))" + less, true}});
  };
  return {
      "approximation-u",
      "Lemma 5",
      "the four bounds on u - u~ and its second derivative, on the fine and on the coarse elements",
      "each bound divided by N",
      {false, true},
      check};
}

}  // namespace balfem::cli
