// Threads, by oneTBB, and the progress of work shared between them.
#pragma once

#include <functional>
#include <mutex>
#include <string>
#include "balfem/verify/run_control.hpp"

namespace balfem {

/// Runs `work` with this many threads at its disposal; zero for one on each core.
void with_threads(std::size_t threads, const std::function<void()>& work);

/// Calls work(0) to work(count - 1), started in that order, each at the default Precision. After a
/// failure no more are started, and the failure of the lowest index is thrown.
void for_each_index(std::size_t count, const std::function<void(std::size_t)>& work);

/// The same, with progress and cancellation.
void for_each_step(const RunControl& control, const std::string& stage, std::size_t count,
                   const std::function<void(std::size_t)>& work);

}  // namespace balfem
