/// @file
/// The linear system of a discretisation, as Eigen objects: to study its spectrum, or to try a
/// solver. In the nodal basis its condition number grows like (eps / h)^4, which solve() avoids by
/// never forming it, and which Solver::lu shows.
#pragma once

#include <Eigen/SparseCore>

#include "balfem/core/eigen.hpp"
#include "balfem/detail/element/numbering.hpp"
#include "balfem/fem/solve.hpp"

namespace balfem {

template <class Real>
using Vector = Eigen::Matrix<Real, Eigen::Dynamic, 1>;

/// The Galerkin equations, matrix * x = load, in a basis phi_j of the test space.
///
/// The unknowns run from left to right: at a node (u, eps u', sqrt(eps) v, eps^(3/2) v'), then the
/// next element's bubbles, as in Spline. What an end prescribes is left out, as is v in the
/// standard form. At a ring, the unknown is the limit from the left.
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

/// The part of an element's unknowns that the conditions give, in the order of nodal_matrix().
template <class Real>
std::vector<Real> known_values(const System<Real>& system, const Mesh<Real>& mesh, std::size_t e) {
  const Element<Real> element = mesh.element(e);
  NodeValues<Real> left{};
  NodeValues<Real> right{};
  if (e == 0 || mesh.element(e - 1).end.piece() != element.start.piece()) {
    const NodeCondition<Real>& condition = system.conditions[element.start.piece()];
    left = condition.imposed(condition.jump);
  }
  if (e + 1 == mesh.size()) right = system.conditions.back().imposed(right);
  std::vector<Real> values(right.begin(), right.end());
  values.insert(values.end(), left.begin(), left.end());
  values.resize(2 * static_cast<std::size_t>(system.degree + 1), Real(0));
  return values;
}

/// The element's load in the nodal basis, with the point loads of the anchor that it starts at or,
/// if it is the last, ends at.
template <class Real>
std::vector<Real> nodal_load(const Assembler<Real>& assembler, const System<Real>& system,
                             const Mesh<Real>& mesh, std::size_t e) {
  std::vector<Real> load = assembler.load;
  for (std::size_t i = 0; i < 4; ++i) to_nodal(load, i, assembler.length);
  const std::size_t piece = mesh.element(e).start.piece();
  const bool starts_piece = e == 0 || mesh.element(e - 1).end.piece() != piece;
  for (std::size_t i = 0; i < 4; ++i) {
    if (starts_piece) load[4 + i] += system.point_loads[piece][i];
    if (e + 1 == mesh.size()) load[i] += system.point_loads.back()[i];
  }
  return load;
}

template <class Real>
std::pair<Eigen::SparseMatrix<Real>, Vector<Real>> assemble_system(const System<Real>& system,
                                                                   const Mesh<Real>& mesh,
                                                                   Form form) {
  // The triplets, the matrix, and the fill of a factorisation.
  constexpr std::size_t copies = 8;
  const auto local_size = 2 * static_cast<std::size_t>(system.degree + 1);
  require_memory<Real>(copies * mesh.size() * local_size * local_size);
  const Numbering numbering(system.conditions, mesh.size(), system.degree, form);
  const auto size = static_cast<Eigen::Index>(numbering.size());
  Vector<Real> load = Vector<Real>::Zero(size);
  std::vector<Eigen::Triplet<Real>> entries;
  Assembler<Real> assembler(system);
  for (std::size_t e = 0; e < mesh.size(); ++e) {
    assembler.move_to(mesh.element(e));
    const auto local = nodal_matrix(assembler.form, assembler.length);
    const std::vector<Real> local_load = nodal_load(assembler, system, mesh, e);
    const std::vector<Real> known = known_values(system, mesh, e);
    const auto numbers = numbering.of_element(e);
    for (std::size_t i = 0; i < local_size; ++i) {
      if (!numbers[i]) continue;
      const auto row = static_cast<int>(*numbers[i]);
      load[row] += local_load[i];
      for (std::size_t j = 0; j < local_size; ++j) {
        if (!is_zero(known[j])) load[row] -= local[i][j] * known[j];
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
Coefficients<Real> coefficients_from(const System<Real>& system, const Mesh<Real>& mesh, Form form,
                                     const Vector<Real>& x) {
  const Numbering numbering(system.conditions, mesh.size(), system.degree, form);
  if (static_cast<std::size_t>(x.size()) != numbering.size()) {
    throw InputError("the vector has " + std::to_string(x.size()) +
                     " entries, but the system has " + std::to_string(numbering.size()) +
                     " unknowns");
  }
  Coefficients<Real> result = Coefficients<Real>::zero(mesh.data(), system.degree);
  for (std::size_t e = 0; e < mesh.size(); ++e) {
    std::vector<Real> values = known_values(system, mesh, e);
    const auto numbers = numbering.of_element(e);
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (numbers[i]) values[i] += x[static_cast<Eigen::Index>(*numbers[i])];
    }
    const std::size_t left = e + mesh.element(e).start.piece();
    std::copy_n(values.begin(), 4, result.nodes[left + 1].begin());
    std::copy_n(values.begin() + 4, 4, result.nodes[left].begin());
    std::copy(values.begin() + 8, values.end(), result.bubbles.data() + e * (values.size() - 8));
  }
  return result;
}

}  // namespace detail

template <class Real>
LinearSystem<Real> assemble(const Model<Real>& model, const Mesh<Real>& mesh,
                            const Discretisation& discretisation) {
  detail::System<Real> system = detail::checked_system(model, mesh, discretisation);
  auto [matrix, load] = detail::assemble_system(system, mesh, discretisation.form);
  system.factors = detail::balanced_product(model.eps()).factors();
  system.loads.clear();
  return {std::move(matrix), detail::assemble_system(system, mesh, discretisation.form).first,
          std::move(load)};
}

template <class Real>
Solution<Real> to_solution(const Model<Real>& model, const Mesh<Real>& mesh,
                           const Discretisation& discretisation, const Vector<Real>& x) {
  const detail::System<Real> system = detail::checked_system(model, mesh, discretisation);
  return Solution<Real>({model, mesh, discretisation.p, discretisation.form,
                         detail::coefficients_from(system, mesh, discretisation.form, x)});
}

#define BALFEM_DETAIL_ASSEMBLE(prefix, Real)                                         \
  prefix template LinearSystem<Real> assemble(const Model<Real>&, const Mesh<Real>&, \
                                              const Discretisation&);                \
  prefix template Solution<Real> to_solution(const Model<Real>&, const Mesh<Real>&,  \
                                             const Discretisation&, const Vector<Real>&);
BALFEM_DETAIL_FOR_EACH_SCALAR(BALFEM_DETAIL_ASSEMBLE, extern)

}  // namespace balfem
