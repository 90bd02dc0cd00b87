// An element of the search by series: four solutions without load and one with it, as far as the
// search needs to know them.
#pragma once

#include "local_series.hpp"

namespace balfem::detail {

/// A part of a side, between two offsets from its anchor.
struct Stretch {
  std::size_t side;
  Mpfr from, to;
};

/// A solution on an element, or a sum of them.
struct Summary {
  NodeLimits<Mpfr> ends = {};  ///< at its left and its right node
  NodeValues<Mpfr> centre = {};
  std::array<NodeValues<Mpfr>, 2> tails =
      {};  ///< the last terms of u and of m, if they are cut off

  void add(const Summary& other, const Mpfr& factor);
};

/// A mode that is too fast for the series. It stands in the equations of one node, where its
/// amplitude shows whether a layer is missing.
struct Phantom {
  std::size_t end;  ///< the left (0) or the right (1) one
  Mode<Mpfr> mode;
};

struct SeriesElement {
  static constexpr std::size_t unknowns = 4;

  Stretch stretch;
  LocalData data;
  Suitability kind;
  long bits = 0;  ///< to which its end values are summed
  /// For the free terms and then the phantoms; last, for the load.
  std::array<Summary, unknowns + 1> solutions = {};
  std::vector<Phantom> phantoms = {};
  std::optional<LocalSeries> series = {};

  /// Finds the solutions, to the thread's Precision.
  void solve(std::size_t order);
  /// The solution with these multiples of the free ones, without phantoms.
  [[nodiscard]] Summary summary(const Mpfr* factors) const;
  [[nodiscard]] ElementPair polynomials(const Mpfr* factors) const;
};

}  // namespace balfem::detail
