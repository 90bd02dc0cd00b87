/// @file
/// The working precision of Mpfr and Ball, which belongs to the calling thread.
#pragma once

namespace balfem {

namespace detail {
inline thread_local constinit long working_bits = 168;
}  // namespace detail

/// Bits that hold `digits` decimal digits.
constexpr long bits_for_digits(long digits) { return digits * 3322 / 1000 + 2; }
/// Decimal digits that `bits` bits hold.
constexpr long digits_for_bits(long bits) { return (bits - 1) * 30103 / 100000; }

/// Sets this thread's precision until the end of the scope. Each thread starts at 50 digits.
class [[nodiscard]] Precision {
 public:
  /// @throws InputError unless 1 <= digits <= limits::max_digits
  explicit Precision(int digits);
  /// @throws InputError unless 2 <= bits <= 2^30
  static Precision from_bits(long bits) { return {bits, InBits{}}; }
  ~Precision() { detail::working_bits = previous_; }
  Precision(const Precision&) = delete;
  Precision& operator=(const Precision&) = delete;

  /// The precision now in force.
  static long bits() noexcept { return detail::working_bits; }

 private:
  struct InBits {};
  Precision(long bits, InBits /*tag*/);
  long previous_;
};

}  // namespace balfem
