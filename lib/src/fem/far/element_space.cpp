#include "element_space.hpp"

#include "balfem/detail/element/basis.hpp"

namespace balfem::detail {
namespace {

/// A wave is resolved if its exponent changes by no more than this over the element. Its series is
/// then of moderate length; beyond it, its interpolant is no approximation.
constexpr long resolved_change = 16;
/// The recurrence for the series of a fast wave loses fewer bits than this a term.
constexpr long lost_bits_per_term = 12;
/// Values of each function between the nodes, for each degree; a peak is then missed by under 1%.
constexpr Index samples_per_degree = 16;
/// A fast wave is also sampled so many times in each of its first few decay lengths.
constexpr Index samples_per_decay = 8;
constexpr Index sampled_decays = 4;

struct Complex {
  Mpfr re = 0, im = 0;

  [[nodiscard]] Complex conjugate() const { return {re, -im}; }
  [[nodiscard]] Mpfr square() const { return re * re + im * im; }
  friend Complex operator+(const Complex& a, const Complex& b) {
    return {a.re + b.re, a.im + b.im};
  }
  friend Complex operator-(const Complex& a, const Complex& b) {
    return {a.re - b.re, a.im - b.im};
  }
  friend Complex operator*(const Mpfr& a, const Complex& b) { return {a * b.re, a * b.im}; }
  friend Complex operator*(const Complex& a, const Complex& b) {
    return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
  }
};

Complex exponential(const Complex& z) {
  const Mpfr size = exp(z.re);
  return is_zero(size) ? Complex{} : Complex{size * cos(z.im), size * sin(z.im)};
}

/// An exponential on the element, by its exponents at the two nodes.
struct Exponents {
  Complex left, right;

