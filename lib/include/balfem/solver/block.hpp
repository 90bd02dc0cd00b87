/// @file
/// The 4 by 4 blocks that couple two nodes.
#pragma once

#include "balfem/element/element_form.hpp"
#include "balfem/scalar/band_matrix.hpp"

namespace balfem::detail {

/// Stored by columns, so that a product with a node's values is four vector operations.
template <class Real>
struct Block {
  std::array<NodeValues<Real>, 4> columns{};

  Real& operator()(std::size_t row, std::size_t column) { return columns[column][row]; }
  const Real& operator()(std::size_t row, std::size_t column) const { return columns[column][row]; }

  /// The quarter of an end matrix that starts at the given row and column.
  static Block quarter(const EndMatrix<Real>& matrix, std::size_t row, std::size_t column) {
    Block result;
    for (std::size_t i = 0; i < 16; ++i) result(i / 4, i % 4) = matrix[row + i / 4][column + i % 4];
    return result;
  }
};

/// sum += block * x.
template <class Real>
inline void add_applied(NodeValues<Real>& sum, const Block<Real>& block,
                        const NodeValues<Real>& x) {
  for (std::size_t j = 0; j < 4; ++j) {
    for (std::size_t i = 0; i < 4; ++i) add_product(sum[i], block.columns[j][i], x[j]);
  }
}

template <class Real>
inline NodeValues<Real> applied(const Block<Real>& block, const NodeValues<Real>& x) {
  NodeValues<Real> result;
  for (std::size_t i = 0; i < 4; ++i) result[i] = product(block.columns[0][i], x[0]);
  for (std::size_t j = 1; j < 4; ++j) {
    for (std::size_t i = 0; i < 4; ++i) add_product(result[i], block.columns[j][i], x[j]);
  }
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
Block<Real> operator-(Block<Real> block) {
  for (auto& column : block.columns) {
    for (Real& entry : column) entry = -entry;
  }
  return block;
}

/// The block of the mirrored problem, in which slopes change sign.
template <class Real>
Block<Real> mirrored(Block<Real> block) {
  for (std::size_t i = 0; i < 16; ++i) {
    if ((i / 4 + i) % 2 == 1) block(i / 4, i % 4) = -block(i / 4, i % 4);
  }
  return block;
}

/// Gauss-Jordan elimination. A row is exchanged if, relative to the diagonal, it is a far better
/// pivot.
/// @throws InputError if the block is singular
template <class Real>
Block<Real> inverse(Block<Real> a) {
  std::array<long, 4> weights{};
  std::array<std::size_t, 4> pivots{};
  for (std::size_t i = 0; i < 4; ++i) weights[i] = is_zero(a(i, i)) ? 0 : exponent_of(a(i, i)) / 2;
  for (std::size_t k = 0; k < 4; ++k) {
    const std::size_t pivot = pivots[k] = choose_pivot(a, k, 4, weights);
    for (std::size_t j = 0; j < 4 && pivot != k; ++j) std::swap(a(k, j), a(pivot, j));
    std::swap(weights[k], weights[pivot]);
    a(k, k) = reciprocal_of_pivot(a(k, k));
    for (std::size_t j = 0; j < 4; ++j) {
      if (j != k) a(k, j) = product(a(k, j), a(k, k));
    }
    for (std::size_t i = 0; i < 4; ++i) {
      if (i == k) continue;
      const Real multiplier = -a(i, k);
      a(i, k) = product(multiplier, a(k, k));
      for (std::size_t j = 0; j < 4; ++j) {
        if (j != k) add_product(a(i, j), multiplier, a(k, j));
      }
    }
  }
  for (std::size_t k = 4; k-- > 0;) {
    if (pivots[k] != k) std::swap(a.columns[k], a.columns[pivots[k]]);
  }
  return a;
}

}  // namespace balfem::detail
