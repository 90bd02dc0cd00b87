// The least eigenvalue of a symmetric banded pencil, enclosed.
#pragma once

#include <vector>

#include "balfem/detail/core/ball_bounds.hpp"

namespace balfem::detail {

/// A sliver of G, so many bits above the working precision, is set aside to absorb the rounding of
/// the factorisation and the radii of the entries.
inline constexpr long sliver_bits = 112;

/// The lower triangle of a symmetric matrix: row i holds the columns i + 1 - size to i.
template <class T>
struct Profile {
  std::vector<std::vector<T>> rows;

  [[nodiscard]] std::size_t first(std::size_t i) const { return i + 1 - rows[i].size(); }
  T& operator()(std::size_t i, std::size_t j) { return rows[i][j - first(i)]; }
  const T& operator()(std::size_t i, std::size_t j) const { return rows[i][j - first(i)]; }
};

/// Contains the minimum of x'Ax / x'Gx for all matrices in the balls. A and G have one profile, and
/// G is positive definite. Aims at `bits` bits; not finite if the thread's Precision proves
/// nothing.
Ball least_eigenvalue(const Profile<Ball>& a, const Profile<Ball>& g, long bits);

}  // namespace balfem::detail
