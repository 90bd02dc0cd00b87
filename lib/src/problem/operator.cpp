#include "balfem/detail/problem/operator.hpp"

namespace balfem::detail {

Fields<Expression> units_of(const Expression& eps) {
  return {1, 1 / eps, pow(eps, Expression(-1) / 2), pow(eps, Expression(-3) / 2)};
}

Expression field_of(const Expression& u, Field field, const Operator<Expression>& op,
                    const Expression& eps) {
  if (field == Field::u || field == Field::du) return u.derivative(field == Field::du ? 1 : 0);
  const Expression moment = op.moment(u.derivative(2));
  return pow(eps, Expression(3) / 2) * moment.derivative(field == Field::dv ? 1 : 0);
}

Expression datum_of(const Expression& u, Field field, const Operator<Expression>& op,
                    const Expression& eps) {
  const Expression value = field_of(u, field, op, eps);
  return field != Field::dv || op.b.is_zero() ? value : value - op.b * u.derivative() / sqrt(eps);
}

Expression load_of(const Expression& u, const Operator<Expression>& op, const Expression& eps) {
  const Expression m_xixi = pow(eps, 4) * op.moment(u.derivative(2)).derivative(2);
  if (op.b.is_zero()) return op.load(u, m_xixi);
  return op.load(u, op.shear_slope(eps * u.derivative(), pow(eps, 2) * u.derivative(2), m_xixi,
                                   eps * op.b.derivative()));
}

Ball largest_root(const Operator<Bounds>& op) {
  return magnitude(sqrt(op.b.size() / op.a.low + 2 * sqrt(op.c.size() / op.a.low)));
}

// Steps 2 and 3 of the guaranteed bound.
std::array<Ball, 4> stability_constants(const Operator<Bounds>& op) {
  return {1 / (2 * sqrt(op.c.low)), 2 / sqrt(op.a.low), sqrt(op.a.high), 4 * sqrt(op.c.high)};
}

// Lemma 1 has the constant 1; each term of the norm loses its weight.
Ball coercivity_bound(const Operator<Bounds>& op) {
  return smaller(smaller(mignitude(1 / op.a.high), op.a.low),
                 smaller(mignitude(1 / op.c.high), 16 * op.c.low));
}

// Cauchy-Schwarz, term by term.
Ball continuity_bound(const Operator<Bounds>& op, const Ball& eps, const Ball& lambda) {
  const Ball coupling = lambda + larger(magnitude(lambda - 4), magnitude(lambda - 4 * eps));
  const Ball moments = coupling * larger(op.a.high, magnitude(1 / op.a.low));
  return larger(larger(16 * op.c.high, magnitude(1 / op.c.low)), magnitude(moments));
}

}  // namespace balfem::detail
