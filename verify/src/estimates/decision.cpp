#include "estimates/decision.hpp"

#include <algorithm>
#include <span>

namespace balfem {
namespace {

// Slopes of ln C. A missing factor ln N has the slope 1 / ln N, which is above `steep` up to N =
// 22000.
constexpr double flat = 0.05;
constexpr double steep = 0.1;
constexpr double flat_in_eps = 0.02;
constexpr int least_refuting_n = 64;
/// Slopes that fall by this factor at each doubling are settling, if they are below the second
/// figure.
constexpr double settling_fall = 0.6;
constexpr double most_settling_slope = 0.3;
/// A lasting slope changes by a factor between these, and tends to this share of itself at least.
constexpr double least_lasting_change = 0.75;
constexpr double most_lasting_change = 1.5;
constexpr double least_lasting_limit = 0.4;
/// Points count only if each is this many times the one before.
constexpr double least_spacing = 1.4;
/// Slopes that fall by less than this share have reached their limit.
constexpr double settled_share = 0.02;

/// The slopes after the last zero of the sequence.
std::vector<Mpfr> slopes_of(const Sequence& constants) {
  std::vector<Mpfr> slopes;
  for (std::size_t i = 1; i < constants.size(); ++i) {
    const auto& [t0, c0] = constants[i - 1];
    const auto& [t1, c1] = constants[i];
    if (c0 > 0 && c1 > 0) {
      slopes.push_back(log(c1 / c0) / log(t1 / t0));
    } else {
      slopes.clear();
    }
  }
  return slopes;
}

/// The last point, and each earlier one that is far enough below the next one kept.
Sequence spread_out(const Sequence& constants) {
  Sequence kept;
  for (std::size_t i = constants.size(); i-- > 0;) {
    if (kept.empty() || least_spacing * constants[i].first <= kept.back().first)
      kept.push_back(constants[i]);
  }
  std::ranges::reverse(kept);
  return kept;
}

/// What the slopes tend to, by Aitken's extrapolation; nothing while their fall is not slowing
/// down.
std::optional<Mpfr> limit_of(const Mpfr& first, const Mpfr& second, const Mpfr& last) {
  const Mpfr fall = second - last;
  if (fall <= settled_share * last) return last;
  if (first - second <= fall) return std::nullopt;
  return last - fall * fall / (first - second - fall);
}

}  // namespace

Decision decide_in_n(const Sequence& constants) {
  const Sequence points = spread_out(constants);
  if (points.size() < 3)
    return {Verdict::undecided, "a rate needs three values of N, each at least 1.4 times the last"};
  if (points.back().second == 0) return {Verdict::observed, "the error is zero"};
  const std::vector<Mpfr> slopes = slopes_of(points);
  Decision early{Verdict::undecided,
                 "the constant is still changing at the finest N: too coarse to tell",
                 slopes.empty() ? std::optional<Mpfr>() : slopes.back()};
  if (slopes.size() < 2) return early;
  const Mpfr& last = slopes.back();
  const Mpfr& second = slopes[slopes.size() - 2];
  const bool three = slopes.size() >= 3;
  const auto limit = three ? limit_of(slopes[slopes.size() - 3], second, last) : std::nullopt;
  const bool settling = last <= settling_fall * second &&
                        (last <= steep || (last <= most_settling_slope && limit && *limit <= flat));
  if (last <= flat || settling)
    return {Verdict::observed, "the constant is bounded", last, last > -flat};
  if (!three || points.back().first < least_refuting_n) return early;
  const bool lasting = std::min({slopes[slopes.size() - 3], second, last}) >= steep &&
                       last >= least_lasting_change * second &&
                       last <= most_lasting_change * second && limit &&
                       *limit >= least_lasting_limit * last;
  return lasting
             ? Decision{Verdict::refuted, "the constant grows like N^" + two_decimals(last), last}
             : early;
}

Mpfr start_of_growth(const Sequence& constants) {
  constexpr std::size_t points_of_three_slopes = 4;
  const Sequence points = spread_out(constants);
  return points.at(points.size() - points_of_three_slopes).first;
}

Decision decide_in_eps(const Sequence& constants) {
  const Sequence points = spread_out(constants);
  if (points.size() < 3) return {Verdict::undecided, "uniformity in eps needs three values of it"};
  const Mpfr earlier = std::ranges::max(std::span(points).first(points.size() - 1), {},
                                        &Sequence::value_type::second)
                           .second;
  const std::vector<Mpfr> slopes = slopes_of(points);
  const std::optional<Mpfr> last = slopes.empty() ? std::optional<Mpfr>() : slopes.back();
  if (points.back().second <= earlier || (last && *last <= flat_in_eps))
    return {Verdict::observed, "the constant is bounded", last, last && *last > -flat};
  if (slopes.size() >= 2 && *last >= steep && slopes[slopes.size() - 2] >= steep &&
      2 * *last >= slopes[slopes.size() - 2]) {
    return {Verdict::refuted, "the constant grows like eps^-" + two_decimals(*last), last};
  }
  return {Verdict::undecided, "the constant is still changing at the smallest eps", last};
}

std::string blind_spot(const Count& largest) {
  // The slope of ln^k N is k / ln N.
  return "So short a grid cannot see a factor below ln(N)^" +
         two_decimals(flat * log(to_mpfr(largest))) +
         ", nor a term that only takes over beyond it.";
}

}  // namespace balfem
