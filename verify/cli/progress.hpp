// What a long run says on standard error while it works.
#pragma once

#include <chrono>
#include <condition_variable>
#include <mutex>
#include <thread>

#include "arguments.hpp"

namespace balfem::cli {

/// A terminal gets one line that is rewritten. A log gets a line now and then, once a run is long.
/// Either way it keeps coming during a step that does not report, such as one large solve.
class Progress {
 public:
  explicit Progress(const Console& console);
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress() { finish(); }

  // These may be called from any thread.
  void count(const std::string& stage, std::size_t done, std::size_t total);
  /// A step gets a line that stays, unless the run is in its first second and may be short.
  void step(const std::string& what, bool is_long);
  /// A line that stays.
  void tell(const std::string& message);

  /// Clears the line, and says nothing more by itself.
  void finish();

 private:
  [[nodiscard]] long seconds() const;
  void keep_showing(const std::stop_token& stop);
  void rewrite_line(const std::string& text);

  const Console& console_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  std::mutex mutex_;
  std::condition_variable_any alarm_;
  std::string state_ = "working";
  bool has_line_ = false;
  std::jthread watcher_;
};

}  // namespace balfem::cli
