#include <span>

#include "node.hpp"

namespace balfem {
namespace {

struct Segment {
  Expression start;
  Expression line;
};

/// A balanced tree of conditions, so that a long list does not nest deeply.
Expression joined_segments(std::span<const Segment> segments) {
  if (segments.size() == 1) return segments.front().line;
  const std::size_t middle = segments.size() / 2;
  return detail::make(detail::Op::if_negative, {Expression::x() - segments[middle].start,
                                                joined_segments(segments.first(middle)),
                                                joined_segments(segments.subspan(middle))});
}

}  // namespace

Expression piecewise_linear(const std::vector<std::array<Expression, 2>>& pairs) {
  if (pairs.size() > limits::max_breakpoints)
    throw LimitError("a list is limited to " + std::to_string(limits::max_breakpoints) + " pairs");
  std::vector<Segment> segments;
  bool after_jump = true;
  for (std::size_t i = 0; i < pairs.size(); ++i) {
    const auto& [x, value] = pairs[i];
    const std::string pair = "pair " + std::to_string(i + 1) + " of the list";
    if (x.depends_on_x() || x.depends_on_eps() || value.depends_on_x())
      throw InputError(pair + " is not constant");
    if (i == 0) continue;
    const auto& [last_x, last_value] = pairs[i - 1];
    const Ball step = (x - last_x).enclose();
    if (step > 0) {
      const Expression slope = (value - last_value) / (x - last_x);
      segments.push_back({last_x, last_value + slope * (Expression::x() - last_x)});
    } else if (!step.is_zero()) {
      throw InputError("x must increase, but does not at " + pair);
    } else if (after_jump || i + 1 == pairs.size()) {
      throw InputError(pair + " repeats an x, but a jump needs a line on each side");
    }
    after_jump = step.is_zero();
  }
  if (segments.empty()) throw InputError("a list needs at least two pairs (x, value)");
  return joined_segments(segments);
}

}  // namespace balfem
