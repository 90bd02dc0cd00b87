#include <fmt/format.h>

#include "estimates/statements.hpp"

namespace balfem {

ErrorStatement balanced_order(bool higher) {
  return {{"balanced", higher ? "h^p" : "h^(p-1)"},
          Bounded::balanced,
          "|||(u - u_h, v - v_h)|||",
          [higher](const Case& each) {
            return Sums{{pow(Orders().h, each.method.p - (higher ? 0 : 1))}};
          }};
}

namespace {

ClaimResult check_convergence(Verifier& verifier) {
  constexpr long limit_digits = 12;
  ClaimResult result = prove_or_judge(verifier, {balanced_order(verifier.options.controls)});
  if (result.scope == Scope::grid) return result;
  const std::vector<Case> cases = cases_of(verifier, verifier.schemes());
  for (std::size_t i = 0; i < cases.size(); ++i) {
    const Ball limit = cases[i].bounds().balanced_limit();
    std::get<std::vector<SeriesEvidence>>(result.evidence).at(i).limit = limit;
    result.theorems.at(i) +=
        fmt::format(" As N grows and eps ln N tends to 0, the error over h^(p-1) tends to {}.",
                    certain_decimal(limit, limit_digits));
  }
  return result;
}

}  // namespace

Claim convergence_claim() {
  return {.id = "convergence",
          .paper = "Theorem 7",
          .statement =
              "|||(u - u_h, v - v_h)||| <= C h^(p-1) uniformly in eps, with h = ln N / N on a "
              "Shishkin mesh",
          .control = "|||(u - u_h, v - v_h)||| <= C h^p uniformly in eps",
          .hypotheses = {.balanced_form = true, .shishkin_mesh = true, .sigma_above_p = -1},
          .check = check_convergence};
}

}  // namespace balfem
