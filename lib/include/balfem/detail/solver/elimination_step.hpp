/// @file
/// One step of block elimination: an element joins all that is to its left.
///
/// The step eliminates the element's deformation rather than its left node. The element's stiffness
/// then sits in the pivot alone and is never subtracted from itself, so round-off grows like N, not
/// like (eps / h)^4. Where the part to the left is stiffer than the element, or is a support, the
/// roles are reversed and the step eliminates the node's own value.
#pragma once

#include <functional>

#include "balfem/detail/solver/block.hpp"

namespace balfem::detail {

/// Replaces the equations of an end's prescribed values by those values, at the diagonal's scale.
/// @return those scales
template <class Real>
NodeValues<Real> prescribe(Block<Real>& block, const NodeCondition<Real>& end) {
  NodeValues<Real> scales{};
  for (std::size_t i = 0; i < 4; ++i) {
    if (!end.prescribed[i]) continue;
    scales[i] = is_zero(block(i, i)) ? Real(1) : block(i, i);
    for (std::size_t j = 0; j < 4; ++j) block(i, j) = i == j ? scales[i] : Real(0);
  }
  return scales;
}

/// The unknowns z that a step eliminates, as the way back needs them.
template <class Real>
struct Eliminated {
  Real length;                  ///< of the element, scaled
  std::array<bool, 4> nodal{};  ///< where z is the left node's value, and not the deformation
  Block<Real> follow{};         ///< z per unit of the right node

  /// The loads on the right node that are equivalent to `in` on the left one, where z is a
  /// deformation.
  [[nodiscard]] NodeValues<Real> carried(const NodeValues<Real>& in) const {
    NodeValues<Real> out{};
    for (std::size_t i = 0; i < 4; ++i) {
      if (!nodal[i]) out[i] = in[i];
    }
    for (std::size_t i = 0; i < 4; i += 2) add_product(out[i + 1], Real(-length), out[i]);
    return out;
  }

  /// The same change for the columns of a block: what acted on the left node acts on the right.
  [[nodiscard]] Block<Real> per_right_node(const Block<Real>& in) const {
    Block<Real> out;
    for (std::size_t j = 0; j < 4; ++j) {
      if (!nodal[j]) out.columns[j] = in.columns[j];
    }
    for (std::size_t j = 0; j < 4; j += 2) {
      for (std::size_t i = 0; i < 4; ++i) add_product(out(i, j + 1), Real(-length), out(i, j));
    }
    return out;
  }
};

/// An element's matrix in quarters, named by their rows and columns: the right node, and z.
template <class Real>
struct Quarters {
  Block<Real> right_right, right_z, z_right, z_z;

  static Quarters of(const EndMatrix<Real>& whole) {
    return {Block<Real>::quarter(whole, 0, 0), Block<Real>::quarter(whole, 0, 4),
            Block<Real>::quarter(whole, 4, 0), Block<Real>::quarter(whole, 4, 4)};
  }
};

/// What passes an element's residual on to the right.
template <class Real>
struct EliminationStep {
  Quarters<Real> element;                ///< with the deformation for z
  std::array<NodeValues<Real>, 2> load;  ///< of its right node and its deformation
  Block<Real> before;                    ///< all to the left, condensed onto the left node
  Block<Real> pivot;                     ///< the inverse of the block of z
  Block<Real> forward;                   ///< the right node's load per unit of z

  /// Chooses z and eliminates it; `before` and the length must be set.
  /// @param left_end the condition at the left node, if that is an end; else null
  /// @param end_scales set, at such an end, to what prescribe() returns
  /// @return the element and all to its left, condensed onto the right node
  Block<Real> eliminate(const EndMatrix<Real>& matrix, Eliminated<Real>& z,
                        const NodeCondition<Real>* left_end, NodeValues<Real>& end_scales) {
    element = Quarters<Real>::of(matrix);
    for (std::size_t i = 0; i < 4; ++i) {
      z.nodal[i] = left_end ? left_end->prescribed[i].has_value()
                            : abs(before(i, i)) > abs(matrix[4 + i][4 + i]);
    }
    auto [after, right_z, z_right, z_z] =
        std::ranges::any_of(z.nodal, std::identity{}) ? with_nodal_values(matrix, z) : element;
    const Block<Real> moved = z.per_right_node(before);
    for (std::size_t j = 0; j < 4; ++j) {
      add_to(z_z.columns[j], before.columns[j]);
      add_to(z_right.columns[j], moved.columns[j]);
      add_to(right_z.columns[j], z.carried(before.columns[j]));
      add_to(after.columns[j], z.carried(moved.columns[j]));
    }
    if (left_end) {
      end_scales = prescribe(z_z, *left_end);
      for (std::size_t i = 0; i < 16; ++i) {
        if (z.nodal[i / 4]) z_right(i / 4, i % 4) = 0;
      }
    }
    pivot = inverse(z_z);
    z.follow = -applied(pivot, z_right);
    add_applied(after, right_z, z.follow);
    forward = -right_z;
    return std::move(after);
  }

 private:
  static Quarters<Real> with_nodal_values(EndMatrix<Real> matrix, const Eliminated<Real>& z) {
    for (std::size_t i = 0; i < 4; ++i) {
      if (z.nodal[i]) to_nodal_matrix(matrix, i, z.length);
    }
    return Quarters<Real>::of(matrix);
  }
};

}  // namespace balfem::detail
