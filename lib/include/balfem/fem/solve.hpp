/// @file
/// Solves a problem by the balanced, the least-squares or the standard finite element method.
#pragma once

#include "balfem/detail/solver/cyclic_reduction.hpp"
#include "balfem/detail/solver/elimination.hpp"
#include "balfem/detail/solver/general_solver.hpp"
#include "balfem/fem/make_mesh.hpp"
#include "balfem/fem/solution.hpp"

namespace balfem {

namespace detail {

/// The discretisation with the form that is used.
/// @throws InputError if it, the mesh or the precision does not fit the model
template <class Real>
Discretisation checked_method(const Model<Real>& model, const Mesh<Real>& mesh,
                              const Discretisation& asked) {
  asked.check();
  const ModelData<Real>& data = model.data();
  data.require_precision();
  detail::require_same_lengths(mesh.data().lengths, data.lengths);
  return {.p = asked.p,
          .lambda = asked.lambda,
          .form = usable_form(data.scaled, asked.form),
          .solver = asked.solver};
}

template <class Real>
Real lambda_of(const ModelData<Real>& model, const Discretisation& method) {
  return method.lambda_at(model.scaled.problem.eps).template value<Real>();
}

template <class Real>
GeneralSystem<Real> general_system(const ModelData<Real>& model, const Discretisation& method) {
  return {model, method.p, method.form,
          variational_form(method.form, model.eps, lambda_of(model, method), Generality::general)};
}

/// Compiled for double, Quad and Mpfr only.
template <class Real>
Coefficients<Real> solve_by_lu(const GeneralSystem<Real>& system, const Mesh<Real>& mesh);

/// Solves with so many more bits in the data and the elements too, and rounds the result.
template <class Real>
Coefficients<Real> solve_in_more_bits(const ModelData<Real>& model, const Mesh<Real>& mesh,
                                      const Discretisation& method, long more_bits) {
  Coefficients<Mpfr> wide;
  {
    const auto guard = Precision::from_bits(precision_bits<Real>() + more_bits);
    const Model<Mpfr> sharp(model.scaled.problem);
    wide = solve_general(general_system(sharp.data(), method),
                         Mesh<Mpfr>(same_nodes(mesh.data(), sharp.lengths())));
  }
  Coefficients<Real> result = Coefficients<Real>::zero(mesh.data(), method.p);
  for (std::size_t n = 0; n < wide.nodes.size(); ++n)
    std::ranges::transform(wide.nodes[n], result.nodes[n].begin(), from_mpfr<Real>);
  std::ranges::transform(wide.bubbles, result.bubbles.begin(), from_mpfr<Real>);
  return result;
}

template <class Real>
Coefficients<Real> solve_by(const Discretisation& method, const ModelData<Real>& model,
                            const Mesh<Real>& mesh) {
  if (method.solver == Solver::lu) {
    if constexpr (std::is_same_v<Real, double> || std::is_same_v<Real, Quad> ||
                  std::is_same_v<Real, Mpfr>) {
      return solve_by_lu(general_system(model, method), mesh);
    } else {
      throw InputError(
          "Solver::lu needs double, Quad or Mpfr; factor what assemble() returns instead");
    }
  }
  if (model.scaled.is_basic() && method.form != Form::least_squares) {
    const System<Real> system = make_system(model, method.p, method.form, lambda_of(model, method));
    return CyclicReduction<Real>::applies(system, mesh)
               ? CyclicReduction<Real>(system, mesh).solve()
               : Elimination<Real>(system, mesh).solve();
  }
  constexpr long tolerated_bits = 10;
  const long lost = model.sampled ? 0 : model.scaled.cancelling_bits();
  return lost > tolerated_bits ? solve_in_more_bits(model, mesh, method, lost + tolerated_bits)
                               : solve_general(general_system(model, method), mesh);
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
  const bool may_be_reduced =
      data.scaled.is_basic() && CyclicReduction<Real>::suits(data, discretisation.p);
  require_memory<Real>(may_be_reduced
                           ? Coefficients<Real>::numbers_needed(elements, discretisation.p)
                           : Elimination<Real>::numbers_needed(data, elements, discretisation.p));
}

/// The Galerkin solution on a given mesh of this model. Loads and coefficients are integrated to
/// working precision. Solution::form() tells which form was used.
/// @param discretisation only p, lambda, the form and the solver count
/// @throws SingularError, or LimitError beyond the memory limit
template <class Real>
Solution<Real> solve(const Model<Real>& model, Mesh<Real> mesh,
                     const Discretisation& discretisation) {
  const Discretisation method = detail::checked_method(model, mesh, discretisation);
  detail::Coefficients<Real> coefficients = detail::solve_by(method, model.data(), mesh);
  // An overflow anywhere spreads to the first node.
  for (const Real& value : coefficients.nodes[1]) {
    if (!detail::is_finite(value)) detail::throw_singular();
  }
  return Solution<Real>({model, std::move(mesh), method.p, method.form, std::move(coefficients)});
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

#define BALFEM_DETAIL_SOLVE(prefix, Real)                                                      \
  prefix template class detail::Elimination<Real>;                                             \
  prefix template detail::Coefficients<Real> detail::solve_general(const GeneralSystem<Real>&, \
                                                                   const Mesh<Real>&);         \
  prefix template class Solution<Real>;                                                        \
  prefix template Solution<Real> solve(const Model<Real>&, Mesh<Real>, const Discretisation&);
BALFEM_DETAIL_FOR_EACH_SCALAR(BALFEM_DETAIL_SOLVE, extern)

}  // namespace balfem
