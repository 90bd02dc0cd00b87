#include "balfem/detail/solver/kernels.hpp"

namespace balfem::detail {
namespace {

/// block * x, summed in pairs.
Packed times(const Block<double>& block, const NodeValues<double>& x) {
  const auto& c = block.columns;
  return {(packed(c[0]).v * x[0] + packed(c[1]).v * x[1]) +
          (packed(c[2]).v * x[2] + packed(c[3]).v * x[3])};
}

}  // namespace

void tabulate(const std::vector<NodeValues<double>>& polynomial, NodeValues<double>* nodes,
              std::size_t count) {
  with_widest_vectors<double>([&polynomial, nodes, count] {
    const auto step = spacing<double>(count);
    const std::size_t pairs = polynomial.size() / 2;
    for (std::size_t i = 0; 2 * i < count; ++i) {
      const double s = from_count<double>(i) * step - 1;
      Packed even = polynomial.size() % 2 == 1 ? packed(polynomial.back()) : Packed();
      Packed odd;
      for (std::size_t k = pairs; k-- > 0;) {
        even.v = even.v * (s * s) + packed(polynomial[2 * k]).v;
        odd.v = odd.v * (s * s) + packed(polynomial[2 * k + 1]).v;
      }
      nodes[i] = unpacked({even.v + odd.v * s});
      nodes[count - 1 - i] = unpacked({even.v - odd.v * s});
    }
  });
}

void reduce(const Level<double>& level, NodeValues<double>* nodes, std::size_t stride,
            std::size_t end) {
  with_widest_vectors<double>([&level, nodes, stride, end] {
    const Block<double> to_left = level.to_left;
    const Block<double> to_right = mirrored(to_left);
    Packed left = packed(nodes[0]);
    for (std::size_t i = stride; i < end; i += 2 * stride) {
      nodes[i - stride] = unpacked({left.v + times(to_left, nodes[i]).v});
      left.v = packed(nodes[i + stride]).v + times(to_right, nodes[i]).v;
    }
    nodes[end] = unpacked(left);
  });
}

void substitute(const Level<double>& level, NodeValues<double>* nodes, std::size_t stride,
                std::size_t end) {
  with_widest_vectors<double>([&level, nodes, stride, end] {
    const Level<double> local = level;
    const Block<double> from_right = mirrored(local.from_left);
    for (std::size_t i = stride; i < end; i += 2 * stride) {
      nodes[i] = unpacked({times(local.from_left, nodes[i - stride]).v +
                           times(from_right, nodes[i + stride]).v + times(local.own, nodes[i]).v});
    }
  });
}

}  // namespace balfem::detail
