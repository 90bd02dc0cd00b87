#include <fmt/format.h>
#include "estimates/statements.hpp"

namespace balfem {
namespace {

ClaimResult judge_robustness(Verifier& verifier) {
  const std::vector<Count> sizes = verifier.sizes();
  const std::string bound = verifier.options.controls ? "sqrt(eps)" : "1";
  std::vector<SeriesEvidence> judgements =
      judge_in_eps(verifier, fmt::format("balanced <= C {} at N = {}", bound, sizes.front().str()),
                   verifier.schemes(), sizes.front(), ratio(verifier, "balanced", bound));
  // On a mesh that misses the layers the error levels off too, but at a height that N does not
  // lower.
  if (sizes.size() >= 3 || verifier.grid.mesh == MeshKind::uniform)
    append(judgements, judge(verifier, {"balanced", "h"}));
  return summarise(judgements);
}

/// Theorem 7's bound has no eps in it, and falls with N.
ClaimResult check_robustness(Verifier& verifier) {
  const ErrorStatement control{{"balanced", "sqrt(eps)"},
                               Bounded::balanced,
                               "|||(u - u_h, v - v_h)|||",
                               [](const Case& /*each*/) { return Sums{{Orders().root_eps}}; }};
  return for_all_or_on_grid(
      [&] {
        return prove_errors(verifier,
                            {verifier.options.controls ? control : balanced_order(false)});
      },
      [&] { return judge_robustness(verifier); });
}

}  // namespace

Claim robustness_claim() {
  return {
      .id = "robustness",
      .paper = "Theorem 7 and Figure 2",
      .statement =
          "at a fixed N the balanced error stays bounded as eps falls, and that bound falls with N",
      .control = "|||(u - u_h, v - v_h)||| <= C sqrt(eps) at a fixed N",
      .hypotheses = {.balanced_form = true, .shishkin_mesh = true, .sigma_above_p = -1},
      .check = check_robustness};
}

}  // namespace balfem
