/// @file
/// The loops of cyclic reduction that run once for every node.
#pragma once

#include "balfem/solver/zone_matrices.hpp"

namespace balfem::detail {

/// nodes[i] = a polynomial with vector coefficients at first + i * step, for i < count.
template <class Real>
void tabulate(const std::vector<NodeValues<Real>>& polynomial, const Real& first, const Real& step, NodeValues<Real>* nodes, std::size_t count) {
  for (std::size_t i = 0; i < count; ++i) {
    const Real s = first + from_count<Real>(i) * step;
    NodeValues<Real> sum = polynomial.back();
    for (std::size_t k = polynomial.size() - 1; k-- > 0;) {
      for (std::size_t j = 0; j < 4; ++j) {
        sum[j] *= s;
        sum[j] += polynomial[k][j];
      }
    }
    nodes[i] = sum;
  }
}

/// Passes the loads of the nodes stride, 3 stride, ... below `end` to their neighbours.
template <class Real>
void reduce(const Level<Real>& level, NodeValues<Real>* nodes, std::size_t stride, std::size_t end) {
  for (std::size_t i = stride; i < end; i += 2 * stride) {
    add_applied(nodes[i - stride], level.to_left, nodes[i]);
    add_applied(nodes[i + stride], level.to_right, nodes[i]);
  }
}

/// Turns the loads of those nodes into their values, once their neighbours have theirs.
template <class Real>
void substitute(const Level<Real>& level, NodeValues<Real>* nodes, std::size_t stride, std::size_t end) {
  for (std::size_t i = stride; i < end; i += 2 * stride) {
    NodeValues<Real> values = applied(level.own, nodes[i]);
    add_applied(values, level.from_left, nodes[i - stride]);
    add_applied(values, level.from_right, nodes[i + stride]);
    nodes[i] = std::move(values);
  }
}

/// For double, the widest vector instructions of the processor are chosen at run time. The order of
/// the operations is fixed and none is fused, so every choice gives the same bits.
void tabulate(const std::vector<NodeValues<double>>& polynomial, const double& first, const double& step, NodeValues<double>* nodes, std::size_t count);
void reduce(const Level<double>& level, NodeValues<double>* nodes, std::size_t stride, std::size_t end);
void substitute(const Level<double>& level, NodeValues<double>* nodes, std::size_t stride, std::size_t end);

}  // namespace balfem::detail
