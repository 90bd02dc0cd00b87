#include "parallel.hpp"

#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/info.h>
#include <oneapi/tbb/task_arena.h>
#include <oneapi/tbb/task_group.h>

#include <algorithm>
#include <atomic>
#include <exception>

#include "balfem/core/error.hpp"
#include "balfem/verify/scalar_choice.hpp"

namespace balfem {

void with_threads(std::size_t threads, const std::function<void()>& work) {
  if (threads > RunControl::max_threads)
    throw LimitError("a run is limited to " + std::to_string(RunControl::max_threads) + " threads",
                     "threads");
  const std::size_t count =
      threads > 0 ? threads : static_cast<std::size_t>(tbb::info::default_concurrency());
  const tbb::global_control limit(tbb::global_control::max_allowed_parallelism, count);
  // The deepest expression that the limits allow is walked recursively.
  constexpr std::size_t stack_bytes = std::size_t{16} << 20;
  const tbb::global_control stack(tbb::global_control::thread_stack_size, stack_bytes);
  tbb::task_arena(static_cast<int>(count)).execute(work);
}

void for_each_index(std::size_t count, const std::function<void(std::size_t)>& work) {
  std::vector<std::exception_ptr> failures(count);
  std::atomic<std::size_t> next = 0;
  const auto take_turns = [&] {
    for (std::size_t i = next++; i < count; i = next++) {
      try {
        const Precision guard(default_digits);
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

void run_on_threads(std::size_t threads, std::size_t count,
                    const std::function<void(std::size_t)>& work) {
  with_threads(threads, [&] { for_each_index(count, work); });
}

void for_each_step(const RunControl& control, const std::string& stage, std::size_t count,
                   const std::function<void(std::size_t)>& work) {
  std::mutex mutex;
  std::size_t done = 0;
  if (control.progress) control.progress(stage, done, count);
  for_each_index(count, [&](std::size_t i) {
    control.throw_if_stopped();
    work(i);
    const std::lock_guard lock(mutex);
    if (control.progress) control.progress(stage, ++done, count);
  });
}

}  // namespace balfem
