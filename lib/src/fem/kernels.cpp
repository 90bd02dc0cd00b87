#include "balfem/detail/solver/kernels.hpp"

#include <cstring>

#if defined(__x86_64__) && defined(__GLIBC__)
#define BALFEM_HAVE_AVX2_DISPATCH
#endif

namespace balfem::detail {
namespace {

/// A node's four values in one or two vector registers.
struct Packed {
  using Vector = double __attribute__((vector_size(32)));

  Packed() = default;
  // Nodes are not aligned as vectors are, so they are copied.
  explicit Packed(const NodeValues<double>& values) { std::memcpy(&v, values.data(), sizeof v); }
  void store(NodeValues<double>& values) const { std::memcpy(values.data(), &v, sizeof v); }

  /// Adds block * x.
  void add(const Block<double>& block, const NodeValues<double>& x) {
    const auto& c = block.columns;
    v += (Packed(c[0]).v * x[0] + Packed(c[1]).v * x[1]) +
         (Packed(c[2]).v * x[2] + Packed(c[3]).v * x[3]);
  }

  Vector v = {};
};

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
      Packed even(polynomial.size() % 2 == 1 ? polynomial.back() : NodeValues<double>{});
      Packed odd;
      for (std::size_t k = pairs; k-- > 0;) {
        even.v = even.v * (s * s) + Packed(polynomial[2 * k]).v;
        odd.v = odd.v * (s * s) + Packed(polynomial[2 * k + 1]).v;
      }
      Packed value;
      value.v = even.v + odd.v * s;
      value.store(nodes[i]);
      value.v = even.v - odd.v * s;
      value.store(nodes[count - 1 - i]);
    }
  });
}

void reduce(const Level<double>& level, NodeValues<double>* nodes, std::size_t stride,
            std::size_t end) {
  dispatch([&level, nodes, stride, end] {
    const Block<double> to_left = level.to_left;
    const Block<double> to_right = mirrored(to_left);
    Packed left(nodes[0]);
    for (std::size_t i = stride; i < end; i += 2 * stride) {
      left.add(to_left, nodes[i]);
      left.store(nodes[i - stride]);
      left = Packed(nodes[i + stride]);
      left.add(to_right, nodes[i]);
    }
    left.store(nodes[end]);
  });
}

void substitute(const Level<double>& level, NodeValues<double>* nodes, std::size_t stride,
                std::size_t end) {
  dispatch([&level, nodes, stride, end] {
    const Level<double> local = level;
    const Block<double> from_right = mirrored(local.from_left);
    for (std::size_t i = stride; i < end; i += 2 * stride) {
      Packed values;
      values.add(local.from_left, nodes[i - stride]);
      values.add(from_right, nodes[i + stride]);
      values.add(local.own, nodes[i]);
      values.store(nodes[i]);
    }
  });
}

}  // namespace balfem::detail
