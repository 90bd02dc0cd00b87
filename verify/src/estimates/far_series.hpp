// Verdicts that follow an estimate far beyond the solver's grid, along every path of eps.
#pragma once

#include <variant>

#include "estimates/series.hpp"

namespace balfem {

/// Why the far methods cannot serve, in words.
struct Obstacle {
  std::string reason;
  bool is_warning = false;  ///< it suggests that the short grid does not show all
};

/// @param top the largest N
std::variant<SeriesEvidence, Obstacle> judge_far(const Series& series, const Count& top);

}  // namespace balfem
