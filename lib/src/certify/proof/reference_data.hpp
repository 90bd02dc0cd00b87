#pragma once

#include <mutex>

#include "balfem/certify/extremes.hpp"
#include "energy.hpp"
#include "exact_mesh.hpp"

namespace balfem::detail {

/// A pair of splines to prove a bound on. Nothing about it is trusted.
struct Candidate {
  Spline spline;
  /// If given, one for each element of a cubic spline: the pair has these terms from t^4 on, and
  /// the spline's values at the nodes.
  std::vector<ElementPair> higher_terms = {};
};

struct ReferenceData {
  /// Proves the bound of proofs-notes/guaranteed-bound.md or, for a problem that is not basic, of
  /// general-bound.md.
  /// @param analysed to the bits that the proof is to show, plus twice the bits_of_refinement
  ReferenceData(ScaledProblem analysed, Candidate candidate, const InParallel& in_parallel = {});

  /// Contains the fields at those points of x that are in its piece.
  /// @param wanted the others may be left zero
  [[nodiscard]] Fields<Ball> on_piece(const Position<Ball>& x,
                                      const Fields<bool>& wanted = {true, true, true, true}) const;

  ScaledProblem scaled;
  Spline outline;  ///< the candidate's spline
  bool is_series;  ///< the candidate had higher terms
  int degree;
  long bits = 0;  ///< the precision of the balls below
  std::vector<ExactElement> elements;
  std::vector<ElementPair> pairs;      ///< conforming
  std::vector<Ball> indicators;        ///< each element's share of eta^2
  std::vector<EnergyWeights> weights;  ///< on each piece
  Ball eta;
  Fields<Ball> units;
  Fields<bool> vanishes;  ///< proved to be identically zero
  Fields<Ball> sampled;   ///< about the maximum of each field of the spline
  Fields<Ball> radius, maximum;

  Norms<Ball> norm_bounds;
  int digits = 0;
  std::string shortfall;

  /// The pairs of a series as a Spline, once that has been asked for.
  struct Converted {
    std::once_flag once;
    Spline spline;
  };
  std::shared_ptr<Converted> converted = std::make_shared<Converted>();
};

/// extremes(), to about so many bits.
std::vector<Extremes> reference_extremes(const ReferenceData& data,
                                         const std::vector<Response>& responses, long bits);

/// The fields that exact arithmetic shows to be identically zero.
Fields<bool> vanishing_fields(const ScaledProblem& scaled);

}  // namespace balfem::detail
