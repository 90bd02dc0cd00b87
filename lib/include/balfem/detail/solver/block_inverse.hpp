/// @file
/// The definition of inverse(Block), apart from its declaration so that only the files which
/// instantiate a solver compile Eigen's LU.
#pragma once

#include <Eigen/LU>
#include <cstring>

#include "balfem/core/eigen.hpp"
#include "balfem/detail/solver/block.hpp"

namespace balfem::detail {

/// Several times as fast as LU, and it needs no scaling. Returns false if the result shows
/// cancellation, or a product could have left the range of a double.
inline bool invert_by_cofactors(const Block<double>& block, Block<double>& result) {
  constexpr double most_growth = 1024;
  constexpr double largest_entry = 1e30;
  Eigen::Matrix4d matrix;
  std::memcpy(matrix.data(), &block.columns, sizeof block.columns);
  const Eigen::Matrix4d inverted = matrix.inverse();
  std::memcpy(&result.columns, inverted.data(), sizeof result.columns);
  const Eigen::Array4d diagonal = matrix.diagonal().cwiseAbs();
  const Eigen::Array4d growth = diagonal * inverted.diagonal().array().abs();
  return (diagonal < largest_entry && diagonal > 1 / largest_entry && growth < most_growth &&
          growth > 1 / most_growth)
      .all();
}

template <class Real>
Block<Real> inverse(const Block<Real>& block) {
  if constexpr (std::is_same_v<Real, double>) {
    Block<Real> quick;
    if (invert_by_cofactors(block, quick)) return quick;
  }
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
