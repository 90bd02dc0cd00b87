/// @file
/// The few small matrices of cyclic reduction on a uniform zone with constant coefficients. They
/// are built in extra precision, so that a solver can round each once.
#pragma once

#include <optional>
#include <vector>

#include "balfem/detail/solver/block.hpp"

namespace balfem::detail {

/// What eliminates the node between two equal runs of elements. The blocks for the right neighbour
/// are the mirror images of those for the left, and `own` couples no value with a slope.
template <class Real>
struct Level {
  Block<Real> to_left;    ///< its load, passed to its neighbour
  Block<Real> own;        ///< its values from its load
  Block<Real> from_left;  ///< and from its neighbour's values
};

/// The matrix of a run of elements, condensed onto its two end nodes.
struct RunMatrix {
  Block<Mpfr> left_left, left_right, right_left, right_right;
};

struct ZoneMatrices {
  /// @param load_factors of the integrals of f u* and of f m*'' / c
  /// @param level_count runs of up to 2^level_count elements are prepared
  ZoneMatrices(int degree, const FormFactors<Mpfr>& factors, const Operator<Mpfr>& op,
               const Mpfr& length, const std::array<Mpfr, 2>& load_factors,
               std::size_t level_count);

  /// The load of an inner node, for f = ((x - node) / (h / 2))^k, for each k < count.
  [[nodiscard]] std::vector<NodeValues<Mpfr>> taylor_loads(std::size_t count) const;

  /// For f = P_k: the loads of the right and the left node, then the bubbles with the ends at rest.
  std::vector<std::vector<Mpfr>> loads;
  std::vector<Mpfr> response;  ///< as in Condensation
  std::vector<Level<Mpfr>> levels;
  std::vector<RunMatrix> runs;  ///< of 1, 2, 4, ... elements
};

/// Solves a chain of runs.
/// @param loads one for each node; overwritten by its values, before any jump
/// @param conditions one for each node
void solve_chain(const std::vector<const RunMatrix*>& runs,
                 const std::vector<NodeCondition<Mpfr>>& conditions,
                 std::vector<NodeValues<Mpfr>>& loads);

}  // namespace balfem::detail
