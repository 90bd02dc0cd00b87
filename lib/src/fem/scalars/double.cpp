#include "instantiate.hpp"

namespace balfem {
BALFEM_INSTANTIATE(double)
}  // namespace balfem
