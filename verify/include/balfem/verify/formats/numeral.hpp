/// @file
/// Numbers as other programs print them.
#pragma once

#include <boost/container/string.hpp>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "balfem/core/ball.hpp"

namespace balfem::formats {

/// digits * 10^exponent * 2^twos / denominator, exactly as printed.
// NOLINTNEXTLINE(bugprone-exception-escape): moving that string does not allocate
struct Numeral {
  /// With its sign and trailing zeros; empty for a NaN or an infinity. This kind of string holds
  /// those of a double without memory of its own.
  boost::container::string digits;
  int exponent = 0;
  char mark = 0;  ///< the decimal point or comma, if it has one
  bool scientific = false;
  bool is_exact =
      false;  ///< a fraction, a power or a hexadecimal number, which printing has not rounded
  int twos = 0;
  unsigned denominator = 1;

  [[nodiscard]] bool is_finite() const { return !digits.empty(); }
  /// True for digits alone, as a count is written.
  [[nodiscard]] bool is_bare() const {
    return is_finite() && mark == 0 && !scientific && !is_exact;
  }
  /// Zero for the number zero.
  [[nodiscard]] int significant_digits() const;
  /// In the syntax of expressions.
  [[nodiscard]] std::string literal() const;
  /// At the thread's Precision.
  [[nodiscard]] Ball value() const;
  /// Of its last digit; zero if it is exact.
  [[nodiscard]] Ball half_unit() const;
};

/// The most significant digits that one of them has.
int most_digits(const std::vector<Numeral>& numerals);

/// Reads the forms that docs/tables.md lists, and the usual spellings of NaN and infinity. Nothing
/// for anything else, a number with grouped thousands included.
std::optional<Numeral> parse_numeral(std::string_view text);

}  // namespace balfem::formats
