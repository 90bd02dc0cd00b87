/// @file
/// The limit on a run's memory, and vectors with a number for every node of a mesh.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "balfem/core/scalar.hpp"

namespace balfem::detail {

/// @throws LimitError if `count` numbers of type Real exceed limits::max_bytes
template <class Real>
void require_memory(std::size_t count) {
  // A long Mpfr has its limbs on the heap, where each block costs a few words more.
  constexpr std::size_t heap_overhead = 24;
  const auto limb_bytes = static_cast<std::size_t>(precision_bits<Real>() / 8);
  const bool on_heap = limb_bytes > MpfrBackend::inline_limbs * sizeof(mp_limb_t);
  const std::size_t each = sizeof(Real) + (on_heap ? limb_bytes + heap_overhead : 0);
  if (count > limits::max_bytes / each) {
    throw LimitError("this run needs about " +
                     std::to_string((count >> 10) * each / (1U << 20U) + 1) +
                     " GiB of memory, beyond the limit of " +
                     std::to_string(limits::max_bytes >> 30) + " GiB; lower N, p or the precision");
  }
}

/// Memory that will all be written at once. Where the system allows, a large block gets huge pages,
/// mapped in one call: a fault for every page costs more than a solve in double.
void* allocate_block(std::size_t bytes, std::size_t alignment);
void free_block(void* block, std::size_t bytes, std::size_t alignment) noexcept;

template <class T>
struct BlockAllocator {
  using value_type = T;

  BlockAllocator() = default;
  template <class Other>
  explicit BlockAllocator(const BlockAllocator<Other>& /*other*/) {}

  T* allocate(std::size_t count) {
    return static_cast<T*>(allocate_block(count * sizeof(T), alignof(T)));
  }
  void deallocate(T* block, std::size_t count) noexcept {
    free_block(block, count * sizeof(T), alignof(T));
  }
  bool operator==(const BlockAllocator&) const = default;
};

template <class T>
using LongVector = std::vector<T, BlockAllocator<T>>;

}  // namespace balfem::detail
