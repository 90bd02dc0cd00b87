#include "estimates/estimate.hpp"

namespace balfem {

Claim approximation_u_claim() {
  const auto check = [](Verifier& verifier) {
    const std::string less = verifier.options.controls ? "/N" : "";
    const auto estimate = [&](const char* error, const char* bound) {
      return Inequality{error, bound + less};
    };
    return judge_all(verifier, {estimate("fine_u", "sqrt(eps)*(h^(p+1) + N^-sigma*log(N)^1.5)"),
                                estimate("fine_u2", "(h^(p-1) + N^-sigma)"),
                                estimate("coarse_u", "(sqrt(eps)*N^-sigma + N^-(p+1))"),
                                estimate("coarse_u2", "(N^-sigma + eps^1.5*N^-(p-1))")});
  };
  return {.id = "approximation-u",
          .paper = "Lemma 5",
          .statement =
              "the four bounds on u - u~ and its second derivative, on the fine and on the coarse "
              "elements",
          .control =
              "the four bounds on u - u~ hold with a further factor 1/N, as in ||u - u~|| <= C "
              "sqrt(eps) h^(p+1)/N on the fine elements",
          .hypotheses = {.shishkin_mesh = true},
          .check = check};
}

}  // namespace balfem
