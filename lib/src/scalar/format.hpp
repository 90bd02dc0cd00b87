#pragma once

#include <string>

#include "balfem/scalar/mpfr.hpp"

namespace balfem::detail {

/// @throws InputError unless a decimal can have so many digits
void require_digits(long digits);

/// x as "d.ddde+dd" with `digits` significant digits, rounded in the given direction.
std::string scientific(const Mpfr& x, long digits, mpfr_rnd_t rounding);

}  // namespace balfem::detail
