/// @file
/// Problem: the exact statement of eps^4 (a u'')'' - eps^2 (b u')' + 4 c u = f on (0, 1), with
/// v = eps^(3/2) a u''.
#pragma once

#include <array>
#include <functional>
#include <optional>
#include <string>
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

/// The values without rounding.
template <class Real>
Fields<Ball> to_balls(const Fields<Real>& x) {
  return {detail::to_ball(x.u), detail::to_ball(x.du), detail::to_ball(x.v), detail::to_ball(x.dv)};
}

/// Which two values an end prescribes: (u, u'), (u, v), (v, v') or (u', v'). Where b is not zero,
/// the datum for v' is that of v' - b u' / sqrt(eps), which is proportional to the shear.
enum class EndKind { clamped, simple, free, sliding };

/// "clamped", "simple", "free" or "sliding".
constexpr const char* name_of(EndKind kind) {
  return std::array{"clamped", "simple", "free", "sliding"}[static_cast<std::size_t>(kind)];
}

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

/// What stands at a point, inside or at an end. Loads and springs at one place add up. Going right,
/// the shear eps^2 b u' - eps^4 (a u'')' falls by force - spring * u, and the moment -eps^4 a u''
/// rises by couple - rotational_spring * u'. An end's conditions hold outside all this.
struct PointCondition {
  Expression at;
  Expression force = 0;  ///< as the load of a Ring
  Expression couple = 0;
  Expression spring = 0;
  Expression rotational_spring = 0;
  std::optional<Expression> support = {};  ///< the value of u
  bool hinge = false;                      ///< frees the slope
};

/// Every expression but `eps` may use the symbol eps.
struct Problem {
  Expression eps = 1;
  Expression f = 0;
  Expression a = 1;  ///< the stiffness, positive
  Expression c = 1;  ///< the foundation, of either sign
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
  Expression b = 0;  ///< the tension, negative in compression
  std::vector<PointCondition> points = {};
};

/// Data as functions of x, in place of a Problem's expressions; those left empty keep theirs.
/// List their jumps and kinks in Problem::breakpoints. They are sampled, so they cannot be
/// certified.
template <class Real>
struct Callables {
  std::function<Real(const Real&)> f = {};
  std::function<Real(const Real&)> a = {};
  std::function<Real(const Real&)> c = {};
};

/// The enclosure of eps.
/// @throws InputError unless it is a positive constant within the limits
Ball checked_eps(const Expression& eps);

/// True if b = 0, c > 0, and there is no spring, and no support or hinge inside. Only such a
/// problem has the fast solvers, closed forms and the methods of far.hpp.
/// @throws InputError if the problem is not well posed
bool is_basic(const Problem& problem);

/// One line that states the problem, without the parts that have their defaults.
std::string to_string(const Problem& problem);
/// The same without eps.
std::string data_text(const Problem& problem);

/// The example of Heuer and Linss: u = exp(-x/eps) cos(x/eps) + exp(x). It has a layer at 0 only.
Problem one_layer_example(const Expression& eps);
/// f = (eps^4 + 4) exp(x), clamped with zero data.
Problem two_layer_example(const Expression& eps);

namespace detail {

constexpr std::size_t index_of(Field field) { return static_cast<std::size_t>(field); }

}  // namespace detail

}  // namespace balfem
