// Shows by exact algebra that a constant is zero, which no ball can: sqrt(2)/2 - 1/sqrt(2).
#pragma once

#include "balfem/expression/expression.hpp"

namespace balfem::detail {

/// True only if the constant is zero; false says nothing. It knows the rules of fractions, of
/// rational powers of positive numbers and of exp, and the sine and cosine of multiples of pi / 2.
/// @param constant must be known to be finite, so that none of its divisors is zero
bool cancels_exactly(const Expression& constant);

}  // namespace balfem::detail
