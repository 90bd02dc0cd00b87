/// @file
/// RunControl: the threads of a long call, its progress, and its cancellation.
#pragma once

#include <functional>
#include <stdexcept>
#include <stop_token>
#include <string>

namespace balfem {

/// Thrown by a call whose stop token was triggered.
class Cancelled : public std::runtime_error {
 public:
  Cancelled() : std::runtime_error("the run was cancelled") {}
};

/// Results do not depend on any of it.
struct RunControl {
  static constexpr std::size_t max_threads = 4096;
  std::size_t threads = 0;  ///< zero for one on each core
  /// Told how many steps of a stage are done; from any thread, but by one at a time.
  std::function<void(const std::string& stage, std::size_t done, std::size_t total)> progress = {};
  /// Looked at before each solve, also those of a reference; the solves under way are finished
  /// first.
  std::stop_token stop = {};

  void throw_if_stopped() const {
    if (stop.stop_requested()) throw Cancelled();
  }
};

/// Calls work(i) for each i < count, on so many threads, or with 0 on one for each core.
void run_on_threads(std::size_t threads, std::size_t count,
                    const std::function<void(std::size_t)>& work);

}  // namespace balfem
