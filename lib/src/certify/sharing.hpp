// Shares the elements of a long run between the caller's threads.
#pragma once

#include "balfem/certify/reference.hpp"

namespace balfem::detail {

/// Calls work(first, end) on consecutive ranges that make up 0 to count, at the thread's Precision.
/// The ranges depend on that and on the count alone, so the results do not depend on the threads.
inline void share_out(const InParallel& in_parallel, std::size_t count,
                      const std::function<void(std::size_t, std::size_t)>& work) {
  // Work grows about with the square of the bits. So much of it takes some 10 ms, beside which
  // starting a range, or a thread, costs little.
  constexpr std::size_t work_of_range = std::size_t{1} << 22;
  const long bits = Precision::bits();
  const std::size_t size = work_of_range / static_cast<std::size_t>(bits * bits) + 1;
  const std::size_t ranges = (count + size - 1) / size;
  const auto take = [&](std::size_t i) {
    const auto guard = Precision::from_bits(bits);
    work(i * size, std::min(count, (i + 1) * size));
  };
  if (in_parallel && ranges > 1) return in_parallel(ranges, take);
  for (std::size_t i = 0; i < ranges; ++i) take(i);
}

}  // namespace balfem::detail
