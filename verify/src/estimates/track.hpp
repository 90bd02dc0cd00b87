// The verdict on the samples along one path.
#pragma once

#include "estimates/far_samples.hpp"
#include "estimates/growth.hpp"

namespace balfem {

struct Track {
  std::string name;
  bool in_eps = false;      ///< eps falls at one N; otherwise N grows
  bool follows_law = true;  ///< its eps is a power of N times one of ln N
  std::vector<FarSample> samples = {};

  [[nodiscard]] bool has_law() const { return samples.size() >= law_points; }
};

struct Finding {
  Growth growth;
  MeshPart part = MeshPart::whole;  ///< that grows, or that cannot be told
  bool sharp = false;
  bool wants_more = false;  ///< as Growth, for any part
  bool upper_only = false;  ///< only the upper order of local errors leaves it undecided
};

/// @param track one that has_law()
Finding judge_track(const Series& series, const Track& track);

}  // namespace balfem
