#include "jet.hpp"

#include <algorithm>
#include <stdexcept>

namespace balfem::detail {
namespace {

Ball undefined() {
  Ball result;
  arb_indeterminate(result.get());
  return result;
}

/// The sum over j >= 0 of a[first + j] * b[last - j], as far as both have terms.
Ball convolve(const Jet& a, std::size_t first, const Jet& b, std::size_t last) {
  Ball result;
  if (first >= a.size()) return result;
  const auto count = static_cast<long>(std::min(a.size() - first, last + 1));
  arb_dot(result.get(), nullptr, 0, a[first].get(), 1, b[last].get(), -1, count, Precision::bits());
  return result;
}

/// Coefficient k >= 1 of y, where y' = slope * factor.
Ball integrate(const Jet& slope, const Jet& factor, std::size_t k) {
  return convolve(slope, 0, factor, k - 1) / static_cast<long>(k);
}

/// y with y(0) = start and y' = a' * factor.
Jet antiderivative(const Ball& start, const Jet& a, const Jet& factor, std::size_t length) {
  Jet y = jet_multiply(jet_slope(a), factor, length);
  for (std::size_t k = 0; k < y.size(); ++k) y[k] /= static_cast<long>(k + 1);
  y.insert(y.begin(), start);
  y.resize(length);
  return y;
}

/// The hull of an increasing or decreasing function over the ends of [low, high].
template <class Function>
Ball over_ends(const Ball& low, const Ball& high, const Function& function) {
  return hull(function(low), function(high));
}

bool is_wide(const Ball& x) { return x.is_finite() && arb_rel_accuracy_bits(x.get()) < 16; }

/// A function of |x| that is monotone in it, on a wide ball.
template <class Function>
Ball over_sizes(const Ball& x, const Function& function) {
  return over_ends(mignitude(x), magnitude(x), function);
}

/// exp, sinh or cosh, which are monotone on each side of zero. For a large argument, Arb's own
/// bound is too crude to divide by sinh(1 / eps).
template <class Function>
Ball growing(Function function, const Ball& x) {
  const auto at = [&](const Ball& y) { return arb_call(function, y); };
  if (exponent_of(x) < 20) return at(x);
  const auto guard =
      Precision::from_bits(Precision::bits() + std::min(exponent_of(x), max_argument_bits));
  const Ball ends = over_ends(lower_end(x), upper_end(x), at);
  return x.contains(0) ? hull(at(0), ends) : ends;
}

/// Arb's sums of products are many times slower on numbers whose exponents outgrow a machine word,
/// as that of a far layer does. So such a factor is kept out of them.
bool has_vast_exponent(const Ball& x) { return x.is_finite() && !ARB_IS_LAGOM(x.get()); }

Jet scaled(Jet a, const Ball& factor) {
  for (Ball& term : a) term *= factor;
  return a;
}

Jet exponential(const Jet& a, std::size_t length) {
  const Jet slope = jet_slope(a);
  Jet y = {1};
  for (std::size_t k = 1; k < length; ++k) y.push_back(integrate(slope, y, k));
  return scaled(std::move(y), a[0] < 0 ? arb_call(arb_exp, a[0]) : growing(arb_exp, a[0]));
}

/// The sine (first) and cosine (second) of a, circular or hyperbolic.
std::pair<Jet, Jet> sine_and_cosine(const Jet& a, bool hyperbolic, std::size_t length) {
  const Jet slope = jet_slope(a);
  Jet sine(1);
  Jet cosine(1);
  if (hyperbolic) {
    sine[0] = growing(arb_sinh, a[0]);
    cosine[0] = growing(arb_cosh, a[0]);
  } else {
    arb_sin_cos(sine[0].get(), cosine[0].get(), a[0].get(), Precision::bits());
  }
  for (std::size_t k = 1; k < length; ++k) {
    sine.push_back(integrate(slope, cosine, k));
    cosine.push_back(hyperbolic ? integrate(slope, sine, k) : -integrate(slope, sine, k));
  }
  return {std::move(sine), std::move(cosine)};
}

/// tanh (first) and sech (second), from tanh' = sech^2 and sech' = -tanh sech: both keep their
/// relative accuracy where tanh is 1 to working precision.
std::pair<Jet, Jet> tanh_and_sech(const Jet& a, std::size_t length) {
  const auto tanh = [](const Ball& x) { return arb_call(arb_tanh, x); };
  const auto sech = [](const Ball& x) { return arb_call(arb_sech, x); };
  const bool wide = a[0].is_finite() && exponent_of(radius_of(a[0])) > -8;
  Jet t = {wide ? over_ends(lower_end(a[0]), upper_end(a[0]), tanh) : tanh(a[0])};
  Jet s = {wide ? over_sizes(a[0], sech) : sech(a[0])};
  const Jet slope = jet_slope(a);
  Jet square;
  Jet product;
  for (std::size_t k = 1; k < length; ++k) {
    square.push_back(convolve(s, 0, s, k - 1));
    product.push_back(convolve(s, 0, t, k - 1));
    t.push_back(integrate(slope, square, k));
    s.push_back(-integrate(slope, product, k));
  }
  return {std::move(t), std::move(s)};
}

/// base^exponent. Of a ball that straddles zero, a fractional power takes the non-negative part.
Ball scalar_power(const Ball& base, const Ball& exponent, bool whole) {
  const auto power = [&](const Ball& x) { return arb_call(arb_pow, x, exponent); };
  if (!base.is_finite()) return undefined();
  if (base.contains(0) && !is_zero(base)) {
    if (is_zero(exponent)) return 1;
    if (!(exponent > 0)) return undefined();
    const bool even = whole && arb_is_int(ldexp(exponent, -1).get()) != 0;
    if (even) return hull(Ball(), power(magnitude(base)));
    if (!whole) return is_zero(upper_end(base)) ? Ball() : hull(Ball(), power(upper_end(base)));
  } else if (is_zero(base) && exponent > 0) {
    return 0;
  }
  return is_wide(base) ? over_ends(lower_end(base), upper_end(base), power) : power(base);
}

Jet natural_power(const Jet& a, unsigned long exponent, std::size_t length) {
  if (exponent == 0) return {1};
  if (exponent == 1) return a;
  const Jet half = natural_power(a, exponent / 2, length);
  const Jet square = jet_multiply(half, half, length);
  return exponent % 2 == 0 ? square : jet_multiply(square, a, length);
}

/// 1 + sign * a^2.
Jet one_plus_square(const Jet& a, int sign, std::size_t length) {
  return jet_add(jet_multiply({sign}, jet_power(a, 2, true, length), length), {1});
}

/// As with roots, a ball that straddles -1 or 1 stands for its part between them.
Ball arcsine(const Ball& x) {
  const auto asin = [](const Ball& y) { return arb_call(arb_asin, y); };
  if (!x.is_finite() || abs(x) < 1 || abs(x) > 1) return asin(x);
  return over_ends(larger(lower_end(x), -1), smaller(upper_end(x), 1), asin);
}

Jet elementary(Op op, const Jet& a, std::size_t length) {
  const auto inverse_root = [&](int sign) {
    return jet_power(one_plus_square(a, sign, length), ldexp(Ball(-1), -1), false, length);
  };
  const auto reciprocal = [&](const Jet& b) { return jet_divide({1}, b, length); };
  switch (op) {
    case Op::exp:
      return exponential(a, length);
    case Op::log:
      return antiderivative(arb_call(arb_log, a[0]), a, reciprocal(a), length);
    case Op::sin:
      return sine_and_cosine(a, false, length).first;
    case Op::cos:
      return sine_and_cosine(a, false, length).second;
    case Op::sinh:
      return sine_and_cosine(a, true, length).first;
    case Op::cosh:
      return sine_and_cosine(a, true, length).second;
    case Op::tanh:
      return tanh_and_sech(a, length).first;
    case Op::sech:
      return tanh_and_sech(a, length).second;
    case Op::tan: {
      const auto [sine, cosine] = sine_and_cosine(a, false, length);
      return jet_divide(sine, cosine, length);
    }
    case Op::asin:
      return antiderivative(arcsine(a[0]), a, inverse_root(-1), length);
    case Op::asinh:
      return antiderivative(arb_call(arb_asinh, a[0]), a, inverse_root(1), length);
    case Op::atan:
      return antiderivative(arb_call(arb_atan, a[0]), a, reciprocal(one_plus_square(a, 1, length)),
                            length);
    case Op::atanh:
      return antiderivative(arb_call(arb_atanh, a[0]), a,
                            reciprocal(one_plus_square(a, -1, length)), length);
    case Op::erf: {
      const Jet bell =
          exponential(jet_multiply({-1}, jet_power(a, 2, true, length), length), length);
      const Jet factor = jet_multiply({2 / arb_call(arb_const_sqrt_pi)}, bell, length);
      return antiderivative(arb_call(arb_hypgeom_erf, a[0]), a, factor, length);
    }
    default:
      throw std::logic_error("not an elementary function");
  }
}

}  // namespace

Jet jet_slope(const Jet& a) {
  Jet result(std::max<std::size_t>(a.size(), 2) - 1);
  for (std::size_t k = 1; k < a.size(); ++k) result[k - 1] = a[k] * static_cast<long>(k);
  return result;
}

Jet jet_add(Jet a, const Jet& b) {
  a.resize(std::max(a.size(), b.size()));
  for (std::size_t k = 0; k < b.size(); ++k) a[k] += b[k];
  return a;
}

Jet jet_multiply(const Jet& a, const Jet& b, std::size_t length) {
  if (a.size() < b.size()) return jet_multiply(b, a, length);
  for (const Jet* vast : {&a, &b}) {
    if (b.size() < 4 || !has_vast_exponent(vast->front())) continue;
    const Ball size = magnitude(vast->front());
    Jet moderate = scaled(*vast, 1 / size);
    if (has_vast_exponent(moderate[0])) continue;
    return scaled(jet_multiply(moderate, vast == &a ? b : a, length), size);
  }
  Jet y(std::min(length, a.size() + b.size() - 1));
  const bool fast = b.size() > 64 && !is_wide(a[0]) && !is_wide(b[0]);
  (fast ? _arb_poly_mullow : _arb_poly_mullow_classical)(
      as_array(y), as_array(a), std::min(ssize(a), ssize(y)), as_array(b),
      std::min(ssize(b), ssize(y)), ssize(y), Precision::bits());
  return y;
}

Jet jet_divide(const Jet& a, const Jet& b, std::size_t length) {
  Jet y;
  for (std::size_t k = 0; k < (b.size() == 1 ? a.size() : length); ++k) {
    Ball numerator = k < a.size() ? a[k] : Ball();
    if (k > 0) numerator -= convolve(b, 1, y, k - 1);
    y.push_back(numerator / b[0]);
  }
  return y;
}

Jet jet_power(const Jet& a, const Ball& exponent, bool whole, std::size_t length) {
  const Ball start = scalar_power(a[0], exponent, whole);
  if (a.size() == 1 || length == 1) return {start};
  if (whole && exponent >= 0 && exponent < 1000000) {
    const auto times =
        static_cast<unsigned long>(arf_get_si(arb_midref(exponent.get()), ARF_RND_NEAR));
    Jet y = natural_power(a, times, length);
    y[0] = start;
    return y;
  }
  // From a y' = exponent a' y.
  const Jet slope = jet_slope(a);
  Jet y = {start};
  Jet rate;
  for (std::size_t k = 1; k < length; ++k) {
    Ball next = exponent * convolve(slope, 0, y, k - 1);
    if (k > 1) next -= convolve(a, 1, rate, k - 2);
    rate.push_back(next / a[0]);
    y.push_back(rate.back() / static_cast<long>(k));
  }
  if (a.size() == 2 && a[0].contains(0)) {
    // The binomial series has the derivatives up to the exponent, which exist at zero too.
    Ball factor = 1;
    for (long k = 1; k < ssize(y) && exponent > k; ++k) {
      factor *= a[1] * (exponent - (k - 1)) / k;
      y[static_cast<std::size_t>(k)] = factor * scalar_power(a[0], exponent - k, whole);
    }
  }
  return y;
}

Jet jet_function(Op op, const Jet& a, std::size_t length) {
  // Arb bounds sin(NaN) by 1, which would hide that the argument is undefined.
  return a[0].is_finite() ? elementary(op, a, a.size() == 1 ? 1 : length)
                          : Jet(length, undefined());
}

Jet jet_choose(const Jet& test, const Jet& negative, const Jet& otherwise, std::size_t length) {
  if (test[0] < 0) return negative;
  if (test[0] >= 0) return otherwise;
  Jet y(length, undefined());
  if (test[0].is_finite()) y[0] = hull(negative[0], otherwise[0]);
  return y;
}

Jet jet_derivative(Jet outer, std::size_t order, Jet inner, std::size_t length) {
  for (std::size_t k = 0; k < order; ++k) outer = jet_slope(outer);
  if (inner.size() <= 2) {
    inner.resize(2);
    Ball power = 1;
    for (Ball& coefficient : outer) {
      coefficient = is_zero(power) ? Ball() : coefficient * power;
      power *= inner[1];
    }
    return outer;
  }
  inner[0] = 0;
  Jet y = {outer.back()};
  for (std::size_t k = outer.size() - 1; k-- > 0;)
    y = jet_add(jet_multiply(y, inner, length), {outer[k]});
  return y;
}

}  // namespace balfem::detail
