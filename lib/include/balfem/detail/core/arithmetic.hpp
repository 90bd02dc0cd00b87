/// @file
/// The few operations that the templates ask of a scalar, with faster forms for Quad and Mpfr.
#pragma once

#include <cmath>
#include <cstddef>
#include <cstring>
#include <limits>
#include <type_traits>

#include "balfem/core/mpfr.hpp"
#include "balfem/core/quad.hpp"

#if defined(BALFEM_HAVE_QUADMATH) && defined(__x86_64__)
#include "balfem/detail/core/quad_kernel.hpp"
#endif

namespace balfem::detail {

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

template <class Real>
bool is_nan(const Real& x) {
  return !(abs(x) >= 0);
}

/// An enclosure has so many more bits than the number that it is rounded to.
inline constexpr long rounding_guard_bits = 16;
/// A polynomial follows its function so many bits below the precision of its coefficients.
inline constexpr long panel_guard_bits = 3;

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

/// A NaN counts as the largest number, so that it stays once it has come.
template <class Real>
void raise_to(Real& maximum, const Real& x) {
  if (!(x <= maximum) && !is_nan(maximum)) maximum = x;
}

/// As many as any long holds.
inline constexpr int leading_bits = 30;

/// Removes and returns the leading bits of |x| < 1.
template <class Real>
long take_leading_bits(Real& x) {
  x = ldexp(x, leading_bits);
  const auto bits = static_cast<long>(x);
  x -= bits;
  return bits;
}

}  // namespace balfem::detail
