#include <fmt/format.h>
#include "estimates/estimate.hpp"

namespace balfem {
namespace {

ClaimResult check_interpolation(Verifier& verifier) {
  // Functions w on (0, 1), each with the norm of its derivative of order p + 1.
  const std::array<std::pair<const char*, const char*>, 2> functions = {
      {{"exp(-8*x)", "8^(p+1)*sqrt((1-exp(-16))/16)"}, {"sin(4*pi*x)", "(4*pi)^(p+1)/sqrt(2)"}}};
  std::vector<Inequality> estimates;
  for (const auto& [w, norm] : functions) {
    const NamedProblem problem{{.exact = Expression(w)}, std::string("w = ") + w};
    for (int order = 0; order < 3; ++order) {
      // A projection that missed the definition's moments would spoil the rate of the second
      // derivative.
      const std::string error =
          fmt::format("interpolation{}{}", order, order == 2 ? " + N*interpolation_moments" : "");
      estimates.push_back(
          {.error = error,
           .bound = fmt::format("N^({}-p)*{}", order - (verifier.options.controls ? 2 : 1), norm),
           .own_problem = problem});
    }
  }
  return judge_all(verifier, estimates);
}

}  // namespace

Claim interpolation_claim() {
  return {
      .id = "interpolation",
      .paper = "Lemma 4",
      .statement =
          "||(I w - w)^(k)|| <= C h^(p+1-k) ||w^(p+1)|| for k = 0, 1, 2, where I w matches w and "
          "w' at both ends of each element",
      .control = "||(I w - w)^(k)|| <= C h^(p+2-k) ||w^(p+1)|| for k = 0, 1, 2",
      .check = check_interpolation};
}

}  // namespace balfem
