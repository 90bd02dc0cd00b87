#include "estimates/estimate.hpp"

namespace balfem {

Claim approximation_v_claim() {
  const auto check = [](Verifier& verifier) {
    const std::string less = verifier.options.controls ? "/N" : "";
    const auto estimate = [&](const char* error, const char* bound) {
      return Inequality{error, bound + less};
    };
    return judge_all(verifier, {estimate("fine_v", "(h^(p+1) + N^-sigma*log(N)^1.5)"),
                                estimate("fine_v2", "(h^(p-1) + N^-sigma)"),
                                estimate("coarse_v", "(N^-sigma + N^-(p+1))"),
                                estimate("coarse_v2", "(N^-sigma + eps^2*N^-(p-1))")});
  };
  return {.id = "approximation-v",
          .paper = "Lemma 6",
          .statement =
              "the four bounds on v - v~ and its second derivative, on the fine and on the coarse "
              "elements",
          .control =
              "the four bounds on v - v~ hold with a further factor 1/N, as in ||v - v~|| <= C "
              "h^(p+1)/N on the fine elements",
          .hypotheses = {.shishkin_mesh = true},
          .check = check};
}

}  // namespace balfem
