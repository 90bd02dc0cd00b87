#include <fmt/format.h>

#include <set>
#include <span>

#include "balfem/certify/constants.hpp"
#include "paper.hpp"
#include "study/parallel.hpp"

namespace balfem {

namespace {

/// The hypotheses that the grid breaks, in words.
std::vector<std::string> broken_hypotheses(const Claim& claim, const Verifier& verifier) {
  const Hypotheses& needs = claim.hypotheses;
  std::set<std::string> broken;
  const auto require = [&](bool holds, const std::string& otherwise) {
    if (!holds) broken.insert(otherwise);
  };
  require(!needs.balanced_form || verifier.grid.form == Form::balanced,
          "the form is not the balanced one");
  require(!needs.shishkin_mesh || verifier.grid.mesh == MeshKind::shishkin,
          "the mesh is not a Shishkin mesh");
  for (const GridPoint& point : verifier.proof_points()) {
    const Problem& problem = point.problem();
    require(!((problem.eps - 1).enclose() > 0), "eps > 1");
    require((problem.a - 1).is_zero() && (problem.c - 1).is_zero(), "a or c is not 1");
    require(problem.b.is_zero(), "b is not 0");
    require(problem.points.empty(), "there are point conditions");
    require(problem.left.kind == EndKind::clamped && problem.right.kind == EndKind::clamped,
            "an end is not clamped");
    require(point.cache->rough_model().lengths().size() == 1, "the data have breakpoints");
    require(!needs.balanced_form || !((point.lambda() - 3).enclose() < 0), "lambda < 3");
    if (const auto above = needs.sigma_above_p) {
      require(!((point.sigma() - (point.discretisation.p + *above)).enclose() < 0),
              fmt::format("sigma < p {} 1", *above > 0 ? '+' : '-'));
    }
  }
  return {broken.begin(), broken.end()};
}

ClaimResult check(const Claim& claim, Verifier& verifier) {
  const bool control = verifier.options.controls;
  if (control && claim.control.empty())
    throw InputError("the claim '" + claim.id + "' has no control");
  if (!claim.check) throw InputError("the claim '" + claim.id + "' has no check");
  ClaimResult result = claim.check(verifier);
  // A theorem that holds for any load or degree comes from each of them.
  std::vector<std::string> distinct;
  for (std::string& theorem : result.theorems) {
    if (std::ranges::count(distinct, theorem) == 0) distinct.push_back(std::move(theorem));
  }
  result.theorems = std::move(distinct);
  result.id = claim.id;
  result.paper = claim.paper;
  result.statement =
      control ? "the control, which should be refuted: " + claim.control : claim.statement;
  result.outside_hypotheses = broken_hypotheses(claim, verifier);
  return result;
}

NamedProblem described(NamedProblem named) {
  if (named.description.empty()) named.description = data_text(named.problem);
  return named;
}

/// The grid with the lists that the verifier has filled in.
Grid grid_used(const Verifier& verifier) {
  Grid grid = verifier.grid;
  grid.eps = verifier.sweeps().front().eps;
  grid.N = verifier.sizes();
  std::ranges::sort(grid.p);
  grid.precision = {verifier.scalar};
  return grid;
}

}  // namespace

const std::vector<Claim>& paper_claims() {
  static const std::vector<Claim> claims = {
      decomposition_claim(),    norm_balance_claim(),     coercivity_claim(),
      continuity_claim(),       well_posedness_claim(),   galerkin_orthogonality_claim(),
      quasi_optimality_claim(), interpolation_claim(),    chi_bounds_claim(),
      approximation_u_claim(),  approximation_v_claim(),  convergence_claim(),
      supercloseness_claim(),   superconvergence_claim(), robustness_claim()};
  return claims;
}

const Claim& paper_claim(const std::string& id) {
  std::vector<std::string> ids;
  for (const Claim& claim : paper_claims()) {
    if (claim.id == id) return claim;
    ids.push_back(claim.id);
  }
  throw InputError("there is no claim '" + id + "'" + did_you_mean(id, ids));
}

Verdict Verification::verdict() const {
  std::vector<Verdict> verdicts;
  std::ranges::transform(claims, std::back_inserter(verdicts), &ClaimResult::verdict);
  return worst_of(verdicts);
}

Verification verify(const std::vector<Claim>& claims, const std::vector<NamedProblem>& problems,
                    const Grid& grid, const VerifyOptions& options) {
  const Precision guard(default_digits);
  Verifier verifier(problems, grid, options);
  Verification result{{}, {}, grid_used(verifier)};
  std::ranges::transform(problems, std::back_inserter(result.problems), described);
  with_threads(options.control.threads, [&] {
    for (const Claim& claim : claims) {
      options.control.throw_if_stopped();
      verifier.stage =
          fmt::format("{} ({} of {})", claim.id, result.claims.size() + 1, claims.size());
      result.claims.push_back(check(claim, verifier));
      const auto checked = std::span(claims).first(result.claims.size());
      if (const auto count = std::ranges::count(checked, claim.id, &Claim::id); count > 1)
        result.claims.back().id += fmt::format("-{}", count);
    }
  });
  return result;
}

ClaimResult verify(const Claim& claim, const Problem& problem, const Grid& grid,
                   const VerifyOptions& options) {
  return verify(std::vector{claim}, {NamedProblem{problem}}, grid, options).claims.front();
}

std::array<Ball, 2> best_constants(const Problem& problem, const Discretisation& discretisation,
                                   int digits, const RunControl& control) {
  std::array<Ball, 2> constants;
  with_threads(control.threads, [&] {
    for_each_step(control, "constants", constants.size(), [&](std::size_t i) {
      constants[i] =
          (i == 0 ? coercivity_constant : continuity_constant)(problem, discretisation, digits);
    });
  });
  return constants;
}

}  // namespace balfem
