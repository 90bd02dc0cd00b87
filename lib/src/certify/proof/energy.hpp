// Proves that a problem's energy is positive: step 0 of proofs-notes/general-bound.md.
#pragma once

#include "balfem/detail/problem/scaled_problem.hpp"

namespace balfem::detail {

struct EnergyBound {
  /// One for each piece. For a basic problem they hold outside the slack only.
  std::vector<EnergyWeights> weights;
  /// About the bits that they cost, against those of a structure that is well held.
  long lost_bits = 0;
};

/// @throws UndecidedError if none is found
EnergyBound bound_energy(const ScaledProblem& scaled);

}  // namespace balfem::detail
