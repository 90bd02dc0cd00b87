#include "balfem/verify/formats/json.hpp"

#include "balfem/verify/formats/text.hpp"

namespace balfem::formats {

std::string dump(const Json& json, int indent) {
  return json.dump(indent, ' ', false, Json::error_handler_t::replace);
}

Json parse_json(std::string_view text) {
  int depth = 0;
  bool quoted = false;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (quoted && text[i] == '\\') {
      ++i;
    } else if (text[i] == '"') {
      quoted = !quoted;
    } else if (!quoted) {
      depth += static_cast<int>(text[i] == '[' || text[i] == '{') -
               static_cast<int>(text[i] == ']' || text[i] == '}');
      if (depth > 32) throw InputError("it is nested more deeply than any file that balfem writes");
    }
  }
  try {
    return Json::parse(text);
  } catch (const Json::exception& error) {
    const std::string message = error.what();
    throw InputError("it is damaged or not JSON:" + message.substr(message.find(']') + 1, 160));
  }
}

std::string to_hex(const Mpfr& x) {
  if (x == 0) return "0x0p0";
  mpz_t integer;
  mpz_init(integer);
  long exponent = mpfr_get_z_2exp(integer, x.backend().data());
  const mp_bitcnt_t zeros = mpz_scan1(integer, 0);
  mpz_tdiv_q_2exp(integer, integer, zeros);
  exponent += static_cast<long>(zeros);
  mpz_abs(integer, integer);
  std::string digits(mpz_sizeinbase(integer, 16) + 1, '\0');
  mpz_get_str(digits.data(), 16, integer);
  mpz_clear(integer);
  digits.pop_back();
  return fmt::format("{}0x{}p{}", x < 0 ? "-" : "", digits, exponent);
}

Mpfr from_hex(const std::string& text) {
  Mpfr x;
  const bool fits = text.size() < 40000 && (text.starts_with("0x") || text.starts_with("-0x"));
  if (fits) x.backend().reset(4 * static_cast<long>(text.size()));
  char* end = nullptr;
  if (!fits || mpfr_strtofr(x.backend().data(), text.c_str(), &end, 16, MPFR_RNDN) != 0 ||
      end != text.data() + text.size() || !isfinite(x)) {
    throw InputError(excerpt(text) + " is not a hexadecimal number");
  }
  return x;
}

Json count_json(const Count& n) {
  constexpr unsigned exact_bits = std::numeric_limits<double>::digits;
  return n > Count(1) << exact_bits ? Json(n.str()) : Json(static_cast<std::uint64_t>(n));
}

Count count_from(const Json& json) {
  const std::string text = json.is_string() ? json.get<std::string>() : dump(json);
  if (text.empty() || text[0] == '0' || text.find_first_not_of("0123456789") != std::string::npos)
    throw InputError("'" + text + "' is not a count");
  return Count(text);
}

Json mid_rad(const Ball& x, long digits) {
  const DecimalBall decimal = to_decimal_ball(x, digits);
  return {{"mid", decimal.mid}, {"rad", decimal.rad}};
}

Json lower_upper(const Ball& x, long digits) {
  return {{"lower", lower_decimal(x, digits)}, {"upper", upper_decimal(x, digits)}};
}

Json size_bounds(const Ball& x, long digits) {
  Json json = lower_upper(abs(x), digits);
  if (!(abs(x) > 0)) json["lower"] = "0";
  return json;
}

}  // namespace balfem::formats
