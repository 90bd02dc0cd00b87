/// @file
/// Mpfr: a Boost.Multiprecision number on MPFR whose precision is chosen at run time.
///
/// Boost's own MPFR backend keeps its precision in a global before Boost 1.76, so threads of
/// different precisions race, and it allocates for every temporary. So Mpfr has a backend of its
/// own.
#pragma once

#include <limits>

#include "balfem/detail/core/mpfr_backend.hpp"

namespace balfem {
/// A floating-point number of the thread's Precision.
using Mpfr = boost::multiprecision::number<detail::MpfrBackend, boost::multiprecision::et_off>;
}  // namespace balfem

template <>
struct boost::multiprecision::detail::digits2<balfem::Mpfr> {
  static long value() { return balfem::Precision::bits(); }
};

/// As in Boost's run-time MPFR type, the digit counts are INT_MAX: ask precision_bits() instead.
template <>
class std::numeric_limits<balfem::Mpfr> : public std::numeric_limits<double> {
  using Number = balfem::Mpfr;

 public:
  static constexpr int digits = numeric_limits<int>::max();
  static constexpr int digits10 = digits;
  static constexpr int max_digits10 = digits;
  static constexpr long min_exponent = MPFR_EMIN_DEFAULT;
  static constexpr long max_exponent = MPFR_EMAX_DEFAULT;
  static constexpr long min_exponent10 = min_exponent / 1000 * 301;
  static constexpr long max_exponent10 = max_exponent / 1000 * 301;
  static constexpr bool is_iec559 = false;
  static constexpr bool has_signaling_NaN = false;
  static constexpr float_denorm_style has_denorm = denorm_absent;
  static Number epsilon() { return ldexp(Number(1), 1 - balfem::Precision::bits()); }
  static Number min() { return ldexp(Number(1), min_exponent); }
  static Number max() { return ldexp(Number(1), max_exponent - 1); }
  static Number lowest() { return -max(); }
  static Number denorm_min() { return min(); }
  static Number round_error() { return 0.5; }
  static Number infinity() { return numeric_limits<double>::infinity(); }
  static Number quiet_NaN() { return numeric_limits<double>::quiet_NaN(); }
};
