// The points at which a user asks for values.
#pragma once

#include "bindings.hpp"

namespace balfem::python {

class Points {
 public:
  /// Each is its exact double; the double nearest to an end is that end, if it is outside.
  /// @throws InputError if one is outside the domain
  Points(const GivenProblem& problem, std::vector<double> x);
  /// Formulas, such as "1 - eps" or "L/2".
  Points(const GivenProblem& problem, const std::vector<std::string>& formulas);

  [[nodiscard]] std::size_t size() const { return doubles_.size() + formulas_.size(); }
  /// Dimensionless.
  [[nodiscard]] Expression operator[](std::size_t i) const;
  /// The same, if it is known as a double.
  [[nodiscard]] std::optional<double> plain(std::size_t i) const {
    return is_physical_ || doubles_.empty() ? std::nullopt : std::optional(doubles_[i]);
  }

 private:
  std::vector<double> doubles_;
  std::vector<Expression> formulas_;
  bool is_physical_ = false;
  Expression start_, length_;
  std::array<double, 2> ends_{};
};

}  // namespace balfem::python
