/// @file
/// The scalar types, and exact traffic between any of them and Mpfr.
///
/// A user's own scalar needs the arithmetic operators, abs, sqrt, log, cos, frexp and ldexp found
/// by unqualified calls, conversion from and to long, and std::numeric_limits<>::epsilon().
#pragma once

#include <algorithm>
#include <array>
#include <limits>
#include <string>
#include <type_traits>

#include "balfem/core/error.hpp"
#include "balfem/detail/core/arithmetic.hpp"

namespace balfem {

/// Bits in the significand of Real; for Mpfr, the thread's Precision.
template <class Real>
long precision_bits() {
  if constexpr (std::is_same_v<Real, Mpfr>) {
    return Precision::bits();
  } else {
    return 2 - detail::exponent_of<Real>(std::numeric_limits<Real>::epsilon());
  }
}

/// x as an Mpfr with as many bits as it takes to be exact.
template <class Real>
Mpfr to_mpfr(const Real& x) {
  if constexpr (std::is_same_v<Real, Mpfr>) {
    return x;
  } else {
    const long bits = precision_bits<Real>();
    const auto guard = Precision::from_bits(bits);
    if constexpr (std::is_floating_point_v<Real>) {
      return Mpfr(x);
    } else {
      if (!detail::is_finite(x)) return std::numeric_limits<Mpfr>::quiet_NaN();
      int exponent = 0;
      Real rest = frexp(x, &exponent);
      Mpfr result = 0;
      for (long taken = 0; taken < bits + detail::leading_bits && rest != 0;
           taken += detail::leading_bits, exponent -= detail::leading_bits) {
        result = ldexp(result, detail::leading_bits) + detail::take_leading_bits(rest);
      }
      return ldexp(result, exponent);
    }
  }
}

/// x rounded to the nearest Real.
template <class Real>
Real from_mpfr(const Mpfr& x) {
  if constexpr (std::is_same_v<Real, Mpfr>) {
    return x * 1;
  } else if constexpr (std::is_floating_point_v<Real>) {
    return static_cast<Real>(x);
  } else {
    if (!detail::is_finite(x)) return Real(std::numeric_limits<double>::quiet_NaN());
    const auto guard = Precision::from_bits(precision_bits<Real>());
    int exponent = 0;
    Mpfr rest = frexp(x, &exponent);
    // Boost's own ldexp wraps an exponent that is far out of its type's range.
    using Limits = std::numeric_limits<Real>;
    if constexpr (Limits::max_exponent > 0) {
      const long margin = 2 * Precision::bits();
      exponent = static_cast<int>(
          std::clamp<long>(exponent, Limits::min_exponent - margin, Limits::max_exponent + margin));
    }
    Real result = 0;
    for (; rest != 0; exponent -= detail::leading_bits)
      result = ldexp(result, detail::leading_bits) + detail::take_leading_bits(rest);
    return ldexp(result, exponent);
  }
}

/// x in scientific notation, rounded to `digits` significant digits. With no count, enough digits
/// to identify x among the numbers of its precision.
std::string to_decimal(const Mpfr& x, long digits = 0);

template <class Real>
std::string to_decimal(const Real& x, long digits = 0) {
  return to_decimal(to_mpfr(x), digits);
}

/// The library's version, as "major.minor.patch".
std::string version();

/// At most eight digits of x, without trailing zeros, for a message.
std::string short_decimal(const Mpfr& x);
/// Two numbers likewise, but with as many more digits as it takes to tell them apart.
std::array<std::string, 2> distinct_decimals(const Mpfr& first, const Mpfr& second);

}  // namespace balfem

/// Applies a macro to the scalars that the library ships compiled.
#define BALFEM_DETAIL_FOR_EACH_SCALAR(macro, prefix) \
  macro(prefix, double) macro(prefix, ::balfem::Quad) macro(prefix, ::balfem::Mpfr)
