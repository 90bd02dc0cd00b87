/// @file
/// Discretisation: the choice of mesh, degree and variational form.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "balfem/problem/problem.hpp"

namespace balfem {

/// The Shishkin-type meshes put a layer's nodes at sigma * width * phi(s), for equally spaced s in
/// [0, 1], with phi(0) = 0 and phi(1) = ln N.
enum class MeshKind {
  shishkin,  ///< phi = s ln N
  uniform,
  bakhvalov_shishkin,  ///< phi = -ln(1 - (1 - 1/N) s)
  vulanovic,           ///< phi = s / (1 + 1/ln N - s)
  polynomial,          ///< phi = s^2 ln N
  generated,           ///< phi is Discretisation::generator
  bakhvalov,           ///< -sigma * width * ln(1 - t/q), continued by its tangent
  nodes                ///< Discretisation::nodes, each element cut into equal parts
};

/// The ends that get a layer mesh, which has two parts where the layer has two widths.
/// Breakpoints always get one on both sides.
enum class Layers { both, left, right };

enum class Form {
  balanced,      ///< the paper's; least_squares takes its place where it is not proved coercive
  standard,      ///< the energy form, which has no v_h of its own
  least_squares  ///< the paper's alpha = 4
};

/// The form that is used for a problem when this one is asked for. The balanced form is coercive if
/// c > 0, b >= 0 and no spring is negative.
/// @throws InputError if the problem is not well posed
Form usable_form(const Problem& problem, Form asked);

enum class Solver {
  structured,  ///< cyclic reduction or block elimination, whose round-off hardly grows with N
  lu           ///< Eigen's SparseLU on the assembled matrix, for double, Quad and Mpfr
};

struct Discretisation {
  /// Elements between consecutive breakpoints; for MeshKind::nodes, a multiple of the given
  /// elements.
  std::size_t N = 64;
  int p = 3;
  std::optional<Expression> lambda = {};  ///< default: max(4, 2 + 2 eps)
  std::optional<Expression> sigma = {};   ///< default: p + 1
  MeshKind mesh = MeshKind::shishkin;
  Layers layers = Layers::both;
  Form form = Form::balanced;
  Expression generator = {};           ///< phi, with x for s
  std::vector<Expression> nodes = {};  ///< increasing, from 0 to 1; breakpoints are added
  Solver solver = Solver::structured;

  /// @throws InputError unless the value is a positive number
  [[nodiscard]] Expression lambda_at(const Expression& eps) const;
  [[nodiscard]] Expression sigma_at(const Expression& eps) const;
  /// @throws InputError if N or p is beyond its limits
  void check() const;
};

}  // namespace balfem
