#include "claims/estimate.hpp"
#include "io/text.hpp"

namespace balfem::cli {
namespace {

Finding check_robustness(Verifier& verifier) {
  const std::vector<std::size_t> sizes = verifier.sizes();
  const std::string bound = verifier.control ? "sqrt(eps)" : "1";
  std::vector<Judgement> judgements =
      judge_in_eps(verifier, fmt::format("balanced <= C {} at N = {}", bound, sizes.front()),
                   verifier.schemes(), sizes.front(), ratio(verifier, "balanced", bound));
  // On a mesh that misses the layers the error levels off too, but at a height that N does not
  // lower.
  if (sizes.size() >= 3 || verifier.setup.mesh == MeshKind::uniform)
    append(judgements, judge(verifier, {"balanced", "h"}));
  Finding finding = summarise(judgements, verifier);
  if (finding.sharp)
    finding.sharp = std::ranges::any_of(
        judgements, [](const Judgement& each) { return is_sharp(each.decision); });
  return finding;
}

}  // namespace

Claim robustness_claim() {
  return {"robustness",
          "Theorem 7 and Figure 2",
          "at a fixed N the balanced error stays bounded as eps falls, and that bound falls with N",
          "the error falls like sqrt(eps)",
          {true, true, -1},
          check_robustness};
}

}  // namespace balfem::cli
