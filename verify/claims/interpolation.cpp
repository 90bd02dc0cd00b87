#include "claims/estimate.hpp"
#include "io/text.hpp"

namespace balfem::cli {
namespace {

Finding check_interpolation(Verifier& verifier) {
  // Functions w on (0, 1), each with the norm of its derivative of order p + 1.
  const std::array<std::pair<const char*, const char*>, 2> functions = {
      {{"exp(-8*x)", "8^(p+1)*sqrt((1-exp(-16))/16)"}, {"sin(4*pi*x)", "(4*pi)^(p+1)/sqrt(2)"}}};
  std::vector<Estimate> estimates;
  for (const auto& [w, norm] : functions) {
    const ProblemSource problem = ProblemSource{}.with("exact", w).with("eps", "1");
    for (int order = 0; order < 3; ++order) {
      // A projection that missed the definition's moments would spoil the rate of the second
      // derivative.
      const std::string error =
          fmt::format("interpolation{}{}", order, order == 2 ? " + N*interpolation_moments" : "");
      estimates.push_back(
          {.error = error,
           .bound = fmt::format("N^({}-p)*{}", order - (verifier.control ? 2 : 1), norm),
           .own_problem = problem});
    }
  }
  return judge_all(verifier, estimates);
}

}  // namespace

Claim interpolation_claim() {
  return {"interpolation",
          "Lemma 4",
          "||(I w - w)^(k)|| <= C h^(p+1-k) ||w^(p+1)|| for k = 0, 1, 2, where I w matches w and "
          "w' at both ends of each element",
          "one more power of h",
          {},
          check_interpolation};
}

}  // namespace balfem::cli
