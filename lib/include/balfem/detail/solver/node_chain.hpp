/// @file
/// NodeChain: block elimination from left to right, under any conditions at the anchors. It works
/// in so many bits that the nodal basis, whose condition number grows like h^-4, loses nothing.
#pragma once

#include "balfem/detail/element/node_space.hpp"
#include "balfem/detail/solver/block.hpp"

namespace balfem::detail {

class NodeChain {
 public:
  /// An element's values: those of its left and its right node, and its deformation.
  struct Solved {
    NodeValues<Mpfr> left, right, bent;
  };

  NodeChain(NodeSpace<Mpfr> space, long bits);

  /// Takes the next element's equations, without its bubbles, in the unknowns of local_index().
  /// @throws SingularError
  void add(EndMatrix<Mpfr> matrix, std::array<Mpfr, 8> load, const Mpfr& length);
  /// Once all are added: solves the last element that is still open.
  Solved solve_last();

 private:
  /// The unknowns of an element's left node are offset + follow * those of its right one.
  struct Step {
    Block<Mpfr> follow;
    NodeValues<Mpfr> offset;
    Mpfr length;
  };

  [[nodiscard]] Block<Mpfr> pivot_of(Block<Mpfr> block, std::size_t node) const;

  NodeSpace<Mpfr> space_;
  long bits_;
  std::vector<Step> steps_;
  // All to the left of the last node, condensed onto it.
  Block<Mpfr> before_;
  NodeValues<Mpfr> carried_;
  NodeValues<Mpfr> unknowns_;  ///< of the right node of the last open element
};

}  // namespace balfem::detail
