#include "balfem/verify/formats/numeral.hpp"

#include <algorithm>
#include <array>

#include "balfem/verify/formats/text.hpp"

namespace balfem::formats {
namespace {

bool names_non_finite(std::string_view text) {
  constexpr std::array<std::string_view, 14> names = {
      "nan",     "inf",   "infinity", "nan(ind)", "nan(snan)", "1.#inf",        "1.#ind",
      "1.#qnan", "#num!", "#div/0!",  "#n/a",     "na",        "indeterminate", "\xE2\x88\x9E"};
  return text.size() < 16 && std::ranges::count(names, lower(text)) > 0;
}

std::string_view take_digits(std::string_view& text) {
  const std::string_view digits = text.substr(0, text.find_first_not_of("0123456789"));
  text.remove_prefix(digits.size());
  return digits;
}

bool take_one_of(std::string_view& text, std::string_view characters) {
  if (text.empty() || characters.find(text[0]) == std::string_view::npos) return false;
  text.remove_prefix(1);
  return true;
}

/// The exponent that is all of the text.
std::optional<int> read_exponent(std::string_view text, bool has_mark) {
  const bool letter = take_one_of(text, "eEdDqQ");
  const bool negative = text.starts_with('-');
  const bool sign = take_one_of(text, "+-");
  const std::string_view digits = take_digits(text);
  // Fortran drops the letter to make room for a third digit.
  const bool fortran = sign && has_mark && digits.size() == 3 && digits[0] != '0';
  if (!text.empty() || digits.empty() || digits.size() > 6 || !(letter || fortran))
    return std::nullopt;
  const int value = std::stoi(std::string(digits));
  if (value > limits::max_literal_exponent / 2) return std::nullopt;
  return negative ? -value : value;
}

}  // namespace

int Numeral::significant_digits() const {
  return static_cast<int>(digits.size() - std::min(digits.size(), digits.find_first_not_of("-0")));
}

Ball Numeral::value() const {
  Ball result;
  if (!is_finite()) {
    arb_indeterminate(result.get());
    return result;
  }
  fmpz_t integer;
  fmpz_init(integer);
  fmpz_set_str(integer, digits.c_str(), 10);
  arb_set_fmpz(result.get(), integer);
  fmpz_clear(integer);
  Ball scale;
  arb_ui_pow_ui(scale.get(), 10, static_cast<unsigned long>(std::abs(exponent)), Precision::bits());
  return exponent < 0 ? result / scale : result * scale;
}

std::optional<Numeral> parse_numeral(std::string_view text) {
  Numeral numeral;
  const bool negative = text.starts_with('-');
  take_one_of(text, "+-");
  if (names_non_finite(text)) return numeral;
  if (text.size() > 2 * static_cast<std::size_t>(limits::max_digits)) return std::nullopt;
  numeral.digits = take_digits(text);
  if (text.starts_with('.') || text.starts_with(',')) {
    numeral.mark = text[0];
    text.remove_prefix(1);
    const std::string_view fraction = take_digits(text);
    // A comma with no digit on one side is a separator.
    if (numeral.mark == ',' && (fraction.empty() || numeral.digits.empty())) return std::nullopt;
    numeral.digits += fraction;
    numeral.exponent = -static_cast<int>(fraction.size());
  }
  if (numeral.digits.empty()) return std::nullopt;
  if (negative) numeral.digits.insert(0, "-");
  if (text.empty()) return numeral;
  const auto exponent = read_exponent(text, numeral.mark != 0);
  if (!exponent) return std::nullopt;
  numeral.exponent += *exponent;
  numeral.scientific = true;
  return numeral;
}

}  // namespace balfem::formats
