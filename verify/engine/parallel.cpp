#include "engine/parallel.hpp"

#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/info.h>
#include <oneapi/tbb/task_arena.h>
#include <oneapi/tbb/task_group.h>

#include <algorithm>
#include <atomic>
#include <exception>

#include "balfem/scalar/precision.hpp"

namespace balfem::cli {

void with_threads(std::size_t threads, const std::function<void()>& work) {
  const std::size_t count =
      threads > 0 ? threads : static_cast<std::size_t>(tbb::info::default_concurrency());
  const tbb::global_control limit(tbb::global_control::max_allowed_parallelism, count);
  const tbb::global_control stack(tbb::global_control::thread_stack_size, std::size_t{16} << 20);
  tbb::task_arena(static_cast<int>(count)).execute(work);
}

void for_each_index(std::size_t count, const std::function<void(std::size_t)>& work) {
  std::vector<std::exception_ptr> failures(count);
  std::atomic<std::size_t> next = 0;
  const auto take_turns = [&] {
    for (std::size_t i = next++; i < count; i = next++) {
      try {
        const Precision guard(50);
        work(i);
      } catch (...) {
        failures[i] = std::current_exception();
        next = count;
      }
    }
  };
  // Isolation keeps a thread that waits here from starting unrelated work on top of this.
  tbb::this_task_arena::isolate([&] {
    tbb::task_group group;
    const auto threads = static_cast<std::size_t>(tbb::this_task_arena::max_concurrency());
    for (std::size_t i = 1; i < std::min(count, threads); ++i) group.run(take_turns);
    group.run_and_wait(take_turns);
  });
  for (const std::exception_ptr& failure : failures) {
    if (failure) std::rethrow_exception(failure);
  }
}

Progress::Progress(const Console& console, std::string what, std::size_t total)
    : console_(console), what_(std::move(what)), total_(total) {
  show();
}

Progress::~Progress() {
  if (console_.terminal) console_.err << "\r\x1b[K" << std::flush;
}

void Progress::advance() {
  const std::lock_guard lock(mutex_);
  ++done_;
  show();
}

void Progress::show() const {
  if (console_.terminal)
    console_.err << "\r\x1b[K" << what_ << ": " << done_ << " of " << total_ << std::flush;
}

}  // namespace balfem::cli
