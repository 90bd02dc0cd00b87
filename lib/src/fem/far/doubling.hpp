// Runs of 1, 2, 4, ... equal elements, each made of two of the one before.
//
// The state of a run is a column: the four values at its right node, four more for its left node,
// and the amplitudes of its waves. While a field is stiff over the run, its left values are the
// deformation of basis.hpp, so that no stiffness is ever subtracted from itself; on a longer run
// they are the node's own, so that no decayed coupling is.
#pragma once

#include "waves.hpp"

namespace balfem::detail {

inline constexpr Index node_size = 4;
inline constexpr Index ends_size = 2 * node_size;

/// For each of u and m.
using ByField = std::array<bool, 2>;

/// From (right node, left node) to the first eight entries of a state.
Dense from_nodes(const ByField& deformed, const Mpfr& length);

class Doubling {
 public:
  struct Level {
    Mpfr length;
    ByField deformed;
    Dense equations;  ///< the form's values on the run's eight test functions, from its state
    /// From its state to that of each half. On the first level, both lead to the element's, with
    /// both fields deformed.
    std::array<Dense, 2> to_half;
  };

  /// @param equations of one element, with both fields deformed; all zero if nothing is solved for
  /// @param stiff_lengths up to which each field is stiff
  Doubling(const WaveSpace& waves, const Dense& equations, const Mpfr& length,
           const std::array<Mpfr, 2>& stiff_lengths, std::size_t levels);

  [[nodiscard]] const Level& operator[](std::size_t level) const { return levels_[level]; }

  /// A run of 2^level elements.
  struct Run {
    std::size_t level;
    Dense state;
  };
  /// The sum of z z^T over the states z of all elements of the runs.
  [[nodiscard]] Dense sum_of_squares(const std::vector<Run>& runs) const;
  /// The state of the first (end 0) or the last (end 1) element of a run.
  [[nodiscard]] Dense element_at_end(const Run& run, std::size_t end) const;
  /// The states of elements that stand for all, in columns: evenly spread, and ever more densely
  /// towards both ends of each run.
  /// @param scale a length in xi over which neighbouring elements hardly differ
  [[nodiscard]] Dense sampled_elements(const std::vector<Run>& runs, const Mpfr& scale) const;

 private:
  std::vector<Level> levels_;
};

}  // namespace balfem::detail
