// Proves or refutes a bound on a best constant, case by case.
#pragma once

#include "claims/claim.hpp"

namespace balfem::cli {

struct ConstantBound {
  bool continuity;  ///< at most the bound; else the coercivity constant, above it
  std::function<Ball(const Setting&)> bound;
  Optional lambda = {};  ///< in place of the grid's
};

Finding prove(Verifier& verifier, const ConstantBound& claim);

/// The number of cases, and the values that they run through.
std::string describe_grid(const std::vector<Setting>& settings);

}  // namespace balfem::cli
