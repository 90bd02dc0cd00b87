// A statement of the paper, and what checking it found.
#pragma once

#include <optional>

#include "claims/verifier.hpp"
#include "engine/outcome.hpp"

namespace balfem::cli {

struct Finding {
  Verdict verdict = Verdict::proved;
  std::string summary = {};      ///< what exactly was found, in a sentence
  Cell constant = Cell::none();  ///< the observed constant
  std::string worst = {};        ///< where it was attained
  std::optional<bool> sharp = {};
  Table table = {};  ///< one row for each case
};

/// What a statement assumes, beyond eps <= 1, constant coefficients and clamped ends.
struct Hypotheses {
  bool balanced_form = false;  ///< with lambda >= 3
  bool shishkin_mesh = false;
  std::optional<int> sigma_above_p = {};  ///< sigma >= p + this
};

struct Claim {
  std::string id;
  std::string paper;  ///< where it stands there
  std::string statement;
  std::string control;  ///< the false variant that `check` examines if Verifier::control is set
  Hypotheses hypotheses;
  std::function<Finding(Verifier&)> check;
};

/// In the order of the paper.
const std::vector<Claim>& all_claims();
/// A user's own estimate: error <= C bound.
Claim estimate_claim(const std::string& error, const std::string& bound);

/// The hypotheses that the options break, in words.
std::vector<std::string> broken_hypotheses(const Claim& claim, Verifier& verifier);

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

}  // namespace balfem::cli
