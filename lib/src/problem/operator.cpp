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

Expression load_of(const Expression& u, const Operator<Expression>& op, const Expression& eps) {
  return op.load(u, pow(eps, 4) * op.moment(u.derivative(2)).derivative(2));
}

long contrast_bits(const Operator<Bounds>& op) {
  return std::max(0L, exponent_of(op.a.high) - exponent_of(op.c.low));
}

// Step 1 of the guaranteed bound.
Ball weighted_residual(const Operator<Bounds>& op, const Ball& first_squared,
                       const Ball& second_squared) {
  return first_squared / op.a.low + second_squared / (4 * op.c.low);
}

// Its steps 2 and 3.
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
