/// @file
/// Solves a problem by the balanced or the standard finite element method.
#pragma once

#include "balfem/detail/solver/cyclic_reduction.hpp"
#include "balfem/detail/solver/elimination.hpp"
#include "balfem/fem/make_mesh.hpp"
#include "balfem/fem/solution.hpp"

namespace balfem {

namespace detail {

template <class Real>
System<Real> checked_system(const Model<Real>& model, const Mesh<Real>& mesh,
                            const Discretisation& discretisation) {
  discretisation.check();
  const ModelData<Real>& data = model.data();
  data.require_precision();
  detail::require_same_lengths(mesh.data().lengths, data.lengths);
  const Real lambda = discretisation.lambda_at(data.scaled.problem.eps).template value<Real>();
  return make_system(data, discretisation.p, discretisation.form, lambda);
}

/// Compiled for double, Quad and Mpfr only.
template <class Real>
Coefficients<Real> solve_by_lu(const System<Real>& system, const Mesh<Real>& mesh, Form form);

template <class Real>
Coefficients<Real> solve_system(const System<Real>& system, const Mesh<Real>& mesh,
                                const Discretisation& discretisation) {
  if (discretisation.solver == Solver::structured) {
    return CyclicReduction<Real>::applies(system, mesh)
               ? CyclicReduction<Real>(system, mesh).solve()
               : Elimination<Real>(system, mesh).solve();
  }
  if constexpr (std::is_same_v<Real, double> || std::is_same_v<Real, Quad> ||
                std::is_same_v<Real, Mpfr>) {
    return solve_by_lu(system, mesh, discretisation.form);
  } else {
    throw InputError(
        "Solver::lu needs double, Quad or Mpfr; factor what assemble() returns instead");
  }
}

}  // namespace detail

/// Fails now, without building the mesh, if solve() is sure to be refused for its memory.
/// @throws LimitError
template <class Real>
void check_memory(const Model<Real>& model, const Discretisation& discretisation) {
  using namespace detail;
  discretisation.check();
  const ModelData<Real>& data = model.data();
  const MeshKind mesh = discretisation.mesh;
  const std::size_t elements =
      discretisation.N * (mesh == MeshKind::nodes ? 1 : data.lengths.size());
  const bool may_be_reduced = CyclicReduction<Real>::suits(data, discretisation.p);
  require_memory<Real>(may_be_reduced
                           ? Coefficients<Real>::numbers_needed(elements, discretisation.p)
                           : Elimination<Real>::numbers_needed(data, elements, discretisation.p));
}

/// The Galerkin solution on a given mesh of this model. Loads and coefficients are integrated to
/// working precision.
/// @param discretisation only p, lambda, the form and the solver count
/// @throws SingularError, or LimitError beyond the memory limit
template <class Real>
Solution<Real> solve(const Model<Real>& model, Mesh<Real> mesh,
                     const Discretisation& discretisation) {
  detail::Coefficients<Real> coefficients = detail::solve_system(
      detail::checked_system(model, mesh, discretisation), mesh, discretisation);
  // An overflow anywhere spreads to the first node.
  for (const Real& value : coefficients.nodes[1]) {
    if (!detail::is_finite(value)) detail::throw_singular();
  }
  return Solution<Real>(
      {model, std::move(mesh), discretisation.p, discretisation.form, std::move(coefficients)});
}

template <class Real>
Solution<Real> solve(const Model<Real>& model, const Discretisation& discretisation) {
  check_memory(model, discretisation);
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
