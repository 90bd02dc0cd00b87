/// @file
/// Solves a problem by the balanced or the standard finite element method.
#pragma once

#include "balfem/mesh/make_mesh.hpp"
#include "balfem/solver/cyclic_reduction.hpp"
#include "balfem/solver/elimination.hpp"
#include "balfem/solver/solution.hpp"

namespace balfem {

namespace detail {

/// solve(), in any precision.
template <class Real>
Solution<Real> galerkin_solution(const Model<Real>& model, Mesh<Real> mesh,
                                 const Discretisation& discretisation) {
  discretisation.check();
  const ModelData<Real>& data = model.data();
  if (mesh.data().lengths != data.lengths)
    throw InputError("the mesh belongs to a problem with other breakpoints");
  const Real lambda = discretisation.lambda_at(data.layout.problem.eps).template value<Real>();
  const System<Real> system = make_system(data, discretisation.p, discretisation.form, lambda);
  Coefficients<Real> coefficients = CyclicReduction<Real>::applies(data, mesh)
                                        ? CyclicReduction<Real>(system, mesh).solve()
                                        : Elimination<Real>(system, mesh).solve();
  // An overflow anywhere spreads to the first node.
  for (const Real& value : coefficients.nodes[1]) {
    if (!is_finite(value)) throw_singular();
  }
  return Solution<Real>(
      {model, std::move(mesh), discretisation.p, discretisation.form, std::move(coefficients)});
}

}  // namespace detail

/// The Galerkin solution on a given mesh of this model; of the discretisation, only p, lambda and
/// the form count. Loads and coefficients are integrated to working precision.
/// @throws InputError if the system is singular or beyond the memory limit
template <class Real>
Solution<Real> solve(const Model<Real>& model, Mesh<Real> mesh,
                     const Discretisation& discretisation) {
  model.data().require_precision();
  return detail::galerkin_solution(model, std::move(mesh), discretisation);
}

template <class Real>
Solution<Real> solve(const Model<Real>& model, const Discretisation& discretisation) {
  return solve(model, make_mesh(model, discretisation), discretisation);
}

/// For one solve, as in solve<Quad>(problem, {.N = 64, .p = 4}).
template <class Real>
Solution<Real> solve(const Problem& problem, const Discretisation& discretisation) {
  return solve(Model<Real>(problem), discretisation);
}

#define BALFEM_DETAIL_SOLVE(prefix, Real)                                                  \
  prefix template class detail::Elimination<Real>;                                         \
  prefix template class Solution<Real>;                                                    \
  prefix template Solution<Real> detail::galerkin_solution(const Model<Real>&, Mesh<Real>, \
                                                           const Discretisation&);
BALFEM_DETAIL_FOR_EACH_SCALAR(BALFEM_DETAIL_SOLVE, extern)

}  // namespace balfem
