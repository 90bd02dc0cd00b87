#include <fmt/format.h>
#include "balfem/certify/orthogonality.hpp"
#include "balfem/fem/solve.hpp"
#include "estimates/constant_bound.hpp"
#include "estimates/theorem.hpp"

namespace balfem {
namespace {

struct Defect {
  Ball size;
  std::optional<Ball> higher;  ///< in the higher precision, if the first was not small enough
  Verdict verdict = Verdict::undecided;
};

/// Two thirds of the digits: the rest is room for the conditioning of the basis.
Ball defect_limit(const ScalarChoice& scalar) {
  return ldexp(Ball(1), -2 * bits_for_digits(scalar.digits) / 3);
}

Ball defect_in(const ScalarChoice& scalar, const GridPoint& point, const Expression& lambda) {
  const Spline spline = with_scalar(scalar, [&]<class Real>(std::type_identity<Real>) {
    return to_spline(solve(point.cache->model<Real>(), point.discretisation));
  });
  return orthogonality_defect(point.problem(), spline, lambda,
                              std::min(scalar.digits + 2, limits::max_digits));
}

Defect examine(const Verifier& verifier, const GridPoint& point) {
  const Expression lambda = point.lambda() + (verifier.options.controls ? 1 : 0);
  Defect defect{defect_in(verifier.scalar, point, lambda), {}};
  if (defect.size <= defect_limit(verifier.scalar)) return {defect.size, {}, Verdict::proved};
  // Round-off falls with the precision; a true defect does not.
  defect.higher = defect_in(verifier.scalar.higher(), point, lambda);
  defect.verdict = 2 * *defect.higher > defect.size ? Verdict::refuted : Verdict::undecided;
  return defect;
}

/// Adds the defects of one point in the usual precisions, but the verifier's own.
void add_precisions(const Verifier& verifier, const GridPoint& point, ClaimResult& result) {
  std::vector<std::string> shown;
  for (const ScalarChoice& scalar :
       {ScalarChoice::binary64(), ScalarChoice{}, ScalarChoice::mpfr(default_digits)}) {
    if (scalar.name() == verifier.scalar.name()) continue;
    Ball defect;
    try {
      defect = defect_in(scalar, point, point.lambda());
    } catch (const InputError&) {
      continue;  // That scalar cannot hold the problem.
    }
    std::get<std::vector<DefectEvidence>>(result.evidence)
        .push_back({point.describe(),
                    defect <= defect_limit(scalar) ? Verdict::proved : Verdict::undecided, defect,
                    scalar.name()});
    shown.push_back(upper_decimal(defect, 3) + " in " + scalar.description());
  }
  result.summary += fmt::format(" In the worst case it is {}.", fmt::join(shown, " and "));
}

ClaimResult check_defects(Verifier& verifier) {
  const std::vector<GridPoint> points = verifier.proof_points();
  if (points.empty()) return {.summary = no_proof_point};
  std::vector<Defect> defects(points.size());
  verifier.in_parallel(points.size(),
                       [&](std::size_t i) { defects[i] = examine(verifier, points[i]); });
  ClaimResult result;
  auto& evidence = result.evidence.emplace<std::vector<DefectEvidence>>();
  std::size_t worst = 0;
  for (std::size_t i = 0; i < points.size(); ++i) {
    evidence.push_back(
        {points[i].describe(), defects[i].verdict, defects[i].size, verifier.scalar.name()});
    if (std::pair(defects[i].verdict, defects[i].size.upper()) >
        std::pair(defects[worst].verdict, defects[worst].size.upper()))
      worst = i;
  }
  const Defect& defect = defects[worst];
  result.verdict = defect.verdict;
  result.worst = points[worst].describe();
  result.constant = defect.size.upper();
  const std::string shown = upper_decimal(defect.size, 3);
  const std::string precision = verifier.scalar.description();
  result.summary =
      !defect.higher
          ? fmt::format(
                "Proved in ball arithmetic for the solutions computed in {} in {}: the relative "
                "defect against every basis function is at most {}.",
                precision, describe_grid(points), shown)
          : fmt::format("For {}, the relative defect is {} in {} and {} in {}: it {}.",
                        result.worst, shown, precision, upper_decimal(*defect.higher, 3),
                        verifier.scalar.higher().description(),
                        defect.verdict == Verdict::refuted ? "does not fall with the precision"
                                                           : "is round-off; raise the precision");
  if (!defect.higher) add_precisions(verifier, points[worst], result);
  return result;
}

ClaimResult check_orthogonality(Verifier& verifier) {
  return with_certificate(verifier, check_defects(verifier), [&](const Case& each) {
    const Expression lambda = verifier.options.controls ? lambda_of(each) + 1 : lambda_of(each);
    require_proof(proves_orthogonality(each.sweep.problem.problem, each.method, lambda),
                  "the form is not that of the solver");
    return Certified{
        0,
        "For every f in L2, mesh, p, lambda and eps, and each of the four kinds of end, any "
        "discrete solution has B((u - u_h, v - v_h), y) = 0 for all y in V_h.",
        "as an identity of polynomials in eps and lambda"};
  });
}

}  // namespace

Claim galerkin_orthogonality_claim() {
  return {
      .id = "galerkin-orthogonality",
      .paper = "equations (4) and (5)",
      .statement =
          "B((u - u_h, v - v_h), y) = 0 for all y in V_h; for a computed solution, up to round-off",
      .control =
          "B((u - u_h, v - v_h), y) = 0 for all y in V_h, where B has lambda + 1 in place of the "
          "solver's lambda",
      .check = check_orthogonality};
}

}  // namespace balfem
