/// @file
/// Errors of a discrete solution: the terms of the balanced norm, and maxima.
#pragma once

#include "balfem/detail/fem/distances.hpp"
#include "balfem/fem/exact_solution.hpp"
#include "balfem/fem/norms.hpp"

namespace balfem {

template <class Real>
struct MaximumErrors {
  Real u{}, v{};  ///< over [0, 1]: the largest of over 4 p samples in each cell, refined
  Real u_nodal{}, v_nodal{};  ///< over the nodes
};

/// The fine elements of a layer-adapted mesh, the others, or both.
enum class Region { all, fine, coarse };

/// The norms of exact - solution, integrated to working precision.
template <class Real>
Norms<Real> errors(const Solution<Real>& solution, const ExactSolution<Real>& exact,
                   Region region = Region::all);

/// The norms of the pair itself.
template <class Real>
Norms<Real> norms(const ExactSolution<Real>& exact) {
  detail::MeshData<Real> mesh{exact.model().data().lengths};
  for (std::size_t piece = 0; piece < mesh.lengths.size(); ++piece)
    mesh.extend({2 * piece + 1, Real(0)});
  return errors(Solution<Real>({exact.model(), Mesh<Real>(mesh), 3, Form::balanced,
                                detail::Coefficients<Real>::zero(mesh, 3)}),
                exact);
}

/// The norms of the difference of two pairs on one mesh.
template <class Real>
Norms<Real> distance(const Solution<Real>& first, const Solution<Real>& second);

template <class Real>
MaximumErrors<Real> maximum_errors(const Solution<Real>& solution,
                                   const ExactSolution<Real>& exact);

/// eps^(1/2) ||(u - u_h)'|| and eps ||(v - v_h)'||, which are of order 1 for a layer. The second is
/// zero for the standard form.
template <class Real>
std::array<Real, 2> slope_errors(const Solution<Real>& solution, const ExactSolution<Real>& exact);

namespace detail {

template <class Real>
bool is_in(Region region, const MeshData<Real>& mesh, std::size_t element) {
  if (region == Region::all) return true;
  const bool fine = std::ranges::any_of(mesh.layers, [&](const LayerRegion& layer) {
    return element >= layer.first && element < layer.first + layer.count;
  });
  return fine == (region == Region::fine);
}

}  // namespace detail

template <class Real>
Norms<Real> errors(const Solution<Real>& solution, const ExactSolution<Real>& exact,
                   Region region) {
  detail::require_same_pieces(solution.model().data().scaled, exact.model().data().scaled);
  const Real& eps = solution.model().eps();
  detail::Legendre<Real> legendre;
  std::array<Real, 4> squares{};
  std::vector<detail::Projector<Real>> projectors;
  for (std::size_t i = 0; i < (solution.form() != Form::standard ? 4U : 2U); ++i)
    projectors.emplace_back(exact.data()[i / 2][i % 2 * 2]);
  const detail::MeshData<Real>& mesh = solution.mesh().data();
  Real h = 0;
  Real length = 0;
  Real stretch = 0;
  std::vector<Real> series;
  mesh.for_each_element([&](std::size_t e, const Element<Real>& element) {
    if (!detail::is_in(region, mesh, e)) return;
    if (element.length != h) {
      h = element.length;
      length = h / eps;
      stretch = 4 / (length * length);
    }
    for (std::size_t i = 0; i < projectors.size(); ++i) {
      solution.data().expand(e, element.start.piece(), length, i / 2, i % 2 == 1, series);
      for (std::size_t k = 0; k < series.size() && i % 2 == 1; ++k)
        series[k] = detail::product(series[k], stretch);
      squares[i] += detail::square_distance(projectors[i], legendre, element, series);
    }
  });
  return detail::norms_from_squares(squares, eps);
}

template <class Real>
Norms<Real> distance(const Solution<Real>& first, const Solution<Real>& second) {
  detail::require_same_pieces(first.model().data().scaled, second.model().data().scaled);
  const auto same_zone = [](const auto& a, const auto& b) {
    return a.count == b.count && a.h == b.h;
  };
  if (!std::ranges::equal(first.mesh().data().zones, second.mesh().data().zones, same_zone))
    throw InputError("the two solutions are on different meshes");
  const Real& eps = first.model().eps();
  const bool with_v = first.form() != Form::standard && second.form() != Form::standard;
  detail::Legendre<Real> legendre;
  std::array<Real, 4> squares{};
  for (std::size_t e = 0; e < first.mesh().size(); ++e) {
    const Real& h = first.mesh().data().zone_of(e).h;
    const Real stretch = 4 * eps / h * eps / h;
    for (std::size_t i = 0; i < (with_v ? 4U : 2U); ++i) {
      std::vector<Real> series = first.data().series(e, i / 2, i % 2 == 1);
      detail::subtract(series, second.data().series(e, i / 2, i % 2 == 1));
      for (std::size_t k = 0; k < series.size() && i % 2 == 1; ++k) series[k] *= stretch;
      squares[i] += legendre.square_integral(series) * h / 2;
    }
  }
  return detail::norms_from_squares(squares, eps);
}

template <class Real>
MaximumErrors<Real> maximum_errors(const Solution<Real>& solution,
                                   const ExactSolution<Real>& exact) {
  using std::abs;
  detail::require_same_pieces(solution.model().data().scaled, exact.model().data().scaled);
  detail::Legendre<Real> legendre;
  std::array<Real, 2> anywhere{};
  std::array<Real, 2> nodal{};
  for (std::size_t field = 0; field < (solution.form() != Form::standard ? 2U : 1U); ++field) {
    const detail::Piecewise<Real>& g = exact.data()[field][0];
    detail::Projector<Real> projector(g);
    for (std::size_t e = 0; e < solution.mesh().size(); ++e) {
      const Element<Real> element = solution.mesh().element(e);
      const auto* nodes = &solution.data().coefficients.nodes[e + element.start.piece()];
      if (e == 0) nodal[field] = abs(g(element.start) - nodes[0][2 * field]);
      detail::raise_to<Real>(nodal[field], abs(g(element.end) - nodes[1][2 * field]));
      detail::raise_to(anywhere[field], nodal[field]);
      detail::for_each_difference(projector, legendre, element, solution.data().series(e, field),
                                  [&](const auto& /*cell*/, const auto& difference) {
                                    detail::raise_to_maximum(anywhere[field], difference,
                                                             solution.degree());
                                  });
    }
  }
  const Real& unit = solution.model().data().units.v;
  return {anywhere[0], anywhere[1] * unit, nodal[0], nodal[1] * unit};
}

template <class Real>
std::array<Real, 2> slope_errors(const Solution<Real>& solution, const ExactSolution<Real>& exact) {
  using std::sqrt;
  detail::require_same_pieces(solution.model().data().scaled, exact.model().data().scaled);
  const Real& eps = solution.model().eps();
  detail::Legendre<Real> legendre;
  std::array<Real, 2> result{};
  for (std::size_t field = 0; field < (solution.form() != Form::standard ? 2U : 1U); ++field) {
    detail::Projector<Real> projector(exact.data()[field][1]);
    Real square = 0;
    for (std::size_t e = 0; e < solution.mesh().size(); ++e) {
      const Element<Real> element = solution.mesh().element(e);
      std::vector<Real> series = detail::legendre_derivative(solution.data().series(e, field));
      for (Real& term : series) term *= 2 * eps / element.length;
      square += detail::square_distance(projector, legendre, element, series);
    }
    result[field] = sqrt(square / eps);
  }
  return result;
}

#define BALFEM_DETAIL_ERRORS(prefix, Real)                                                       \
  prefix template std::array<Real, 2> slope_errors(const Solution<Real>&,                        \
                                                   const ExactSolution<Real>&);                  \
  prefix template Norms<Real> errors(const Solution<Real>&, const ExactSolution<Real>&, Region); \
  prefix template Norms<Real> distance(const Solution<Real>&, const Solution<Real>&);            \
  prefix template MaximumErrors<Real> maximum_errors(const Solution<Real>&,                      \
                                                     const ExactSolution<Real>&);
BALFEM_DETAIL_FOR_EACH_SCALAR(BALFEM_DETAIL_ERRORS, extern)

}  // namespace balfem
