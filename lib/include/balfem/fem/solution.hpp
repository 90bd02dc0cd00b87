/// @file
/// Solution: a pair (u_h, v_h) of C1 splines on a mesh.
#pragma once

#include <memory>

#include "balfem/detail/solver/system.hpp"

namespace balfem {

namespace detail {

template <class Real>
struct SolutionData {
  Model<Real> model;
  Mesh<Real> mesh;
  int degree;
  Form form;
  Coefficients<Real> coefficients;
  Basis<Real> basis{degree};

  /// As Basis::expand, on element e, which lies in the given piece and has that length in xi.
  void expand(std::size_t e, std::size_t piece, const Real& length, std::size_t field, bool second,
              std::vector<Real>& out) const {
    basis.expand(coefficients.nodes[e + piece], coefficients.nodes[e + piece + 1],
                 coefficients.bubbles.data() + e * basis.bubble_count(), length, field, second,
                 out);
  }

  [[nodiscard]] std::vector<Real> series(std::size_t e, std::size_t field,
                                         bool second = false) const {
    const Zone<Real>& zone = mesh.data().zone_of(e);
    std::vector<Real> result;
    expand(e, zone.start.piece(), zone.h / model.eps(), field, second, result);
    return result;
  }
};

}  // namespace detail

/// Copies share their data. With the standard form, v_h is eps^(3/2) a u_h'' element by element.
template <class Real>
class Solution {
 public:
  explicit Solution(detail::SolutionData<Real> data)
      : data_(std::make_shared<const detail::SolutionData<Real>>(std::move(data))) {}

  /// u, u', v and v' at x. Where v' jumps, at a ring, it is the limit from the right.
  /// @throws InputError if x is outside [0, 1], or if it straddles a ring: see Model::straddles
  [[nodiscard]] Fields<Real> at(const Expression& x) const { return at(model().locate(x)); }
  /// At a breakpoint, or a point that straddles one, the limit from the given side.
  [[nodiscard]] Fields<Real> at(const Expression& x, Limit limit) const {
    return at(model().locate(x, limit));
  }
  /// The same at a number. Within rounding of 1 or a breakpoint, only the other forms can tell
  /// points of a very thin layer apart.
  [[nodiscard]] Fields<Real> operator()(const Real& x) const {
    return at(Expression::exactly(to_mpfr(x)));
  }
  [[nodiscard]] Fields<Real> at(const Position<Real>& x) const;

  /// u_h'' at x, which jumps at the nodes.
  [[nodiscard]] Real curvature(const Expression& x) const { return curvature(model().locate(x)); }
  [[nodiscard]] Real curvature(const Position<Real>& x) const {
    const auto [element, t] = mesh().find(x);
    const Real half = mesh().data().zone_of(element).h / 2;
    return detail::legendre_value(data_->series(element, 0, true), t) / (half * half);
  }

  [[nodiscard]] const Model<Real>& model() const { return data_->model; }
  [[nodiscard]] const Mesh<Real>& mesh() const { return data_->mesh; }
  [[nodiscard]] int degree() const { return data_->degree; }
  [[nodiscard]] Form form() const { return data_->form; }

  /// For the library's own use.
  [[nodiscard]] const detail::SolutionData<Real>& data() const { return *data_; }

 private:
  std::shared_ptr<const detail::SolutionData<Real>> data_;
};

template <class Real>
Fields<Real> Solution<Real>::at(const Position<Real>& x) const {
  using detail::legendre_derivative;
  using detail::legendre_value;
  const detail::ModelData<Real>& problem = model().data();
  const auto [element, t] = mesh().find(x);
  const Real stretch = 2 * problem.eps / mesh().data().zone_of(element).h;
  detail::NodeValues<Real> scaled;
  if (t == 1 || t == -1) {
    scaled = data_->coefficients.nodes[element + x.piece() + (t == 1 ? 1 : 0)];
  } else {
    for (std::size_t field = 0; field < 2; ++field) {
      const std::vector<Real> series = data_->series(element, field);
      scaled[2 * field] = legendre_value(series, t);
      scaled[2 * field + 1] = legendre_value(legendre_derivative(series), t) * stretch;
    }
  }
  if (form() == Form::standard) {
    const std::vector<Real> second = data_->series(element, 0, true);
    const Real curvature = legendre_value(second, t) * stretch * stretch;
    const Position<Real> near = detail::from_nearer_anchor(x, problem.lengths[x.piece()]);
    const detail::Piecewise<Real>& stiffness = problem.weights[detail::weight_a];
    const Real a = stiffness(near);
    scaled[2] = a * curvature;
    scaled[3] = a * legendre_value(legendre_derivative(second), t) * stretch * stretch * stretch +
                problem.eps * stiffness.slope(near) * curvature;
  }
  const Fields<Real>& units = problem.units;
  return {scaled[0], scaled[1] * units.du, scaled[2] * units.v, scaled[3] * units.dv};
}

}  // namespace balfem
