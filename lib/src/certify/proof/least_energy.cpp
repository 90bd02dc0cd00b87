// The names are those of proofs-notes/general-bound.md.
#include "least_energy.hpp"

#include "balfem/detail/element/basis.hpp"
#include "model_algebra.hpp"

namespace balfem::detail {
namespace {

/// Of Legendre polynomials.
using Series = std::vector<Ball>;

Bounds range_between(const Minorant& g) {
  const Ball range = range_of({g, {}});
  return {lower_end(range), upper_end(range)};
}

void add_series(Series& sum, const Series& term, const Ball& factor) {
  sum.resize(std::max(sum.size(), term.size()));
  for (std::size_t k = 0; k < term.size(); ++k) add_product(sum[k], factor, term[k]);
}

/// One of them; the constant does not matter.
Series antiderivative(const Series& series) {
  Series result(series.size() + 1);
  for (std::size_t k = 0; k < series.size(); ++k) {
    const Ball share = series[k] / static_cast<long>(2 * k + 1);
    result[k + 1] += share;
    if (k > 0) result[k - 1] -= share;
  }
  return result;
}

/// Bounds the energy of one cell that is no longer than a layer.
class ShortCell {
 public:
  ShortCell(const Operator<Minorant>& op, const Ball& length, int degree)
      : length_(length),
        half_(length / 2),
        first_rest_(static_cast<std::size_t>(degree) - 1),
        basis_(degree) {
    // In t, the energy is half^-3 times the integral of A e''^2 + B e'^2 + C e^2.
    const Ball square = half_ * half_;
    weights_ = {(4 * square * square * TaylorModel{op.c, {}}).coefficients,
                (square * TaylorModel{op.b, {}}).coefficients, op.a};
  }

  std::optional<QuadraticForm> least_energy() {
    const Ball kappa = energy_of_rest();
    if (!(kappa > 0)) return std::nullopt;
    std::vector<Shape> shapes;
    shapes.reserve(basis_.size());
    for (std::size_t i = 0; i < basis_.size(); ++i) shapes.push_back(shape(i));
    QuadraticForm form(shapes.size(), std::vector<Ball>(shapes.size()));
    for (std::size_t i = 0; i < shapes.size(); ++i) {
      for (std::size_t j = 0; j <= i; ++j) {
        Ball energy = -product_from(first_rest_, shapes[i].g, shapes[j].g) / kappa;
        for (std::size_t order = 0; order < weights_.size(); ++order)
          energy += product_from(0, shapes[i].weighted[order], shapes[j].derivatives[order]);
        form[i][j] = form[j][i] = energy / (half_ * half_ * half_);
      }
    }
    return minimised(std::move(form), 4);
  }

 private:
  /// A polynomial y of the basis.
  struct Shape {
    std::array<Series, 3> derivatives;
    std::array<Series, 3> weighted;  ///< C y, B y' and A y''
    Series g;                        ///< the energy product of y and a rest z is that of g and z''
  };

  /// At most the energy of a rest z over the integral of z''^2.
  [[nodiscard]] Ball energy_of_rest() const {
    const auto n = static_cast<long>(first_rest_);
    const Ball slope = Ball(2) / (2 * n - 1);
    const Ball value = slope * 2 / (2 * n - 3);
    return range_between(weights_[2]).low + slope * slope * min(range_between(weights_[1]).low, 0) +
           value * value * min(range_between(weights_[0]).low, 0);
  }

  /// The four Hermite cubics, then the bubbles.
  Shape shape(std::size_t i) {
    NodeLimits<Ball> ends;
    std::vector<Ball> bubbles(basis_.bubble_count());
    (i < 4 ? ends[i / 2][i % 2] : bubbles[2 * (i - 4)]) = 1;
    Shape y;
    basis_.expand(ends[0], ends[1], bubbles.data(), length_, 0, false, y.derivatives[0]);
    for (std::size_t order = 0; order < weights_.size(); ++order) {
      if (order > 0) y.derivatives[order] = legendre_derivative(y.derivatives[order - 1]);
      for (std::size_t k = weights_[order].size(); k-- > 0;) {
        if (!y.weighted[order].empty())
          y.weighted[order] = legendre_.times_linear(y.weighted[order], 0, 1);
        add_series(y.weighted[order], y.derivatives[order], weights_[order][k]);
      }
      y.g = antiderivative(y.g);
      add_series(y.g, y.weighted[order], order == 1 ? -1 : 1);
    }
    return y;
  }

