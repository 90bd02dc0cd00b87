// Cuts [0, 1] where the data switch branches.
#pragma once

#include <string>
#include <vector>

#include "balfem/expression/expression.hpp"
#include "balfem/problem/position.hpp"

namespace balfem::detail {

struct Partition {
  /// From 0 to 1, increasing.
  std::vector<Expression> anchors;
  /// For each piece, each function with its branches resolved.
  std::vector<std::vector<Expression>> functions;
  /// Intervals, each about 2^-bits long at most, outside which the resolved branches are the true
  /// ones.
  std::vector<Ball> undecided;
};

/// @param anchors increasing and distinct, from 0 to 1; they all stay
/// @throws InputError beyond limits::max_breakpoints
Partition partition(const std::vector<Expression>& anchors,
                    const std::vector<Expression>& functions, const std::vector<std::string>& names,
                    long bits);

/// The functions without branches, once for each way in which their switches may fall on x.
/// @throws InputError if there are too many ways
std::vector<std::vector<Expression>> possible_branches(const std::vector<Expression>& functions,
                                                       const Ball& x);

/// g without branches, as it is just to one side of x. A switch that cannot be told from zero there
/// counts as zero if it crosses it.
/// @throws InputError if a switch cannot be decided
Expression branch_beside(Expression g, const Expression& x, Limit limit);

}  // namespace balfem::detail
