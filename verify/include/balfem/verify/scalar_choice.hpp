/// @file
/// The scalar type and precision of a run, chosen at run time.
#pragma once

#include <string>
#include <type_traits>

#include "balfem/core/scalar.hpp"

namespace balfem {

/// The Precision at which a thread starts, and at which the verifier does its bookkeeping.
inline constexpr int default_digits = 50;

/// Quad, unless it is made by one of the two functions.
struct ScalarChoice {
  enum class Kind { double_precision, quad, mpfr };
  Kind kind = Kind::quad;
  int digits = 33;  ///< that it holds

  static constexpr int least_digits = 10;

  static ScalarChoice binary64() { return {Kind::double_precision, 15}; }
  static ScalarChoice mpfr(int digits) { return {Kind::mpfr, digits}; }

  [[nodiscard]] std::string name() const {
    return kind == Kind::mpfr ? std::to_string(digits) : kind == Kind::quad ? "quad" : "double";
  }
  [[nodiscard]] std::string description() const {
    return kind == Kind::mpfr ? name() + " digits" : name();
  }
  /// Digits that identify a number of this precision.
  [[nodiscard]] int printed_digits() const { return digits + (kind == Kind::quad ? 3 : 2); }
  /// The precision against which this one's round-off is measured.
  [[nodiscard]] ScalarChoice higher() const {
    constexpr int digits_of_a_double = 17;
    return kind == Kind::double_precision ? ScalarChoice{} : mpfr(digits + digits_of_a_double);
  }
};

/// Returns work(std::type_identity<Real>()), with this thread's Precision set for it.
template <class Work>
auto with_scalar(const ScalarChoice& scalar, const Work& work) {
  const auto guard = Precision::from_bits(
      bits_for_digits(scalar.kind == ScalarChoice::Kind::mpfr ? scalar.digits : default_digits));
  if (scalar.kind == ScalarChoice::Kind::double_precision)
    return work(std::type_identity<double>());
  if (scalar.kind == ScalarChoice::Kind::quad) return work(std::type_identity<Quad>());
  return work(std::type_identity<Mpfr>());
}

}  // namespace balfem
