/// @file
/// The 4 by 4 blocks that couple two nodes.
#pragma once

#include "balfem/detail/core/band_matrix.hpp"
#include "balfem/detail/core/vectors.hpp"
#include "balfem/detail/element/element_form.hpp"

namespace balfem::detail {

/// Stored by columns, so that a product with a node's values is four vector operations.
template <class Real>
struct Block {
  std::array<NodeValues<Real>, 4> columns{};

  Real& operator()(std::size_t row, std::size_t column) { return columns[column][row]; }
  const Real& operator()(std::size_t row, std::size_t column) const { return columns[column][row]; }

  /// The quarter of an end matrix that starts at the given row and column.
  static Block quarter(const EndMatrix<Real>& matrix, std::size_t row, std::size_t column) {
    const auto column_at = [&](std::size_t j) {
      return NodeValues<Real>{matrix[row][j], matrix[row + 1][j], matrix[row + 2][j],
                              matrix[row + 3][j]};
    };
    return {
        {column_at(column), column_at(column + 1), column_at(column + 2), column_at(column + 3)}};
  }
};

/// sum += block * x.
template <class Real>
inline void add_applied(NodeValues<Real>& sum, const Block<Real>& block,
                        const NodeValues<Real>& x) {
  for (std::size_t j = 0; j < 4; ++j) add_multiple(sum, block.columns[j], x[j]);
}

template <class Real>
inline NodeValues<Real> applied(const Block<Real>& block, const NodeValues<Real>& x) {
  NodeValues<Real> result = multiple(block.columns[0], x[0]);
  for (std::size_t j = 1; j < 4; ++j) add_multiple(result, block.columns[j], x[j]);
  return result;
}

/// sum += a * b.
template <class Real>
void add_applied(Block<Real>& sum, const Block<Real>& a, const Block<Real>& b) {
  for (std::size_t j = 0; j < 4; ++j) add_applied(sum.columns[j], a, b.columns[j]);
}

template <class Real>
Block<Real> applied(const Block<Real>& a, const Block<Real>& b) {
  return {{applied(a, b.columns[0]), applied(a, b.columns[1]), applied(a, b.columns[2]),
           applied(a, b.columns[3])}};
}

template <class Real>
NodeValues<Real> negated(const NodeValues<Real>& x) {
  return {-x[0], -x[1], -x[2], -x[3]};
}

template <class Real>
Block<Real> operator-(const Block<Real>& block) {
  const auto& columns = block.columns;
  return {{negated(columns[0]), negated(columns[1]), negated(columns[2]), negated(columns[3])}};
}

template <class Real>
Block<Real> operator+(Block<Real> sum, const Block<Real>& block) {
  for (std::size_t j = 0; j < 4; ++j) add_to(sum.columns[j], block.columns[j]);
  return sum;
}

/// The block of the mirrored problem, in which slopes change sign.
template <class Real>
Block<Real> mirrored(Block<Real> block) {
  for (std::size_t i = 0; i < 16; ++i) {
    if ((i / 4 + i) % 2 == 1) block(i / 4, i % 4) = -block(i / 4, i % 4);
  }
  return block;
}

/// Defined in block_inverse.hpp.
/// @throws SingularError
template <class Real>
Block<Real> inverse(const Block<Real>& block);

}  // namespace balfem::detail
