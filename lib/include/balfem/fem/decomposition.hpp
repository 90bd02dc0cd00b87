/// @file
/// The constants in the bounds on the regular and the layer part of a solution, equation (2) of
/// Heuer and Linss. They are sampled, so they are lower bounds.
#pragma once

#include <optional>

#include "balfem/problem/problem.hpp"

namespace balfem {

struct DecompositionConstants {
  Mpfr regular;  ///< the largest |u_reg^(k)|
  Mpfr layers;   ///< the largest |u_bl^(k)| width^k exp(depth / width)
  /// False if a ball shows that u_reg does not carry the load, or that u_bl needs one.
  bool parts_are_solutions = true;
};

/// For k from 0 to `order`; nothing if the decomposition has no formula.
std::optional<DecompositionConstants> decomposition_constants(const Problem& problem, int order);

}  // namespace balfem
