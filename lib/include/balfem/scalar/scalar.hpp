/// @file
/// The scalar types, and exact traffic between any of them and Mpfr.
///
/// A user's own scalar needs the arithmetic operators, abs, sqrt, log, cos, frexp and ldexp found
/// by unqualified calls, conversion from and to long, and std::numeric_limits<>::epsilon().
#pragma once

#include <cmath>
#include <cstddef>
#include <cstring>
#include <limits>
#include <string>
#include <type_traits>

#include "balfem/scalar/error.hpp"
#include "balfem/scalar/mpfr.hpp"

#ifdef BALFEM_HAVE_QUADMATH
#include <boost/multiprecision/float128.hpp>
#ifdef __x86_64__
#include "balfem/scalar/quad_kernel.hpp"
#endif
#else
#include <boost/multiprecision/cpp_bin_float.hpp>
#endif

namespace balfem {

/// IEEE quadruple precision: 113 bits.
#ifdef BALFEM_HAVE_QUADMATH
using Quad = boost::multiprecision::float128;
#else
using Quad = boost::multiprecision::cpp_bin_float_quad;
#endif

namespace detail {

using std::abs;
using std::cos;
using std::frexp;
using std::ldexp;
using std::log;
using std::sqrt;

template <class Real>
bool is_zero(const Real& x) {
  return x == 0;
}

template <class Real>
bool is_finite(const Real& x) {
  return is_zero<Real>(x * 0);
}

/// The e with 2^(e-1) <= |x| < 2^e; very negative for zero.
template <class Real>
long exponent_of(const Real& x) {
  if (is_zero(x)) return std::numeric_limits<int>::min();
  int exponent = 0;
  (void)Real(frexp(x, &exponent));
  return exponent;
}

template <class Real>
Real power_of_two(long exponent) {
  return ldexp(Real(1), static_cast<int>(exponent));
}

template <class Real>
Real from_count(std::size_t count) {
  return Real(static_cast<long>(count));
}

/// sum += a * b, the step of every hot loop.
template <class Real>
void add_product(Real& sum, const Real& a, const Real& b) {
  sum += a * b;
}
inline long exponent_of(const Mpfr& x) {
  return mpfr_regular_p(x.backend().data()) != 0 ? mpfr_get_exp(x.backend().data())
                                                 : exponent_of<Mpfr>(x);
}
inline void add_product(Mpfr& sum, const Mpfr& a, const Mpfr& b) {
  sum.backend().add_product(a.backend(), b.backend());
}

/// sum += x or sum -= x, in a hot loop.
template <class Real>
void add_signed(Real& sum, const Real& x, bool negative) {
  if (negative) {
    sum -= x;
  } else {
    sum += x;
  }
}

#if defined(BALFEM_HAVE_QUADMATH) && defined(__x86_64__)
/// The halves are moved one by one: a load that spans two recent stores would stall.
inline std::uint64_t half_of(const Quad& x, std::size_t i) {
  std::uint64_t word = 0;
  std::memcpy(&word, reinterpret_cast<const char*>(&x.backend().value()) + 8 * i, 8);
  return word;
}
inline void add_product(Quad& sum, const Quad& a, const Quad& b) {
  QuadBits bits{half_of(sum, 0), half_of(sum, 1)};
  if (!fused_add_product(bits, {half_of(a, 0), half_of(a, 1)}, {half_of(b, 0), half_of(b, 1)}))
      [[unlikely]] {
    sum += a * b;
    return;
  }
  std::memcpy(&sum.backend().value(), &bits, sizeof bits);
}
inline bool is_zero(const Quad& x) { return (half_of(x, 1) << 1U | half_of(x, 0)) == 0; }
inline long exponent_of(const Quad& x) {
  const auto field = static_cast<long>(half_of(x, 1) >> 48U & 0x7FFFU);
  return field != 0 ? field - 16382 : exponent_of<Quad>(x);
}
inline void add_signed(Quad& sum, const Quad& x, bool negative) {
  add_product(sum, x, negative ? Quad(-1) : Quad(1));
}
#endif

/// a * b, in a hot loop.
template <class Real>
Real product(const Real& a, const Real& b) {
  if constexpr (std::is_same_v<Real, Quad>) {
    Real result = 0;
    add_product(result, a, b);
    return result;
  } else {
    return a * b;
  }
}

/// sum = sum * s + term, a step of Horner's rule.
template <class Real>
void horner_step(Real& sum, const Real& s, const Real& term) {
  if constexpr (std::is_same_v<Real, Quad>) {
    Real next = term;
    add_product(next, sum, s);
    sum = next;
  } else {
    sum *= s;
    sum += term;
  }
}

template <class Real>
void raise_to(Real& maximum, const Real& x) {
  if (!(x <= maximum)) maximum = x;
}

/// Removes and returns the leading 30 bits of |x| < 1.
template <class Real>
long take_leading_bits(Real& x) {
  x = ldexp(x, 30);
  const auto bits = static_cast<long>(x);
  x -= bits;
  return bits;
}

}  // namespace detail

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
      for (long taken = 0; taken < bits + 30 && rest != 0; taken += 30, exponent -= 30) {
        result = ldexp(result, 30) + detail::take_leading_bits(rest);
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
    for (; rest != 0; exponent -= 30) result = ldexp(result, 30) + detail::take_leading_bits(rest);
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

namespace detail {

/// A few digits of x for an error message.
std::string quote(const Mpfr& x);

}  // namespace detail
}  // namespace balfem

/// Applies a macro to the scalars that the library ships compiled.
#define BALFEM_DETAIL_FOR_EACH_SCALAR(macro, prefix) \
  macro(prefix, double) macro(prefix, ::balfem::Quad) macro(prefix, ::balfem::Mpfr)
