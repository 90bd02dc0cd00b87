/// @file
/// Makes Quad and Mpfr scalars of Eigen. Include this instead of Boost's eigen.hpp, whose traits
/// lack what the eigensolvers need.
#pragma once

#include <Eigen/Core>
#include <limits>

#include "balfem/core/scalar.hpp"

namespace balfem::detail {

template <class Scalar>
struct EigenTraits {
  using Real = Scalar;
  using NonInteger = Scalar;
  using Literal = Scalar;
  using Nested = Scalar;
  enum {
    IsComplex = 0,
    IsInteger = 0,
    IsSigned = 1,
    RequireInitialization = 1,
    ReadCost = 4,
    AddCost = 20,
    MulCost = 20
  };
  static Scalar epsilon() { return std::numeric_limits<Scalar>::epsilon(); }
  static Scalar dummy_precision() { return 1000 * epsilon(); }
  static Scalar highest() { return std::numeric_limits<Scalar>::max(); }
  static Scalar lowest() { return -highest(); }
  static Scalar infinity() { return std::numeric_limits<Scalar>::infinity(); }
  // NOLINTNEXTLINE(readability-identifier-naming): Eigen's name
  static Scalar quiet_NaN() { return std::numeric_limits<Scalar>::quiet_NaN(); }
  static int digits() { return static_cast<int>(precision_bits<Scalar>()); }
  static int digits10() { return static_cast<int>(digits_for_bits(digits())); }
};

}  // namespace balfem::detail

template <>
struct Eigen::NumTraits<balfem::Quad> : balfem::detail::EigenTraits<balfem::Quad> {};
template <>
struct Eigen::NumTraits<balfem::Mpfr> : balfem::detail::EigenTraits<balfem::Mpfr> {};
