#pragma once

#include "balfem/certify/extremes.hpp"
#include "energy.hpp"
#include "exact_mesh.hpp"

namespace balfem::detail {

struct ReferenceData {
  /// Proves the bound of proofs-notes/guaranteed-bound.md or, for a problem that is not basic, of
  /// general-bound.md.
  /// @param analysed to the bits that the proof is to show, plus twice the bits_of_refinement
  ReferenceData(ScaledProblem analysed, Spline given);

  /// Contains the fields at those points of x that are in its piece.
  [[nodiscard]] Fields<Ball> on_piece(const Position<Ball>& x) const;

  ScaledProblem scaled;
  Spline spline;
  long bits = 0;  ///< the precision of the balls below
  std::vector<ExactElement> elements;
  std::vector<ElementPair> pairs;      ///< conforming
  std::vector<Ball> indicators;        ///< each element's share of eta^2
  std::vector<EnergyWeights> weights;  ///< on each piece
  Ball eta;
  /// Of a problem that is not basic: the largest term of the residuals, in the weights of eta.
  Ball largest_term;
  Fields<Ball> units;
  Fields<bool> vanishes;  ///< proved to be identically zero
  Fields<Ball> sampled;   ///< about the maximum of each field of the spline
  Fields<Ball> radius, maximum;

  Norms<Ball> norm_bounds;
  int digits = 0;
  std::string shortfall;
};

/// extremes(), to about so many bits.
std::vector<Extremes> reference_extremes(const ReferenceData& data,
                                         const std::vector<Response>& responses, long bits);

/// The fields that exact arithmetic shows to be identically zero.
Fields<bool> vanishing_fields(const ScaledProblem& scaled);

}  // namespace balfem::detail
