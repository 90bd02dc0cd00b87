/// @file
/// NodeSpace: the unknowns of the nodes of a mesh, under the conditions at its anchors.
///
/// Each node has four places for unknowns. Away from the anchors they hold its scaled values; at an
/// anchor, the free numbers of NodeCondition::unknown().
#pragma once

#include "balfem/detail/element/basis.hpp"
#include "balfem/fem/discretisation.hpp"

namespace balfem::detail {

template <class T>
class NodeSpace {
 public:
  /// @param runs the zones or runs of a mesh, each with its `end` and its `count` of elements
  /// @param energy_factor by which the standard form has been multiplied
  template <class Runs>
  NodeSpace(const std::vector<NodeCondition<T>>& conditions, const Runs& runs, Form form,
            const T& energy_factor)
      : fields_(form == Form::standard ? 1 : 2), anchor_nodes_(conditions.size(), 0) {
    std::size_t elements = 0;
    for (const auto& run : runs) anchor_nodes_[run.end.piece() + 1] = elements += run.count;
    for (const NodeCondition<T>& condition : conditions)
      anchors_.push_back(anchor_of(condition, energy_factor));
  }

  [[nodiscard]] std::size_t elements() const { return anchor_nodes_.back(); }
  /// 2, or 1 if the form has no m.
  [[nodiscard]] std::size_t fields() const { return fields_; }

  /// True if place i of a node holds an unknown of the form.
  [[nodiscard]] bool has_unknown(std::size_t node, std::size_t i) const {
    const Anchor* anchor = anchor_at(node);
    return anchor != nullptr ? anchor->shapes[i].has_value() : i < 2 * fields_;
  }

  /// The values on the left (0) or the right (1) of a node, from its unknowns.
  [[nodiscard]] NodeValues<T> values(std::size_t node, std::size_t side,
                                     const NodeValues<T>& unknowns) const {
    const Anchor* anchor = anchor_at(node);
    if (anchor == nullptr) return unknowns;
    NodeValues<T> result = anchor->known[side];
    for (std::size_t i = 0; i < unknowns.size(); ++i) {
      for (std::size_t j = 0; anchor->shapes[i] && j < result.size(); ++j)
        add_product(result[j], unknowns[i], (*anchor->shapes[i])[side][j]);
    }
    return result;
  }

  /// The values that one unit of an unknown brings about there, without data.
  [[nodiscard]] NodeValues<T> shape(std::size_t node, std::size_t side, std::size_t i) const {
    if (const Anchor* anchor = anchor_at(node))
      return anchor->shapes[i].value_or(NodeLimits<T>{})[side];
    NodeValues<T> unit{};
    unit[i] = 1;
    return unit;
  }

  /// What the standard form's loads and springs at a node add to the equation of unknown i, as the
  /// load and the diagonal entry.
  [[nodiscard]] std::array<T, 2> point_terms(std::size_t node, std::size_t i) const {
    const Anchor* anchor = anchor_at(node);
    if (anchor == nullptr || !anchor->shapes[i]) return {};
    return {anchor->loads[i], anchor->springs[i]};
  }

  /// Turns the equations of element e in its nodes' values, the right node's first, into those in
  /// their unknowns. It gets the point terms of its left node and, if it is the last, of its right.
  template <class Matrix, class Vector>
  void constrain(std::size_t e, Matrix& matrix, Vector& load) const {
    for (std::size_t side = 0; side < 2; ++side) {
      const std::size_t node = e + 1 - side;
      const Anchor* anchor = anchor_at(node);
      if (anchor == nullptr) continue;
      const std::size_t first = 4 * side;
      for (std::size_t row = 0; row < load.size(); ++row) {
        for (std::size_t j = 0; j < 4; ++j)
          add_product(load[row], T(-matrix[row][first + j]), anchor->known[side][j]);
        project(*anchor, side, [&](std::size_t j) -> T& { return matrix[row][first + j]; });
      }
      for (std::size_t column = 0; column < load.size(); ++column)
        project(*anchor, side, [&](std::size_t j) -> T& { return matrix[first + j][column]; });
      project(*anchor, side, [&](std::size_t j) -> T& { return load[first + j]; });
      for (std::size_t i = 0; i < 4 && (side == 1 || node == elements()); ++i) {
        const auto [point_load, spring] = point_terms(node, i);
        load[first + i] += point_load;
        matrix[first + i][first + i] += spring;
      }
    }
  }

