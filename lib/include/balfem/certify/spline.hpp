/// @file
/// Spline: a discrete solution as exact binary numbers, whatever scalar computed it.
#pragma once

#include <array>
#include <vector>

#include "balfem/fem/solution.hpp"

namespace balfem {

/// Plain data, to store or to alter; whatever uses a Spline checks it first.
struct Spline {
  /// `count` equal elements, from the end of the last run, or the start of the piece, to `end`.
  struct Run {
    Position<Mpfr> end;
    std::size_t count;
  };

  int degree = 3;
  Form form = Form::balanced;
  std::vector<Run> runs;
  /// (u, eps u', sqrt(eps) v, eps^(3/2) v') at the nodes, piece by piece: a breakpoint comes twice.
  std::vector<std::array<Mpfr, 4>> nodes;
  /// For each element and k = 2 to degree - 2: the coefficient of the Legendre polynomial P_k(t) in
  /// the second derivative by t of u, then of sqrt(eps) v; t runs from -1 to 1 over the element.
  std::vector<Mpfr> bubbles;
};

namespace detail {

template <class Real>
std::vector<Spline::Run> runs_of(const Mesh<Real>& mesh) {
  std::vector<Spline::Run> runs;
  for (const Zone<Real>& zone : mesh.data().zones)
    runs.push_back({{zone.end.side, to_mpfr(zone.end.offset)}, zone.count});
  return runs;
}

/// @throws InputError unless the sizes agree with each other and with the number of pieces
void check_shape(const Spline& spline, std::size_t pieces);

}  // namespace detail

/// The solution without any rounding.
template <class Real>
Spline to_spline(const Solution<Real>& solution) {
  const detail::Coefficients<Real>& coefficients = solution.data().coefficients;
  detail::require_memory<Mpfr>(4 * coefficients.nodes.size() + coefficients.bubbles.size());
  Spline spline{solution.degree(), solution.form(), detail::runs_of(solution.mesh()), {}, {}};
  for (const auto& node : coefficients.nodes)
    spline.nodes.push_back(
        {to_mpfr(node[0]), to_mpfr(node[1]), to_mpfr(node[2]), to_mpfr(node[3])});
  for (const Real& bubble : coefficients.bubbles) spline.bubbles.push_back(to_mpfr(bubble));
  return spline;
}

/// The spline rounded to Real, as a solution of the model.
/// @throws InputError if it does not fit the model
template <class Real>
Solution<Real> to_solution(const Model<Real>& model, const Spline& spline) {
  detail::check_shape(spline, model.data().lengths.size());
  detail::MeshData<Real> mesh{model.data().lengths};
  for (const Spline::Run& run : spline.runs)
    mesh.extend({run.end.side, from_mpfr<Real>(run.end.offset)}, run.count);
  auto coefficients = detail::Coefficients<Real>::zero(mesh, spline.degree);
  for (std::size_t i = 0; i < 4 * spline.nodes.size(); ++i)
    coefficients.nodes[i / 4][i % 4] = from_mpfr<Real>(spline.nodes[i / 4][i % 4]);
  std::ranges::transform(spline.bubbles, coefficients.bubbles.begin(), from_mpfr<Real>);
  return Solution<Real>(
      {model, Mesh<Real>(std::move(mesh)), spline.degree, spline.form, std::move(coefficients)});
}

}  // namespace balfem
