/// @file
/// The linear system of a discretisation, as Eigen objects: to study its spectrum, or to try a
/// solver. In the nodal basis its condition number grows like (eps / h)^4, which solve() avoids by
/// never forming it, and which Solver::lu shows.
#pragma once

#include <Eigen/SparseCore>

#include "balfem/core/eigen.hpp"

#include "balfem/fem/solve.hpp"

namespace balfem {

template <class Real>
using Vector = Eigen::Matrix<Real, Eigen::Dynamic, 1>;

/// The Galerkin equations, matrix * x = load, in a basis phi_j of the test space.
///
/// The unknowns run from left to right: at a node (u, eps u', sqrt(eps) v, eps^(3/2) v'), then the
/// next element's bubbles, as in Spline. What an end prescribes is left out, as is v in the
/// standard form. Where a value jumps, the unknown is the limit from the left. A support has the
/// limit of v' from the right in the place of u, and a hinge that of u' in the place of v.
template <class Real>
struct LinearSystem {
  Eigen::SparseMatrix<Real> matrix;  ///< B(phi_j, phi_i) in row i and column j
  Eigen::SparseMatrix<Real> gram;    ///< the inner product of the balanced norm, likewise
  Vector<Real> load;                 ///< F(phi_i), less B of the end data and the rings' jumps
};

/// @param discretisation only p, lambda and the form count
/// @throws LimitError beyond the memory limit
template <class Real>
LinearSystem<Real> assemble(const Model<Real>& model, const Mesh<Real>& mesh,
                            const Discretisation& discretisation);

template <class Real>
LinearSystem<Real> assemble(const Model<Real>& model, const Discretisation& discretisation) {
  return assemble(model, make_mesh(model, discretisation), discretisation);
}

/// The pair with the model's end data and jumps whose unknowns are x.
/// @throws InputError if x has another size than the system
template <class Real>
Solution<Real> to_solution(const Model<Real>& model, const Mesh<Real>& mesh,
                           const Discretisation& discretisation, const Vector<Real>& x);

namespace detail {

template <class Real>
NodeSpace<Real> space_of(const ModelData<Real>& model, const Mesh<Real>& mesh, Form form,
                         const Real& energy_factor) {
  return {model.conditions, mesh.data().zones, form, energy_factor};
}

template <class Real>
std::pair<Eigen::SparseMatrix<Real>, Vector<Real>> assemble_system(
    const GeneralSystem<Real>& system, const Mesh<Real>& mesh, const NodeSpace<Real>& space) {
  // The triplets, the matrix, and the fill of a factorisation.
  constexpr std::size_t copies = 8;
  const auto local_size = 2 * static_cast<std::size_t>(system.degree + 1);
  require_memory<Real>(copies * mesh.size() * local_size * local_size);
  const Numbering numbering(space, system.degree);
  const auto size = static_cast<Eigen::Index>(numbering.size());
  Vector<Real> load = Vector<Real>::Zero(size);
  std::vector<Eigen::Triplet<Real>> entries;
  GeneralAssembler<Real> assembler(system);
  for (std::size_t e = 0; e < mesh.size(); ++e) {
    assembler.move_to(mesh.element(e));
    auto local = assembler.form.nodal_matrix();
    for (std::size_t i = 0; i < 4; ++i) to_nodal(assembler.load, i, assembler.length);
    space.constrain(e, local, assembler.load);
    const auto numbers = numbering.of_element(e);
    for (std::size_t i = 0; i < local_size; ++i) {
      if (!numbers[i]) continue;
      const auto row = static_cast<int>(*numbers[i]);
      load[row] += assembler.load[i];
      for (std::size_t j = 0; j < local_size; ++j) {
        if (numbers[j] && !is_zero(local[i][j]))
          entries.emplace_back(row, static_cast<int>(*numbers[j]), local[i][j]);
      }
    }
  }
  Eigen::SparseMatrix<Real> matrix(size, size);
  matrix.setFromTriplets(entries.begin(), entries.end());
  return {std::move(matrix), std::move(load)};
}

template <class Real>
Coefficients<Real> coefficients_from(const NodeSpace<Real>& space, const Mesh<Real>& mesh,
                                     int degree, const Vector<Real>& x) {
  const Numbering numbering(space, degree);
  if (static_cast<std::size_t>(x.size()) != numbering.size()) {
    throw InputError("the vector has " + std::to_string(x.size()) +
                     " entries, but the system has " + std::to_string(numbering.size()) +
                     " unknowns");
  }
  Coefficients<Real> result = Coefficients<Real>::zero(mesh.data(), degree);
  for (std::size_t e = 0; e < mesh.size(); ++e) {
    std::vector<Real> y;
    for (const auto& number : numbering.of_element(e))
      y.push_back(number ? x[static_cast<Eigen::Index>(*number)] : Real(0));
    const std::size_t left = e + mesh.element(e).start.piece();
    result.nodes[left + 1] = space.values(e + 1, 0, {y[0], y[1], y[2], y[3]});
    result.nodes[left] = space.values(e, 1, {y[4], y[5], y[6], y[7]});
    std::copy(y.begin() + 8, y.end(), result.bubbles.data() + e * (y.size() - 8));
  }
  return result;
}

}  // namespace detail

template <class Real>
LinearSystem<Real> assemble(const Model<Real>& model, const Mesh<Real>& mesh,
                            const Discretisation& discretisation) {
  using namespace detail;
  const Discretisation method = checked_method(model, mesh, discretisation);
  const ModelData<Real>& data = model.data();
  auto [matrix, load] = assemble_system(general_system(data, method), mesh,
                                        space_of(data, mesh, method.form, data.eps));
  const GeneralSystem<Real> norm(data, method.p, method.form, balanced_product(data.eps));
  return {std::move(matrix),
          assemble_system(norm, mesh, space_of(data, mesh, method.form, Real(0))).first,
          std::move(load)};
}

template <class Real>
Solution<Real> to_solution(const Model<Real>& model, const Mesh<Real>& mesh,
                           const Discretisation& discretisation, const Vector<Real>& x) {
  const Discretisation method = detail::checked_method(model, mesh, discretisation);
  const auto space = detail::space_of(model.data(), mesh, method.form, model.eps());
  return Solution<Real>(
      {model, mesh, method.p, method.form, detail::coefficients_from(space, mesh, method.p, x)});
}

#define BALFEM_DETAIL_ASSEMBLE(prefix, Real)                                         \
  prefix template LinearSystem<Real> assemble(const Model<Real>&, const Mesh<Real>&, \
                                              const Discretisation&);                \
  prefix template Solution<Real> to_solution(const Model<Real>&, const Mesh<Real>&,  \
                                             const Discretisation&, const Vector<Real>&);
BALFEM_DETAIL_FOR_EACH_SCALAR(BALFEM_DETAIL_ASSEMBLE, extern)

}  // namespace balfem
