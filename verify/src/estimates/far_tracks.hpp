// Samples an estimate along every path of eps that could be the worst.
#pragma once

#include "estimates/eps_paths.hpp"
#include "estimates/track.hpp"

namespace balfem {

/// eps falls to zero at this N, if the conditions admit it.
inline constexpr int size_of_eps_limit = 64;

struct FarTracks {
  std::vector<Track> tracks;  ///< some may be too short for a law
  std::string failure;        ///< why the first path that could not be followed was not
};

/// @param to_zero also let eps fall to zero at one N
/// @throws InputError only for a fault of the formulas
FarTracks follow_tracks(const Series& series, const FarSampler& sampler, const Ladder& ladder,
                        bool to_zero);

/// True for a fault of the user's formulas, as against a limit that a path has run into.
bool is_of_formula(const InputError& error);

}  // namespace balfem
