#include "claims/claim.hpp"

#include <set>

#include "io/text.hpp"

namespace balfem::cli {

const std::vector<Claim>& all_claims() {
  static const std::vector<Claim> claims = {
      decomposition_claim(),    norm_balance_claim(),     coercivity_claim(),
      continuity_claim(),       well_posedness_claim(),   galerkin_orthogonality_claim(),
      quasi_optimality_claim(), interpolation_claim(),    chi_bounds_claim(),
      approximation_u_claim(),  approximation_v_claim(),  convergence_claim(),
      supercloseness_claim(),   superconvergence_claim(), robustness_claim()};
  return claims;
}

std::vector<std::string> broken_hypotheses(const Claim& claim, Verifier& verifier) {
  const Hypotheses& needs = claim.hypotheses;
  std::set<std::string> broken;
  const auto require = [&](bool holds, const std::string& otherwise) {
    if (!holds) broken.insert(otherwise);
  };
  require(!needs.balanced_form || verifier.setup.form == Form::balanced,
          "the form is not the balanced one");
  require(!needs.shishkin_mesh || verifier.setup.mesh == MeshKind::shishkin,
          "the mesh is not a Shishkin mesh");
  for (const Setting& setting : verifier.settings({16})) {
    const Problem& problem = setting.subject->problem;
    require(!((problem.eps - 1).enclose() > 0), "eps > 1");
    require(detail::is_zero(problem.a - 1) && detail::is_zero(problem.c - 1), "a or c is not 1");
    require(problem.left.kind == EndKind::clamped && problem.right.kind == EndKind::clamped,
            "an end is not clamped");
    require(setting.layout().pieces.size() == 1, "the data have breakpoints");
    require(!needs.balanced_form || !((setting.choice.lambda_at(problem.eps) - 3).enclose() < 0),
            "lambda < 3");
    if (const auto above = needs.sigma_above_p) {
      require(!((setting.choice.sigma_at(problem.eps) - (setting.choice.p + *above)).enclose() < 0),
              fmt::format("sigma < p {} 1", *above > 0 ? '+' : '-'));
    }
  }
  return {broken.begin(), broken.end()};
}

}  // namespace balfem::cli
