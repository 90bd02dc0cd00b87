#include <fmt/format.h>
#include "estimates/paper.hpp"

namespace balfem {
namespace {

/// Expressions without x fold to rationals, so all of this is exact.
using Cubic = std::array<Expression, 4>;

/// The cubic with value and slope zero at 0, and the given ones at tau, by Cramer's rule.
Cubic hermite(const Expression& tau, const Expression& value, const Expression& slope) {
  const Expression determinant = pow(tau, 4);
  return {0, 0, (3 * pow(tau, 2) * value - pow(tau, 3) * slope) / determinant,
          (pow(tau, 2) * slope - 2 * tau * value) / determinant};
}

Expression integral_of_square(const Cubic& cubic, const Expression& tau) {
  Expression sum = 0;
  for (std::size_t i = 0; i < 16; ++i) {
    const auto power = static_cast<long>(i / 4 + i % 4 + 1);
    sum = sum + cubic[i / 4] * cubic[i % 4] * pow(tau, power) / power;
  }
  return sum;
}

ClaimResult check_chi_bounds(Verifier& verifier) {
  struct Identity {
    const char* name;
    const char* constant;
    int power;
  };
  const std::array<Identity, 4> identities = {{{"||chi_0||^2", "1/105", 3},
                                               {"||chi_0''||^2", "4", -1},
                                               {"||chi_1||^2", "13/35", 1},
                                               {"||chi_1''||^2", "12", -3}}};
  ClaimResult result;
  auto& evidence = result.evidence.emplace<std::vector<IdentityEvidence>>();
  for (const char* text : {"1/4", "1/1000", "1e-30"}) {
    const Expression tau = text;
    for (std::size_t i = 0; i < identities.size(); ++i) {
      Cubic cubic = hermite(tau, i < 2 ? 0 : 1, i < 2 ? 1 : 0);
      if (i % 2 == 1) cubic = {2 * cubic[2], 6 * cubic[3], 0, 0};
      const int power = identities[i].power + (verifier.options.controls ? 1 : 0);
      const bool holds =
          (integral_of_square(cubic, tau) - Expression(identities[i].constant) * pow(tau, power))
              .is_zero();
      const std::string identity =
          fmt::format("{} = {} tau^{}", identities[i].name, identities[i].constant, power);
      evidence.push_back({identity, text, holds ? Verdict::proved : Verdict::refuted});
      if (holds || result.verdict == Verdict::refuted) continue;
      result.verdict = Verdict::refuted;
      result.worst = fmt::format("tau = {}", text);
      result.summary =
          fmt::format("In rational arithmetic, {} is false for tau = {}.", identity, text);
    }
  }
  if (result.verdict == Verdict::refuted) return result;
  result.verdict = Verdict::proved;
  result.summary =
      "Proved in rational arithmetic for tau = 1/4, 1/1000 and 1e-30; the change of variable x = "
      "tau s carries it to every tau.";
  result.constant = sqrt(Expression(identities.back().constant).value<Mpfr>());
  result.worst = "||chi_1''||, for every tau";
  result.sharp = true;
  result.scope = Scope::all;
  result.proved_constant = Ball(sqrt(Expression(identities.back().constant).enclose()).upper());
  result.theorems = {"For every tau > 0, " + chi_bounds_claim().statement + "."};
  return result;
}

}  // namespace

Claim chi_bounds_claim() {
  return {.id = "chi-bounds",
          .paper = "equation (7)",
          .statement =
              "on (0, tau): ||chi_0||^2 = tau^3/105, ||chi_0''||^2 = 4/tau, ||chi_1||^2 = 13 "
              "tau/35, ||chi_1''||^2 = 12/tau^3",
          .control =
              "on (0, tau): ||chi_0||^2 = tau^4/105, ||chi_0''||^2 = 4, ||chi_1||^2 = 13 tau^2/35, "
              "||chi_1''||^2 = 12/tau^2",
          .check = check_chi_bounds};
}

}  // namespace balfem
