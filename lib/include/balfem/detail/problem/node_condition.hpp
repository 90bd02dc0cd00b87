/// @file
/// NodeCondition: what holds at an end or a breakpoint. Of the scaled values on its two sides, four
/// are free inside the domain and two at an end. The others follow from them.
#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <utility>
#include <vector>

#include "balfem/expression/expression.hpp"

namespace balfem::detail {

/// The scaled values (u, u_xi, m, m_xi) at a node, which are of order 1 in a layer.
template <class T>
using NodeValues = std::array<T, 4>;
enum ValueIndex : std::size_t { value_u, value_u_xi, value_m, value_m_xi };

/// Their limits from the left (0) and from the right (1).
template <class T>
using NodeLimits = std::array<NodeValues<T>, 2>;

/// One of those eight numbers.
struct LimitIndex {
  std::size_t side;
  std::size_t value;

  bool operator==(const LimitIndex&) const = default;
};

/// The limits, each times its factor, add up to the value.
template <class T>
struct NodeEquation {
  NodeLimits<T> factors = {};
  T value{};
};

template <class T>
struct NodeCondition {
  /// At an end, the side that is in the domain.
  std::optional<std::size_t> only_side = {};
  /// An end prescribes two values, with the loads that stand there. Inside, a support prescribes u
  /// and a hinge m.
  NodeValues<std::optional<T>> prescribed = {};
  /// Inside, the right limit less the left one. A ring of load P makes m_xi jump by P / eps.
  NodeValues<T> jump = {};
  // These add to m and m_xi, beyond what is prescribed or jumps.
  T spring{};
  T rotational_spring{};
  std::array<T, 2> tension = {};  ///< b on each side

  [[nodiscard]] bool is_support() const { return !only_side && prescribed[value_u]; }
  [[nodiscard]] bool is_hinge() const { return !only_side && prescribed[value_m]; }
  /// True if `prescribed` and `jump` say all, and the former only at an end.
  [[nodiscard]] bool is_basic() const {
    return !is_support() && !is_hinge() && !is_coupled(value_m) && !is_coupled(value_m_xi);
  }
  /// True if the value is prescribed, whatever the others are.
  [[nodiscard]] bool fixes(std::size_t i) const { return prescribed[i] && !is_coupled(i); }
  /// Of a node inside, the first of the values that may jump; 4 if none does.
  [[nodiscard]] std::size_t first_jump() const {
    if (is_hinge()) return value_u_xi;
    if (!is_zero(jump[value_m]) || is_coupled(value_m)) return value_m;
    const bool is_smooth = is_zero(jump[value_m_xi]) && is_zero(spring) && !is_support() &&
                           is_zero(T(tension[1] - tension[0]));
    return is_smooth ? jump.size() : value_m_xi;
  }

  /// For a basic condition, the values to the right of the node from those to its left.
  [[nodiscard]] NodeValues<T> continued(NodeValues<T> values) const {
    for (std::size_t i = 0; i < values.size(); ++i) values[i] += jump[i];
    return values;
  }

  /// The values with the prescribed ones put in.
  [[nodiscard]] NodeValues<T> imposed(NodeValues<T> values) const {
    for (std::size_t i = 0; i < values.size(); ++i) values[i] = prescribed[i].value_or(values[i]);
    return values;
  }

  /// The free number that has place i among the node's unknowns: value i on the left, or at an end
  /// in the domain. A support frees m_xi on its right in place of u, and a hinge u_xi in place of
  /// m.
  [[nodiscard]] std::optional<LimitIndex> unknown(std::size_t i) const {
    if (!prescribed[i]) return LimitIndex{only_side.value_or(0), i};
    return only_side ? std::nullopt : std::optional(LimitIndex{1, value_m_xi - i});
  }

