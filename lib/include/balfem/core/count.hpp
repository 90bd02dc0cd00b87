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
