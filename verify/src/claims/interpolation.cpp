#include <fmt/format.h>
#include "estimates/statements.hpp"

namespace balfem {
namespace {

constexpr std::size_t orders = 3;

/// For each of two functions, and for k = 0, 1, 2.
std::vector<Inequality> interpolation_estimates(bool control) {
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
      estimates.push_back({.error = error,
                           .bound = fmt::format("N^({}-p)*{}", order - (control ? 2 : 1), norm),
                           .own_problem = problem});
    }
  }
  return estimates;
}

ClaimResult prove_interpolation(Verifier& verifier, const std::vector<Inequality>& estimates) {
  require_proof(!verifier.options.controls,
                "the best constant is positive for the power p + 1 - k");
  std::map<int, std::array<Ball, orders>> best;
  for (const int p : verifier.grid.p)
    best[p] = interpolation_constants(p, ClaimResult::best_digits);
  // The lemma has no problem of its own; each function is measured in turn.
  std::vector<Case> cases;
  cases.reserve(best.size());
  for (const auto& each : best)
    cases.push_back({verifier.sweeps().front(), {each.first}, {.p = each.first}});
  std::vector<ProvedBound> bounds;
  for (std::size_t k = 0; k < orders; ++k) {
    const auto measure = [&, k](const Case& each) {
      std::vector<SeriesEvidence> measured;
      for (std::size_t i = k; i < estimates.size(); i += orders) {
        const Ratio both = ratio_of(estimates[i].error, estimates[i].bound);
        const EpsSweep sweep(estimates[i].own_problem.value(), {1}, false);
        measured.push_back(measure_near({verifier, estimates[i], both, sweep, each.scheme}));
        measured.back().decision.sharp = true;
      }
      return Sampled{worst_series(measured)};
    };
    bounds.push_back({fmt::format("||(I w - w){}||", std::string(k, '\'')),
                      fmt::format("{} ||w^(p+1)||", std::array{"h^(p+1)", "h^p", "h^(p-1)"}.at(k)),
                      [&, k](const Case& each) { return Ball(best.at(each.method.p)[k].upper()); },
                      measure});
  }
  ClaimResult result = prove_bounds(verifier, cases, bounds, [](const Case& each) {
    return fmt::format(
        "Take p = {}, an element of length h, and any w whose derivative of order p + 1 is in L2. "
        "No constant can be lowered by more than its rounding",
        each.method.p);
  });
  result.best_constants = std::move(best);
  return result;
}

ClaimResult check_interpolation(Verifier& verifier) {
  const std::vector<Inequality> estimates = interpolation_estimates(verifier.options.controls);
  return for_all_or_on_grid([&] { return prove_interpolation(verifier, estimates); },
                            [&] { return judge_all(verifier, estimates); });
}

}  // namespace

Claim interpolation_claim() {
  return {.id = "interpolation",
          .paper = "Lemma 4",
          .statement =
              "||(I w - w)^(k)|| <= C h^(p+1-k) ||w^(p+1)|| for k = 0, 1, 2, where I w matches w "
              "and w' at both ends of each element",
          .control = "||(I w - w)^(k)|| <= C h^(p+2-k) ||w^(p+1)|| for k = 0, 1, 2",
          .check = check_interpolation};
}

}  // namespace balfem
