#include "claims/estimate.hpp"

namespace balfem::cli {

std::string superconvergence_bound(const Verifier& verifier) {
  // With sigma = p + 1, a Bakhvalov-type mesh spreads the L2 error evenly over ln N layer widths.
  const MeshKind mesh = verifier.setup.mesh;
  const bool even = mesh == MeshKind::bakhvalov || mesh == MeshKind::bakhvalov_shishkin;
  return std::string(even ? "(h^(p+1)*if(sigma > p+1, 1, sqrt(log(N)))" : "(h^(p+1)") +
         " + abs(lambda-4)*min(eps^1.5*N^2, eps^-0.5)*N^-(p+1))" + (verifier.control ? "*h" : "");
}

Claim supercloseness_claim() {
  return {
      "supercloseness",
      "Proposition 8",
      "|||(u~ - u_h, v~ - v_h)||| <= C (h^(p+1) + |lambda - 4| min(eps^(3/2) N^2, eps^(-1/2)) "
      "N^-(p+1))",
      "one more power of h",
      {true, true, 1},
      [](Verifier& verifier) {
        return judge_all(verifier, {{"close", superconvergence_bound(verifier), true, {{}, "3"}}});
      }};
}

}  // namespace balfem::cli
