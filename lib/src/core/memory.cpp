#include "balfem/detail/core/memory.hpp"

#include <new>

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace balfem::detail {
namespace {

constexpr std::size_t huge_page = std::size_t{2} << 20;

std::align_val_t alignment_for(std::size_t bytes, std::size_t least) {
  return std::align_val_t{bytes >= huge_page ? huge_page : least};
}

}  // namespace

void* allocate_block(std::size_t bytes, std::size_t alignment) {
  void* block = ::operator new(bytes, alignment_for(bytes, alignment));
#if defined(MADV_HUGEPAGE) && defined(MADV_POPULATE_WRITE)
  // Both are hints, which a kernel may decline.
  if (bytes >= huge_page) {
    (void)madvise(block, bytes, MADV_HUGEPAGE);
    (void)madvise(block, bytes, MADV_POPULATE_WRITE);
  }
#endif
  return block;
}

void free_block(void* block, std::size_t bytes, std::size_t alignment) noexcept {
  ::operator delete(block, alignment_for(bytes, alignment));
}

}  // namespace balfem::detail
