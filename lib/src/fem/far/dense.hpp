// Small matrices whose entries differ by thousands of powers of two, and are often zero.
#pragma once

#include <Eigen/Core>

#include "balfem/core/eigen.hpp"
#include "balfem/detail/core/band_matrix.hpp"

namespace balfem::detail {

using Index = Eigen::Index;
using Dense = Eigen::Matrix<Mpfr, Eigen::Dynamic, Eigen::Dynamic>;

/// sum += a * b. Eigen's own product spends most of its time on the zeros.
template <class Left, class Right>
void add_times(Dense& sum, const Left& a, const Right& b) {
  for (Index j = 0; j < b.cols(); ++j) {
    for (Index k = 0; k < b.rows(); ++k) {
      const Mpfr& factor = b.coeffRef(k, j);
      if (mpfr_zero_p(factor.backend().data()) != 0) continue;
      for (Index i = 0; i < a.rows(); ++i) {
        const Mpfr& entry = a.coeffRef(i, k);
        if (mpfr_zero_p(entry.backend().data()) == 0) add_product(sum(i, j), entry, factor);
      }
    }
  }
}

template <class Left, class Right>
Dense times(const Left& a, const Right& b) {
  Dense product(a.rows(), b.cols());
  add_times(product, a, b);
  return product;
}

inline Dense side_by_side(const std::vector<Dense>& blocks) {
  Index columns = 0;
  for (const Dense& block : blocks) columns += block.cols();
  Dense all(blocks.front().rows(), columns);
  Index first = 0;
  for (const Dense& block : blocks)
    all.middleCols(std::exchange(first, first + block.cols()), block.cols()) = block;
  return all;
}

/// The solution of A X = right, for the matrix A of a coercive form.
/// @param band the diagonals of A on each side of the main one
/// @param entry gives A(i, j) within them
template <class Entry>
Dense solved(Index band, const Entry& entry, Dense right) {
  const auto size = static_cast<std::size_t>(right.rows());
  // Powers of two bring the diagonal to 1, so that the pivots compare like with like.
  std::vector<int> scales;
  for (Index i = 0; i < right.rows(); ++i)
    scales.push_back(is_zero(entry(i, i)) ? 0 : static_cast<int>(-exponent_of(entry(i, i)) / 2));
  BandMatrix<Mpfr> matrix(size, static_cast<std::size_t>(band));
  for (std::size_t i = 0; i < size; ++i) {
    for (std::size_t j = matrix.first(i); j < matrix.last(i); ++j)
      matrix(i, j) =
          ldexp(entry(static_cast<Index>(i), static_cast<Index>(j)), scales[i] + scales[j]);
  }
  matrix.factor();
  for (Index j = 0; j < right.cols(); ++j) {
    Mpfr* column = right.col(j).data();
    for (std::size_t i = 0; i < size; ++i) column[i] = ldexp(column[i], scales[i]);
    matrix.solve(column);
    for (std::size_t i = 0; i < size; ++i) column[i] = ldexp(column[i], scales[i]);
  }
  return right;
}

/// Equations are the rows of a matrix, and their unknowns its columns; `count` of each come last.
/// Returns the map from the other unknowns to all of them that satisfies those last equations.
inline Dense eliminating_last(Index count, const Dense& equations) {
  const Index kept = equations.cols() - count;
  Dense map = Dense::Identity(equations.cols(), kept);
  if (count == 0) return map;
  const auto square = equations.bottomRightCorner(count, count);
  map.bottomRows(count) = solved(
      count - 1, [&](Index i, Index j) -> const Mpfr& { return square.coeffRef(i, j); },
      -equations.bottomLeftCorner(count, kept));
  return map;
}

}  // namespace balfem::detail
