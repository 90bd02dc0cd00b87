// Threads, by oneTBB, and the progress of work shared between them.
#pragma once

#include <functional>
#include <mutex>
#include <string>
#include <vector>

#include "engine/options.hpp"

namespace balfem::cli {

/// Runs `work` with this many threads at its disposal; zero for one on each core.
void with_threads(std::size_t threads, const std::function<void()>& work);

/// Calls work(0) to work(count - 1), started in that order, each at the default Precision. After a
/// failure no more are started, and the failure of the lowest index is thrown.
void for_each_index(std::size_t count, const std::function<void(std::size_t)>& work);

/// A counter on one line of a terminal; silent elsewhere.
class Progress {
 public:
  Progress(const Console& console, std::string what, std::size_t total);
  ~Progress();
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;

  /// From any thread.
  void advance();

 private:
  void show() const;

  const Console& console_;
  std::string what_;
  std::size_t total_;
  std::size_t done_ = 0;
  std::mutex mutex_;
};

}  // namespace balfem::cli
