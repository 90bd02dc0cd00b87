#include "ranges.hpp"

#include <algorithm>
#include <queue>

namespace balfem::detail {
namespace {

/// The bits of a sample, and those of a second try if its terms cancel to nothing finite.
constexpr long sample_bits = 128;
constexpr long retry_bits = 4096;
/// A message shows a place as 0 once bisection has crept this close to it, as a power of two.
constexpr long shown_as_zero = -300;
/// Intervals that a bisection may visit for each panel, and a search of zeros for each zero or bit.
constexpr std::size_t steps_per_panel = 8;
constexpr std::size_t steps_per_zero = 40;
/// A switch that is not finite on an interval this short, as a power of two, is not just overrated.
constexpr long short_interval = -16;

struct Interval {
  Ball centre;
  Ball radius;

  [[nodiscard]] std::array<Interval, 2> halves() const {
    const auto guard = Precision::from_bits(Precision::bits() + bits_below_one(radius));
    const Ball half = ldexp(radius, -1);
    return {{{centre - half, half}, {centre + half, half}}};
  }

  /// Its halves; or, next to the anchor and far shorter than the span, a sliver and the rest.
  [[nodiscard]] std::array<Interval, 2> parts_in(const Span& span) const {
    if (!(abs(centre) <= radius) || ldexp(radius, halvings_before_leaps) > span.radius)
      return halves();
    const Interval sliver{ldexp(centre, -leap_bits), ldexp(radius, -leap_bits)};
    return {sliver, {midpoint_of(centre + sliver.centre), midpoint_of(radius - sliver.radius)}};
  }
};

[[noreturn]] void refuse(const Modeller& g, const std::string& fault, const Span& span,
                         const Ball& offset) {
  const Ball x = span.origin + offset;

  const Mpfr shown = exponent_of(x) < shown_as_zero ? Mpfr(0) : x.mid();
  throw InputError(g.name() + " " + fault + " x = " + short_decimal(shown), g.name());
}

Ball value_at(Modeller& g, const Interval& interval) {
  Ball value;
  for (const long bits : {sample_bits, retry_bits}) {
    const auto guard =
        Precision::from_bits(bits + 2 * g.depth_at(interval.centre, interval.radius));
    value = g.jet(interval.centre, 1, 1)[0];
    if (value.is_finite()) break;
  }
  return value;
}

/// Calls `accept` on ever smaller parts of the span, from the left, until it has taken them all.
template <class Accept>
void bisect(Modeller& g, const Span& span, long depth, const std::string& fault,
            const Accept& accept) {
  std::vector<Interval> pending = {{span.centre, span.radius}};
  for (std::size_t steps = 0; !pending.empty(); ++steps) {
    const Interval interval = std::move(pending.back());
    pending.pop_back();
    if (accept(interval)) continue;
    if (exponent_of(span.radius) - exponent_of(interval.radius) > depth)
      refuse(g, fault, span, interval.centre);
    if (steps > steps_per_panel * limits::max_panels)
      refuse(g, "varies too fast, or has huge terms that cancel, near", span, interval.centre);
    const auto halves = interval.halves();
    pending.insert(pending.end(), halves.rbegin(), halves.rend());
  }
}

/// Narrows an interval on which g is monotone to its only possible zero, by Newton's method on
/// balls. Returns nothing if there is no zero.
std::optional<Ball> narrow(Modeller& g, Ball x, long bits) {
  while (exponent_of(radius_of(x)) > -bits) {
    const Ball middle = midpoint_of(x);
    const Ball image = middle - g.jet(middle, 1, 1)[0] / g.jet(x, 1, 2)[1];
    Ball next;
    if (arb_intersection(next.get(), x.get(), image.get(), Precision::bits()) == 0)
      return std::nullopt;
    if (!(radius_of(next) < radius_of(x) * 3 / 4)) break;
    x = next;
  }
  return x;
}

}  // namespace

Span span_of(const ScaledProblem& scaled, std::size_t side) {
  const Ball quarter = magnitude(scaled.pieces[side / 2].length / 4);
  return {scaled.anchor_values[(side + 1) / 2], side % 2 == 0 ? quarter : -quarter, quarter};
}

long search_depth(const ScaledProblem& scaled) {
  constexpr long further_halvings = 400;
  return 2 * bits_below_one(scaled.eps) + further_halvings;
}

Mass survey(Modeller& g, const Span& span, long depth) {
  struct Cell {
    Interval interval;
    Ball typical;
    Ball largest;
    bool operator<(const Cell& other) const { return largest < other.largest; }
  };
  const auto guard = Precision::from_bits(std::max(Precision::bits(), sample_bits));
  std::vector<Cell> cells;
  const auto add = [&](const Interval& interval) {
    const Ball value = value_at(g, interval);
    if (!value.is_finite()) refuse(g, "is not finite at", span, interval.centre);
    const std::vector<Ball> jet = g.interval_jet(interval.centre, interval.radius, 2);
    const Ball& range = jet[0];
    // A root of a ball that straddles zero is finite, but its slope is not: such an interval is
    // halved until it is too short to hide a stretch where g does not exist.
    if (!range.is_finite() ||
        (!jet[1].is_finite() && interval.radius > ldexp(span.radius, -depth / 4)))
      return false;
    const Ball length = ldexp(interval.radius, 1);
    cells.push_back(
        {interval, mignitude(mignitude(value) * length), magnitude(magnitude(range) * length)});
    std::push_heap(cells.begin(), cells.end());
    return true;
  };
  bisect(g, span, depth, "is not finite at", add);

  // Halve where the enclosure is largest until the samples account for it: that finds spikes.
  for (long step = 0;; ++step) {
    Ball typical;
    Ball largest;
    for (const Cell& cell : cells) {
      typical += cell.typical;
      largest += cell.largest;
    }
    Mass mass{magnitude(typical), magnitude(largest)};
    const bool is_deep =
        cells.empty() || ldexp(cells.front().interval.radius, depth / 2) < span.radius;
    if (mass.is_settled() || step > depth / 2 || is_deep) return mass;
    std::pop_heap(cells.begin(), cells.end());
    const Cell worst = std::move(cells.back());
    cells.pop_back();
    for (const Interval& part : worst.interval.parts_in(span)) add(part);
  }
}

Ball measure(Modeller& g, const Span& span, const Accuracy& accuracy) {
  Ball sum;
  cover({&g, 1}, {accuracy}, span.centre, span.radius,
        [&](const Subinterval& part, const std::vector<TaylorModel>& models) {
          sum += mignitude(models[0].coefficients[0]) * part.radius;
        });
  return 2 * sum * span.radius;
}

Bounds positive_bounds(Modeller& g, const Span& span, long depth) {
  std::optional<Bounds> bounds;
  Ball least_seen = magnitude(value_at(g, {span.centre, span.radius}));
  Ball most_seen;
  bisect(g, span, depth, "must be positive, but vanishes or is not finite at",
         [&](const Interval& interval) {
           const Ball value = value_at(g, interval);
           if (value <= 0)
             refuse(g, "must be positive, but is " + short_decimal(value.mid()) + " at", span,
                    interval.centre);
           least_seen = smaller(least_seen, magnitude(value));
           most_seen = larger(most_seen, mignitude(value));
           const Ball range = g.range(interval.centre, interval.radius);
           if (!(4 * range > 3 * least_seen) || !(3 * range < 4 * most_seen)) return false;
           bounds = bounds ? Bounds{smaller(bounds->low, mignitude(range)),
                                    larger(bounds->high, magnitude(range))}
                           : Bounds{mignitude(range), magnitude(range)};
           return true;
         });
  return bounds.value();
}

Bounds signed_bounds(Modeller& g, const Span& span, long depth) {
  constexpr long most_halvings = 8;
  (void)survey(g, span, depth);
  std::optional<Bounds> bounds;
  Ball most_seen;
  bisect(g, span, depth, "is not finite at", [&](const Interval& interval) {
    most_seen = larger(most_seen, mignitude(value_at(g, interval)));
    const Ball range = g.range(interval.centre, interval.radius);
    const bool is_short = ldexp(interval.radius, most_halvings) <= span.radius;
    if (!range.is_finite() || !(is_short || radius_of(range) <= most_seen)) return false;
    const Bounds here{lower_end(range), upper_end(range)};
    bounds =
        bounds ? Bounds{smaller(bounds->low, here.low), larger(bounds->high, here.high)} : here;
    return true;
  });
  return bounds.value();
}

bool is_nowhere_negative(Modeller& g, const Span& span, std::size_t order) {
  constexpr long most_halvings = 40;
  try {
    bisect(g, span, most_halvings, "may be negative at", [&](const Interval& interval) {
      if (g.range(interval.centre, interval.radius) >= 0) return true;
      if (!(abs(interval.centre) <= interval.radius)) return false;
      // By Taylor's theorem, g is a power of the offset times this derivative somewhere between.
      const Ball leading = g.interval_jet(interval.centre, interval.radius, order + 1)[order];
      return interval.centre < 0 && order % 2 == 1 ? leading <= 0 : leading >= 0;
    });
  } catch (const InputError&) {
    return false;
  }
  return true;
}

std::vector<Ball> possible_zeros(Modeller& g, const Ball& from, const Ball& to, long bits) {
  // Near a double zero, the function is the square of the distance.
  const auto guard = Precision::from_bits(2 * bits + spare_bits);
  std::vector<Ball> zeros;
  const Ball low(from.lower());
  const Ball high(to.upper());
  const Span span{0, (low + high) / 2, (high - low) / 2};
  std::size_t budget = steps_per_zero * (limits::max_breakpoints + static_cast<std::size_t>(bits));
  bisect(g, span, 2 * bits, "has a condition that is not finite at", [&](const Interval& interval) {
    const Ball range = g.range(interval.centre, interval.radius);
    if (range > 0 || range < 0) return true;
    if (budget-- == 0 || zeros.size() > 4 * limits::max_breakpoints) {
      refuse(g, "switches branches too often, or its condition stays at equality, near", span,
             interval.centre);
    }
    std::optional<Ball> x = Ball(interval.centre).widen(interval.radius);
    if (range.is_finite()) {
      const Ball slope = g.jet(*x, 1, 2)[1];
      if (2 * radius_of(slope) < mignitude(slope)) x = narrow(g, *x, bits);
    } else if (!value_at(g, interval).is_finite() &&
               exponent_of(interval.radius) < short_interval) {
      refuse(g, "has a condition that is not finite at", span, interval.centre);
    }
    if (x && exponent_of(radius_of(*x)) > -bits) return false;
    if (x && !zeros.empty() && zeros.back().overlaps(*x)) {
      zeros.back() = hull(zeros.back(), *x);
    } else if (x) {
      zeros.push_back(*x);
    }
    return true;
  });
  return zeros;
}

}  // namespace balfem::detail
