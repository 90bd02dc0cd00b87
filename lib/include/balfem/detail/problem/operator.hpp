/// @file
/// The equation, stated once: its coefficients, residuals, characteristic roots and stability
/// constants. proofs-notes/formulation.md and guaranteed-bound.md derive them.
///
/// In the stretched variable xi = x / eps, with the scaled moment m = sqrt(eps) v, it reads
///     m = a u_xixi,    q = m_xi - b u_xi,    q_xi + 4 c u = f.
/// In a basic problem b = 0 and c > 0, so that q_xi is m_xixi.
#pragma once

#include <array>
#include <cmath>

#include "balfem/problem/problem.hpp"

namespace balfem::detail {

/// The functions that weigh the integrals of a basic problem's forms: a, c, 1 / c and 1 / a.
template <class T>
using Weights = std::array<T, 4>;
enum WeightIndex : std::size_t { weight_a, weight_c, weight_over_c, weight_over_a };

/// A solution exp(-r xi) of the equation without load, for frozen coefficients.
template <class T>
struct Mode {
  T size;   ///< |r|
  T decay;  ///< the real part of r
};

/// T is what a coefficient is: an expression, a number, a Taylor model, a pair of bounds, a symbol.
template <class T>
struct Operator {
  T a;    ///< the stiffness
  T c;    ///< the foundation
  T b{};  ///< the tension

  /// The operator whose coefficients are convert(coefficient, its name).
  template <class Convert>
  [[nodiscard]] auto map(const Convert& convert) const {
    return Operator<decltype(convert(a, ""))>{convert(a, "a"), convert(c, "c"), convert(b, "b")};
  }

  /// The m of a deflection.
  template <class U>
  [[nodiscard]] U moment(const U& u_xixi) const {
    return a * u_xixi;
  }
  /// The q_xi of a pair.
  /// @param b_xi the slope of b
  template <class U>
  [[nodiscard]] U shear_slope(const U& u_xi, const U& u_xixi, const U& m_xixi,
                              const T& b_xi) const {
    return m_xixi - b * u_xixi - b_xi * u_xi;
  }
  /// The f that a pair carries.
  template <class U>
  [[nodiscard]] U load(const U& u, const U& q_xi) const {
    return q_xi + c * (4 * u);
  }

  [[nodiscard]] Weights<T> weights() const { return {a, c, 1 / c, 1 / a}; }

  /// For a basic problem, whose roots are (+-1 +- i) / width: a layer decays and turns over this
  /// length in xi.
  [[nodiscard]] T layer_width() const {
    using std::sqrt;
    return sqrt(sqrt(a / c));
  }

  /// The two roots of a r^4 - b r^2 + 4 c that do not grow, the larger first.
  [[nodiscard]] std::array<Mode<T>, 2> modes() const {
    const T discriminant = b * b - 16 * a * c;
    if (discriminant < 0) {
      const T square = 2 * sqrt(c / a);
      const Mode<T> conjugate{sqrt(square), sqrt(abs(square + b / (2 * a)) / 2)};
      return {conjugate, conjugate};
    }
    const auto root_of = [](const T& square) {
      return Mode<T>{sqrt(abs(square)), square > 0 ? T(sqrt(square)) : T(0)};
    };
    const T larger = (b < 0 ? T(b - sqrt(discriminant)) : T(b + sqrt(discriminant))) / (2 * a);
    return {root_of(larger), root_of(larger == 0 ? larger : T(4 * c / (a * larger)))};
  }
};

/// Short exact numbers with low <= g <= high.
struct Bounds {
  Ball low;
  Ball high;

  /// At least |g|.
  [[nodiscard]] Ball size() const { return larger(abs(low), abs(high)); }
};

inline Operator<Expression> operator_of(const Problem& problem) {
  return {problem.a, problem.c, problem.b};
}
inline bool is_constant(const Operator<Expression>& op) {
  return !op.a.depends_on_x() && !op.c.depends_on_x() && !op.b.depends_on_x();
}

/// The factors that turn the scaled values u, u_xi, m and m_xi into u, u', v and v'.
Fields<Expression> units_of(const Expression& eps);
/// A field of a solution u(x).
Expression field_of(const Expression& u, Field field, const Operator<Expression>& op,
                    const Expression& eps);
/// What an end prescribes for a field, and what passes a breakpoint: the field, but for v' the q in
/// the same unit.
Expression datum_of(const Expression& u, Field field, const Operator<Expression>& op,
                    const Expression& eps);
/// The load under which u(x) is a solution.
Expression load_of(const Expression& u, const Operator<Expression>& op, const Expression& eps);

/// At least the size of every root, for all coefficients within the bounds.
Ball largest_root(const Operator<Bounds>& op);

/// Exact weights for which the energy of any e is at least the integral over xi of
/// curvature * e_xixi^2 + slope * e_xi^2 + value * e^2.
struct EnergyWeights {
  Ball curvature;
  Ball slope;
  Ball value;

  /// Those of coefficients that are nowhere negative.
  static EnergyWeights of(const Operator<Bounds>& op) {
    return {op.a.low, op.b.low, ldexp(op.c.low, 2)};
  }
  /// eta^2, from the integrals of the squares of the residuals a u_xixi - m and f - q_xi - 4 c u.
  [[nodiscard]] Ball residual(const Ball& first_squared, const Ball& second_squared) const {
    return first_squared / curvature + second_squared / value;
  }
};

// The rest is for basic problems.

/// At least the norms over xi of the errors of u, u_xixi, m and m_xixi, per unit of eta.
std::array<Ball, 4> stability_constants(const Operator<Bounds>& op);
/// At most the coercivity constant of the balanced form, if lambda >= 3/2 + eps.
Ball coercivity_bound(const Operator<Bounds>& op);
/// At least its continuity constant.
Ball continuity_bound(const Operator<Bounds>& op, const Ball& eps, const Ball& lambda);

}  // namespace balfem::detail
