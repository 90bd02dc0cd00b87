/// @file
/// Cuts a cubic element into shorter ones.
#pragma once

#include "balfem/detail/problem/node_condition.hpp"

namespace balfem::detail {

/// The cubics u and m of an element, seen from a point that moves from its right node to the left.
/// The deformations of the parts keep their relative accuracy, which differences of nodal values
/// would lose.
template <class Real>
class CubicPair {
 public:
  CubicPair() = default;
  /// @param bent the element's deformation
  CubicPair(const NodeValues<Real>& right, const NodeValues<Real>& bent, const Real& length)
      : values_(right) {
    for (std::size_t field = 0; field < 2; ++field) {
      const Real rise = bent[2 * field] / length;
      const Real& turn = bent[2 * field + 1];
      seconds_[field] = (6 * rise + 2 * turn) / length;
      thirds_[field] = (12 * rise + 6 * turn) / (length * length);
    }
  }

  [[nodiscard]] const NodeValues<Real>& values() const { return values_; }

  /// Returns the deformation of the part that the point has crossed.
  NodeValues<Real> move_left(const Real& length) {
    NodeValues<Real> bent;
    for (std::size_t field = 0; field < 2; ++field) {
      const std::size_t value = 2 * field;
      const std::size_t slope = value + 1;
      const Real fall = length * thirds_[field];
      bent[value] = length * length * (3 * seconds_[field] - fall) / 6;
      bent[slope] = length * (fall / 2 - seconds_[field]);
      values_[value] += bent[value] - length * values_[slope];
      values_[slope] += bent[slope];
      seconds_[field] -= fall;
    }
    return bent;
  }

 private:
  NodeValues<Real> values_{};
  std::array<Real, 2> seconds_{}, thirds_{};  ///< the derivatives of u and m
};

}  // namespace balfem::detail
