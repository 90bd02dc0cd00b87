#include "estimates/statements.hpp"

namespace balfem {

ErrorStatement superconvergent(const Verifier& verifier, const std::string& error, Bounded quantity,
                               const std::string& left) {
  const bool control = verifier.options.controls;
  // With sigma = p + 1, a Bakhvalov-type mesh spreads the L2 error evenly over ln N layer widths.
  const MeshKind mesh = verifier.grid.mesh;
  const bool even = mesh == MeshKind::bakhvalov || mesh == MeshKind::bakhvalov_shishkin;
  const std::string bound =
      std::string(even ? "(h^(p+1)*if(sigma > p+1, 1, sqrt(log(N)))" : "(h^(p+1)") +
      " + abs(lambda-4)*min(eps^1.5*N^2, eps^-0.5)*N^-(p+1))" + (control ? "*h" : "");
  const auto sums = [control](const Case& each) {
    const auto [N, h, tail, root_log, root_eps] = Orders();
    const Expression off_four = lambda_of(each) - 4;
    require_proof(!off_four.depends_on_eps(), "lambda depends on eps");
    const Order further = pow(h, control ? 1 : 0);
    const Order main = further * pow(h, each.method.p + 1);
    const Order second = Ball(std::max<Mpfr>(abs(off_four.enclose()).lower(), 0)) * further *
                         pow(N, -(each.method.p + 1));
    if (off_four.is_zero()) return Sums{{main}};
    return Sums{{main, second * pow(root_eps, 3) * pow(N, 2)}, {main, second / root_eps}};
  };
  return {{error, bound}, quantity, left, sums};
}

Claim supercloseness_claim() {
  return {.id = "supercloseness",
          .paper = "Proposition 8",
          .statement =
              "|||(u~ - u_h, v~ - v_h)||| <= C (h^(p+1) + |lambda - 4| min(eps^(3/2) N^2, "
              "eps^(-1/2)) N^-(p+1))",
          .control =
              "|||(u~ - u_h, v~ - v_h)||| <= C h (h^(p+1) + |lambda - 4| min(eps^(3/2) N^2, "
              "eps^(-1/2)) N^-(p+1))",
          .hypotheses = {.balanced_form = true, .shishkin_mesh = true, .sigma_above_p = 1},
          .check = [](Verifier& verifier) {
            ErrorStatement statement =
                superconvergent(verifier, "close", Bounded::close, "|||(u~ - u_h, v~ - v_h)|||");
            statement.inequality.default_lambdas = {std::nullopt, Parameter(3)};
            return prove_or_judge(verifier, {statement});
          }};
}

}  // namespace balfem
