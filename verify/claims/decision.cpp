#include "claims/decision.hpp"

#include <algorithm>

#include "io/text.hpp"

namespace balfem::cli {
namespace {

// Slopes of ln C. A missing factor ln N has the slope 1 / ln N, which is above `steep` up to N =
// 22000.
constexpr double flat = 0.05;
constexpr double steep = 0.1;
constexpr double flat_in_eps = 0.02;
constexpr int least_refuting_n = 64;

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

/// The last point, and each earlier one that is at least a factor 1.4 below the next one kept.
Sequence spread_out(const Sequence& constants) {
  Sequence kept;
  for (std::size_t i = constants.size(); i-- > 0;) {
    if (kept.empty() || constants[i].first * 14 <= kept.back().first * 10)
      kept.push_back(constants[i]);
  }
  std::ranges::reverse(kept);
  return kept;
}

std::string power(const Mpfr& slope) { return slope.str(2, std::ios_base::fixed); }

/// What the slopes tend to, by Aitken's extrapolation; nothing while their fall is not slowing
/// down.
std::optional<Mpfr> limit_of(const Mpfr& first, const Mpfr& second, const Mpfr& last) {
  const Mpfr fall = second - last;
  if (fall <= last / 50) return last;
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
  const bool settling =
      last <= 0.6 * second && (last <= steep || (last <= 3 * steep && limit && *limit <= flat));
  if (last <= flat || settling) return {Verdict::observed, "the constant is bounded", last};
  if (!three || points.back().first < least_refuting_n) return early;
  const bool lasting = std::min({slopes[slopes.size() - 3], second, last}) >= steep &&
                       last >= 0.75 * second && last <= 1.5 * second && limit &&
                       *limit >= 0.4 * last;
  return lasting ? Decision{Verdict::refuted, "the constant grows like N^" + power(last), last}
                 : early;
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
    return {Verdict::observed, "the constant is bounded", last};
  if (slopes.size() >= 2 && *last >= steep && slopes[slopes.size() - 2] >= steep &&
      2 * *last >= slopes[slopes.size() - 2]) {
    return {Verdict::refuted, "the constant grows like eps^-" + power(*last), last};
  }
  return {Verdict::undecided, "the constant is still changing at the smallest eps", last};
}

bool is_sharp(const Decision& decision) { return decision.growth && *decision.growth >= -steep; }

}  // namespace balfem::cli
