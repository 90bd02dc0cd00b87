#include "maximum_search.hpp"

#include <algorithm>

namespace balfem::detail {
namespace {

/// A term that is this many bits below the tolerance joins the remainder: thousands of them then
/// still add less than the tolerance.
constexpr long dropped_term_bits = 16;

/// At least the sum of the sizes of the coefficients from the given order on.
Ball size_from(const TaylorModel& model, std::size_t order) {
  Ball sum;
  for (std::size_t k = order; k < model.coefficients.size(); ++k) sum.widen(model.coefficients[k]);
  return magnitude(sum);
}

/// Those that overlap become one.
std::vector<Ball> joined(std::vector<Ball> intervals) {
  std::ranges::sort(intervals, {}, &Ball::lower);
  std::vector<Ball> result;
  for (std::size_t first = 0; first < intervals.size();) {
    Ball end = upper_end(intervals[first]);
    std::size_t next = first + 1;
    for (; next < intervals.size() && lower_end(intervals[next]) <= end; ++next)
      end = larger(end, upper_end(intervals[next]));
    result.push_back(hull(lower_end(intervals[first]), end));
    first = next;
  }
  return result;
}

}  // namespace

MaximumSearch::MaximumSearch(long bits, const std::vector<Ball>& undecided)
    : bits_(bits), undecided_(undecided) {
  arb_neg_inf(reached_.get());
}

void MaximumSearch::add(TaylorModel model, const Subinterval& where) {
  std::vector<Ball>& terms = model.coefficients;
  // A polynomial may vanish at the samples below, and must not leave the tolerance at zero.
  size_ = larger(size_, ldexp(sup_norm(model), -bits_));
  const Ball negligible = ldexp(tolerance_for(model), -dropped_term_bits);
  for (; terms.size() > 3 && magnitude(terms.back()) <= negligible; terms.pop_back())
    model.remainder = magnitude(model.remainder + magnitude(terms.back()));
  terms.resize(std::max<std::size_t>(terms.size(), 3));

  Ball ceiling = upper_end(terms[0] + size_from(model, 1) + model.remainder);
  if (ceiling < reached_) return;
  pending_.push_back({std::move(model), where, std::move(ceiling)});
  for (const int s : {-1, 0, 1}) sample(pending_.back(), s);
  std::push_heap(pending_.begin(), pending_.end());
}

void MaximumSearch::add_possible(const Ball& value, const Ball& x) {
  settled_.push_back({{}, {x, 0}, upper_end(value)});
}

void MaximumSearch::sample(const Candidate& candidate, const Ball& s) {
  const Ball value = value_at(candidate.model, s);
  size_ = larger(size_, magnitude(value));
  const Ball x = candidate.where.centre + candidate.where.radius * s;
  if (std::ranges::none_of(undecided_, [&](const Ball& interval) { return interval.overlaps(x); }))
    reached_ = larger(reached_, lower_end(value));
}

/// No cutting makes an enclosure narrower than the uncertainty of its model.
Ball MaximumSearch::tolerance_for(const TaylorModel& model) const {
  Ball uncertainty = model.remainder + ldexp(size_, -bits_);
  for (const Ball& term : model.coefficients) uncertainty += 2 * radius_of(term);
  return magnitude(uncertainty);
}

bool MaximumSearch::is_level(const TaylorModel& model) const {
  return size_from(model, 1) <= tolerance_for(model);
}

/// The part of [-1, 1] on which the model may be above the value reached, judging by a line and a
/// parabola that lie above it; nothing if there is none.
std::optional<Subinterval> MaximumSearch::clip(const Candidate& candidate) {
  const std::vector<Ball>& terms = candidate.model.coefficients;
  const Ball slope = midpoint_of(terms[1]);
  const Ball bend = midpoint_of(terms[2]);
  const Ball vertex = -slope / (2 * bend);
  if (bend < 0 && abs(vertex) < 1) sample(candidate, midpoint_of(vertex));

  // The model reaches that value only where bend s^2 + slope s + room >= 0.
  const Ball room = terms[0] - reached_ + radius_of(terms[1]) + radius_of(terms[2]) +
                    size_from(candidate.model, 3) + candidate.model.remainder;
  Ball from = -1;
  Ball to = 1;
  const Ball crossing = -(room + abs(bend)) / slope;
  if (slope > 0) from = larger(from, lower_end(crossing));
  if (slope < 0) to = smaller(to, upper_end(crossing));
  if (bend < 0) {
    const Ball half_width_squared = vertex * vertex - room / bend;
    if (half_width_squared < 0) return std::nullopt;
    from = larger(from, lower_end(vertex - sqrt(half_width_squared)));
    to = smaller(to, upper_end(vertex + sqrt(half_width_squared)));
  }
  if (from > to) return std::nullopt;
  return Subinterval{(from + to) / 2, (to - from) / 2};
}

void MaximumSearch::add_part(const Candidate& candidate, const Subinterval& part) {
  const Subinterval& where = candidate.where;
  add(restrict(candidate.model, part),
      {where.centre + where.radius * part.centre, where.radius * part.radius});
}

Extremum MaximumSearch::finish() {
  while (!pending_.empty() && pending_.front().ceiling >= reached_) {
    std::pop_heap(pending_.begin(), pending_.end());
    Candidate highest = std::move(pending_.back());
    pending_.pop_back();
    if (is_level(highest.model)) {
      settled_.push_back(std::move(highest));
    } else if (const std::optional<Subinterval> kept = clip(highest);
               kept && 2 * kept->radius < 1) {
      add_part(highest, *kept);
    } else if (kept) {
      for (const int half : {-1, 1}) add_part(highest, {Ball(half) / 2, Ball(1) / 2});
    }
  }
  Ball ceiling = reached_;
  std::vector<Ball> places;
  for (const Candidate& candidate : settled_) {
    if (candidate.ceiling < reached_) continue;
    ceiling = larger(ceiling, candidate.ceiling);
    places.push_back(Ball(candidate.where.centre).widen(candidate.where.radius));
  }
  return {hull(reached_, ceiling), joined(std::move(places))};
}

}  // namespace balfem::detail
