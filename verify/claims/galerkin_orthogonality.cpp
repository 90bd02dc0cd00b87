#include "balfem/certify/orthogonality.hpp"
#include "balfem/solver/solve.hpp"
#include "claims/constant_bound.hpp"
#include "io/text.hpp"

namespace balfem::cli {
namespace {

struct Defect {
  Ball size;
  std::optional<Ball> higher;  ///< in the higher precision, if the first was not small enough
  Verdict verdict = Verdict::proved;
};

/// Two thirds of the digits: the rest is room for the conditioning of the basis.
Ball defect_limit(const ScalarChoice& scalar) {
  return ldexp(Ball(1), -2 * bits_for_digits(scalar.digits) / 3);
}

Ball defect_in(const ScalarChoice& scalar, const Setting& setting, const Expression& lambda) {
  const Spline spline = with_scalar(scalar, [&]<class Real>(std::type_identity<Real>) {
    return to_spline(solve(setting.subject->model<Real>(), setting.choice));
  });
  return orthogonality_defect(setting.subject->problem, spline, lambda,
                              std::min(scalar.digits + 2, limits::max_digits));
}

Defect examine(const Verifier& verifier, const Setting& setting) {
  const Expression lambda =
      setting.choice.lambda_at(setting.subject->problem.eps) + (verifier.control ? 1 : 0);
  Defect defect{defect_in(verifier.scalar, setting, lambda), {}};
  if (defect.size <= defect_limit(verifier.scalar)) return defect;
  // Round-off falls with the precision; a true defect does not.
  defect.higher = defect_in(verifier.scalar.higher(), setting, lambda);
  defect.verdict = 2 * *defect.higher > defect.size ? Verdict::refuted : Verdict::undecided;
  return defect;
}

Finding check_orthogonality(Verifier& verifier) {
  const std::vector<Setting> settings = verifier.proof_settings();
  std::vector<Defect> defects(settings.size());
  verifier.in_parallel(settings.size(),
                       [&](std::size_t i) { defects[i] = examine(verifier, settings[i]); });
  Finding finding;
  finding.table.columns = {"case", "verdict", "defect"};
  std::size_t worst = 0;
  for (std::size_t i = 0; i < settings.size(); ++i) {
    finding.table.rows.push_back({settings[i].describe(), name_of(defects[i].verdict),
                                  Cell::number(upper_decimal(defects[i].size, 3))});
    if (std::pair(defects[i].verdict, defects[i].size.upper()) >
        std::pair(defects[worst].verdict, defects[worst].size.upper()))
      worst = i;
  }
  const Defect& defect = defects[worst];
  finding.verdict = defect.verdict;
  finding.worst = settings[worst].describe();
  finding.constant = finding.table.rows[worst][2];
  const std::string precision = verifier.scalar.description();
  finding.summary =
      !defect.higher
          ? fmt::format(
                "Proved in ball arithmetic for the solutions computed in {} in {}: the relative "
                "defect against every basis function is at most {}. That it is exactly zero "
                "without round-off is not what this proves.",
                precision, describe_grid(settings), finding.constant.shown)
          : fmt::format("For {}, the relative defect is {} in {} and {} in {}: it {}.",
                        finding.worst, finding.constant.shown, precision,
                        upper_decimal(*defect.higher, 3), verifier.scalar.higher().description(),
                        defect.verdict == Verdict::refuted ? "does not fall with the precision"
                                                           : "is round-off; raise --precision");
  return finding;
}

}  // namespace

Claim galerkin_orthogonality_claim() {
  return {"galerkin-orthogonality",
          "equations (4) and (5)",
          "B((u - u_h, v - v_h), y) = 0 for all y in V_h, up to round-off",
          "B with lambda + 1 in place of the solver's lambda",
          {},
          check_orthogonality};
}

}  // namespace balfem::cli
