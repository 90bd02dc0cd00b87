/// @file
/// The definition of inverse(Block), apart from its declaration so that only the files which
/// instantiate a solver compile Eigen's LU.
#pragma once

#include <Eigen/LU>

#include "balfem/core/eigen.hpp"
#include "balfem/detail/solver/block.hpp"

namespace balfem::detail {

/// The cofactors of a first column beside these three.
inline Packed cofactors(const Packed& b, const Packed& c, const Packed& d) {
  // Entry i of each is the first, the second or the third entry of a column without its row i.
  const auto minor_rows = [](const Packed& column) {
    const auto& v = column.v;
    return std::array<Packed, 3>{
        {{{v[1], v[0], v[0], v[0]}}, {{v[2], v[2], v[1], v[1]}}, {{v[3], v[3], v[3], v[2]}}}};
  };
  const auto [b0, b1, b2] = minor_rows(b);
  const auto [c0, c1, c2] = minor_rows(c);
  const auto [d0, d1, d2] = minor_rows(d);
  const Packed signs = {{1, -1, 1, -1}};
  return {signs.v * (b0.v * (c1.v * d2.v - c2.v * d1.v) - b1.v * (c0.v * d2.v - c2.v * d0.v) +
                     b2.v * (c0.v * d1.v - c1.v * d0.v))};
}

/// Several times as fast as LU, and it needs no scaling. Returns false if the result shows
/// cancellation, or a product could have left the range of a double.
inline bool invert_by_cofactors(const Block<double>& block, Block<double>& result) {
  constexpr double most_growth = 1024;
  constexpr double largest_entry = 1e30;
  const auto& columns = block.columns;
  const Packed a = packed(columns[0]);
  const Packed b = packed(columns[1]);
  const Packed c = packed(columns[2]);
  const Packed d = packed(columns[3]);
  const std::array<Packed, 4> rows = {
      cofactors(b, c, d), {-cofactors(a, c, d).v}, cofactors(d, a, b), {-cofactors(c, a, b).v}};
  const Packed::Vector terms = a.v * rows[0].v;
  const double reciprocal = 1 / ((terms[0] + terms[1]) + (terms[2] + terms[3]));
  bool is_reliable = true;
#pragma GCC unroll 4
  for (std::size_t j = 0; j < 4; ++j) {
    result.columns[j] = unpacked(
        {Packed::Vector{rows[0].v[j], rows[1].v[j], rows[2].v[j], rows[3].v[j]} * reciprocal});
    const double diagonal = std::abs(block(j, j));
    const double growth = diagonal * std::abs(result(j, j));
    is_reliable = is_reliable && diagonal < largest_entry && diagonal > 1 / largest_entry &&
                  growth < most_growth && growth > 1 / most_growth;
  }
  return is_reliable;
}

template <class Real>
[[gnu::noinline]] Block<Real> inverse_by_lu(const Block<Real>& block) {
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

template <class Real>
Block<Real> inverse(const Block<Real>& block) {
  if constexpr (std::is_same_v<Real, double>) {
    Block<Real> quick;
    if (invert_by_cofactors(block, quick)) return quick;
  }
  return inverse_by_lu(block);
}

#define BALFEM_DETAIL_INVERSE(prefix, Real) \
  prefix template detail::Block<Real> detail::inverse(const Block<Real>&);

}  // namespace balfem::detail

namespace balfem {
BALFEM_DETAIL_FOR_EACH_SCALAR(BALFEM_DETAIL_INVERSE, extern)
}  // namespace balfem
