#include "estimates/statements.hpp"

namespace balfem {
namespace {

ConstantAt reciprocal(const ConstantAt& size) {
  return [size](const GridPoint& point) {
    const std::optional<Mpfr> value = size(point);
    if (value && *value == 0) throw Unavailable{"the solution has no layers"};
    return value ? std::optional<Mpfr>(1 / *value) : std::nullopt;
  };
}

std::vector<SolutionStatement> layer_sizes(Verifier& verifier) {
  const std::string size = verifier.options.controls ? "1" : "sqrt(eps)";
  const Order order = pow(Orders().root_eps, verifier.options.controls ? 0 : 1);
  const ConstantAt energy = ratio(verifier, "layers_energy", size);
  const ConstantAt balanced = ratio(verifier, "layers_balanced", "1");
  return {
      {"layers_energy / " + size + " <= C", "E", size, Bounded::layers_energy, order, energy},
      {"layers_energy / " + size + " >= 1/C", size + " / E", "", Bounded::over_layers_energy,
       pow(order, -1), reciprocal(energy)},
      {"layers_balanced <= C", "|||(u_bl, v_bl)|||", "", Bounded::layers_balanced, {}, balanced},
      {"layers_balanced >= 1/C",
       "1 / |||(u_bl, v_bl)|||",
       "",
       Bounded::over_layers_balanced,
       {},
       reciprocal(balanced)}};
}

ClaimResult check_norm_balance(Verifier& verifier) {
  const std::vector<Scheme> scheme = {verifier.schemes().front()};
  const std::vector<SolutionStatement> layers = layer_sizes(verifier);
  const std::string name = "the standard form's coercivity / eps";
  const ConstantAt standard = [&](GridPoint point) {
    point.discretisation.form = Form::standard;
    return std::optional(
        (verifier.best_constant(point, false, 6) / point.problem().eps.enclose()).mid());
  };
  const auto for_all = [&] {
    std::vector<ProvedBound> bounds = bounds_of(verifier, layers);
    // On V_h the constant can only be larger than on V, so the grid has a check of one side only.
    bounds.push_back({"eps / alpha", "",
                      [](const Case& each) {
                        require_proof(proves_standard_coercivity(each.sweep.problem.problem, 1),
                                      "the certificate fails for some eps");
                        return Ball(1);
                      },
                      [&](const Case& each) {
                        return Sampled{
                            measure_in_eps(verifier, each, name + " >= 1/C", reciprocal(standard))};
                      }});
    return prove_bounds(verifier, cases_of(verifier, scheme), bounds, [](const Case& each) {
      return fmt::format(
          "{}. {}. Let eps be in (0, 1], and E be the energy norm of u_bl. The standard form's "
          "coercivity constant on H^2 with zero end data, in the terms of the balanced norm that "
          "hold u, is alpha = eps",
          each.problem_text(), each.split_text());
    });
  };
  return for_all_or_on_grid(for_all, [&] {
    std::vector<SeriesEvidence> judgements = judge_in_eps(verifier, layers, scheme);
    const Count n = verifier.sizes().front();
    append(judgements, judge_in_eps(verifier, name + " <= C", scheme, n, standard));
    append(judgements, judge_in_eps(verifier, name + " >= 1/C", scheme, n, reciprocal(standard)));
    return summarise(judgements);
  });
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
