// The rule that tells a bounded sequence of constants from a growing one; docs/verify.md explains
// it.
#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "engine/outcome.hpp"

namespace balfem::cli {

/// Pairs (t, C) with increasing t, which is N or 1 / eps, and C >= 0.
using Sequence = std::vector<std::pair<Mpfr, Mpfr>>;

struct Decision {
  Verdict verdict;
  std::string reason;
  std::optional<Mpfr> growth = {};  ///< the last slope of ln C over ln t
};

Decision decide_in_n(const Sequence& constants);
Decision decide_in_eps(const Sequence& constants);

/// True if the constants do not tend to zero, so that the bound has the right order.
bool is_sharp(const Decision& decision);

}  // namespace balfem::cli
