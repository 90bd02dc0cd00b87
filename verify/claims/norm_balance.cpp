#include "claims/estimate.hpp"

namespace balfem::cli {
namespace {

Finding check_norm_balance(Verifier& verifier) {
  const std::vector<Scheme> scheme = {verifier.schemes().front()};
  const std::size_t n = verifier.sizes().front();
  const std::string energy = verifier.control ? "1" : "sqrt(eps)";
  const ConstantAt standard = [&](Setting setting) {
    setting.choice.form = Form::standard;
    return std::optional(
        (verifier.best_constant(setting, false, 6) / setting.subject->problem.eps.enclose()).mid());
  };
  const std::array<std::pair<std::string, ConstantAt>, 3> sizes = {
      {{"layers_energy / " + energy, ratio(verifier, "layers_energy", energy)},
       {"layers_balanced", ratio(verifier, "layers_balanced", "1")},
       {"the standard form's coercivity / eps", standard}}};
  std::vector<Judgement> judgements;
  for (const auto& size : sizes) {
    append(judgements, judge_in_eps(verifier, size.first + " <= C", scheme, n, size.second));
    append(judgements,
           judge_in_eps(verifier, size.first + " >= 1/C", scheme, n, [&](const Setting& setting) {
             const std::optional<Mpfr> value = size.second(setting);
             if (value && *value == 0) throw Unavailable{"the solution has no layers"};
             return value ? std::optional<Mpfr>(1 / *value) : std::nullopt;
           }));
  }
  return summarise(judgements, verifier);
}

}  // namespace

Claim norm_balance_claim() {
  return {"norm-balance",
          "Section 3",
          "the layers are of size sqrt(eps) in the energy norm and 1 in the balanced norm, in "
          "which the standard form's coercivity is of size eps",
          "the layers are of size 1 in the energy norm",
          {},
          check_norm_balance};
}

}  // namespace balfem::cli
