// Cuts a problem into cells on which polynomials are proved to lie below its coefficients.
#pragma once

#include "balfem/detail/problem/scaled_problem.hpp"

namespace balfem::detail {

/// Powers of t, which runs from -1 to 1 over a cell, with exact coefficients.
using Minorant = std::vector<Ball>;

struct EnergyCell {
  /// In x, its length is this share of its piece's, plus the rest.
  Ball share;
  Ball rest;
  Operator<Minorant> below;
  Operator<Bounds> bounds;
};

struct CellAccuracy {
  long bits;        ///< of the polynomials on a cell no longer than a layer
  long level_bits;  ///< of the constants on a longer one
};

/// The cells of each piece, from the left; nothing if they would be more than limits::max_panels.
std::optional<std::vector<std::vector<EnergyCell>>> energy_cells(const ScaledProblem& scaled,
                                                                 const CellAccuracy& accuracy);

}  // namespace balfem::detail
