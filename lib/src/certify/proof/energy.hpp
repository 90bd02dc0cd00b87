// Proves that a problem's energy is positive: step 0 of proofs-notes/general-bound.md.
#pragma once

#include "balfem/detail/problem/scaled_problem.hpp"

namespace balfem::detail {

/// One for each piece. For a basic problem they hold outside the slack only.
/// @throws UndecidedError if none are found
std::vector<EnergyWeights> energy_weights(const ScaledProblem& scaled);

}  // namespace balfem::detail
