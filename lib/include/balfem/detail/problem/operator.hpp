/// @file
/// The equation, stated once: its coefficients, residuals, characteristic roots and stability
/// constants. proofs-notes/formulation.md and guaranteed-bound.md derive them.
///
/// In the stretched variable xi = x / eps, with the scaled moment m = sqrt(eps) v, it reads
///     m = a u_xixi,    m_xixi + 4 c u = f.
#pragma once

#include <array>
#include <cmath>

#include "balfem/problem/problem.hpp"

namespace balfem::detail {

/// The functions that weigh the integrals of a form: a, c, 1 / c and 1 / a.
template <class T>
using Weights = std::array<T, 4>;
enum WeightIndex : std::size_t { weight_a, weight_c, weight_over_c, weight_over_a };
/// The coefficient that each weight comes from.
inline constexpr Weights<const char*> weight_names = {"a", "c", "c", "a"};

/// T is what a coefficient is: an expression, a number, a Taylor model, a pair of bounds, a symbol.
template <class T>
struct Operator {
  T a;  ///< the stiffness
  T c;  ///< the foundation

  /// The operator whose coefficients are convert(coefficient, its name).
  template <class Convert>
  [[nodiscard]] auto map(const Convert& convert) const {
    return Operator<decltype(convert(a, ""))>{convert(a, "a"), convert(c, "c")};
  }

  /// The m of a deflection.
  template <class U>
  [[nodiscard]] U moment(const U& u_xixi) const {
    return a * u_xixi;
  }
  /// The f that a pair carries.
  template <class U>
  [[nodiscard]] U load(const U& u, const U& m_xixi) const {
    return m_xixi + c * (4 * u);
  }

  [[nodiscard]] Weights<T> weights() const { return {a, c, 1 / c, 1 / a}; }

  /// The roots of a r^4 + 4 c are (+-1 +- i) / width: a layer decays and turns over this length in
  /// xi.
  [[nodiscard]] T layer_width() const {
    using std::sqrt;
    return sqrt(sqrt(a / c));
  }
};

/// Short exact numbers with low <= g <= high.
struct Bounds {
  Ball low;
  Ball high;
};

inline Operator<Expression> operator_of(const Problem& problem) { return {problem.a, problem.c}; }
inline bool is_constant(const Operator<Expression>& op) {
  return !op.a.depends_on_x() && !op.c.depends_on_x();
}

/// The factors that turn the scaled values u, u_xi, m and m_xi into u, u', v and v'.
Fields<Expression> units_of(const Expression& eps);
/// A field of a solution u(x).
Expression field_of(const Expression& u, Field field, const Operator<Expression>& op,
                    const Expression& eps);
/// The load under which u(x) is a solution.
Expression load_of(const Expression& u, const Operator<Expression>& op, const Expression& eps);

/// The bits by which the fourth power of a layer's width in xi may exceed 1.
long contrast_bits(const Operator<Bounds>& op);

/// eta^2, from the integrals of the squares of the residuals a u_xixi - m and f - m_xixi - 4 c u.
Ball weighted_residual(const Operator<Bounds>& op, const Ball& first_squared,
                       const Ball& second_squared);
/// At least the norms over xi of the errors of u, u_xixi, m and m_xixi, per unit of eta.
std::array<Ball, 4> stability_constants(const Operator<Bounds>& op);
/// At most the coercivity constant of the balanced form, if lambda >= 3/2 + eps.
Ball coercivity_bound(const Operator<Bounds>& op);
/// At least its continuity constant.
Ball continuity_bound(const Operator<Bounds>& op, const Ball& eps, const Ball& lambda);

}  // namespace balfem::detail
