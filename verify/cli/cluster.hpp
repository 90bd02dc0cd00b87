// The processes that share a study: the ranks of an MPI run, or this one alone.
#pragma once

#include "balfem/verify/study.hpp"

namespace balfem::cli {

class Cluster {
 public:
  virtual ~Cluster() = default;

  /// Only the leader reads the journal, writes files and prints.
  [[nodiscard]] virtual bool is_leader() const = 0;
  /// Has the leader's rows measured, somewhere, started in their order. The leader collects the
  /// results one at a time, and throws any failure.
  virtual void measure(const StudyPlan& plan, const std::vector<std::size_t>& rows,
                       const RunControl& control, const StudyPlan::Collect& collect) = 0;
};

/// The threads of this process.
class LocalCluster final : public Cluster {
 public:
  [[nodiscard]] bool is_leader() const override { return true; }
  void measure(const StudyPlan& plan, const std::vector<std::size_t>& rows,
               const RunControl& control, const StudyPlan::Collect& collect) override {
    plan.measure(rows, control, collect);
  }
};

}  // namespace balfem::cli
