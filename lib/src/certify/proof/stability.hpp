// From the residual to the errors: steps 2 to 4 of proofs-notes/guaranteed-bound.md and
// general-bound.md.
#pragma once

#include "balfem/detail/problem/scaled_problem.hpp"

namespace balfem::detail {

/// What is known of the errors (e, d) of (u, m), on a piece or on the whole domain.
struct ErrorBounds {
  std::array<Ball, 4> norms;  ///< over xi, of e, e'', d and d''
  NodeValues<Ball> anywhere;  ///< of e, e', d and d'
};

/// For a basic problem one, and else one for each piece.
std::vector<ErrorBounds> errors_from_residual(const ScaledProblem& scaled,
                                              const std::vector<EnergyWeights>& weights,
                                              const Ball& eta);

}  // namespace balfem::detail
