// The work of a search is counted in multiplications of short numbers.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>

namespace balfem::detail {

/// A long product costs a power of its length, as with Karatsuba's method.
inline double product_work(long bits) {
  constexpr double short_bits = 500;
  constexpr double product_exponent = 1.7;
  return 1 + std::pow(static_cast<double>(bits) / short_bits, product_exponent);
}

/// How many elements fit into some work.
inline std::size_t affordable_count(double work, double each) {
  constexpr double most = 1e6;
  return static_cast<std::size_t>(std::clamp(work / each, 0.0, most));
}

}  // namespace balfem::detail
