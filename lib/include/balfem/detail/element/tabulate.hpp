/// @file
/// Evaluates four polynomials at once on an equally spaced grid.
#pragma once

#include "balfem/detail/element/basis.hpp"

namespace balfem::detail {

/// The distance between `count` equally spaced points from -1 to 1.
template <class Real>
Real spacing(std::size_t count) {
  return count > 1 ? Real(2 / from_count<Real>(count - 1)) : Real(0);
}

/// Sets the nodes to a polynomial with vector coefficients, at equally spaced points from -1 to 1.
/// Its even and its odd part each serve two points.
template <class Real>
void tabulate(const std::vector<NodeValues<Real>>& polynomial, NodeValues<Real>* nodes,
              std::size_t count) {
  const Real step = spacing<Real>(count);
  std::array<std::size_t, 4> sizes{};
  for (std::size_t i = 0; i < 4 * polynomial.size(); ++i) {
    if (!is_zero(polynomial[i / 4][i % 4])) sizes[i % 4] = i / 4 + 1;
  }
  std::array<Real, 2> parts{};
  for (std::size_t i = 0; 2 * i < count; ++i) {
    Real s = -1;
    add_product(s, from_count<Real>(i), step);
    const Real square = product(s, s);
    for (std::size_t j = 0; j < 4; ++j) {
      if (sizes[j] < 2) {
        nodes[i][j] = nodes[count - 1 - i][j] = polynomial[0][j];
        continue;
      }
      for (std::size_t k = sizes[j]; k-- > sizes[j] - 2;) parts[k % 2] = polynomial[k][j];
      for (std::size_t k = sizes[j] - 2; k-- > 0;)
        horner_step(parts[k % 2], square, polynomial[k][j]);
      const Real odd = product(parts[1], s);
      add_signed(nodes[i][j] = parts[0], odd, false);
      add_signed(nodes[count - 1 - i][j] = parts[0], odd, true);
    }
  }
}

/// In vector instructions, like the kernels of the solver.
void tabulate(const std::vector<NodeValues<double>>& polynomial, NodeValues<double>* nodes,
              std::size_t count);

}  // namespace balfem::detail
