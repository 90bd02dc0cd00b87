#include "estimates/statements.hpp"

namespace balfem {

Claim approximation_v_claim() {
  const auto check = [](Verifier& verifier) {
    const Orders of;
    return prove_or_judge(
        verifier,
        {lemma_bound(verifier, {"fine_v", "(h^(p+1) + ln(N)^1.5/N^sigma)"}, Bounded::fine_v,
                     "on the fine elements ||v - v~||",
                     [&](int p) {
                       return std::vector{pow(of.h, p + 1), of.tail * pow(of.root_log, 3)};
                     }),
         lemma_bound(verifier, {"fine_v2", "(h^(p-1) + N^-sigma)"}, Bounded::fine_v2,
                     "there eps^2 ||(v - v~)''||",
                     [&](int p) {
                       return std::vector{pow(of.h, p - 1), of.tail};
                     }),
         lemma_bound(verifier, {"coarse_v", "(N^-sigma + N^-(p+1))"}, Bounded::coarse_v,
                     "on the coarse elements ||v - v~||",
                     [&](int p) {
                       return std::vector{of.tail, pow(of.N, -(p + 1))};
                     }),
         lemma_bound(verifier, {"coarse_v2", "(N^-sigma + eps^2*N^-(p-1))"}, Bounded::coarse_v2,
                     "there eps^2 ||(v - v~)''||", [&](int p) {
                       return std::vector{of.tail, pow(of.root_eps, 4) * pow(of.N, -(p - 1))};
                     })});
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
