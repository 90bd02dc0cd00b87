/// @file
/// Errors of a discrete solution: the terms of the balanced norm, and maxima.
#pragma once

#include <bit>

#include "balfem/analysis/exact_solution.hpp"

namespace balfem {

/// The balanced norm of a pair (e, d) and its terms. The standard form has no v_h of its own: its v
/// and v2 are zero, and its balanced norm has two terms.
template <class T>
struct Norms {
  T u{};         ///< ||e||
  T u2{};        ///< eps^(3/2) ||e''||
  T v{};         ///< ||d||
  T v2{};        ///< eps^2 ||d''||
  T balanced{};  ///< the root of the sum of their squares
};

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

namespace detail {

/// From the integrals over x of the squares of u, u_xixi, w and w_xixi.
template <class T>
Norms<T> norms_from_squares(std::array<T, 4> squares, const T& eps) {
  for (std::size_t i = 1; i < 4; ++i) squares[i] /= eps;
  return {sqrt(squares[0]), sqrt(squares[1]), sqrt(squares[2]), sqrt(squares[3]),
          sqrt(T(squares[0] + squares[1] + squares[2] + squares[3]))};
}

template <class Real>
void subtract(std::vector<Real>& from, const std::vector<Real>& series) {
  if (from.size() < series.size()) from.resize(series.size(), Real(0));
  for (std::size_t k = 0; k < series.size(); ++k) add_signed(from[k], series[k], true);
}

/// Calls visit(cell, the Legendre series of g - series on it) for each cell of an element.
template <class Real, class Visit>
void for_each_difference(Projector<Real>& g, Legendre<Real>& legendre, const Element<Real>& element,
                         const std::vector<Real>& series, const Visit& visit,
                         const WantedTerms& terms = {}) {
  g.for_each_cell(
      element,
      [&](const Cell<Real>& cell, std::vector<Real>& difference) {
        if (cell.whole) {
          subtract(difference, series);
        } else {
          subtract(difference, legendre.restrict(series, cell.centre, cell.radius));
        }
        visit(cell, difference);
      },
      terms);
}

/// The integral of (g - series)^2 over an element.
template <class Real>
Real square_distance(Projector<Real>& g, Legendre<Real>& legendre, const Element<Real>& element,
                     const std::vector<Real>& series) {
  Real sum = 0;
  for_each_difference(g, legendre, element, series,
                      [&](const Cell<Real>& cell, const std::vector<Real>& difference) {
                        Real square = legendre.square_integral(difference);
                        add_signed(square, cell.rest, false);
                        add_product(sum, square, cell.radius);
                      },
                      {series.size(), true});
  return product(sum, element.length) / 2;
}

template <class Real>
bool is_in(Region region, const MeshData<Real>& mesh, std::size_t element) {
  if (region == Region::all) return true;
  const bool fine = std::ranges::any_of(mesh.layers, [&](const LayerRegion& layer) {
    return element >= layer.first && element < layer.first + layer.count;
  });
  return fine == (region == Region::fine);
}

/// Raises `maximum` to the largest |series| on [-1, 1], if it may be larger.
template <class Real>
void raise_to_maximum(Real& maximum, const std::vector<Real>& series, int degree) {
  Real bound = 0;
  for (const Real& term : series) bound += abs(term);
  if (bound <= maximum) return;
  const auto level = static_cast<int>(std::bit_width(2U * static_cast<unsigned>(degree) - 1));
  maximum = sampled_maximum([&](const Real& t) { return Real(abs(legendre_value(series, t))); },
                            level, 24, maximum);
}

}  // namespace detail

template <class Real>
Norms<Real> errors(const Solution<Real>& solution, const ExactSolution<Real>& exact,
                   Region region) {
  detail::require_same_pieces(solution.model().data().layout, exact.model().data().layout);
  const Real& eps = solution.model().eps();
  detail::Legendre<Real> legendre;
  std::array<Real, 4> squares{};
  std::vector<detail::Projector<Real>> projectors;
  for (std::size_t i = 0; i < (solution.form() == Form::balanced ? 4U : 2U); ++i)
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
  detail::require_same_pieces(first.model().data().layout, second.model().data().layout);
  const auto same_zone = [](const auto& a, const auto& b) {
    return a.count == b.count && a.h == b.h;
  };
  if (!std::ranges::equal(first.mesh().data().zones, second.mesh().data().zones, same_zone))
    throw InputError("the two solutions are on different meshes");
  const Real& eps = first.model().eps();
  const bool with_v = first.form() == Form::balanced && second.form() == Form::balanced;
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
  detail::require_same_pieces(solution.model().data().layout, exact.model().data().layout);
  detail::Legendre<Real> legendre;
  std::array<Real, 2> anywhere{};
  std::array<Real, 2> nodal{};
  for (std::size_t field = 0; field < (solution.form() == Form::balanced ? 2U : 1U); ++field) {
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

#define BALFEM_DETAIL_ERRORS(prefix, Real)                                                       \
  prefix template Norms<Real> errors(const Solution<Real>&, const ExactSolution<Real>&, Region); \
  prefix template Norms<Real> distance(const Solution<Real>&, const Solution<Real>&);            \
  prefix template MaximumErrors<Real> maximum_errors(const Solution<Real>&,                      \
                                                     const ExactSolution<Real>&);
BALFEM_DETAIL_FOR_EACH_SCALAR(BALFEM_DETAIL_ERRORS, extern)

}  // namespace balfem
