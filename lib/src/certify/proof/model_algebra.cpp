#include "model_algebra.hpp"

#include "expression/jet.hpp"

namespace balfem::detail {

TaylorModel operator+(TaylorModel a, const TaylorModel& b) {
  return {jet_add(std::move(a.coefficients), b.coefficients), magnitude(a.remainder + b.remainder)};
}

TaylorModel operator-(TaylorModel a, const TaylorModel& b) { return std::move(a) + Ball(-1) * b; }

TaylorModel operator*(const Ball& factor, TaylorModel a) {
  for (Ball& term : a.coefficients) term *= factor;
  a.remainder = magnitude(a.remainder * factor);
  return a;
}

TaylorModel operator*(const TaylorModel& a, const TaylorModel& b) {
  if (a.coefficients.size() < b.coefficients.size()) return b * a;
  const Jet& x = a.coefficients;
  const Jet& y = b.coefficients;
  TaylorModel product{Jet(x.size() + y.size() - 1), {}};
  _arb_poly_mul(as_array(product.coefficients), as_array(x), ssize(x), as_array(y), ssize(y),
                Precision::bits());
  if (!is_zero(a.remainder)) product.remainder += a.remainder * sup_norm(b);
  if (!is_zero(b.remainder)) product.remainder += b.remainder * sup_norm(a);
  product.remainder = magnitude(product.remainder);
  return product;
}

TaylorModel derivative(const TaylorModel& polynomial, const Ball& factor) {
  return factor * TaylorModel{jet_slope(polynomial.coefficients), {}};
}

TaylorModel restrict(TaylorModel a, const Subinterval& part) {
  if (is_zero(part.centre) && arb_is_one(part.radius.get()) != 0) return a;
  _arb_poly_taylor_shift(as_array(a.coefficients), part.centre.get(), ssize(a.coefficients),
                         Precision::bits());
  Ball power = 1;
  for (Ball& term : a.coefficients) {
    term *= power;
    power *= part.radius;
  }
  return a;
}

Ball value_at(const TaylorModel& a, const Ball& s) {
  Ball value;
  _arb_poly_evaluate(value.get(), as_array(a.coefficients), ssize(a.coefficients), s.get(),
                     Precision::bits());
  return value.widen(a.remainder);
}

Ball sup_norm(const TaylorModel& a) { return magnitude(range_of(a)); }

Ball range_of(const TaylorModel& a) {
  Ball range = Ball(a.coefficients[0]).widen(a.remainder);
  for (std::size_t k = 1; k < a.coefficients.size(); ++k) range.widen(a.coefficients[k]);
  return range;
}

bool is_zero(const TaylorModel& a) { return is_zero(sup_norm(a)); }

Ball integral(const TaylorModel& a) {
  Ball sum;
  for (std::size_t k = 0; k < a.coefficients.size(); k += 2)
    sum += a.coefficients[k] / static_cast<long>(k + 1);
  return ldexp(sum.widen(a.remainder), 1);
}

Ball square_integral(const TaylorModel& a) {
  // The powers cancel in the integral, which would magnify their radii: so the midpoints are
  // squared with enough bits, and the radii join the remainder by the triangle inequality.
  TaylorModel middle;
  Ball blur = Ball().widen(a.remainder);
  const long bits = 3 * ssize(a.coefficients) + 2 * spare_bits;
  const auto guard = Precision::from_bits(bits);
  for (const Ball& term : a.coefficients) {
    const Ball rounded = term * 1;
    middle.coefficients.push_back(midpoint_of(rounded));
    blur.widen(radius_of(rounded));
  }
  const Ball norm = sqrt(integral(middle * middle)).widen(blur * 3 / 2);
  return norm * norm;
}

}  // namespace balfem::detail
