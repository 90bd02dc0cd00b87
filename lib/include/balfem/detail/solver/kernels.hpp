/// @file
/// The loops of cyclic reduction that run once for every node.
#pragma once

#include "balfem/detail/element/tabulate.hpp"
#include "balfem/detail/solver/zone_matrices.hpp"

namespace balfem::detail {

/// Passes the loads of the nodes stride, 3 stride, ... below `end` to their neighbours.
template <class Real>
void reduce(const Level<Real>& level, NodeValues<Real>* nodes, std::size_t stride,
            std::size_t end) {
  for (std::size_t n = stride; n < end; n += 2 * stride) {
    for (std::size_t i = 0; i < 4; ++i) {
      // The share of the value loads, then of the slope loads; mirroring flips one of the two.
      for (std::size_t j = 0; j < 2; ++j) {
        Real share = product(level.to_left(i, j), nodes[n][j]);
        add_product(share, level.to_left(i, j + 2), nodes[n][j + 2]);
        add_signed(nodes[n - stride][i], share, false);
        add_signed(nodes[n + stride][i], share, (i + j) % 2 == 1);
      }
    }
  }
}

/// Turns the loads of those nodes into their values, once their neighbours have theirs.
template <class Real>
void substitute(const Level<Real>& level, NodeValues<Real>* nodes, std::size_t stride,
                std::size_t end) {
  NodeValues<Real> neighbours;
  for (std::size_t n = stride; n < end; n += 2 * stride) {
    // Values see the neighbours' even part, and slopes their odd part.
    for (std::size_t parity = 0; parity < 2; ++parity) {
      neighbours = nodes[n - stride];
      for (std::size_t j = 0; j < 4; ++j)
        add_signed(neighbours[j], nodes[n + stride][j], (parity + j) % 2 == 1);
      const std::array<Real, 2> load = {nodes[n][parity], nodes[n][parity + 2]};
      for (std::size_t i = parity; i < 4; i += 2) {
        Real& value = nodes[n][i] = product(level.own(i, parity), load[0]);
        add_product(value, level.own(i, parity + 2), load[1]);
        for (std::size_t j = 4; j-- > 0;) add_product(value, level.from_left(i, j), neighbours[j]);
      }
    }
  }
}

/// In the vector instructions of vectors.hpp.
void reduce(const Level<double>& level, NodeValues<double>* nodes, std::size_t stride,
            std::size_t end);
void substitute(const Level<double>& level, NodeValues<double>* nodes, std::size_t stride,
                std::size_t end);

}  // namespace balfem::detail
