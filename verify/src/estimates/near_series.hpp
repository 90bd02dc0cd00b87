// Verdicts from runs of the solver alone, on a short grid.
#pragma once

#include "estimates/series.hpp"

namespace balfem {

/// A constant at a point; nothing if round-off spoils it. Throws Unavailable if it does not exist.
using ConstantAt = std::function<std::optional<Mpfr>(const GridPoint&)>;

/// Decides on the constants at some points of one N, by falling eps. Growth is only believed if it
/// goes on at two far smaller values of eps, which are added to the evidence.
Decision settle_in_eps(Verifier& verifier, const EpsSweep& sweep,
                       const std::vector<GridPoint>& points, Sequence constants,
                       const ConstantAt& constant, SeriesEvidence& evidence);

struct NearVerdict {
  SeriesEvidence evidence;
  bool grows_in_n = false;  ///< which a short grid cannot tell from an approach to a limit
};

NearVerdict judge_near(const Series& series);

}  // namespace balfem
