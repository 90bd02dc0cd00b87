// Where an estimate is followed beyond the solver's grid: the values of N, and the paths of eps.
#pragma once

#include "estimates/series.hpp"

namespace balfem {

/// Values of N, with ln N about doubled from each to the next. The tail of a layer turns with
/// sigma ln N, so they are chosen to cut it in the same phase.
struct Ladder {
  std::vector<Count> rungs;
  std::vector<Count> above;  ///< up to two more, for the paths that those leave in doubt
};
Ladder ladder_up_to(const Count& top, const Mpfr& sigma);

struct EpsPath {
  std::string name;
  std::function<std::optional<Parameter>(const Count& n)> at;  ///< nothing if it has no point there
};

/// Just below the eps at which the mesh turns uniform.
EpsPath switch_path(const Series& series);

/// The user's own values; or else those at which the error changes its law, and the edges of what
/// the grid's conditions admit.
std::vector<EpsPath> eps_paths(const Series& series);

/// A short decimal near a value.
Parameter rounded_eps(const Mpfr& eps);

}  // namespace balfem
