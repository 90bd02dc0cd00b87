#include "estimates/estimate.hpp"

namespace balfem {
namespace {

ClaimResult check_norm_balance(Verifier& verifier) {
  const std::vector<Scheme> scheme = {verifier.schemes().front()};
  const Count n = verifier.sizes().front();
  const std::string energy = verifier.options.controls ? "1" : "sqrt(eps)";
  const ConstantAt standard = [&](GridPoint point) {
    point.discretisation.form = Form::standard;
    return std::optional(
        (verifier.best_constant(point, false, 6) / point.problem().eps.enclose()).mid());
  };
  const std::array<std::pair<std::string, ConstantAt>, 3> sizes = {
      {{"layers_energy / " + energy, ratio(verifier, "layers_energy", energy)},
       {"layers_balanced", ratio(verifier, "layers_balanced", "1")},
       {"the standard form's coercivity / eps", standard}}};
  std::vector<SeriesEvidence> judgements;
  for (const auto& size : sizes) {
    append(judgements, judge_in_eps(verifier, size.first + " <= C", scheme, n, size.second));
    append(judgements,
           judge_in_eps(verifier, size.first + " >= 1/C", scheme, n, [&](const GridPoint& point) {
             const std::optional<Mpfr> value = size.second(point);
             if (value && *value == 0) throw Unavailable{"the solution has no layers"};
             return value ? std::optional<Mpfr>(1 / *value) : std::nullopt;
           }));
  }
  return summarise(judgements);
}

}  // namespace

Claim norm_balance_claim() {
  return {.id = "norm-balance",
          .paper = "Section 3",
          .statement =
              "the layers are of size sqrt(eps) in the energy norm and 1 in the balanced norm, in "
              "which the standard form's coercivity is of size eps",
          .control = "the layers are of size 1 in the energy norm",
          .check = check_norm_balance};
}

}  // namespace balfem
