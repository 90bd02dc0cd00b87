/// @file
/// Exact bounds on balls, and the traffic between balls and scalars.
#pragma once

#include "balfem/core/ball.hpp"

namespace balfem::detail {

/// A word more than a result needs. It absorbs the roundings of any computation of moderate length,
/// and costs little. Like every choice of a precision for balls, it decides how narrow they are,
/// never whether they enclose.
inline constexpr long spare_bits = 64;

/// Calls an Arb function of the form f(result, operands..., precision).
template <class Function, class... Operands>
Ball arb_call(Function function, const Operands&... operands) {
  Ball result;
  function(result.get(), operands.get()..., Precision::bits());
  return result;
}

inline bool is_zero(const Ball& x) { return x.is_zero(); }
inline void add_product(Ball& sum, const Ball& a, const Ball& b) {
  arb_addmul(sum.get(), a.get(), b.get(), Precision::bits());
}

/// Short exact numbers, as balls of radius zero: they are totally ordered and have no exponent
/// limit.
Ball magnitude(const Ball& x);  ///< at least |x|; infinite if x is not finite
Ball mignitude(const Ball& x);  ///< at most |x|
Ball radius_of(const Ball& x);
Ball midpoint_of(const Ball& x);
/// Exact numbers that no point of x is below, or above; infinite if x is not finite.
Ball lower_end(const Ball& x);
Ball upper_end(const Ball& x);
inline const Ball& larger(const Ball& a, const Ball& b) { return a < b ? b : a; }
inline const Ball& smaller(const Ball& a, const Ball& b) { return b < a ? b : a; }

/// About log2 |x|, clamped to the range of int.
long exponent_of(const Ball& x);

template <class Real>
Ball to_ball(const Real& x) {
  return Ball(to_mpfr(x));
}
/// The midpoint of a ball that the caller knows to be narrow; NaN if it is not finite.
template <class Real>
Real from_ball(const Ball& x) {
  return from_mpfr<Real>(x.is_finite() ? x.mid() : std::numeric_limits<Mpfr>::quiet_NaN());
}

}  // namespace balfem::detail
