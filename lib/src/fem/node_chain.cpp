#include "balfem/detail/solver/node_chain.hpp"

namespace balfem::detail {

NodeChain::NodeChain(NodeSpace<Mpfr> space, long bits) : space_(std::move(space)), bits_(bits) {
  const auto guard = Precision::from_bits(bits_);
  require_memory<Mpfr>(space_.elements() * (sizeof(Step) / sizeof(Mpfr)));
  steps_.reserve(space_.elements());
}

Block<Mpfr> NodeChain::pivot_of(Block<Mpfr> block, std::size_t node) const {
  for (std::size_t i = 0; i < 4; ++i) {
    if (!space_.has_unknown(node, i)) block(i, i) += 1;
  }
  return inverse(block);
}

void NodeChain::add(EndMatrix<Mpfr> matrix, std::array<Mpfr, 8> load, const Mpfr& length) {
  const auto guard = Precision::from_bits(bits_);
  const std::size_t e = steps_.size();
  for (std::size_t i = 0; i < 4; ++i) {
    to_nodal_matrix(matrix, i, length);
    to_nodal(load, i, length);
  }
  space_.constrain(e, matrix, load);
  Block<Mpfr> left = Block<Mpfr>::quarter(matrix, 4, 4);
  for (std::size_t i = 0; i < 4; ++i) {
    carried_[i] += load[4 + i];
    for (std::size_t j = 0; j < 4; ++j) left(i, j) += before_(i, j);
  }
  const Block<Mpfr> pivot = pivot_of(left, e);
  const Step& step = steps_.emplace_back(
      Step{-applied(pivot, Block<Mpfr>::quarter(matrix, 4, 0)), applied(pivot, carried_), length});
  const Block<Mpfr> forward = Block<Mpfr>::quarter(matrix, 0, 4);
  before_ = Block<Mpfr>::quarter(matrix, 0, 0);
  add_applied(before_, forward, step.follow);
  carried_ = applied(forward, step.offset);
  for (std::size_t i = 0; i < 4; ++i) carried_[i] = load[i] - carried_[i];
  if (e + 1 == space_.elements()) unknowns_ = applied(pivot_of(before_, e + 1), carried_);
}

NodeChain::Solved NodeChain::solve_last() {
  const auto guard = Precision::from_bits(bits_);
  Step step = std::move(steps_.back());
  steps_.pop_back();
  add_applied(step.offset, step.follow, unknowns_);
  Solved solved{space_.values(steps_.size(), 1, step.offset),
                space_.values(steps_.size() + 1, 0, unknowns_),
                {}};
  solved.bent = deformation(solved.left, solved.right, step.length);
  unknowns_ = std::move(step.offset);
  return solved;
}

}  // namespace balfem::detail
