/// @file
/// Numbers as other programs print them.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "balfem/core/ball.hpp"

namespace balfem::formats {

/// digits * 10^exponent, exactly as printed.
struct Numeral {
  std::string digits;  ///< with its sign and trailing zeros; empty for a NaN or an infinity
  int exponent = 0;
  char mark = 0;  ///< the decimal point or comma, if it has one
  bool scientific = false;

  [[nodiscard]] bool is_finite() const { return !digits.empty(); }
  /// Zero for the number zero.
  [[nodiscard]] int significant_digits() const;
  /// In the syntax of expressions.
  [[nodiscard]] std::string literal() const { return digits + "e" + std::to_string(exponent); }
  /// At the thread's Precision.
  [[nodiscard]] Ball value() const;
};

/// Reads 1.5, 1,5, .5, 1.5e-3, 1.5D-03, 1.5Q0, Fortran's 1.5-100, and the usual spellings of NaN
/// and infinity. Nothing for anything else, a number with grouped thousands included.
std::optional<Numeral> parse_numeral(std::string_view text);

}  // namespace balfem::formats
