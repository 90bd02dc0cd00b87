// The assembled system and its textbook solution. Eigen's solvers are slow to compile, so they are
// instantiated here alone.
#include <Eigen/SparseLU>

#include "balfem/fem/assemble.hpp"

namespace balfem {

template <class Real>
detail::Coefficients<Real> detail::solve_by_lu(const GeneralSystem<Real>& system,
                                               const Mesh<Real>& mesh) {
  const NodeSpace<Real> space = space_of(system.model, mesh, system.form, system.model.eps);
  auto [matrix, x] = assemble_system(system, mesh, space);
  if (x.size() > 0) {
    const Eigen::SparseLU<Eigen::SparseMatrix<Real>> factors(matrix);
    if (factors.info() != Eigen::Success) throw_singular();
    x = factors.solve(x).eval();
  }
  return coefficients_from(space, mesh, system.degree, x);
}

#define BALFEM_SOLVE_BY_LU(prefix, Real)                                              \
  template detail::Coefficients<Real> detail::solve_by_lu(const GeneralSystem<Real>&, \
                                                          const Mesh<Real>&);
BALFEM_DETAIL_FOR_EACH_SCALAR(BALFEM_SOLVE_BY_LU, )
BALFEM_DETAIL_FOR_EACH_SCALAR(BALFEM_DETAIL_ASSEMBLE, )

}  // namespace balfem
