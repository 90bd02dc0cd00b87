/// @file
/// The definition of inverse(Block), apart from its declaration so that only the files which
/// instantiate a solver compile Eigen's LU.
#pragma once

#include <Eigen/LU>

#include "balfem/core/eigen.hpp"
#include "balfem/detail/solver/block.hpp"

namespace balfem::detail {

template <class Real>
Block<Real> inverse(const Block<Real>& block) {
  // The entries differ by powers of the element's length. Powers of two bring the diagonal to 1
  // without rounding, so that partial pivoting compares like with like.
  NodeValues<Real> scales;
  for (std::size_t i = 0; i < 4; ++i)
    scales[i] = power_of_two<Real>(is_zero(block(i, i)) ? 0 : -exponent_of(block(i, i)) / 2);
  using Matrix = Eigen::Matrix<Real, 4, 4>;
  const auto at = [](Matrix& matrix, std::size_t i, std::size_t j) -> Real& {
    return matrix(static_cast<Eigen::Index>(i), static_cast<Eigen::Index>(j));
  };
  Matrix matrix;
  for (std::size_t i = 0; i < 4; ++i) {
    for (std::size_t j = 0; j < 4; ++j)
      at(matrix, i, j) = product(product(block(i, j), scales[i]), scales[j]);
  }
  const Eigen::PartialPivLU<Matrix> factors(matrix);
  for (Eigen::Index k = 0; k < 4; ++k) {
    const Real& pivot = factors.matrixLU()(k, k);
    if (is_zero(pivot) || !is_finite(pivot)) throw_singular();
  }
  // Column by column, Eigen unrolls the triangular solves.
  for (Eigen::Index j = 0; j < 4; ++j) matrix.col(j) = factors.solve(Matrix::Identity().col(j));
  Block<Real> result;
  for (std::size_t i = 0; i < 4; ++i) {
    for (std::size_t j = 0; j < 4; ++j)
      result(i, j) = product(product(at(matrix, i, j), scales[i]), scales[j]);
  }
  return result;
}

#define BALFEM_DETAIL_INVERSE(prefix, Real) \
  prefix template detail::Block<Real> detail::inverse(const Block<Real>&);

}  // namespace balfem::detail

namespace balfem {
BALFEM_DETAIL_FOR_EACH_SCALAR(BALFEM_DETAIL_INVERSE, extern)
}  // namespace balfem
