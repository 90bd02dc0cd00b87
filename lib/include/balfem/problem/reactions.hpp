/// @file
/// What the ends, supports and springs of a problem carry.
#pragma once

#include <functional>

#include "balfem/problem/position.hpp"
#include "balfem/problem/problem.hpp"

namespace balfem {

/// In the units of a PointCondition, and against its sense: going right, the force raises the shear
/// and the couple lowers the moment. The forces add up to the load less what the foundation takes.
struct Reaction {
  Expression at;
  std::optional<Ball> force = {};   ///< if u is held or has a spring
  std::optional<Ball> couple = {};  ///< likewise for u'
};

/// The fields at a point, from one side, as Reference::at gives them.
using FieldsAt = std::function<Fields<Ball>(const Expression&, Limit)>;

/// From the left, at the thread's Precision. They are proved enclosures if the fields are.
/// @throws InputError if the problem is not well posed
std::vector<Reaction> reactions(const Problem& problem, const FieldsAt& fields);

}  // namespace balfem
