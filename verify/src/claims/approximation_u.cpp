#include "estimates/statements.hpp"

namespace balfem {

ErrorStatement lemma_bound(const Verifier& verifier, const Inequality& inequality, Bounded quantity,
                           const std::string& left,
                           const std::function<std::vector<Order>(int p)>& sum) {
  const bool control = verifier.options.controls;
  const auto sums = [=](const Case& each) {
    std::vector<Order> terms = sum(each.method.p);
    for (Order& term : terms) term = term * pow(Orders().N, control ? -1 : 0);
    return Sums{terms};
  };
  return {{inequality.error, inequality.bound + (control ? "/N" : "")}, quantity, left, sums};
}

Claim approximation_u_claim() {
  const auto check = [](Verifier& verifier) {
    const Orders of;
    return prove_or_judge(
        verifier,
        {lemma_bound(verifier, {"fine_u", "sqrt(eps)*(h^(p+1) + ln(N)^1.5/N^sigma)"},
                     Bounded::fine_u, "on the fine elements ||u - u~||",
                     [&](int p) {
                       return std::vector{of.root_eps * pow(of.h, p + 1),
                                          of.root_eps * of.tail * pow(of.root_log, 3)};
                     }),
         lemma_bound(verifier, {"fine_u2", "(h^(p-1) + N^-sigma)"}, Bounded::fine_u2,
                     "there eps^(3/2) ||(u - u~)''||",
                     [&](int p) {
                       return std::vector{pow(of.h, p - 1), of.tail};
                     }),
         lemma_bound(verifier, {"coarse_u", "(sqrt(eps)*N^-sigma + N^-(p+1))"}, Bounded::coarse_u,
                     "on the coarse elements ||u - u~||",
                     [&](int p) {
                       return std::vector{of.root_eps * of.tail, pow(of.N, -(p + 1))};
                     }),
         lemma_bound(verifier, {"coarse_u2", "(N^-sigma + eps^1.5*N^-(p-1))"}, Bounded::coarse_u2,
                     "there eps^(3/2) ||(u - u~)''||", [&](int p) {
                       return std::vector{of.tail, pow(of.root_eps, 3) * pow(of.N, -(p - 1))};
                     })});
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
