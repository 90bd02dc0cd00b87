#include "instantiate.hpp"

namespace balfem {
BALFEM_INSTANTIATE(Mpfr)
}  // namespace balfem
