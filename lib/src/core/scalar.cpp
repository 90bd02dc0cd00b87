#include "balfem/core/scalar.hpp"

#include <cctype>
#include <cstdlib>
#include <stdexcept>

#include "balfem/detail/core/arb.hpp"
#include "format.hpp"

namespace balfem {

namespace {

long checked_bits(int digits) {
  if (digits < 1 || digits > limits::max_digits) {
    throw LimitError("the precision must be from 1 to " + std::to_string(limits::max_digits) +
                     " digits, not " + std::to_string(digits));
  }
  return bits_for_digits(digits);
}

/// Frees the caches of MPFR and FLINT when its thread ends.
struct CacheOwner {
  ~CacheOwner() { flint_cleanup(); }
};

}  // namespace

Precision::Precision(int digits) : Precision(checked_bits(digits), InBits{}) {}

Precision::Precision(long bits, InBits /*tag*/) : previous_(detail::working_bits) {
  if (bits < 2 || bits > 1L << 30)
    throw InputError("the precision must be from 2 to 2^30 bits, not " + std::to_string(bits));
  static thread_local const CacheOwner owner;
  detail::working_bits = bits;
}

std::string to_decimal(const Mpfr& x, long digits) {
  if (digits == 0) {
    digits = static_cast<long>(mpfr_get_str_ndigits(10, mpfr_get_prec(x.backend().data())));
  }
  return detail::scientific(x, digits, MPFR_RNDN);
}

std::string version() { return BALFEM_VERSION; }

namespace detail {
namespace {

template <class... Arguments>
std::string print(const char* format, Arguments... arguments) {
  char* buffer = nullptr;
  if (mpfr_asprintf(&buffer, format, arguments...) < 0) throw std::bad_alloc();
  std::string text = buffer;
  mpfr_free_str(buffer);
  return text;
}

}  // namespace

void require_digits(long digits) {
  if (digits < 1 || digits > 1L << 28)
    throw InputError("a decimal must have from 1 to 2^28 digits, not " + std::to_string(digits));
}

std::string scientific(const Mpfr& x, long digits, mpfr_rnd_t rounding) {
  require_digits(digits);
  if (x == 0) return "0";
  if (!is_finite(x)) return print("%Rg", x.backend().data());
  // mpfr_get_str, unlike the printf family, ignores the locale's decimal point.
  mpfr_exp_t exponent = 0;
  char* buffer = mpfr_get_str(nullptr, &exponent, 10, static_cast<std::size_t>(digits),
                              x.backend().data(), rounding);
  std::string text = buffer;
  mpfr_free_str(buffer);
  if (digits > 1) text.insert(x < 0 ? 2 : 1, ".");
  return text + print("e%+03ld", exponent - 1);
}

std::string lower_case(std::string_view word) {
  std::string result(word);
  for (char& c : result) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  return result;
}

MpfrBackend& MpfrBackend::operator=(const char* text) {
  MpfrBackend result;
  if (mpfr_set_str(result.data(), text, 10, MPFR_RNDN) != 0) {
    throw InputError(std::string("'") + text + "' is not a number");
  }
  return *this = std::move(result);
}

std::string MpfrBackend::str(std::streamsize digits, std::ios_base::fmtflags flags) const {
  const bool fixed = (flags & std::ios_base::fixed) != 0;
  if (digits == 0 && !fixed) {
    digits = static_cast<std::streamsize>(mpfr_get_str_ndigits(10, mpfr_get_prec(data())));
  }
  const char* general = (flags & std::ios_base::scientific) != 0 ? "%.*Re" : "%.*Rg";
  return print(fixed ? "%.*Rf" : general, static_cast<int>(digits), data());
}

}  // namespace detail

std::string short_decimal(const Mpfr& x) { return distinct_decimals(x, x)[0]; }

std::array<std::string, 2> distinct_decimals(const Mpfr& first, const Mpfr& second) {
  constexpr int least_digits = 8;
  for (int digits = least_digits;; ++digits) {
    std::array texts = {detail::print("%.*Rg", digits, first.backend().data()),
                        detail::print("%.*Rg", digits, second.backend().data())};
    if (texts[0] != texts[1] || !(first < second || first > second)) return texts;
  }
}

}  // namespace balfem