  /// The limits that meet the condition, and whose free numbers are those given.
  [[nodiscard]] NodeLimits<T> completed(NodeLimits<T> limits) const {
    if (only_side) {
      NodeValues<T>& y = limits[*only_side] = imposed(limits[*only_side]);
      const T inwards = *only_side == 1 ? 1 : -1;
      if (prescribed[value_m])
        y[value_m] = y[value_m] + inwards * rotational_spring * y[value_u_xi];
      if (prescribed[value_m_xi]) {
        y[value_m_xi] =
            y[value_m_xi] + tension[*only_side] * y[value_u_xi] - inwards * spring * y[value_u];
      }
      return limits;
    }
    const NodeValues<T>& left = limits[0] = imposed(limits[0]);
    NodeValues<T>& right = limits[1];
    right[value_u] = left[value_u];
    if (!is_hinge()) right[value_u_xi] = left[value_u_xi];
    right[value_m] = left[value_m] + jump[value_m] + rotational_spring * left[value_u_xi];
    if (!is_support()) {
      right[value_m_xi] = left[value_m_xi] + jump[value_m_xi] - spring * left[value_u] +
                          (tension[1] * right[value_u_xi] - tension[0] * left[value_u_xi]);
    }
    return limits;
  }

  /// The limits that one unit of a free number brings about, without data.
  [[nodiscard]] NodeLimits<T> shape(const LimitIndex& free) const {
    NodeCondition unloaded = *this;
    unloaded.jump = {};
    for (std::optional<T>& value : unloaded.prescribed) {
      if (value) value = T(0);
    }
    NodeLimits<T> unit{};
    unit[free.side][free.value] = 1;
    return unloaded.completed(unit);
  }

  /// One for each number in the domain that is not free.
  [[nodiscard]] std::vector<NodeEquation<T>> equations() const {
    std::vector<std::pair<LimitIndex, NodeLimits<T>>> shapes;
    for (std::size_t i = 0; i < jump.size(); ++i) {
      if (const auto free = unknown(i)) shapes.emplace_back(*free, shape(*free));
    }
    const NodeLimits<T> known = completed({});
    std::vector<NodeEquation<T>> result;
    for (std::size_t k = 0; k < 2 * jump.size(); ++k) {
      const LimitIndex at{k / jump.size(), k % jump.size()};
      const auto is_here = [&](const auto& each) { return each.first == at; };
      if (at.side != only_side.value_or(at.side) || std::ranges::any_of(shapes, is_here)) continue;
      NodeEquation<T>& equation = result.emplace_back();
      equation.value = known[at.side][at.value];
      equation.factors[at.side][at.value] = 1;
      for (const auto& [free, limits] : shapes)
        equation.factors[free.side][free.value] = -limits[at.side][at.value];
    }
    return result;
  }

  /// The same condition with convert() applied to each of its numbers.
  template <class Convert>
  [[nodiscard]] auto map(const Convert& convert) const {
    NodeCondition<decltype(convert(jump[0]))> result{only_side};
    for (std::size_t i = 0; i < jump.size(); ++i) {
      if (prescribed[i]) result.prescribed[i] = convert(*prescribed[i]);
      result.jump[i] = convert(jump[i]);
    }
    result.spring = convert(spring);
    result.rotational_spring = convert(rotational_spring);
    result.tension = {convert(tension[0]), convert(tension[1])};
    return result;
  }

 private:
  [[nodiscard]] bool is_coupled(std::size_t i) const {
    if (i == value_m) return !is_zero(rotational_spring);
    return i == value_m_xi && !(is_zero(spring) && is_zero(tension[0]) && is_zero(tension[1]));
  }
};

/// A form without m meets the conditions on m and m_xi through integration by parts. Takes them out
/// of the condition, and returns what they add to the integral of f u*.
template <class T>
NodeValues<T> take_natural_loads(NodeCondition<T>& condition) {
  // Outside the domain the moment is zero, so an end's datum is a jump too.
  const auto take_jump = [&](std::size_t i) {
    const T datum = std::exchange(condition.prescribed[i], std::nullopt).value_or(T(0));
    return T(std::exchange(condition.jump[i], T(0)) +
             (condition.only_side == 1U ? datum : T(-datum)));
  };
  return {take_jump(value_m_xi), T(-take_jump(value_m)), T(0), T(0)};
}

}  // namespace balfem::detail
