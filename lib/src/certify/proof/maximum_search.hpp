// Encloses the maximum of a function that is given as Taylor models, by branch and bound: see
// proofs-notes/extremes.md.
#pragma once

#include <vector>

#include "balfem/certify/extremes.hpp"
#include "model_algebra.hpp"

namespace balfem::detail {

class MaximumSearch {
 public:
  /// @param bits the accuracy to aim at, relative to the size of the function
  /// @param undecided intervals of x on which the models need not be the function's
  MaximumSearch(long bits, const std::vector<Ball>& undecided);

  /// The function at x = where.centre + where.radius * s.
  void add(TaylorModel model, const Subinterval& where);
  /// A value that the function may or may not take on an undecided interval.
  void add_possible(const Ball& value, const Ball& x);
  /// At most the maximum; minus infinity at first. What is below it need not be added.
  [[nodiscard]] const Ball& reached() const { return reached_; }

  /// The maximum over all that was added.
  Extremum finish();

 private:
  struct Candidate {
    TaylorModel model;
    Subinterval where;
    Ball ceiling;  ///< exact, and at least the model on all of `where`

    bool operator<(const Candidate& other) const { return ceiling < other.ceiling; }
  };

  void sample(const Candidate& candidate, const Ball& s);
  [[nodiscard]] Ball tolerance_for(const TaylorModel& model) const;
  [[nodiscard]] bool is_level(const TaylorModel& model) const;
  std::optional<Subinterval> clip(const Candidate& candidate);
  void add_part(const Candidate& candidate, const Subinterval& part);

  long bits_;
  const std::vector<Ball>& undecided_;
  Ball reached_;
  Ball size_;
  std::vector<Candidate> pending_;  ///< a heap
  std::vector<Candidate> settled_;
};

}  // namespace balfem::detail
