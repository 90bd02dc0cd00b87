/// @file
/// Ball: a real number known to lie within a radius of a midpoint.
#pragma once

#include <string>
#include <utility>

#include "balfem/core/scalar.hpp"
#include "balfem/detail/core/arb.hpp"

namespace balfem {

/// Owns an Arb ball. Every operation, at the thread's Precision, encloses the exact result.
/// A comparison is true only if it holds for all points of both balls.
class Ball {
 public:
  Ball() noexcept { arb_init(&value_); }
  Ball(long x) : Ball() { arb_set_si(&value_, x); }
  Ball(int x) : Ball(long{x}) {}
  Ball(double) = delete;  // it would convert through an integer; use Ball(to_mpfr(x))
  explicit Ball(const Mpfr& x) : Ball() { arf_set_mpfr(arb_midref(&value_), x.backend().data()); }
  Ball(const Ball& other) : Ball() { arb_set(&value_, &other.value_); }
  Ball(Ball&& other) noexcept : Ball() { arb_swap(&value_, &other.value_); }
  Ball& operator=(const Ball& other) {
    if (this != &other) arb_set(&value_, &other.value_);
    return *this;
  }
  Ball& operator=(Ball&& other) noexcept {
    arb_swap(&value_, &other.value_);
    return *this;
  }
  ~Ball() { arb_clear(&value_); }

  /// The Arb ball, for calls into Arb.
  arb_ptr get() noexcept { return &value_; }
  [[nodiscard]] arb_srcptr get() const noexcept { return &value_; }

  [[nodiscard]] Mpfr mid() const;    ///< the midpoint
  [[nodiscard]] Mpfr rad() const;    ///< at least the radius
  [[nodiscard]] Mpfr lower() const;  ///< at most every point
  [[nodiscard]] Mpfr upper() const;  ///< at least every point

  [[nodiscard]] bool is_finite() const { return arb_is_finite(&value_) != 0; }
  /// True if it is exactly zero.
  [[nodiscard]] bool is_zero() const { return arb_is_zero(&value_) != 0; }
  /// True if it is known to so many bits of its own size.
  [[nodiscard]] bool is_accurate(long bits) const {
    return is_finite() && arb_rel_accuracy_bits(&value_) >= bits;
  }
  [[nodiscard]] bool contains(const Ball& x) const { return arb_contains(&value_, &x.value_) != 0; }
  [[nodiscard]] bool overlaps(const Ball& x) const { return arb_overlaps(&value_, &x.value_) != 0; }

  /// Adds |error| to the radius.
  Ball& widen(const Ball& error) {
    arb_add_error(&value_, &error.value_);
    return *this;
  }

  Ball& operator+=(const Ball& x) { return update(arb_add, x); }
  Ball& operator-=(const Ball& x) { return update(arb_sub, x); }
  Ball& operator*=(const Ball& x) { return update(arb_mul, x); }
  Ball& operator/=(const Ball& x) { return update(arb_div, x); }
  friend Ball operator+(Ball a, const Ball& b) { return std::move(a += b); }
  friend Ball operator-(Ball a, const Ball& b) { return std::move(a -= b); }
  friend Ball operator*(Ball a, const Ball& b) { return std::move(a *= b); }
  friend Ball operator/(Ball a, const Ball& b) { return std::move(a /= b); }
  friend Ball operator-(Ball a) {
    arb_neg(a.get(), a.get());
    return a;
  }
  friend bool operator<(const Ball& a, const Ball& b) { return a.is_below(b, false); }
  friend bool operator<=(const Ball& a, const Ball& b) { return a.is_below(b, true); }
  friend bool operator>(const Ball& a, const Ball& b) { return b < a; }
  friend bool operator>=(const Ball& a, const Ball& b) { return b <= a; }

  friend Ball abs(Ball x) {
    arb_abs(x.get(), x.get());
    return x;
  }
  friend Ball ldexp(Ball x, long exponent) {
    arb_mul_2exp_si(x.get(), x.get(), exponent);
    return x;
  }
  /// The root of the non-negative points of x; not finite if there are none.
  friend Ball sqrt(Ball x) {
    (x < 0 ? arb_sqrt : arb_sqrtpos)(x.get(), x.get(), Precision::bits());
    return x;
  }
  /// Contains the smaller, or the larger, of any two points.
  friend Ball min(Ball a, const Ball& b) { return std::move(a.update(arb_min, b)); }
  friend Ball max(Ball a, const Ball& b) { return std::move(a.update(arb_max, b)); }
  /// A ball that contains both.
  friend Ball hull(Ball a, const Ball& b) { return std::move(a.update(arb_union, b)); }

 private:
  [[nodiscard]] bool is_below(const Ball& other, bool or_equal) const;

  template <class Operation>
  Ball& update(Operation operation, const Ball& x) {
    operation(&value_, &value_, &x.value_, Precision::bits());
    return *this;
  }

  arb_struct value_;
};

/// About log2 (1 / |x|) if |x| < 1, else zero: the bits that it takes to tell 1 - x from 1.
long bits_below_one(const Ball& x);

/// A ball in decimal: the ball lies within `rad` of `mid`, both read as exact decimals.
struct DecimalBall {
  std::string mid;
  std::string rad;
};

/// x with its midpoint rounded to `digits` digits, and that rounding added to the radius.
DecimalBall to_decimal_ball(const Ball& x, long digits);
/// A decimal of `digits` digits that no point of x is below.
std::string lower_decimal(const Ball& x, long digits);
/// A decimal of `digits` digits that no point of x is above.
std::string upper_decimal(const Ball& x, long digits);
/// The longest decimal, of at most `digits` digits, to which every point of x rounds;
/// "0 +/- bound" or "mid +/- rad" if there is none.
std::string certain_decimal(const Ball& x, long digits);

}  // namespace balfem
