// The statements of the paper: each is checked by the file of its name in src/claims.
#pragma once

#include "verifier.hpp"

namespace balfem {

Claim decomposition_claim();
Claim norm_balance_claim();
Claim coercivity_claim();
Claim continuity_claim();
Claim well_posedness_claim();
Claim galerkin_orthogonality_claim();
Claim quasi_optimality_claim();
Claim interpolation_claim();
Claim chi_bounds_claim();
Claim approximation_u_claim();
Claim approximation_v_claim();
Claim convergence_claim();
Claim supercloseness_claim();
Claim superconvergence_claim();
Claim robustness_claim();

}  // namespace balfem
