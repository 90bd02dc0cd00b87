/// @file
/// Problem: the exact statement of eps^4 (a u'')'' + 4 c u = f on (0, 1), with v = eps^(3/2) a u''.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "balfem/expression/expression.hpp"

namespace balfem {

/// The four values that describe a solution at a point.
enum class Field { u, du, v, dv };
inline constexpr std::array all_fields = {Field::u, Field::du, Field::v, Field::dv};

/// "u", "du", "v" or "dv".
constexpr const char* name_of(Field field) {
  return std::array{"u", "du", "v", "dv"}[static_cast<std::size_t>(field)];
}

/// One T for each Field.
template <class T>
struct Fields {
  T u{};
  T du{};
  T v{};
  T dv{};

  const T& operator[](Field field) const { return this->*member(field); }
  T& operator[](Field field) { return this->*member(field); }

 private:
  static constexpr auto member(Field field) {
    return std::array{&Fields::u, &Fields::du, &Fields::v,
                      &Fields::dv}[static_cast<std::size_t>(field)];
  }
};

/// Which two values an end prescribes: (u, u'), (u, v), (v, v') or (u', v').
enum class EndKind { clamped, simple, free, sliding };

/// The fields that an end of this kind prescribes, in the order of its data.
constexpr std::array<Field, 2> prescribed_fields(EndKind kind) {
  switch (kind) {
    case EndKind::simple:
      return {Field::u, Field::v};
    case EndKind::free:
      return {Field::v, Field::dv};
    case EndKind::sliding:
      return {Field::du, Field::dv};
    default:
      return {Field::u, Field::du};
  }
}

struct End {
  EndKind kind = EndKind::clamped;
  Expression first = 0;  ///< the first prescribed value; x stands for this end
  Expression second = 0;
};

/// Adds load * delta(x - at) to f. At a free or sliding end it is an end force; the other
/// supports carry it themselves.
struct Ring {
  Expression at;
  Expression load;
};

/// Every expression but `eps` may use the symbol eps.
struct Problem {
  Expression eps = 1;
  Expression f = 0;
  Expression a = 1;
  Expression c = 1;
  End left = {};
  End right = {};
  std::vector<Ring> rings = {};
  /// A manufactured solution. If set, f and the end data are derived from it.
  std::optional<Expression> exact = {};
  /// The part of `exact` without layers, for the paper's decomposition. f is then derived from this
  /// part alone, so the rest must solve the equation without load.
  std::optional<Expression> regular = {};
  /// Points that get a node and layers, besides the rings and the switches of if, abs, min and max.
  std::vector<Expression> breakpoints = {};
};

/// The example of Heuer and Linss: u = exp(-x/eps) cos(x/eps) + exp(x). It has a layer at 0 only.
Problem one_layer_example(const Expression& eps);
/// f = (eps^4 + 4) exp(x), clamped with zero data.
Problem two_layer_example(const Expression& eps);

namespace detail {

constexpr std::size_t index_of(Field field) { return static_cast<std::size_t>(field); }

template <class Real>
Fields<Ball> to_balls(const Fields<Real>& x) {
  return {to_ball(x.u), to_ball(x.du), to_ball(x.v), to_ball(x.dv)};
}

}  // namespace detail

}  // namespace balfem
