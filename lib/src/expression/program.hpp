// An expression flattened for repeated evaluation on jets.
#pragma once

#include <memory>
#include <unordered_map>
#include <vector>

#include "jet.hpp"

namespace balfem::detail {

class Program {
 public:
  /// @param eps its values, if it is to be evaluated for all of them at once
  /// @throws InputError if eps occurs and has none
  explicit Program(Expression g, std::optional<Ball> eps = {});

  /// The first `length` Taylor coefficients in s of g(centre + step * s).
  Jet jet(const Ball& centre, const Ball& step, std::size_t length);

  /// About the binary exponents of the smallest literal and of the largest value without x, in the
  /// last evaluation; they include zero.
  [[nodiscard]] std::pair<long, long> exponent_range() const;

  /// True if, in the last evaluation, a step with x has made an inaccurate value of accurate ones,
  /// as (1 + x) - 1 does. An oscillation or decay with a huge argument does not count.
  [[nodiscard]] bool has_cancelled() const;

 private:
  struct Step {
    const Node* node;
    std::vector<std::size_t> arguments;
    std::unique_ptr<Program> inner;  ///< the function under a derivative
    Jet value;
  };

  std::size_t compile(const Node& node, std::unordered_map<const Node*, std::size_t>& known);
  Jet evaluate(const Step& step, std::size_t length) const;
  /// Evaluates the steps without x; returns the exponent of the largest argument of a function.
  long evaluate_constants(long bits);

  Expression root_;
  std::optional<Ball> eps_;
  std::vector<Step> steps_;
  long constant_bits_ = 0;  ///< the precision at which the steps without x were evaluated
};

}  // namespace balfem::detail
