#include "estimates/estimate.hpp"

namespace balfem {

std::string superconvergence_bound(const Verifier& verifier) {
  // With sigma = p + 1, a Bakhvalov-type mesh spreads the L2 error evenly over ln N layer widths.
  const MeshKind mesh = verifier.grid.mesh;
  const bool even = mesh == MeshKind::bakhvalov || mesh == MeshKind::bakhvalov_shishkin;
  return std::string(even ? "(h^(p+1)*if(sigma > p+1, 1, sqrt(log(N)))" : "(h^(p+1)") +
         " + abs(lambda-4)*min(eps^1.5*N^2, eps^-0.5)*N^-(p+1))" +
         (verifier.options.controls ? "*h" : "");
}

Claim supercloseness_claim() {
  return {
      .id = "supercloseness",
      .paper = "Proposition 8",
      .statement =
          "|||(u~ - u_h, v~ - v_h)||| <= C (h^(p+1) + |lambda - 4| min(eps^(3/2) N^2, eps^(-1/2)) "
          "N^-(p+1))",
      .control =
          "|||(u~ - u_h, v~ - v_h)||| <= C h (h^(p+1) + |lambda - 4| min(eps^(3/2) N^2, "
          "eps^(-1/2)) N^-(p+1))",
      .hypotheses = {.balanced_form = true, .shishkin_mesh = true, .sigma_above_p = 1},
      .check = [](Verifier& verifier) {
        return judge_all(verifier, {{.error = "close",
                                     .bound = superconvergence_bound(verifier),

                                     .default_lambdas = {std::nullopt, Parameter(3)}}});
      }};
}

}  // namespace balfem
