#include "doubling.hpp"

namespace balfem::detail {
namespace {

/// Of the runs on each level, so many are followed, half at each end. The samples are then at most
/// an eighth of their distance from the end apart.
constexpr Index followed_runs = 16;
constexpr std::size_t inner_halvings = 2;

/// Adds `sign` times the rigid motion of a field over a length, from the columns to the rows.
void add_motion(Dense& map, Index row, Index column, const Mpfr& length, int sign) {
  map(row, column) += sign;
  map(row, column + 1) -= sign * length;
  map(row + 1, column + 1) += sign;
}

/// Turns the fields that are no longer stiff over the level's length to nodal values.
void relax(Doubling::Level& level, const std::array<Mpfr, 2>& stiff_lengths) {
  ByField changed{};
  for (std::size_t field = 0; field < changed.size(); ++field) {
    changed[field] = level.deformed[field] && level.length > stiff_lengths[field];
    if (changed[field]) level.deformed[field] = false;
  }
  if (changed == ByField{}) return;
  const Dense ends = from_nodes(changed, level.length);
  Dense change = Dense::Identity(level.equations.cols(), level.equations.cols());
  change.topLeftCorner(ends_size, ends_size) = ends;
  level.equations = times(ends.transpose(), times(level.equations, change));
  for (Dense& map : level.to_half) map = times(map, change);
}

/// Two runs side by side, with the unknowns of the node between them eliminated.
Doubling::Level doubled(const Doubling::Level& half, const WaveSpace& waves, bool solving) {
  const Index size = half.equations.cols();
  // From the state of the whole, followed by those unknowns: the left values of the right half.
  std::array<Dense, 2> to_half = {Dense(size, size + node_size), Dense(size, size + node_size)};
  auto& [left, right] = to_half;
  for (Index i = 0; i < node_size; ++i) {
    right(i, i) = right(node_size + i, size + i) = 1;
    left(i, size + i) = left(node_size + i, node_size + i) = 1;
  }
  for (Index field = 0; field < 2; ++field) {
    if (!half.deformed[static_cast<std::size_t>(field)]) continue;
    add_motion(left, 2 * field, 2 * field, half.length, 1);
    add_motion(left, node_size + 2 * field, size + 2 * field, half.length, -1);
  }
  const std::array<Dense, 2> shifts = waves.halving(half.length);
  Dense equations(ends_size + node_size, size + node_size);
  for (std::size_t which = 0; which < to_half.size(); ++which) {
    Dense& map = to_half[which];
    map.block(ends_size, ends_size, waves.size(), waves.size()) = shifts[which];
    if (!solving) continue;
    Dense tests(ends_size, ends_size + node_size);
    tests << map.topLeftCorner(ends_size, ends_size), map.topRightCorner(ends_size, node_size);
    add_times(equations, tests.transpose(), times(half.equations, map));
  }
  const Dense middle = solving ? eliminating_last(node_size, equations)
                               : Dense(Dense::Identity(size + node_size, size));
  return {2 * half.length,
          half.deformed,
          times(equations.topRows(ends_size), middle),
          {times(left, middle), times(right, middle)}};
}

}  // namespace

Dense from_nodes(const ByField& deformed, const Mpfr& length) {
  Dense map = Dense::Identity(ends_size, ends_size);
  for (Index field = 0; field < 2; ++field) {
    if (deformed[static_cast<std::size_t>(field)])
      add_motion(map, node_size + 2 * field, 2 * field, length, -1);
  }
  return map;
}

Doubling::Doubling(const WaveSpace& waves, const Dense& equations, const Mpfr& length,
                   const std::array<Mpfr, 2>& stiff_lengths, std::size_t levels) {
  const bool solving = !is_zero(equations(0, 0));
  const Dense same = Dense::Identity(equations.cols(), equations.cols());
  while (levels_.size() < levels) {
    levels_.push_back(levels_.empty() ? Level{length, {true, true}, equations, {same, same}}
                                      : doubled(levels_.back(), waves, solving));
    relax(levels_.back(), stiff_lengths);
  }
}

Dense Doubling::sum_of_squares(const std::vector<Run>& runs) const {
  const Index size = levels_[0].equations.cols();
  Dense sum(size, size);
  for (std::size_t level = levels_.size(); level-- > 0;) {
    for (const Run& run : runs) {
      if (run.level == level) add_times(sum, run.state, run.state.transpose());
    }
    Dense below(size, size);
    for (std::size_t half = 0; half < (level > 0 ? 2 : 1); ++half) {
      const auto map = levels_[level].to_half[half].transpose();
      const Dense turned = times(sum, map);
      add_times(below, turned.transpose(), map);
    }
    sum = std::move(below);
  }
  return sum;
}

Dense Doubling::element_at_end(const Run& run, std::size_t end) const {
  Dense state = run.state;
  for (std::size_t level = run.level + 1; level-- > 0;)
    state = times(levels_[level].to_half[end], state);
  return state;
}

Dense Doubling::sampled_elements(const std::vector<Run>& runs, const Mpfr& scale) const {
  std::vector<Dense> to_first = {levels_[0].to_half[0]};
  for (std::size_t level = 1; level < levels_.size(); ++level)
    to_first.push_back(times(to_first.back(), levels_[level].to_half[0]));
  std::vector<Dense> samples;
  for (std::size_t i = 0; i < runs.size(); ++i) {
    const Run& run = runs[i];
    // Between runs as long as itself, a run is far from any end, and a few halvings are enough.
    const bool is_inner = i > 0 && i + 1 < runs.size() && runs[i + 1].level == run.level;
    const std::size_t last = is_inner ? run.level - std::min(run.level, inner_halvings) : 0;
    samples.push_back(times(to_first[run.level], run.state));
    if (!is_inner) samples.push_back(element_at_end(run, 1));
    Dense followed = run.state;
    for (std::size_t level = run.level; level > last && levels_[level].length > scale; --level) {
      const Dense lefts = times(levels_[level].to_half[0], followed);
      const Dense rights = times(levels_[level].to_half[1], followed);
      samples.push_back(times(to_first[level - 1], rights));
      const Index halves = 2 * followed.cols();
      followed.resize(Eigen::NoChange, std::min(halves, followed_runs));
      for (Index j = 0; j < followed.cols(); ++j) {
        const Index from = 2 * j < followed.cols() ? j : halves - followed.cols() + j;
        followed.col(j) = (from % 2 == 0 ? lefts : rights).col(from / 2);
      }
    }
  }
  return side_by_side(samples);
}

}  // namespace balfem::detail
