// The assembled system and its textbook solution. Eigen's solvers are slow to compile, so they are
// instantiated here alone.
#include <Eigen/SparseLU>

#include "balfem/fem/assemble.hpp"

namespace balfem {

template <class Real>
detail::Coefficients<Real> detail::solve_by_lu(const System<Real>& system, const Mesh<Real>& mesh,
                                               Form form) {
  auto [matrix, x] = assemble_system(system, mesh, form);
  if (x.size() > 0) {
    const Eigen::SparseLU<Eigen::SparseMatrix<Real>> factors(matrix);
    if (factors.info() != Eigen::Success) throw_singular();
    x = factors.solve(x).eval();
  }
  return coefficients_from(system, mesh, form, x);
}

#define BALFEM_SOLVE_BY_LU(prefix, Real)                                                          \
  template detail::Coefficients<Real> detail::solve_by_lu(const System<Real>&, const Mesh<Real>&, \
                                                          Form);
BALFEM_DETAIL_FOR_EACH_SCALAR(BALFEM_SOLVE_BY_LU, )
BALFEM_DETAIL_FOR_EACH_SCALAR(BALFEM_DETAIL_ASSEMBLE, )

}  // namespace balfem
