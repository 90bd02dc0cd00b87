#include "balfem/verify/formats/numeral.hpp"

#include <gmpxx.h>

#include <algorithm>
#include <array>
#include <charconv>

#include "balfem/core/count.hpp"
#include "balfem/verify/formats/text.hpp"

namespace balfem::formats {
namespace {

bool names_non_finite(std::string_view text) {
  constexpr std::array<std::string_view, 14> names = {
      "nan",     "inf",   "infinity", "nan(ind)", "nan(snan)", "1.#inf",        "1.#ind",
      "1.#qnan", "#num!", "#div/0!",  "#n/a",     "na",        "indeterminate", "\xE2\x88\x9E"};
  return text.size() < 16 && std::ranges::count(names, lower(text)) > 0;
}

std::string_view take_any(std::string_view& text, std::string_view characters) {
  const std::string_view taken = text.substr(0, text.find_first_not_of(characters));
  text.remove_prefix(taken.size());
  return taken;
}

std::string_view take_digits(std::string_view& text) {
  std::size_t count = 0;
  while (count < text.size() && text[count] >= '0' && text[count] <= '9') ++count;
  return std::exchange(text, text.substr(count)).substr(0, count);
}

bool take_word(std::string_view& text, std::initializer_list<std::string_view> words) {
  const auto* found =
      std::ranges::find_if(words, [&](auto word) { return text.starts_with(word); });
  if (found != words.end()) text.remove_prefix(found->size());
  return found != words.end();
}

bool take_one_of(std::string_view& text, std::string_view characters) {
  if (text.empty() || characters.find(text[0]) == std::string_view::npos) return false;
  text.remove_prefix(1);
  return true;
}

/// The number in what Python's repr() prints, such as np.float64(0.1) or mpf('0.1').
std::string_view unwrapped(std::string_view text) {
  if (!text.ends_with(')')) return text;
  std::string_view inner = text.substr(0, text.size() - 1);
  const bool is_numpy = take_word(inner, {"np.", "numpy."});
  if (!take_word(inner, {"float", "int", "longdouble", "mpfr", "mpf", "Decimal"})) return text;
  if (is_numpy) take_digits(inner);

  if (!take_one_of(inner, "(")) return text;
  if (inner.ends_with('\'') && take_one_of(inner, "'") && !inner.empty()) inner.remove_suffix(1);
  return inner;
}

/// The whole number with a sign that is all of the text, if it is not too large for an exponent.
std::optional<int> read_power(std::string_view text) {
  constexpr std::size_t longest = 6;
  const bool negative = text.starts_with('-');
  take_one_of(text, "+-");
  const std::string_view digits = take_digits(text);
  if (!text.empty() || digits.empty() || digits.size() > longest) return std::nullopt;
  const int value = std::stoi(std::string(digits));
  if (value > limits::max_literal_exponent / 2) return std::nullopt;
  return negative ? -value : value;
}

/// The same after a caret, where it may stand in brackets.
std::optional<int> read_raised(std::string_view text) {
  if ((text.ends_with('}') || text.ends_with(')')) && take_one_of(text, "{("))
    text.remove_suffix(1);
  return read_power(text);
}

/// The decimal exponent that is all of the text.
std::optional<int> read_exponent(std::string_view text, bool has_mark) {
  // Fortran drops the letter to make room for a third digit.
  const bool is_fortran =
      has_mark && text.size() == 4 && (text[0] == '+' || text[0] == '-') && text[1] != '0';
  if (is_fortran || take_one_of(text, "eEdDqQf") || take_word(text, {"*^"}))
    return read_power(text);
  if (!take_word(text, {"*", "×", "·", "\\times", "\\cdot"})) return std::nullopt;
  take_any(text, " ");
  return take_word(text, {"10^"}) ? read_raised(text) : std::nullopt;
}

/// What follows the 0x of C's %a.
std::optional<Numeral> read_hexadecimal(std::string_view text) {
  constexpr std::string_view hexadecimal = "0123456789abcdefABCDEF";
  std::string digits(take_any(text, hexadecimal));
  const std::string_view fraction = take_one_of(text, ".") ? take_any(text, hexadecimal) : "";
  digits += fraction;
  const std::optional<int> power = take_one_of(text, "pP") ? read_power(text) : std::nullopt;
  if (digits.empty() || !power) return std::nullopt;
  const std::string decimal = Count("0x" + digits).str();
  return Numeral{.digits = {decimal.data(), decimal.size()},
                 .is_exact = true,
                 .twos = *power - 4 * static_cast<int>(fraction.size())};
}

std::optional<Numeral> read_decimal(std::string_view text) {
  Numeral numeral{boost::container::string(take_digits(text))};
  if (!numeral.digits.empty() && take_one_of(text, "/")) {
    const int denominator = text.starts_with('+') ? 0 : read_power(text).value_or(0);
    if (denominator <= 0) return std::nullopt;
    numeral.is_exact = true;
    numeral.denominator = static_cast<unsigned>(denominator);
    return numeral;
  }
  if ((numeral.digits == "2" || numeral.digits == "10") && take_one_of(text, "^")) {
    const std::optional<int> power = read_raised(text);
    if (!power) return std::nullopt;
    return Numeral{.digits = "1",
                   .exponent = numeral.digits == "10" ? *power : 0,
                   .is_exact = true,
                   .twos = numeral.digits == "2" ? *power : 0};
  }
  if (text.starts_with('.') || text.starts_with(',')) {
    numeral.mark = text[0];
    text.remove_prefix(1);
    const std::string_view fraction = take_digits(text);
    // A comma with no digit on one side is a separator.
    if (numeral.mark == ',' && (fraction.empty() || numeral.digits.empty())) return std::nullopt;
    numeral.digits.append(fraction.data(), fraction.size());
    numeral.exponent = -static_cast<int>(fraction.size());
  }
  if (numeral.digits.empty()) return std::nullopt;
  // Mathematica's mark of a precision, as in 1.5`20.
  if (!take_any(text, "`").empty()) take_any(text, "0123456789.");
  if (text.empty()) return numeral;
  if (text.find('\\') != std::string_view::npos) text = trim(text);
  const auto exponent = read_exponent(text, numeral.mark != 0);
  if (!exponent) return std::nullopt;
  numeral.exponent += *exponent;
  numeral.scientific = true;
  return numeral;
}

}  // namespace

std::string Numeral::literal() const {
  return fmt::format("{}e{}{}{}", digits.c_str(), exponent,
                     twos != 0 ? fmt::format("*2^{}", twos) : "",
                     denominator != 1 ? fmt::format("/{}", denominator) : "");
}

Ball Numeral::half_unit() const { return is_exact ? Ball() : Numeral{"5", exponent - 1}.value(); }

int most_digits(const std::vector<Numeral>& numerals) {
  int digits = 0;
  for (const Numeral& numeral : numerals) digits = std::max(digits, numeral.significant_digits());
  return digits;
}

int Numeral::significant_digits() const {
  return static_cast<int>(digits.size() - std::min(digits.size(), digits.find_first_not_of("-0")));
}

Ball Numeral::value() const {
  Ball result;
  if (!is_finite()) {
    arb_indeterminate(result.get());
    return result;
  }
  long small = 0;
  if (std::from_chars(digits.data(), digits.data() + digits.size(), small).ec == std::errc()) {
    result = small;
  } else {
    arf_set_mpz(arb_midref(result.get()), mpz_class(digits.c_str(), 10).get_mpz_t());
  }
  Ball scale;
  arb_ui_pow_ui(scale.get(), 10, static_cast<unsigned long>(std::abs(exponent)), Precision::bits());
  if (denominator != 1) result /= static_cast<long>(denominator);
  return ldexp(exponent < 0 ? result / scale : result * scale, twos);
}

std::optional<Numeral> parse_numeral(std::string_view text) {
  text = unwrapped(text);
  const bool negative = text.starts_with('-');
  take_one_of(text, "+-");
  if (text.size() > 2 * static_cast<std::size_t>(limits::max_digits)) return std::nullopt;
  std::optional<Numeral> numeral =
      take_word(text, {"0x", "0X"}) ? read_hexadecimal(text) : read_decimal(text);
  if (!numeral) return names_non_finite(text) ? std::optional(Numeral{}) : std::nullopt;
  if (negative) numeral->digits.insert(0, "-");
  return numeral;
}

}  // namespace balfem::formats
