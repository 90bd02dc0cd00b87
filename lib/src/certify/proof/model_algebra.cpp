#include "model_algebra.hpp"

#include <bit>

#include "expression/jet.hpp"

namespace balfem::detail {
namespace {

/// Over [-1, 1], of a polynomial.
Ball integral_of_square(const Jet& terms) {
  // From this length on, Arb's product is quicker than the quarter of its terms that is needed.
  constexpr std::size_t long_polynomial = 200;
  if (terms.size() > long_polynomial) {
    const TaylorModel polynomial{terms, {}};
    return integral(polynomial * polynomial);
  }
  const long bits = Precision::bits();
  Ball sum;
  Ball term;
  for (std::size_t k = 0; k < terms.size(); ++k) {
    // Half of the coefficient of t^(2 k).
    const auto pairs = static_cast<long>(std::min(k, terms.size() - 1 - k));
    arb_sqr(term.get(), terms[k].get(), bits);
    term = ldexp(std::move(term), -1);
    if (pairs > 0)
      arb_dot(term.get(), term.get(), 0, terms[k - 1].get(), -1, terms[k + 1].get(), 1, pairs,
              bits);
    arb_div_ui(term.get(), term.get(), 2 * k + 1, bits);
    sum += term;
  }
  return ldexp(sum, 2);
}

}  // namespace

TaylorModel operator+(TaylorModel a, const TaylorModel& b) {
  return {jet_add(std::move(a.coefficients), b.coefficients), magnitude(a.remainder + b.remainder)};
}

TaylorModel operator-(TaylorModel a, const TaylorModel& b) {
  a.coefficients.resize(std::max(a.coefficients.size(), b.coefficients.size()));
  for (std::size_t k = 0; k < b.coefficients.size(); ++k) a.coefficients[k] -= b.coefficients[k];
  a.remainder = magnitude(a.remainder + b.remainder);
  return a;
}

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

TaylorModel second_derivative(const TaylorModel& polynomial, const Ball& factor) {
  const Jet& terms = polynomial.coefficients;
  TaylorModel result{Jet(std::max<std::size_t>(terms.size(), 3) - 2), {}};
  for (std::size_t k = 2; k < terms.size(); ++k) {
    Ball& term = result.coefficients[k - 2];
    arb_mul_ui(term.get(), terms[k].get(), k * (k - 1), Precision::bits());
    term *= factor;
  }
  return result;
}

TaylorModel restrict(TaylorModel a, const Subinterval& part) {
  if (is_zero(part.centre) && arb_is_one(part.radius.get()) != 0) return a;
  // Coefficient j is radius^j / j! times the sum over m of (j + m)! a_(j+m) centre^m / m!.
  Jet& terms = a.coefficients;
  const long count = ssize(terms);
  const long bits = Precision::bits();
  Jet shifts(terms.size(), 1);
  Ball factor = 1;
  for (std::size_t k = 1; k < terms.size(); ++k) {
    arb_mul_ui(factor.get(), factor.get(), k, bits);
    terms[k] *= factor;
    arb_mul(shifts[k].get(), shifts[k - 1].get(), part.centre.get(), bits);
    arb_div_ui(shifts[k].get(), shifts[k].get(), k, bits);
  }
  factor = 1;
  Ball sum;
  for (std::size_t j = 0; j < terms.size(); ++j) {
    arb_dot(sum.get(), nullptr, 0, terms[j].get(), 1, as_array(shifts), 1,
            count - static_cast<long>(j), bits);
    arb_mul(terms[j].get(), sum.get(), factor.get(), bits);
    factor *= part.radius;
    arb_div_ui(factor.get(), factor.get(), j + 1, bits);
  }
  return a;
}

TaylorModel without_small_terms(TaylorModel a, const Ball& small) {
  for (; a.coefficients.size() > 1 && abs(a.coefficients.back()) < small; a.coefficients.pop_back())
    a.remainder = magnitude(a.remainder + abs(a.coefficients.back()));
  return a;
}

Ball value_at(const TaylorModel& a, const Ball& s) {
  Ball value;
  _arb_poly_evaluate_rectangular(value.get(), as_array(a.coefficients), ssize(a.coefficients),
                                 s.get(), Precision::bits());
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
  Jet middle(a.coefficients.size());
  Ball blur = Ball().widen(a.remainder);
  const long bits = 3 * ssize(a.coefficients) + 2 * spare_bits;
  const auto guard = Precision::from_bits(bits);
  for (std::size_t k = 0; k < middle.size(); ++k) {
    arb_set_round(middle[k].get(), a.coefficients[k].get(), bits);
    arb_add_error_mag(blur.get(), arb_radref(middle[k].get()));
    mag_zero(arb_radref(middle[k].get()));
  }
  const Ball norm = sqrt(integral_of_square(middle)).widen(blur * 3 / 2);
  return norm * norm;
}

Ball termwise_square_integral(const TaylorModel& a) {
  // The square of t^k has the mean 1 / (2 k + 1), which is at most 4^-shift.
  Ball mean_size = Ball().widen(a.remainder);
  Ball term;
  for (std::size_t k = 0; k < a.coefficients.size(); ++k) {
    const auto shift = static_cast<long>(std::bit_width(2 * k + 1) - 1) / 2;
    arb_get_mag(arb_radref(term.get()), a.coefficients[k].get());
    mag_mul_2exp_si(arb_radref(term.get()), arb_radref(term.get()), -shift);
    mean_size.widen(term);
  }
  return 2 * magnitude(mean_size) * magnitude(mean_size);
}

}  // namespace balfem::detail
