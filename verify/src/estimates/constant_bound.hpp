// Proves or refutes a bound on a best constant, case by case.
#pragma once

#include "balfem/certify/constants.hpp"
#include "paper.hpp"

namespace balfem {

inline constexpr const char* no_proof_point = "No point of the grid meets the conditions.";

struct ConstantBound {
  bool continuity;  ///< at most the bound; else the coercivity constant, above it
  std::function<Ball(const GridPoint&)> bound;
  std::optional<Parameter> lambda = {};  ///< in place of the grid's
};

ClaimResult prove(Verifier& verifier, const ConstantBound& claim);

/// The number of cases, and the values that they run through.
std::string describe_grid(const std::vector<GridPoint>& points);

/// The same, or undecided if a problem is not basic, so that constant_bounds() has none for it.
ClaimResult prove_lemma_one(Verifier& verifier, const ConstantBound& claim);

}  // namespace balfem
