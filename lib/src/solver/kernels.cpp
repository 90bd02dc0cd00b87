#include "balfem/solver/kernels.hpp"

#if defined(__x86_64__) && defined(__GLIBC__)
#define BALFEM_HAVE_AVX2_DISPATCH
#endif

namespace balfem::detail {
namespace {

/// A node's four values in one or two vector registers.
using Packed = double __attribute__((vector_size(32), aligned(8), may_alias));

[[gnu::always_inline]] inline Packed& packed(NodeValues<double>& values) { return *reinterpret_cast<Packed*>(values.data()); }
[[gnu::always_inline]] inline const Packed& packed(const NodeValues<double>& values) { return *reinterpret_cast<const Packed*>(values.data()); }

[[gnu::always_inline]] inline void add(Packed& sum, const Block<double>& block, const NodeValues<double>& x) {
  const auto& c = block.columns;
  sum += (packed(c[0]) * x[0] + packed(c[1]) * x[1]) + (packed(c[2]) * x[2] + packed(c[3]) * x[3]);
}

#ifdef BALFEM_HAVE_AVX2_DISPATCH
template <class Kernel>
[[gnu::target("avx2"), gnu::flatten]] void with_avx2(const Kernel& kernel) { kernel(); }
#endif

template <class Kernel>
void dispatch(const Kernel& kernel) {
#ifdef BALFEM_HAVE_AVX2_DISPATCH
  if (__builtin_cpu_supports("avx2")) return with_avx2(kernel);
#endif
  kernel();
}

}  // namespace

void tabulate(const std::vector<NodeValues<double>>& polynomial, const double& first, const double& step, NodeValues<double>* nodes, std::size_t count) {
  dispatch([&] {
    for (std::size_t i = 0; i < count; ++i) {
      const double s = first + from_count<double>(i) * step;
      Packed sum = packed(polynomial.back());
      for (std::size_t k = polynomial.size() - 1; k-- > 0;) sum = sum * s + packed(polynomial[k]);
      packed(nodes[i]) = sum;
    }
  });
}

void reduce(const Level<double>& level, NodeValues<double>* nodes, std::size_t stride, std::size_t end) {
  dispatch([&] {
    for (std::size_t i = stride; i < end; i += 2 * stride) {
      add(packed(nodes[i - stride]), level.to_left, nodes[i]);
      add(packed(nodes[i + stride]), level.to_right, nodes[i]);
    }
  });
}

void substitute(const Level<double>& level, NodeValues<double>* nodes, std::size_t stride, std::size_t end) {
  dispatch([&] {
    for (std::size_t i = stride; i < end; i += 2 * stride) {
      Packed values = {};
      add(values, level.from_left, nodes[i - stride]);
      add(values, level.from_right, nodes[i + stride]);
      add(values, level.own, nodes[i]);
      packed(nodes[i]) = values;
    }
  });
}

}  // namespace balfem::detail
