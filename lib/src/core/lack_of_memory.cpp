// Allocation functions for GMP and FLINT that tell a handler when they fail.
#include <cstdlib>

#include "balfem/core/error.hpp"
#include "balfem/detail/core/arb.hpp"

namespace balfem {
namespace {

void (*memory_handler)() = nullptr;

void* checked_block(void* block, std::size_t bytes) {
  if (block != nullptr || bytes == 0) return block;
  memory_handler();
  std::abort();
}

// They take the same heap as the libraries' own, so blocks from before stay valid.
void* checked_malloc(std::size_t bytes) { return checked_block(std::malloc(bytes), bytes); }
void* checked_calloc(std::size_t count, std::size_t each) {
  return checked_block(std::calloc(count, each), count * each);
}
void* checked_realloc(void* block, std::size_t bytes) {
  return checked_block(std::realloc(block, bytes), bytes);
}

}  // namespace

void on_lack_of_memory(void (*handler)()) {
  memory_handler = handler;
  mp_set_memory_functions(
      checked_malloc,
      [](void* block, std::size_t /*old*/, std::size_t bytes) {
        return checked_realloc(block, bytes);
      },
      nullptr);
  __flint_set_memory_functions(checked_malloc, checked_calloc, checked_realloc, std::free);
}

}  // namespace balfem
