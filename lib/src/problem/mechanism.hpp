// Finds the motions that cost no energy.
#pragma once

#include <functional>

#include "balfem/detail/problem/scaled_problem.hpp"

namespace balfem::detail {

/// A stretch between ends or hinges that can move without bending.
class MechanismError : public InputError {
 public:
  struct Motion {
    Expression from, to;
    std::optional<Expression> hinge = {};  ///< one inside the stretch
    std::optional<Expression> pivot = {};  ///< without a hinge, the one point that is held
    bool can_turn = true;
  };

  explicit MechanismError(const Motion& motion);

  /// The message for a domain with this start and length.
  [[nodiscard]] std::string describe(const Expression& start, const Expression& length) const;

 private:
  std::shared_ptr<const Motion> motion_;
};

/// @throws MechanismError
void require_held(const ScaledProblem& scaled);

}  // namespace balfem::detail
