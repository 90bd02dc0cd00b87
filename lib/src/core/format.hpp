// Text that the library writes.
#pragma once

#include <string>

#include "balfem/core/mpfr.hpp"

namespace balfem::detail {

/// @throws InputError unless a decimal can have so many digits
void require_digits(long digits);

/// x as "d.ddde+dd" with `digits` significant digits, rounded in the given direction.
std::string scientific(const Mpfr& x, long digits, mpfr_rnd_t rounding);

std::string lower_case(std::string_view word);

}  // namespace balfem::detail
