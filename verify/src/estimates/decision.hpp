// The rule that tells a bounded sequence of constants from a growing one on a short grid;
// docs/verify.md explains it.
#pragma once

#include "balfem/verify/claims.hpp"

namespace balfem {

Decision decide_in_n(const Sequence& constants);
/// The least N of those on which decide_in_n() has refuted.
Mpfr start_of_growth(const Sequence& constants);
Decision decide_in_eps(const Sequence& constants);
/// What decide_in_n() cannot see on a grid that ends at this N, in a sentence.
std::string blind_spot(const Count& largest);

/// A constant that rises by this factor between two values of eps may be unbounded.
inline constexpr double clear_growth = 1.5;

/// As powers are quoted.
inline std::string two_decimals(const Mpfr& x) { return x.str(2, std::ios_base::fixed); }

}  // namespace balfem
