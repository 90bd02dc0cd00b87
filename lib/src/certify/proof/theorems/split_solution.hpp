// The decomposition (2) of a solution, over intervals of eps.
#pragma once

#include "balfem/problem/problem.hpp"

namespace balfem::detail {

/// exp(-s) (cosine cos s + sine sin s), at the depth s.
template <class T>
struct LayerOf {
  T cosine{};
  T sine{};

  [[nodiscard]] LayerOf derivative() const { return {sine - cosine, -cosine - sine}; }
};
using Layer = LayerOf<Ball>;

/// Enclosures that hold for every eps from `low` to `high`, but zero.
struct SolutionParts {
  Ball low, high;                   ///< exact
  std::vector<Ball> regular_norms;  ///< at least those of u_reg^(k), in L2(0, 1)
  Ball regular_largest;             ///< at least each |u_reg^(k)|
  std::array<Layer, 2> layers;      ///< at the left and the right end
  /// At each end, the value of the two layers together and their slope inwards, in xi.
  std::array<std::array<Ball, 2>, 2> traces;
  /// At least sqrt(eps) times the norms in xi of u's own derivatives, if the end data are zero;
  /// else empty. Where the parts cancel, as for a large eps, these are far below theirs.
  std::vector<Ball> whole_norms = {};

  /// At least |U^(k)| exp(s) / 2^(k/2), for every k.
  [[nodiscard]] Ball amplitude(std::size_t end) const;
  /// Contains the square of the norm of one layer's derivative, on (0, infinity).
  [[nodiscard]] Ball layer_square(std::size_t end, int order) const;
  /// At least the norm of a derivative of both together, in xi.
  [[nodiscard]] Ball layers_norm(int order) const;
};

class SplitSolution {
 public:
  /// @throws UndecidedError unless the solution has the form that UniformBounds asks for
  explicit SplitSolution(const Problem& problem);

  /// At the thread's Precision.
  /// @param order of the highest derivative
  /// @throws UndecidedError if an enclosure is not finite
  [[nodiscard]] SolutionParts over(const Ball& low, const Ball& high, int order) const;

 private:
  void split_manufactured(const Problem& problem);

  Expression regular_;
  std::optional<Expression> lone_load_;  ///< f, if the end data are zero
  /// Those of a manufactured solution. The others' follow from `end_data_`, which are as `traces`.
  std::optional<std::array<LayerOf<Expression>, 2>> layers_;
  std::array<std::array<Expression, 2>, 2> end_data_;
};

}  // namespace balfem::detail
