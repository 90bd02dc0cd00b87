// The processes that share a study: the ranks of an MPI run, or this one alone.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

namespace balfem::cli {

class Cluster {
 public:
  using Work = std::function<std::string(std::size_t)>;
  using Collect = std::function<void(std::size_t, const std::string&)>;

  virtual ~Cluster() = default;

  /// Only the leader reads the journal, writes files and prints.
  [[nodiscard]] virtual bool is_leader() const = 0;
  /// Has work(index) done, somewhere, for each of the leader's indices, started in their order. The
  /// leader collects the results one at a time, and throws any failure.
  virtual void share(const std::vector<std::size_t>& indices, const Work& work,
                     const Collect& collect) = 0;
};

/// The threads of this process.
class LocalCluster final : public Cluster {
 public:
  [[nodiscard]] bool is_leader() const override { return true; }
  void share(const std::vector<std::size_t>& indices, const Work& work,
             const Collect& collect) override;
};

}  // namespace balfem::cli
