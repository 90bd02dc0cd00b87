/// @file
/// Shells and beams in physical units: (D w'')'' - (T w')' + k w = q on (start, start + L).
#pragma once

#include <optional>
#include <vector>

#include "balfem/problem/position.hpp"
#include "balfem/problem/problem.hpp"

namespace balfem {

/// How a structure is held, and its point loads. End data are physical: w and slope (clamped),
/// w and moment (simple), moment and shear (free), slope and shear (sliding).
struct Supports {
  End left = {};
  End right = {};
  std::vector<Ring> rings = {};             ///< forces (per unit circumference, for a shell)
  std::vector<PointCondition> points = {};  ///< in the same physical units
};

/// A beam, with or without an elastic foundation. All but the length and the start may vary with x.
struct Beam {
  Expression length = 1;
  Expression stiffness = 1;   ///< D = E I
  Expression foundation = 1;  ///< k, force per length per deflection; 0 for none
  Expression load = 0;        ///< q, in the direction of positive w
  Supports supports = {};
  Expression tension = 0;  ///< T, negative in compression
  Expression start = 0;
};

/// A circular cylindrical shell; w and pressure are positive outwards, axial force in tension.
struct Shell {
  Expression length = 1;
  Expression radius = 1;
  Expression thickness = 1;
  Expression young = 1;
  Expression poisson = 0;
  Expression pressure = 0;
  Expression axial = 0;  ///< per unit circumference; it acts through Poisson's ratio
  Supports supports = {};
  Expression tension = 0;  ///< T, the axial force that also bends the deflected wall
  Expression start = 0;
};

/// moment = -D w'', shear = moment' + T slope; the rest are for shells: the hoop force per unit
/// length, and the stresses on the two surfaces, positive in tension.
enum class Quantity {
  w,
  slope,
  moment,
  shear,
  hoop,
  axial_stress_outer,
  axial_stress_inner,
  hoop_stress_outer,
  hoop_stress_inner
};

/// A physical quantity: the offset plus each field times its factor, all in the dimensionless x.
struct Response {
  Quantity quantity;
  Expression offset;
  Fields<Expression> factors;

  /// The field itself.
  static Response of(Field field);

  /// From the fields at x, at the thread's Precision. At a jump they are the limits from the right.
  [[nodiscard]] Ball at(const Expression& x, const Fields<Ball>& fields) const;
  /// The same for a discrete solution, rounded once.
  /// @throws InputError if x straddles() a jump
  template <class Real>
  [[nodiscard]] Real at(const Expression& x, const Fields<Real>& fields) const {
    Ball result;
    {
      const auto guard = Precision::from_bits(precision_bits<Real>() + detail::rounding_guard_bits);
      result = resolved_at(x, to_balls(fields));
    }
    return detail::from_ball<Real>(result);
  }

  /// The response as it is just to one side of x, to take a limit where a thickness or a
  /// tension jumps. At an end, that is the side of the domain.
  [[nodiscard]] Response beside(const Expression& x, Limit limit) const;
  /// True if a condition in it cannot be decided at x.
  [[nodiscard]] bool straddles(const Expression& x) const;

 private:
  [[nodiscard]] Ball resolved_at(const Expression& x, const Fields<Ball>& fields) const;
};

/// A shell or beam as a dimensionless Problem in (x - start) / L, whose u is the deflection w.
struct Structure {
  /// @throws InputError, whose subject is the member at fault, if one is not positive or finite; or
  /// if the structure is a mechanism
  explicit Structure(const Beam& beam);
  explicit Structure(const Shell& shell);

  /// @throws InputError if a beam is asked for a quantity of shells
  [[nodiscard]] const Response& response(Quantity quantity) const;

  Expression length;
  Problem problem;
  std::vector<Response> responses;  ///< in the order of Quantity
  Expression start;
  /// A force of the problem times this is the physical one; a couple needs the length too.
  Expression force_unit;
};

}  // namespace balfem
