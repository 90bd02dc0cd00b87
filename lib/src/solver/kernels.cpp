#include "balfem/solver/kernels.hpp"

#if defined(__x86_64__) && defined(__GLIBC__)
#define BALFEM_HAVE_AVX2_DISPATCH
#endif

namespace balfem::detail {
namespace {

/// A node's four values in one or two vector registers.
using Packed = double __attribute__((vector_size(32), aligned(8), may_alias));

[[gnu::always_inline]] inline Packed& packed(NodeValues<double>& values) {
  return *reinterpret_cast<Packed*>(values.data());
}
[[gnu::always_inline]] inline const Packed& packed(const NodeValues<double>& values) {
  return *reinterpret_cast<const Packed*>(values.data());
}

/// sum += block * x.
[[gnu::always_inline]] inline void add(Packed& sum, const Block<double>& block, const Packed& x) {
  const auto& c = block.columns;
  sum += (packed(c[0]) * x[0] + packed(c[1]) * x[1]) + (packed(c[2]) * x[2] + packed(c[3]) * x[3]);
}

#ifdef BALFEM_HAVE_AVX2_DISPATCH
template <class Kernel>
[[gnu::target("avx2"), gnu::flatten]] void with_avx2(const Kernel& kernel) {
  kernel();
}
#endif

template <class Kernel>
void dispatch(const Kernel& kernel) {
#ifdef BALFEM_HAVE_AVX2_DISPATCH
  if (__builtin_cpu_supports("avx2")) return with_avx2(kernel);
#endif
  kernel();
}

}  // namespace

void tabulate(const std::vector<NodeValues<double>>& polynomial, NodeValues<double>* nodes,
              std::size_t count) {
  dispatch([&polynomial, nodes, count] {
    const auto step = spacing<double>(count);
    const std::size_t pairs = polynomial.size() / 2;
    for (std::size_t i = 0; 2 * i < count; ++i) {
      const double s = from_count<double>(i) * step - 1;
      Packed even = polynomial.size() % 2 == 1 ? packed(polynomial.back()) : Packed{};
      Packed odd = {};
      for (std::size_t k = pairs; k-- > 0;) {
        even = even * (s * s) + packed(polynomial[2 * k]);
        odd = odd * (s * s) + packed(polynomial[2 * k + 1]);
      }
      packed(nodes[i]) = even + odd * s;
      packed(nodes[count - 1 - i]) = even - odd * s;
    }
  });
}

void reduce(const Level<double>& level, NodeValues<double>* nodes, std::size_t stride,
            std::size_t end) {
  dispatch([&level, nodes, stride, end] {
    const Block<double> to_left = level.to_left;
    const Block<double> to_right = mirrored(to_left);
    Packed left = packed(nodes[0]);
    for (std::size_t i = stride; i < end; i += 2 * stride) {
      add(left, to_left, packed(nodes[i]));
      packed(nodes[i - stride]) = left;
      left = packed(nodes[i + stride]);
      add(left, to_right, packed(nodes[i]));
    }
    packed(nodes[end]) = left;
  });
}

void substitute(const Level<double>& level, NodeValues<double>* nodes, std::size_t stride,
                std::size_t end) {
  dispatch([&level, nodes, stride, end] {
    const Level<double> local = level;
    const Block<double> from_right = mirrored(local.from_left);
    for (std::size_t i = stride; i < end; i += 2 * stride) {
      Packed values = {};
      add(values, local.from_left, packed(nodes[i - stride]));
      add(values, from_right, packed(nodes[i + stride]));
      add(values, local.own, packed(nodes[i]));
      packed(nodes[i]) = values;
    }
  });
}

}  // namespace balfem::detail
