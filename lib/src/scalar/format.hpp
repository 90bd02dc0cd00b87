#pragma once

#include <string>

#include "balfem/scalar/mpfr.hpp"

namespace balfem::detail {

/// x as "d.ddde+dd" with `digits` significant digits, rounded in the given direction.
std::string scientific(const Mpfr& x, long digits, mpfr_rnd_t rounding);

}  // namespace balfem::detail
