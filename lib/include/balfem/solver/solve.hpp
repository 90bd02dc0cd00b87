/// @file
/// Solves a problem by the balanced or the standard finite element method.
#pragma once

#include "balfem/mesh/make_mesh.hpp"
#include "balfem/solver/cyclic_reduction.hpp"
#include "balfem/solver/elimination.hpp"
#include "balfem/solver/solution.hpp"

namespace balfem {

/// The Galerkin solution on a given mesh of this model; of the discretisation, only p, lambda and
/// the form count. Loads and coefficients are integrated to working precision.
/// @throws InputError if the system is singular or beyond the memory limit
template <class Real>
Solution<Real> solve(const Model<Real>& model, Mesh<Real> mesh,
                     const Discretisation& discretisation) {
  discretisation.check();
  const detail::ModelData<Real>& data = model.data();
  data.require_precision();
  if (mesh.data().lengths != data.lengths)
    throw InputError("the mesh belongs to a problem with other breakpoints");
  const Real lambda = discretisation.lambda_at(data.layout.problem.eps).template value<Real>();
  const detail::System<Real> system =
      detail::make_system(data, discretisation.p, discretisation.form, lambda);
  detail::Coefficients<Real> coefficients =
      detail::CyclicReduction<Real>::applies(data, mesh)
          ? detail::CyclicReduction<Real>(system, mesh).solve()
          : detail::Elimination<Real>(system, mesh).solve();
  // An overflow anywhere spreads to the first node.
  for (const Real& value : coefficients.nodes[1]) {
    if (!detail::is_finite(value)) detail::throw_singular();
  }
  return Solution<Real>(
      {model, std::move(mesh), discretisation.p, discretisation.form, std::move(coefficients)});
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

#define BALFEM_DETAIL_SOLVE(prefix, Real)          \
  prefix template class detail::Elimination<Real>; \
  prefix template class Solution<Real>;            \
  prefix template Solution<Real> solve(const Model<Real>&, Mesh<Real>, const Discretisation&);
BALFEM_DETAIL_FOR_EACH_SCALAR(BALFEM_DETAIL_SOLVE, extern)

}  // namespace balfem
