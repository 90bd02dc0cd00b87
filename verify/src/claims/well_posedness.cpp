#include <fmt/format.h>

#include "estimates/constant_bound.hpp"
#include "estimates/theorem.hpp"

namespace balfem {

Claim well_posedness_claim() {
  const auto check = [](Verifier& verifier) {
    ConstantBound positive{.continuity = false,
                           .bound = [](const GridPoint& /*point*/) { return Ball(); }};
    if (verifier.options.controls) positive.lambda = "1/2";
    const auto certify = [&](const Case& each) {
      Discretisation method = each.method;
      if (positive.lambda) method.lambda = positive.lambda->at({}, "lambda");
      // These have no more digits than are printed.
      for (const int divisor : {1, 2, 4, 8, 16, 32}) {
        const Expression constant = Expression(1) / divisor;
        if (!proves_coercivity(each.sweep.problem.problem, method, constant)) continue;
        return Certified{
            constant.enclose(),
            fmt::format("Let lambda = {}, and eps be in (0, 1]. Then B(y, y) >= {} |||y|||^2 on V, "
                        "so for each f in L2 there is exactly one solution in V and in each V_h.",
                        to_string(lambda_of(each)), to_string(constant)),
            "on V and each V_h, by an exact certificate of coercivity and the Lax-Milgram lemma"};
      }
      throw UndecidedError("lambda is not well above 1 + eps");
    };
    return with_certificate(verifier, prove(verifier, positive), certify, /*is_lower=*/true);
  };
  return {.id = "well-posedness",
          .paper = "Proposition 2, equation (5)",
          .statement =
              "B is positive definite on V_h, so by Lax-Milgram the discrete problem has exactly "
              "one solution for each load",
          .control = "B is positive definite on V_h for lambda = 1/2",
          .hypotheses = {.balanced_form = true},
          .check = check};
}

}  // namespace balfem
