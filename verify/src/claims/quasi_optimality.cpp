#include "estimates/statements.hpp"

namespace balfem {

namespace {

ClaimResult check_quasi_optimality(Verifier& verifier) {
  const bool control = verifier.options.controls;
  const Inequality inequality{"balanced", control ? "best/N" : "best"};
  const auto constant = [&](const Case& each) {
    require_proof(!control, "the constant of the argument does not fall with N");
    return quasi_optimality_constant(each.sweep.problem.problem, each.method);
  };
  const auto measure = [&](const Case& each) {
    const Ratio both = ratio_of(inequality.error, inequality.bound);
    Sampled sampled{measure_near({verifier, inequality, both, each.sweep, each.scheme})};
    // No error is below the best one.
    sampled.evidence.decision.sharp = true;
    return sampled;
  };
  const auto hypotheses = [](const Case& each) {
    return "Take any f in L2, any mesh and p, any of the four kinds of end, eps in (0, 1], and "
           "lambda = " +
           to_string(lambda_of(each));
  };
  return for_all_or_on_grid(
      [&] {
        return prove_bounds(verifier, cases_of(verifier, verifier.schemes()),
                            {{"|||(u - u_h, v - v_h)|||",
                              "times the least error of a discrete pair with the same end data",
                              constant, measure}},
                            hypotheses);
      },
      [&] { return judge_all(verifier, {inequality}); });
}

}  // namespace

Claim quasi_optimality_claim() {
  return {
      .id = "quasi-optimality",
      .paper = "Proposition 3",
      .statement = "|||(u - u_h, v - v_h)||| <= C times the error of the best approximation in V_h",
      .control = "|||(u - u_h, v - v_h)||| <= C/N times the error of the best approximation in V_h",
      .hypotheses = {.balanced_form = true},
      .check = check_quasi_optimality};
}

}  // namespace balfem
