// The balanced method as a textbook would code it: Gauss assembly, then Eigen's SparseLU. It shares
// no element code with the library, so it serves as its oracle and as its benchmark peer.
#pragma once

#include <functional>
#include <vector>

#include "balfem/fem/mesh.hpp"
#include "balfem/problem/problem.hpp"

namespace textbook {

/// Clamped at both ends.
template <class Real>
struct Problem {
  Real eps;
  Real lambda;
  std::function<Real(const Real&)> f, a, c;
  std::array<Real, 4> ends;  ///< u(0), u'(0), u(1), u'(1)
};

/// What Eigen takes as a triplet.
template <class Real>
struct Entry {
  int i;
  int j;
  Real x;

  [[nodiscard]] int row() const { return i; }
  [[nodiscard]] int col() const { return j; }
  [[nodiscard]] const Real& value() const { return x; }
};

template <class Real>
struct LinearSystem {
  std::vector<Entry<Real>> entries;  ///< those at one place add up
  std::vector<Real> load;
};

/// Unknowns: (u, u', v, v') at a node, then the next element's bubbles, and so on.
/// @param mesh of a problem without breakpoints
template <class Real>
LinearSystem<Real> assemble(const Problem<Real>& problem, const balfem::Mesh<Real>& mesh,
                            int degree, int gauss_points);

template <class Real>
std::vector<Real> sparse_lu(const LinearSystem<Real>& system);

/// The balanced error of cubics on the paper's example, from (u, u', v, v') at each node in turn.
template <class Real>
Real one_layer_error(const Real& eps, const balfem::Mesh<Real>& mesh, const std::vector<Real>& x,
                     int gauss_points);

/// The paper's example; with `tapered`, its load on the wall a = (1 - x/2)^3, c = 1 - x/2.
template <class Real>
Problem<Real> one_layer(const Real& eps, bool tapered);

}  // namespace textbook
