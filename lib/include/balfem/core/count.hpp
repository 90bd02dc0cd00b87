/// @file
/// Count: a number of elements, of any size.
#pragma once

#include <boost/multiprecision/cpp_int.hpp>

#include "balfem/core/scalar.hpp"

namespace balfem {

using Count = boost::multiprecision::number<boost::multiprecision::cpp_int_backend<>,
                                            boost::multiprecision::et_off>;

/// The bits that it takes to write n.
inline long bit_length(const Count& n) { return n > 0 ? static_cast<long>(msb(n)) + 1 : 0; }

/// @throws InputError whose subject is "N", unless 1 <= n <= 2^limits::max_far_exponent
inline void check_count(const Count& n) {
  if (n < 1) throw InputError("N must be positive, not " + n.str(), "N");
  if (n > Count(1) << limits::max_far_exponent)
    throw LimitError("N is limited to 2^" + std::to_string(limits::max_far_exponent), "N");
}

/// n without rounding.
inline Mpfr to_mpfr(const Count& n) {
  const auto guard = Precision::from_bits(bit_length(abs(n)) + 2);
  return Mpfr(n.str());
}

/// For a whole number that is not negative.
inline Count to_count(const Mpfr& x) {
  const std::string digits = x.str(0, std::ios_base::fixed);
  return Count(digits.substr(0, digits.find('.')));
}

}  // namespace balfem
