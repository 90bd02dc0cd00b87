#include "claims/estimate.hpp"

namespace balfem::cli {

Claim approximation_v_claim() {
  const auto check = [](Verifier& verifier) {
    const std::string less = verifier.control ? "/N" : "";
    return judge_all(verifier, {{"fine_v", "(h^(p+1) + N^-sigma*log(N)^1.5)" + less, true},
                                {"fine_v2", "(h^(p-1) + N^-sigma)" + less, true},
                                {"coarse_v", "(N^-sigma + N^-(p+1))" + less, true},
                                {"coarse_v2", "(N^-sigma + eps^2*N^-(p-1))" + less, true}});
  };
  return {
      "approximation-v",
      "Lemma 6",
      "the four bounds on v - v~ and its second derivative, on the fine and on the coarse elements",
      "each bound divided by N",
      {false, true},
      check};
}

}  // namespace balfem::cli
