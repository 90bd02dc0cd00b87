/// @file
/// Numbers the basis of the test space from left to right: a node, the next element's bubbles, and
/// so on. A prescribed value has no number, nor has m in the standard form.
#pragma once

#include <optional>
#include <vector>

#include "balfem/detail/element/element_form.hpp"

namespace balfem::detail {

class Numbering {
 public:
  template <class T>
  Numbering(const std::vector<NodeCondition<T>>& conditions, std::size_t elements, int degree,
            Form form)
      : nodes_(elements + 1),
        bubble_count_(2 * static_cast<std::size_t>(degree - 3)),
        fields_(form == Form::balanced ? 2 : 1) {
    for (std::size_t n = 0; n <= elements; ++n) {
      for (std::size_t i = 0; i < 2 * fields_; ++i) {
        const bool prescribed = (n == 0 && conditions.front().prescribed[i]) ||
                                (n == elements && conditions.back().prescribed[i]);
        if (!prescribed) nodes_[n][i] = size_++;
      }
      if (n == elements) break;
      first_bubbles_.push_back(size_);
      size_ += bubble_count_ / 2 * fields_;
    }
  }

  [[nodiscard]] std::size_t size() const { return size_; }

  /// For each unknown of an element, in the order of nodal_matrix().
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