  [[nodiscard]] Exponents conjugate() const { return {left.conjugate(), right.conjugate()}; }
  friend Exponents operator+(const Exponents& a, const Exponents& b) {
    return {a.left + b.left, a.right + b.right};
  }
};

Exponents exponents_of(const Family& family, const Mpfr& length) {
  const Complex change = length * Complex{family.rate, family.frequency};
  return family.starts_right() ? Exponents{Complex{} - change, {}} : Exponents{{}, change};
}

using Series = std::vector<Complex>;

/// The Legendre series of exp(w t + c), whose terms are (2n + 1) e^c times the modified spherical
/// Bessel functions of w.
Series exponential_series(const Exponents& ends, Index terms) {
  const Mpfr half = Mpfr(1) / 2;
  const Complex w = half * (ends.right - ends.left);
  Series series;
  if (4 * w.square() <= resolved_change * resolved_change) {
    Complex leading = exponential(half * (ends.right + ends.left));
    for (long n = 0; n < terms; ++n) {
      Complex sum{1};
      Complex term{1};
      for (long j = 1; exponent_of(term.square()) > -2 * Precision::bits(); ++j) {
        term = 1 / Mpfr(2 * j * (2 * n + 2 * j + 1)) * (term * w * w);
        sum = sum + term;
      }
      series.push_back(leading * sum);
      leading = 1 / Mpfr(2 * n + 1) * (leading * w);
    }
    return series;
  }
  const Complex inverse = 1 / w.square() * w.conjugate();
  Complex before = half * ((exponential(ends.right) + exponential(ends.left)) * inverse);
  Complex bessel = half * ((exponential(ends.right) - exponential(ends.left)) * inverse);
  for (long n = 0; n < terms; ++n) {
    series.push_back(Mpfr(2 * n + 1) * bessel);
    before = std::exchange(bessel, before - series.back() * inverse);
  }
  return series;
}

/// Multiplies by the family's variable s. The last term is lost.
Series times_variable(const Series& series, const Family& family, const Mpfr& length) {
  Series result(series.size() - 1);
  for (std::size_t k = 0; k < result.size(); ++k) {
    const auto n = static_cast<long>(k);
    Complex sum = Mpfr(n + 1) / (2 * n + 3) * series[k + 1];
    if (k > 0) sum = sum + Mpfr(n) / (2 * n - 1) * series[k - 1];
    result[k] = length / 2 * (family.starts_right() ? sum - series[k] : sum + series[k]);
  }
  return result;
}

/// The terms that a resolved family needs for its interpolation error to have all bits.
Index terms_needed(const Family& family, const Mpfr& length, int degree) {
  const Mpfr change = length * hypot(family.rate, family.frequency);
  Index terms = degree + 2;
  for (Mpfr share = 1; exponent_of(share) > -Precision::bits(); ++terms)
    share *= change / (2 * terms);
  return terms + family.degree;
}

/// Writes the integrals of the products of two families' basis functions.
void write_products(Dense& products, const Family& first, const Family& second,
                    const Mpfr& length) {
  const Exponents one = exponents_of(first, length);
  const Exponents other = exponents_of(second, length);
  const Index terms = first.degree + second.degree + 1;
  std::array<Series, 2> rows = {exponential_series(one + other, terms),
                                exponential_series(one + other.conjugate(), terms)};
  for (Index k = 0; k <= first.degree; ++k) {
    std::array<Series, 2> both = rows;
    for (Index l = 0; l <= second.degree; ++l) {
      const Complex sum = length / 2 * both[0][0];
      const Complex difference = length / 2 * both[1][0];
      const std::array<std::array<Mpfr, 2>, 2> by_phase = {
          {{sum.re + difference.re, sum.im - difference.im},
           {sum.im + difference.im, difference.re - sum.re}}};
      for (Index i = 0; i < first.phases(); ++i) {
        for (Index j = 0; j < second.phases(); ++j)
          products(first.index(k, i), second.index(l, j)) =
              by_phase[static_cast<std::size_t>(i)][static_cast<std::size_t>(j)];
      }
      for (Series& series : both) series = times_variable(series, second, length);
    }
    for (Series& series : rows) series = times_variable(series, first, length);
  }
}

}  // namespace

ElementSpace::ElementSpace(const WaveSpace& waves, const Mpfr& length, int degree)
    // The nodal errors are of order 2p - 2, and two integrations add two terms.
    : waves_(waves), length_(length), degree_(degree), terms_(2 * degree + 4) {
  std::vector<Family> fast;
  for (const Family& family : waves.families()) {
    if (!resolves(family)) fast.push_back(family);
    if (resolves(family)) terms_ = std::max(terms_, terms_needed(family, length, degree) + 2);
  }
  basis_ = Dense(rows(), waves.size());
  metric_ = Dense(rows(), rows());
  // A wave that turns without decaying also needs the bits of its angle.
  long extra_bits = fast.empty() ? 0 : lost_bits_per_term * terms_;
  for (const Family& family : fast) {
    if (abs(family.rate) * length < Precision::bits())
      extra_bits += exponent_of(Mpfr(family.frequency * length + 1));
  }
  const auto guard = Precision::from_bits(Precision::bits() + extra_bits);
  for (Index n = 0; n < terms_; ++n) metric_(n, n) = length / (2 * n + 1);
  for (const Family& family : waves.families()) {
    // A resolved family leaves two terms free for the integrations.
    const Index kept = resolves(family) ? terms_ - 2 : terms_;
    Series series = exponential_series(exponents_of(family, length), kept + family.degree + 1);
    for (Index k = 0; k <= family.degree; ++k) {
      for (Index phase = 0; phase < family.phases(); ++phase) {
        const Index column = family.index(k, phase);
        for (Index n = 0; n < kept; ++n) {
          const Complex& term = series[static_cast<std::size_t>(n)];
          basis_(n, column) = phase == 0 ? term.re : term.im;
        }
        if (!resolves(family)) basis_(terms_ + column, column) = 1;
      }
      series = times_variable(series, family, length);
    }
  }
  if (fast.empty()) return;
  // What a series leaves is orthogonal to it.
  Dense leftovers(waves.size(), waves.size());
  const Dense held = products(basis_, basis_);
  for (const Family& first : fast) {
    for (const Family& second : fast) {
      write_products(leftovers, first, second, length);
      leftovers.block(first.first, second.first, first.size(), second.size()) -=
          held.block(first.first, second.first, first.size(), second.size());
    }
  }
  metric_.bottomRightCorner(waves.size(), waves.size()) = leftovers;
}

bool ElementSpace::resolves(const Family& family) const {
  return length_ * hypot(family.rate, family.frequency) <= resolved_change;
}

WithDerivatives ElementSpace::whole(const Dense& amplitudes) const {
  const Dense derivative = waves_.derivative();
  const Dense slopes = times(derivative, amplitudes);
  return {times(basis_, amplitudes), times(basis_, slopes),
          times(basis_, times(derivative, slopes))};
}

WithDerivatives ElementSpace::interpolation_error(const Dense& amplitudes) const {
  Dense slow = amplitudes;
  for (const Family& family : waves_.families()) {
    if (!resolves(family)) slow.middleRows(family.first, family.size()).setZero();
  }
  // The second derivative loses its terms up to degree p - 2. For a resolved wave the rest follows
  // by integration, without any cancellation.
  WithDerivatives error;
  error[2] = whole(slow)[2];
  error[2].topRows(degree_ - 1).setZero();
  error[1] = integrated(error[2]);
  error[0] = integrated(error[1]);

  const Dense fast = amplitudes - slow;
  const WithDerivatives function = whole(fast);
  const Dense at_left = basis_at(0, length_);
  WithDerivatives interpolant;
  interpolant[2] = function[2];
  interpolant[2].bottomRows(rows() - (degree_ - 1)).setZero();
  interpolant[1] = integrated(interpolant[2]);
  interpolant[1].row(0) += times(at_left, times(waves_.derivative(), fast));
  interpolant[0] = integrated(interpolant[1]);
  interpolant[0].row(0) += times(at_left, fast);
  for (std::size_t order = 0; order < error.size(); ++order)
    error[order] += function[order] - interpolant[order];
  return error;
}

WithDerivatives ElementSpace::shapes() const {
  const Basis<Mpfr> basis(degree_);
  const Mpfr half = length_ / 2;
  WithDerivatives shapes;
  shapes.fill(Dense(rows(), degree_ + 1));
  for (std::size_t m = 0; m < basis.size(); ++m) {
    const auto column = static_cast<Index>(m);
    const Mpfr scale = m == 1 || m == 3 ? half : Mpfr(1);
    std::vector<Mpfr> series(basis.size());
    for (const auto& [k, term] : basis.values[m])
      shapes[0](static_cast<Index>(k), column) = series[k] = scale * term;
    series = legendre_derivative(series);
    for (std::size_t k = 0; k < series.size(); ++k)
      shapes[1](static_cast<Index>(k), column) = series[k] / half;
    for (const auto& [k, term] : basis.seconds[m])
      shapes[2](static_cast<Index>(k), column) = scale * term / (half * half);
  }
  return shapes;
}

Dense ElementSpace::products(const Dense& first, const Dense& second) const {
  return times(first.transpose(), times(metric_, second));
}

Dense ElementSpace::sampling() const {
  std::vector<std::pair<Mpfr, Mpfr>> points = {{0, length_}, {length_, 0}};
  const Index count = samples_per_degree * degree_;
  for (Index i = 1; i < count; ++i)
    points.emplace_back(length_ * i / count, length_ * (count - i) / count);
  for (const Family& family : waves_.families()) {
    for (Index i = 1; i <= samples_per_decay * sampled_decays && !resolves(family); ++i) {
      const Mpfr depth = i / (samples_per_decay * hypot(family.rate, family.frequency));
      points.emplace_back(depth, length_ - depth);
      if (family.starts_right()) std::swap(points.back().first, points.back().second);
    }
  }
  Dense map(std::ssize(points), rows());
  for (Index i = 0; i < map.rows(); ++i) {
    const auto& [from_left, from_right] = points[static_cast<std::size_t>(i)];
    const Mpfr t = (from_left - from_right) / length_;
    map(i, 0) = 1;
    map(i, 1) = t;
    for (Index n = 1; n + 1 < terms_; ++n)
      map(i, n + 1) = ((2 * n + 1) * t * map(i, n) - n * map(i, n - 1)) / (n + 1);
    map.row(i).tail(waves_.size()) =
        basis_at(from_left, from_right) - times(map.block(i, 0, 1, terms_), basis_.topRows(terms_));
  }
  return map;
}

Dense ElementSpace::integrated(const Dense& functions) const {
  Dense integrals(rows(), functions.cols());
  for (Index j = 0; j < functions.cols(); ++j) {
    for (Index n = 0; n + 1 < terms_; ++n) {
      const Mpfr term = functions(n, j) * length_ / (4 * n + 2);
      integrals(n + 1, j) += term;
      integrals(std::max<Index>(n - 1, 0), j) += n == 0 ? term : Mpfr(-term);
    }
  }
  return integrals;
}

Dense ElementSpace::basis_at(const Mpfr& from_left, const Mpfr& from_right) const {
  Dense values(1, waves_.size());
  for (const Family& family : waves_.families()) {
    const Mpfr s = family.starts_right() ? Mpfr(-from_right) : from_left;
    Complex value = exponential(s * Complex{family.rate, family.frequency});
    for (Index k = 0; k <= family.degree; ++k, value = s * value) {
      values(0, family.index(k, 0)) = value.re;
      if (family.phases() == 2) values(0, family.index(k, 1)) = value.im;
    }
  }
  return values;
}

}  // namespace balfem::detail
