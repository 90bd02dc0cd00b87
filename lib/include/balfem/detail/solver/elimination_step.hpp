/// @file
/// One step of block elimination: an element joins all that is to its left.
///
/// The step eliminates the element's deformation rather than its left node. The element's stiffness
/// then sits in the pivot alone and is never subtracted from itself, so round-off grows like N, not
/// like (eps / h)^4. Where the part to the left is stiffer than the element, or is a support, the
/// roles are reversed and the step eliminates the node's own value.
#pragma once

#include <bitset>

#include "balfem/detail/solver/element_equations.hpp"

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
  Block<Real> follow{};       ///< z per unit of the right node
  NodeValues<Real> offset{};  ///< z for a right node at rest, in the current correction
  std::bitset<4> nodal{};     ///< where z is the left node's value, and not the deformation

  /// The loads on the right node that are equivalent to those on the left one, where z is a
  /// deformation.
  [[nodiscard]] NodeValues<Real> carried(NodeValues<Real> loads, const Real& length) const {
    if (nodal.any()) loads = without_nodal(loads);
    add_shifted(loads, Real(-length));
    return loads;
  }

  [[nodiscard]] Block<Real> carried(const Block<Real>& in, const Real& length) const {
    const auto& columns = in.columns;
    return {{carried(columns[0], length), carried(columns[1], length), carried(columns[2], length),
             carried(columns[3], length)}};
  }

  /// The same change for the columns of a block: what acted on the left node acts on the right.
  [[nodiscard]] Block<Real> per_right_node(Block<Real> block, const Real& length) const {
    if (nodal.any()) block.columns = without_nodal(block.columns);
    for (std::size_t j = 0; j < 4; j += 2)
      add_multiple(block.columns[j + 1], block.columns[j], Real(-length));
    return block;
  }

 private:
  template <class Entry>
  [[nodiscard, gnu::noinline]] std::array<Entry, 4> without_nodal(
      std::array<Entry, 4> entries) const {
    for (std::size_t i = 0; i < 4; ++i) {
      if (nodal[i]) entries[i] = Entry{};
    }
    return entries;
  }
};

/// What passes an element's residual on to the right.
template <class Real>
struct EliminationStep {
  ElementEquations<Real> element;
  Block<Real> before;   ///< all to the left, condensed onto the left node
  Block<Real> pivot;    ///< the inverse of the block of z
  Block<Real> forward;  ///< the right node's load per unit of z

  /// Chooses z and eliminates it; `element` and `before` must be set.
  /// @param left_end the condition at the left node, if that is an end; else null
  /// @param end_scales set, at such an end, to what prescribe() returns
  /// @return the element and all to its left, condensed onto the right node
  Block<Real> eliminate(const Real& length, Eliminated<Real>& z,
                        const NodeCondition<Real>* left_end, NodeValues<Real>& end_scales) {
    for (std::size_t i = 0; i < 4; ++i) {
      z.nodal[i] = left_end ? left_end->prescribed[i].has_value()
                            : abs(before(i, i)) > abs(element.matrix.z_z(i, i));
    }
    if (z.nodal.any())
      return join(with_nodal_values(element.matrix.whole(), length, z), length, z, left_end,
                  end_scales);
    return join(element.matrix, length, z, left_end, end_scales);
  }

 private:
  /// @param own the element's matrix in the unknowns z
  Block<Real> join(const Quarters<Real>& own, const Real& length, Eliminated<Real>& z,
                   const NodeCondition<Real>* left_end, NodeValues<Real>& end_scales) {
    const Block<Real> moved = z.per_right_node(before, length);
    Block<Real> z_z = own.z_z + before;
    Block<Real> z_right = own.z_right + moved;
    const Block<Real> right_z = own.right_z + z.carried(before, length);
    Block<Real> after = own.right_right + z.carried(moved, length);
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
    return after;
  }

  [[gnu::noinline]] static Quarters<Real> with_nodal_values(EndMatrix<Real> matrix,
                                                            const Real& length,
                                                            const Eliminated<Real>& z) {
    for (std::size_t i = 0; i < 4; ++i) {
      if (z.nodal[i]) to_nodal_matrix(matrix, i, length);
    }
    return Quarters<Real>::of(matrix);
  }
};

}  // namespace balfem::detail
