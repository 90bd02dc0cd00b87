#include "progress.hpp"

#include <fmt/format.h>

namespace balfem::cli {

Progress::Progress(const Console& console)
    : console_(console), watcher_([this](const std::stop_token& stop) { keep_showing(stop); }) {}

void Progress::count(const std::string& stage, std::size_t done, std::size_t total) {
  const std::lock_guard lock(mutex_);
  state_ = fmt::format("{}: {} of {}", stage, done, total);
  if (console_.terminal) rewrite_line(state_);
}

void Progress::step(const std::string& what, bool is_long) {
  if (is_long || seconds() > 0) tell(fmt::format("after {} s, {}", seconds(), what));
  const std::lock_guard lock(mutex_);
  state_ = "still " + what;
}

void Progress::tell(const std::string& message) {
  const std::lock_guard lock(mutex_);
  if (has_line_) rewrite_line("");
  console_.err << "balfem: " + message + "\n" << std::flush;
}

long Progress::seconds() const {
  return std::chrono::duration_cast<std::chrono::seconds>(std::chrono::steady_clock::now() - start_)
      .count();
}

void Progress::finish() {
  watcher_ = {};
  if (has_line_) rewrite_line("");
}

void Progress::keep_showing(const std::stop_token& stop) {
  using namespace std::chrono_literals;
  // The pauses of a log double, so that it stays short.
  constexpr std::chrono::seconds longest_pause = 10min;
  std::chrono::seconds pause = console_.terminal ? 1s : 5s;
  std::unique_lock lock(mutex_);
  while (!alarm_.wait_for(lock, stop, pause, [&] { return stop.stop_requested(); })) {
    const std::string text = fmt::format("after {} s, {}", seconds(), state_);
    if (console_.terminal) {
      rewrite_line(text);
    } else {
      console_.err << "balfem: " + text + "\n" << std::flush;
      pause = std::min(2 * pause, longest_pause);
    }
  }
}

void Progress::rewrite_line(const std::string& text) {
  console_.err << "\r\x1b[K" + text << std::flush;
  has_line_ = !text.empty();
}

}  // namespace balfem::cli
