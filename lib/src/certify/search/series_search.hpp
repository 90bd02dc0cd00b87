// Finds a candidate from Taylor series: the elements' solutions are matched at the nodes, and the
// mesh is cut until what the series leave out, and every layer that they miss, is small enough.
#pragma once

#include "certify/proof/reference_data.hpp"
#include "series_mesh.hpp"

namespace balfem::detail {

struct SeriesGoal {
  long bits;  ///< of each field's maximum that the bound should show
  /// If the plan is short of that by more than so many bits, there is no candidate.
  std::optional<long> tolerated_shortage;
  double work;  ///< the most, in multiplications of short numbers
};

struct SeriesResult {
  std::optional<Candidate> candidate = {};
  long missing_bits = 0;  ///< if there is none for that reason; else the work has run out
  double work = 0;        ///< that was done, and that the proof will do
  std::size_t elements = 0;
};

/// The multiplications of the solve and the proof on an element, fitted to timings.
double series_work(std::size_t order, std::size_t coefficient_terms, long bits);

/// At the thread's Precision.
/// @throws InputError if the data cannot be resolved, or the elements' system is singular
SeriesResult find_series(const ScaledProblem& scaled, const std::vector<EnergyWeights>& weights,
                         const SeriesPlan& plan, const SeriesGoal& goal,
                         const InParallel& in_parallel);

}  // namespace balfem::detail