 private:
  struct Anchor {
    NodeValues<std::optional<NodeLimits<T>>> shapes = {};
    NodeLimits<T> known = {};
    NodeValues<T> loads = {};
    NodeValues<T> springs = {};
  };

  [[nodiscard]] Anchor anchor_of(NodeCondition<T> condition, const T& energy_factor) const {
    const auto of_form = [&](NodeLimits<T> limits) {
      for (NodeValues<T>& limit : limits) std::fill(limit.begin() + 2 * fields_, limit.end(), T(0));
      return limits;
    };
    Anchor anchor{.known = of_form(condition.completed({}))};
    for (std::size_t i = 0; i < anchor.shapes.size(); ++i) {
      const std::optional<LimitIndex> free = condition.unknown(i);
      if (free && free->value < 2 * fields_) anchor.shapes[i] = of_form(condition.shape(*free));
    }
    if (fields_ == 2) return anchor;
    anchor.springs = {condition.spring, condition.rotational_spring, T(0), T(0)};
    anchor.loads = take_natural_loads(condition);
    for (NodeValues<T>* terms : {&anchor.springs, &anchor.loads}) {
      for (T& term : *terms) term *= energy_factor;
    }
    return anchor;
  }

  [[nodiscard]] const Anchor* anchor_at(std::size_t node) const {
    const auto found = std::ranges::lower_bound(anchor_nodes_, node);
    if (found == anchor_nodes_.end() || *found != node) return nullptr;
    return &anchors_[static_cast<std::size_t>(found - anchor_nodes_.begin())];
  }

  /// Replaces four numbers, one for each value on a side, by their sums over each unknown's shape.
  template <class Entry>
  static void project(const Anchor& anchor, std::size_t side, const Entry& entry) {
    NodeValues<T> sums{};
    for (std::size_t i = 0; i < sums.size(); ++i) {
      for (std::size_t j = 0; anchor.shapes[i] && j < sums.size(); ++j)
        add_product(sums[i], (*anchor.shapes[i])[side][j], entry(j));
    }
    for (std::size_t i = 0; i < sums.size(); ++i) entry(i) = sums[i];
  }

  std::size_t fields_;
  std::vector<std::size_t> anchor_nodes_;
  std::vector<Anchor> anchors_;
};

/// Numbers the basis of the test space from left to right: a node, the next element's bubbles, and
/// so on.
class Numbering {
 public:
  template <class T>
  Numbering(const NodeSpace<T>& space, int degree)
      : nodes_(space.elements() + 1),
        bubble_count_(2 * static_cast<std::size_t>(degree - 3)),
        fields_(space.fields()) {
    for (std::size_t n = 0; n < nodes_.size(); ++n) {
      for (std::size_t i = 0; i < 4; ++i) {
        if (space.has_unknown(n, i)) nodes_[n][i] = size_++;
      }
      if (n == space.elements()) break;
      first_bubbles_.push_back(size_);
      size_ += bubble_count_ / 2 * fields_;
    }
  }

  [[nodiscard]] std::size_t size() const { return size_; }

  /// For each unknown of an element, in the order of TermForm::nodal_matrix().
  [[nodiscard]] std::vector<std::optional<std::size_t>> of_element(std::size_t e) const {
    std::vector<std::optional<std::size_t>> numbers(nodes_[e + 1].begin(), nodes_[e + 1].end());
    numbers.insert(numbers.end(), nodes_[e].begin(), nodes_[e].end());
    for (std::size_t b = 0; b < bubble_count_; ++b) {
      numbers.emplace_back();
      if (b % 2 < fields_) numbers.back() = first_bubbles_[e] + b / 2 * fields_ + b % 2;
    }
    return numbers;
  }

 private:
  std::vector<NodeValues<std::optional<std::size_t>>> nodes_;
  std::vector<std::size_t> first_bubbles_;
  std::size_t bubble_count_;
  std::size_t fields_;
  std::size_t size_ = 0;
};

}  // namespace balfem::detail
