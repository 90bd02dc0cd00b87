/// @file
/// NodeCondition: what holds at an end or a breakpoint. Each of the four scaled values there is
/// prescribed, or passes from the left to the right with a known jump.
#pragma once

#include <array>
#include <optional>
#include <utility>
#include <vector>

namespace balfem::detail {

/// The scaled values (u, u_xi, m, m_xi) at a node, which are of order 1 in a layer.
template <class T>
using NodeValues = std::array<T, 4>;

template <class T>
struct NodeCondition {
  /// An end prescribes two values, those just inside it; a ring at the end is part of them.
  NodeValues<std::optional<T>> prescribed = {};
  /// The right limit less the left one. A ring of load P makes m_xi jump by P / eps.
  NodeValues<T> jump = {};

  /// The values to the right of the node, from those to its left.
  [[nodiscard]] NodeValues<T> continued(NodeValues<T> values) const {
    for (std::size_t i = 0; i < values.size(); ++i) values[i] += jump[i];
    return values;
  }

  /// The values with the prescribed ones put in.
  [[nodiscard]] NodeValues<T> imposed(NodeValues<T> values) const {
    for (std::size_t i = 0; i < values.size(); ++i) values[i] = prescribed[i].value_or(values[i]);
    return values;
  }

  /// The same condition with convert() applied to each of its numbers.
  template <class Convert>
  [[nodiscard]] auto map(const Convert& convert) const {
    NodeCondition<decltype(convert(jump[0]))> result;
    for (std::size_t i = 0; i < jump.size(); ++i) {
      if (prescribed[i]) result.prescribed[i] = convert(*prescribed[i]);
      result.jump[i] = convert(jump[i]);
    }
    return result;
  }
};

/// A form without m meets the conditions on m and m_xi through integration by parts. Takes them out
/// of the conditions, one for each anchor, and returns what they add to the integral of f u*.
template <class T>
std::vector<NodeValues<T>> take_natural_loads(std::vector<NodeCondition<T>>& conditions) {
  std::vector<NodeValues<T>> loads;
  for (NodeCondition<T>& condition : conditions) {
    // Outside the domain the moment is zero, so an end's datum is a jump too.
    const auto take_jump = [&](std::size_t i) {
      const T datum = std::exchange(condition.prescribed[i], std::nullopt).value_or(T(0));
      return T(std::exchange(condition.jump[i], T(0)) + (loads.empty() ? datum : T(-datum)));
    };
    loads.push_back({take_jump(3), T(-take_jump(2)), T(0), T(0)});
  }
  return loads;
}

}  // namespace balfem::detail
