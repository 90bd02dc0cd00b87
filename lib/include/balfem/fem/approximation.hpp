/// @file
/// Splines that approximate a known solution: the paper's interpolant, its pair (u~, v~), and the
/// best approximation.
#pragma once

#include "balfem/fem/errors.hpp"
#include "balfem/fem/solve.hpp"

namespace balfem {

/// (I u, I v) of Lemma 4: values and slopes match at the nodes, and on each element the second
/// derivative is the L2 projection of the exact one.
template <class Real>
Solution<Real> interpolant(const ExactSolution<Real>& exact, const Mesh<Real>& mesh, int degree);

/// (u~, v~) of Lemmas 5 and 6: the interpolant of the regular part on the coarse elements; in a
/// layer, that of the solution, less the cubic that takes out the layer part at the transition
/// point.
template <class Real>
Solution<Real> layer_interpolant(const ExactSolution<Real>& exact,
                                 const ExactSolution<Real>& regular, const Mesh<Real>& mesh,
                                 int degree);

/// The pair with the model's end data that is closest to the solution in the balanced norm.
template <class Real>
Solution<Real> best_approximation(const ExactSolution<Real>& exact, const Mesh<Real>& mesh,
                                  int degree);

template <class Real>
struct InterpolationErrors {
  std::array<Real, 3> derivatives{};  ///< ||(u - I u)^(k)|| for k = 0, 1, 2
  /// The norm of the projection of (u - I u)'' onto degree p - 2, which Lemma 4 makes zero.
  Real moments{};
};

template <class Real>
InterpolationErrors<Real> interpolation_errors(const ExactSolution<Real>& exact,
                                               const Mesh<Real>& mesh, int degree);

/// The share of f, in L2, that polynomials of the degree on the mesh miss.
template <class Real>
Real unresolved_load(const Model<Real>& model, const Mesh<Real>& mesh, int degree);

namespace detail {

template <class Real>
NodeValues<Real> scaled_values(const ExactSolution<Real>& exact, const Position<Real>& x) {
  const Derivatives<Real>& g = exact.data();
  return {g[0][0](x), g[0][1](x), g[1][0](x), g[1][1](x)};
}

/// Writes the interpolant's coefficients for the elements of a region.
template <class Real>
void interpolate(const ExactSolution<Real>& exact, const Mesh<Real>& mesh, Region region,
                 Coefficients<Real>& out) {
  const std::size_t count = out.bubbles.size() / mesh.size();
  std::array projectors = {Projector<Real>(exact.data()[0][2]),
                           Projector<Real>(exact.data()[1][2])};
  for (std::size_t e = 0; e < mesh.size(); ++e) {
    if (!is_in(region, mesh.data(), e)) continue;
    const Element<Real> element = mesh.element(e);
    out.nodes[e + element.start.piece()] = scaled_values(exact, element.start);
    out.nodes[e + element.start.piece() + 1] = scaled_values(exact, element.end);
    const Real half = element.length / (2 * exact.model().eps());
    for (std::size_t field = 0; field < 2 && count > 0; ++field) {
      const std::vector<Real>& series = projectors[field].project(element, count / 2 + 2);
      for (std::size_t k = 2; k < series.size(); ++k)
        out.bubbles[e * count + 2 * (k - 2) + field] = series[k] * half * half;
    }
  }
}

template <class Real>
Coefficients<Real> checked_zero(const ExactSolution<Real>& exact, const Mesh<Real>& mesh,
                                int degree) {
  Discretisation{.p = degree}.check();
  detail::require_same_lengths(mesh.data().lengths, exact.model().data().lengths);
  return Coefficients<Real>::zero(mesh.data(), degree);
}

}  // namespace detail

template <class Real>
Solution<Real> interpolant(const ExactSolution<Real>& exact, const Mesh<Real>& mesh, int degree) {
  auto coefficients = detail::checked_zero(exact, mesh, degree);
  detail::interpolate(exact, mesh, Region::all, coefficients);
  return Solution<Real>({exact.model(), mesh, degree, Form::balanced, std::move(coefficients)});
}

template <class Real>
Solution<Real> layer_interpolant(const ExactSolution<Real>& exact,
                                 const ExactSolution<Real>& regular, const Mesh<Real>& mesh,
                                 int degree) {
  detail::require_same_pieces(exact.model().data().scaled, regular.model().data().scaled);
  auto coefficients = detail::checked_zero(exact, mesh, degree);
  detail::interpolate(regular, mesh, Region::coarse, coefficients);
  detail::interpolate(exact, mesh, Region::fine, coefficients);
  for (const detail::LayerRegion& layer : mesh.data().layers) {
    const auto node = [&](std::size_t i) {
      return i < layer.count ? mesh.element(layer.first + i).start
                             : mesh.element(layer.first + i - 1).end;
    };
    const auto offset = [&](std::size_t i) {
      return Real(detail::distance<Real>({layer.side, Real(0)}, node(i),
                                         mesh.data().lengths[layer.side / 2]) /
                  exact.model().eps());
    };
    const std::size_t transition = layer.side % 2 == 0 ? layer.count : 0;
    const auto whole = detail::scaled_values(exact, node(transition));
    const auto smooth = detail::scaled_values(regular, node(transition));
    const Real tau = offset(transition);
    for (std::size_t i = 0; i <= layer.count; ++i) {
      const Real s = offset(i) / tau;
      detail::NodeValues<Real>& values = coefficients.nodes[layer.first + layer.side / 2 + i];
      for (std::size_t j = 0; j < 4; j += 2) {
        // chi_1 = s^2 (3 - 2 s) carries the value at the transition point, chi_0 = tau s^2 (s - 1)
        // the slope.
        const Real value = whole[j] - smooth[j];
        const Real slope = whole[j + 1] - smooth[j + 1];
        values[j] -= s * s * (value * (3 - 2 * s) + slope * tau * (s - 1));
        values[j + 1] -= s * (value * 6 * (1 - s) / tau + slope * (3 * s - 2));
      }
      if (i == transition) values = smooth;
    }
  }
  return Solution<Real>({exact.model(), mesh, degree, Form::balanced, std::move(coefficients)});
}

template <class Real>
Solution<Real> best_approximation(const ExactSolution<Real>& exact, const Mesh<Real>& mesh,
                                  int degree) {
  detail::checked_zero(exact, mesh, degree);
  const detail::ModelData<Real>& model = exact.model().data();
  const detail::Derivatives<Real>& g = exact.data();
  if (!model.scaled.is_basic()) {
    detail::GeneralSystem<Real> system(model, degree, Form::balanced,
                                       detail::balanced_product(model.eps));
    system.loads = {{g[0][0], model.eps, detail::symbol_u},
                    {g[0][2], Real(1), detail::symbol_u_xixi},
                    {g[1][0], Real(1), detail::symbol_m},
                    {g[1][2], Real(1), detail::symbol_m_xixi}};
    return Solution<Real>(
        {exact.model(), mesh, degree, Form::balanced, detail::solve_general(system, mesh)});
  }
  detail::System<Real> system = detail::make_system(model, degree, Form::balanced, Real(1));
  system.factors = detail::balanced_product(model.eps).factors();
  system.loads = {{g[0].data(), model.eps, 0, false},
                  {&g[0][2], Real(1), 0, true},
                  {g[1].data(), Real(1), 1, false},
                  {&g[1][2], Real(1), 1, true}};
  return Solution<Real>({exact.model(), mesh, degree, Form::balanced,
                         detail::Elimination<Real>(system, mesh).solve()});
}

template <class Real>
InterpolationErrors<Real> interpolation_errors(const ExactSolution<Real>& exact,
                                               const Mesh<Real>& mesh, int degree) {
  using std::sqrt;
  const Real& eps = exact.model().eps();
  const Solution<Real> spline = interpolant(exact, mesh, degree);
  detail::Legendre<Real> legendre;
  InterpolationErrors<Real> result;
  Real unit = 1;
  for (std::size_t order = 0; order < 3; ++order, unit /= eps) {
    detail::Projector<Real> projector(exact.data()[0][order]);
    Real square = 0;
    Real moments = 0;
    for (std::size_t e = 0; e < mesh.size(); ++e) {
      const Element<Real> element = mesh.element(e);
      std::vector<Real> series = spline.data().series(e, 0);
      for (std::size_t k = 0; k < order; ++k) {
        series = detail::legendre_derivative(series);
        for (Real& term : series) term *= 2 * eps / element.length;
      }
      square += detail::square_distance(projector, legendre, element, series);
      if (order < 2) continue;
      detail::subtract(series, projector.project(element, series.size()));
      moments += legendre.square_integral(series) * element.length / 2;
    }
    result.derivatives[order] = sqrt(square) * unit;
    result.moments = sqrt(moments) * unit;
  }
  return result;
}

template <class Real>
Real unresolved_load(const Model<Real>& model, const Mesh<Real>& mesh, int degree) {
  using std::sqrt;
  Discretisation{.p = degree}.check();
  detail::require_same_lengths(mesh.data().lengths, model.lengths());
  detail::Projector<Real> projector(model.data().f);
  detail::Legendre<Real> legendre;
  Real missed = 0;
  Real caught = 0;
  for (std::size_t e = 0; e < mesh.size(); ++e) {
    const Element<Real> element = mesh.element(e);
    const std::vector<Real> series =
        projector.project(element, static_cast<std::size_t>(degree) + 1);
    missed += detail::square_distance(projector, legendre, element, series);
    caught += legendre.square_integral(series) * element.length / 2;
  }
  return missed > 0 ? Real(sqrt(missed / (caught + missed))) : missed;
}

#define BALFEM_DETAIL_APPROXIMATION(prefix, Real)                                                  \
  prefix template InterpolationErrors<Real> interpolation_errors(const ExactSolution<Real>&,       \
                                                                 const Mesh<Real>&, int);          \
  prefix template Real unresolved_load(const Model<Real>&, const Mesh<Real>&, int);                \
  prefix template Solution<Real> interpolant(const ExactSolution<Real>&, const Mesh<Real>&, int);  \
  prefix template Solution<Real> layer_interpolant(                                                \
      const ExactSolution<Real>&, const ExactSolution<Real>&, const Mesh<Real>&, int);             \
  prefix template Solution<Real> best_approximation(const ExactSolution<Real>&, const Mesh<Real>&, \
                                                    int);
BALFEM_DETAIL_FOR_EACH_SCALAR(BALFEM_DETAIL_APPROXIMATION, extern)

}  // namespace balfem
