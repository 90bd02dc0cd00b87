#include "instantiate.hpp"

namespace balfem {
BALFEM_INSTANTIATE(Quad)
}  // namespace balfem