  /// The integral of the product of two series, without their terms below `first`.
  Ball product_from(std::size_t first, const Series& x, const Series& y) {
    Ball sum;
    for (std::size_t k = first; k < std::min(x.size(), y.size()); ++k)
      add_product(sum, x[k] * legendre_.norm(k), y[k]);
    return sum;
  }

  Ball length_;
  Ball half_;
  std::size_t first_rest_;  ///< n
  Basis<Ball> basis_;
  Legendre<Ball> legendre_;
  std::array<Minorant, 3> weights_;  ///< C, B and A
};

/// The form of two such cells in a row.
std::optional<QuadraticForm> doubled(const QuadraticForm& cell) {
  // The middle node comes last.
  constexpr std::array<std::array<std::size_t, 4>, 2> places = {{{0, 1, 4, 5}, {4, 5, 2, 3}}};
  QuadraticForm both(6, std::vector<Ball>(6));
  for (const auto& place : places) {
    for (std::size_t i = 0; i < place.size(); ++i) {
      for (std::size_t j = 0; j < place.size(); ++j) both[place[i]][place[j]] += cell[i][j];
    }
  }
  return minimised(std::move(both), 4);
}

/// A form below this one in which the two ends are not coupled, if that loses only roundings.
std::optional<QuadraticForm> uncoupled(QuadraticForm cell) {
  for (std::size_t i = 2; i < 4; ++i) {
    for (std::size_t j = 0; j < 2; ++j) {
      if (!(ldexp(cell[i][j] * cell[i][j], 2 * Precision::bits()) < cell[i][i] * cell[j][j]))
        return std::nullopt;
      cell[i][j] = Ball().widen(cell[i][j]);
    }
  }
  return minimised(std::move(cell), 4);
}

}  // namespace

std::optional<QuadraticForm> minimised(QuadraticForm form, std::size_t kept) {
  for (std::size_t k = form.size(); k-- > kept;) {
    if (!(form[k][k] > 0)) return std::nullopt;
    for (std::size_t i = 0; i < k; ++i) {
      const Ball factor = -form[k][i] / form[k][k];
      for (std::size_t j = 0; j <= i; ++j) add_product(form[i][j], factor, form[k][j]);
    }
  }
  // The radii go to the diagonal, as 2 |x y| <= w x^2 + y^2 / w. So they never pile up.
  QuadraticForm exact(kept, std::vector<Ball>(kept));
  const auto scale = [&](std::size_t i) {
    return is_zero(form[i][i]) ? 0 : exponent_of(form[i][i]) / 2;
  };
  for (std::size_t i = 0; i < kept; ++i) {
    Ball diagonal = form[i][i];
    for (std::size_t j = 0; j < kept; ++j) {
      if (j == i) continue;
      const Ball& entry = form[std::max(i, j)][std::min(i, j)];
      exact[i][j] = midpoint_of(entry);
      diagonal -= ldexp(radius_of(entry), scale(i) - scale(j));
    }
    if (!diagonal.is_finite()) return std::nullopt;
    exact[i][i] = lower_end(diagonal);
  }
  return exact;
}

std::optional<QuadraticForm> least_energy(const Operator<Minorant>& op, const Ball& length,
                                          int degree) {
  const Operator<Bounds> bounds =
      op.map([](const Minorant& g, const char* /*name*/) { return range_between(g); });
  if (!(bounds.a.low > 0) || !(length > 0)) return std::nullopt;
  const bool is_level = op.a.size() == 1 && op.b.size() == 1 && op.c.size() == 1;
  const long doublings =
      is_level ? std::max(0L, exponent_of(length * largest_root(bounds)) - 1) : 0;
  std::optional<QuadraticForm> form =
      ShortCell(op, ldexp(length, -doublings), degree).least_energy();
  for (long i = 0; i < doublings && form; ++i) {
    // Once the ends are not coupled, every further doubling gives the same.
    if (const std::optional<QuadraticForm> apart = uncoupled(*form)) return doubled(*apart);
    form = doubled(*form);
  }
  return form;
}

}  // namespace balfem::detail
