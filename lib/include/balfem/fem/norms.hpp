/// @file
/// Norms: the balanced norm and its terms.
#pragma once

#include <array>

#include "balfem/core/scalar.hpp"

namespace balfem {

/// The balanced norm of a pair (e, d) and its terms. The standard form has no v_h of its own: its v
/// and v2 are zero, and its balanced norm has two terms.
template <class T>
struct Norms {
  T u{};         ///< ||e||
  T u2{};        ///< eps^(3/2) ||e''||
  T v{};         ///< ||d||
  T v2{};        ///< eps^2 ||d''||
  T balanced{};  ///< the root of the sum of their squares
};

namespace detail {

/// From the integrals over x of the squares of u, u_xixi, m and m_xixi.
template <class T>
Norms<T> norms_from_squares(std::array<T, 4> squares, const T& eps) {
  for (std::size_t i = 1; i < 4; ++i) squares[i] /= eps;
  return {sqrt(squares[0]), sqrt(squares[1]), sqrt(squares[2]), sqrt(squares[3]),
          sqrt(T(squares[0] + squares[1] + squares[2] + squares[3]))};
}

}  // namespace detail
}  // namespace balfem
