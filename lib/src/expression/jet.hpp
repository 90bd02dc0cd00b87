// Arithmetic on truncated Taylor series with ball coefficients.
#pragma once

#include <cstddef>
#include <vector>

#include "node.hpp"

namespace balfem::detail {

/// Taylor coefficients from order zero. Those beyond its size are zero, so that polynomials stay
/// short; a coefficient that does not exist on the whole ball is not finite.
using Jet = std::vector<Ball>;

/// The bits of the largest argument, beyond 1 / eps, for which functions get more precision.
inline constexpr long max_argument_bits = 4000;

Jet jet_slope(const Jet& a);
Jet jet_add(Jet a, const Jet& b);
Jet jet_multiply(const Jet& a, const Jet& b, std::size_t length);
Jet jet_divide(const Jet& a, const Jet& b, std::size_t length);
/// a^exponent; `whole` if the exponent is known to be an integer.
Jet jet_power(const Jet& a, const Ball& exponent, bool whole, std::size_t length);
Jet jet_function(Op op, const Jet& a, std::size_t length);
/// `negative` where `test` is below zero, else `otherwise`.
Jet jet_choose(const Jet& test, const Jet& negative, const Jet& otherwise, std::size_t length);
/// The derivative of the given order of `outer`, a jet at inner[0], along `inner`.
Jet jet_derivative(Jet outer, std::size_t order, Jet inner, std::size_t length);

/// The coefficients as the array that Arb's polynomial functions take.
inline arb_srcptr as_array(const Jet& a) { return a.data()->get(); }
inline arb_ptr as_array(Jet& a) { return a.data()->get(); }
inline long ssize(const Jet& a) { return static_cast<long>(a.size()); }
static_assert(sizeof(Ball) == sizeof(arb_struct));

}  // namespace balfem::detail
