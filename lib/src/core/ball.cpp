#include "balfem/core/ball.hpp"

#include <algorithm>
#include <limits>

#include "balfem/detail/core/ball_bounds.hpp"
#include "format.hpp"

namespace balfem {
namespace {

/// Exact, unless x is outside MPFR's exponent range; then rounded as told.
Mpfr arf_to_mpfr(arf_srcptr x, mpfr_rnd_t rounding) {
  Mpfr result;
  result.backend().reset(std::max<long>(arf_bits(x), Precision::bits()));
  if (arf_is_special(x) != 0) {
    arf_get_mpfr(result.backend().data(), x, rounding);
    return result;
  }
  // x = fraction 2^exponent, and only the last step can leave the range.
  Ball fraction;
  arf_set(arb_midref(fraction.get()), x);
  fmpz_zero(ARF_EXPREF(arb_midref(fraction.get())));
  constexpr long beyond_range = 2L * MPFR_EMAX_DEFAULT;
  const long exponent = std::clamp<long>(arf_abs_bound_lt_2exp_si(x), -beyond_range, beyond_range);
  arf_get_mpfr(result.backend().data(), arb_midref(fraction.get()), rounding);
  mpfr_mul_2si(result.backend().data(), result.backend().data(), exponent, rounding);
  return result;
}

template <class Bound>
Ball bound_of(Bound bound, const Ball& x, long bits) {
  Ball result;
  bound(arb_midref(result.get()), x.get(), bits);
  return result;
}

Mpfr endpoint(const Ball& x, bool upper) {
  if (!x.is_finite()) return (upper ? 1 : -1) * std::numeric_limits<Mpfr>::infinity();
  return upper ? arf_to_mpfr(arb_midref(detail::upper_end(x).get()), MPFR_RNDU)
               : arf_to_mpfr(arb_midref(detail::lower_end(x).get()), MPFR_RNDD);
}

}  // namespace

Mpfr Ball::mid() const { return arf_to_mpfr(arb_midref(&value_), MPFR_RNDN); }
Mpfr Ball::rad() const { return detail::radius_of(*this).upper(); }
Mpfr Ball::lower() const { return endpoint(*this, false); }
Mpfr Ball::upper() const { return endpoint(*this, true); }

bool Ball::is_below(const Ball& other, bool or_equal) const {
  // Arb adds up the four parts exactly, which is slow; most pairs are told apart in a few bits.
  if (is_finite() && other.is_finite()) {
    if (arf_cmp(arb_midref(&value_), arb_midref(other.get())) > 0) return false;
    Ball gap;
    arf_sub(arb_midref(gap.get()), arb_midref(other.get()), arb_midref(&value_), MAG_BITS,
            ARF_RND_DOWN);
    mag_add(arb_radref(gap.get()), arb_radref(&value_), arb_radref(other.get()));
    if (arb_is_positive(gap.get()) != 0) return true;
  }
  return (or_equal ? arb_le : arb_lt)(&value_, other.get()) != 0;
}

long bits_below_one(const Ball& x) { return std::max(0L, -detail::exponent_of(x)); }

DecimalBall to_decimal_ball(const Ball& x, long digits) {
  detail::require_digits(digits);
  if (!x.is_finite() || !detail::is_finite(x.mid())) return {"0", "inf"};
  const auto guard = Precision::from_bits(bits_for_digits(digits) + detail::spare_bits);
  const std::string mid = to_decimal(x.mid(), digits);
  Ball printed;
  arb_set_str(printed.get(), mid.c_str(), Precision::bits());
  return {mid, upper_decimal(detail::magnitude(x - printed), 3)};
}

std::string lower_decimal(const Ball& x, long digits) {
  return detail::scientific(x.lower(), digits, MPFR_RNDD);
}
std::string upper_decimal(const Ball& x, long digits) {
  return detail::scientific(x.upper(), digits, MPFR_RNDU);
}

std::string certain_decimal(const Ball& x, long digits) {
  detail::require_digits(digits);
  if (detail::is_zero(x)) return "0";
  if (x.contains(0)) return "0 +/- " + upper_decimal(detail::magnitude(x), 2);
  const Mpfr lower = x.lower();
  const Mpfr upper = x.upper();
  const long accurate = std::min<long>(arb_rel_accuracy_bits(x.get()), bits_for_digits(digits) + 8);
  // Rounding is monotone: if both ends round to one decimal, so does every point between them.
  for (long count = std::min(digits, digits_for_bits(accurate) + 2); count >= 1; --count) {
    std::string text = to_decimal(lower, count);
    if (text == to_decimal(upper, count)) return text;
  }
  const DecimalBall wide = to_decimal_ball(x, 2);
  return wide.mid + " +/- " + wide.rad;
}

namespace detail {

Ball magnitude(const Ball& x) {
  if (x.is_finite()) return bound_of(arb_get_abs_ubound_arf, x, MAG_BITS);
  Ball infinity;
  arb_pos_inf(infinity.get());
  return infinity;
}

Ball mignitude(const Ball& x) {
  return x.is_finite() ? bound_of(arb_get_abs_lbound_arf, x, MAG_BITS) : Ball();
}

Ball lower_end(const Ball& x) {
  if (!x.is_finite()) return -magnitude(x);
  // The radius has MAG_BITS bits, so this many more lose little of either part.
  return bound_of(arb_get_lbound_arf, x,
                  std::max<long>(arb_bits(x.get()), Precision::bits()) + MAG_BITS + 2);
}

Ball upper_end(const Ball& x) { return -lower_end(-x); }

Ball radius_of(const Ball& x) {
  if (!x.is_finite()) return magnitude(x);
  Ball result;
  arb_get_rad_arb(result.get(), x.get());
  return result;
}

Ball midpoint_of(const Ball& x) {
  Ball result;
  arb_get_mid_arb(result.get(), x.get());
  return result;
}

long exponent_of(const Ball& x) {
  constexpr long limit = std::numeric_limits<int>::max();
  return std::clamp<long>(arf_abs_bound_lt_2exp_si(arb_midref(magnitude(x).get())), -limit, limit);
}

}  // namespace detail
}  // namespace balfem
