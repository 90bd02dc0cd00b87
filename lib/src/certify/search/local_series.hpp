// The solutions of the equation on one element, as Taylor series about its centre.
//
// An element that is a few layers long has four solutions without load, and any four first terms
// start one. On a far longer element, polynomials follow only those that vary slowly: two under
// strong tension, and else none. Their terms are then found from the highest down.
#pragma once

#include "certify/proof/exact_mesh.hpp"

namespace balfem::detail {

/// Powers of t, which runs from -1 to 1 over an element. Only their midpoints count.
using Powers = std::vector<Ball>;

struct LocalData {
  Powers f;
  Operator<Powers> op;
  Mpfr half;  ///< of the element's length in xi
};

/// Whether series of some order can serve an element.
struct Suitability {
  std::size_t parts = 1;       ///< into which it has to be cut first; 1 if none
  std::size_t free_terms = 0;  ///< the solutions without load: 4, 2 or 0
  long growth_bits = 0;        ///< by which they may grow across half of the element
};

/// @param bits to which the series should converge by that order
Suitability suitability(const LocalData& data, std::size_t order, long bits);

/// The most that |r| times half an element may be, for a mode that the series follow.
inline double longest_reach(std::size_t order) { return static_cast<double>(order) / 3; }

/// The coefficients at t, to a few digits.
Operator<Mpfr> frozen_at(const Operator<Powers>& op, int t);

/// At the thread's Precision.
class LocalSeries {
 public:
  LocalSeries(const LocalData& data, std::size_t free_terms, std::size_t order);

  /// The polynomials u and m, of that order or lower.
  /// @param first the first two terms of u and then of m, as far as they are free
  [[nodiscard]] ElementPair solution(const std::vector<Ball>& first, bool with_load) const;

 private:
  /// An equation for the terms of u, from `first` on.
  struct Row {
    std::size_t first;
    Powers factors;
    Ball load;
  };

  [[nodiscard]] std::array<Powers, 2> marched(const std::vector<Ball>& first, bool with_load) const;
  [[nodiscard]] std::array<Powers, 2> substituted(const std::vector<Ball>& first,
                                                  bool with_load) const;
  [[nodiscard]] Row row(std::size_t k) const;
  void eliminate();

  std::size_t free_terms_;
  std::size_t order_;
  /// With mu = m / moment_unit, the equation is mu = A u_tt and mu_tt - (B u_t)_t + C u = F.
  Ball moment_unit_;
  Operator<Powers> op_;
  Powers f_;
  std::vector<Row> rows_;  ///< on a long element; each ends at its pivot
};

}  // namespace balfem::detail
