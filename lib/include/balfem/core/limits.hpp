/// @file
/// The sizes beyond which a request is refused, with a LimitError, before the work starts.
#pragma once

#include <cstddef>

namespace balfem::limits {

inline constexpr std::size_t max_elements = std::size_t{1} << 24;
inline constexpr unsigned max_far_exponent = 1024;  ///< N <= 2^1024 without a stored mesh
inline constexpr int max_degree = 2000;
inline constexpr int max_digits = 10000;
inline constexpr std::size_t max_bytes = std::size_t{8} << 30;
inline constexpr std::size_t max_expression_length = 100000;
inline constexpr int max_nesting = 200;
inline constexpr int max_expression_depth = 2000;
inline constexpr long max_literal_exponent = 100000;
inline constexpr long max_eps_exponent = 1000;  ///< 10^-1000 <= eps <= 10^1000
inline constexpr std::size_t max_breakpoints = 2000;
inline constexpr std::size_t max_panels = 30000;  ///< polynomials that represent one function

}  // namespace balfem::limits
