// The constants of one element of length 1 and degree p, at the thread's Precision.
#pragma once

#include <array>

#include "balfem/detail/core/ball_bounds.hpp"

namespace balfem::detail {

struct ElementConstants {
  explicit ElementConstants(int p);

  std::array<Ball, 3> interpolation;  ///< the least C of Lemma 4, for k = 0, 1, 2
  Ball poincare;                      ///< at least ||e|| / ||e''||, for an interpolation error e
  Ball inverse;                       ///< at least ||q''|| / ||q||, for a polynomial q
  Ball leading;                       ///< ||e''|| for the error of x^(p+1) / (p+1)!
};

}  // namespace balfem::detail
