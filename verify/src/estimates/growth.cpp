#include "estimates/growth.hpp"

namespace balfem {
namespace {

/// The least power of t that counts as one. A smaller one cannot be told from a factor such as
/// 1 + ln(t) / 10000; down to the second figure it still casts doubt on the logarithms.
constexpr double least_power = 5e-4;
constexpr double faint_power = 5e-5;
/// A power is steady if two fits agree to this share. For a term c / ln t, or ln ln t, they differ
/// by a factor of three or four.
constexpr double steady_share = 0.15;
/// A power that has not taken over yet needs three fits that agree to this share: a sum of a
/// falling and a level term bends in the same way for a while.
constexpr double foreseen_share = 0.07;

// Powers of ln t, as slopes of ln C over ln ln t. That of ln ln t is 0.2 at the end.
constexpr double flat_logs = 0.02;
constexpr double least_logs = 0.05;
/// Slopes that fall by this factor at each doubling of ln t have a finite sum; those of c / ln t
/// halve. It is trusted for slopes up to the second figure.
constexpr double settling_factor = 0.75;
constexpr double most_settling_logs = 0.15;
/// Slopes that keep this share last; those of ln ln t keep 0.85.
constexpr double lasting_factor = 0.8;

Mpfr slope_in_logs(const LogSequence& points, std::size_t last) {
  return (points[last].second - points[last - 1].second) /
         log(points[last].first / points[last - 1].first);
}

}  // namespace

Law law_through(const LogSequence& points, std::size_t last) {
  // The slope of a law between two points is logs + power * (the logarithmic mean of their ln t).
  const auto mean = [&](std::size_t i) {
    return Mpfr((points[i].first - points[i - 1].first) /
                log(points[i].first / points[i - 1].first));
  };
  const Mpfr power = (slope_in_logs(points, last) - slope_in_logs(points, last - 1)) /
                     (mean(last) - mean(last - 1));
  return {power, slope_in_logs(points, last) - power * mean(last)};
}

std::string Growth::text(bool in_eps) const {
  if (!isfinite(law.power)) return std::string("no finite power of ") + (in_eps ? "1/eps" : "N");
  std::string power;
  if (law.power != 0) {
    const std::string figure = law.power < flat_logs ? law.power.str(2) : two_decimals(law.power);
    power = (in_eps ? "eps^-" : "N^") + figure;
  }
  if (abs(law.logs) < least_logs && !power.empty()) return power;
  const std::string logs =
      std::string(in_eps ? "ln(1/eps)^" : "ln(N)^") + two_decimals(abs(law.logs));
  return power.empty() ? logs : power + (law.logs < 0 ? " / " : " ") + logs;
}

Growth growth_of(const Sequence& constants) {
  if (constants.size() < law_points) return {};
  if (constants.back().second == 0) return {Verdict::observed};
  if (isinf(constants.back().second)) return {Verdict::refuted, {constants.back().second}};
  LogSequence points;
  for (std::size_t i = constants.size() - std::min(constants.size(), law_points + 1);
       i < constants.size(); ++i)
    points.emplace_back(log(constants[i].first), log(constants[i].second));
  const std::size_t end = points.size() - 1;
  if (!std::all_of(points.end() - law_points, points.end(),
                   [](const auto& point) { return isfinite(point.second); }))
    return {};

  const Mpfr slope =
      (points[end].second - points[end - 1].second) / (points[end].first - points[end - 1].first);
  const Law law = law_through(points, end);
  const auto agrees = [&](std::size_t last, double share) {
    return abs(law.power - law_through(points, last).power) <= share * abs(law.power);
  };
  const bool steady = abs(law.power) > least_power && agrees(end - 1, steady_share);
  const bool foreseen = steady && law.power * slope <= 0;
  if (steady && (!foreseen || (end >= law_points && agrees(end - 1, foreseen_share) &&
                               agrees(end - 2, foreseen_share))))
    return {law.power > 0 ? Verdict::refuted : Verdict::observed, law, slope, foreseen};

  const Mpfr earlier_power = law_through(points, end - 1).power;
  const Mpfr first = slope_in_logs(points, end - 2);
  const Mpfr second = slope_in_logs(points, end - 1);
  const Mpfr last = slope_in_logs(points, end);
  Growth growth{Verdict::undecided, {0, last}, slope};
  if (last <= flat_logs) {
    // A fall that slows down ever faster may be a growing term on its way up.
    const bool turning = last - second > least_logs && law.power > earlier_power;
    if (!turning) growth.verdict = Verdict::observed;
  } else if (last <= most_settling_logs && last <= settling_factor * second &&
             (last <= least_logs || second <= settling_factor * first)) {
    growth.verdict = Verdict::observed;
  } else if (second >= least_logs && last >= least_logs && last >= lasting_factor * second &&
             second >= settling_factor * first && !foreseen) {
    growth.verdict = Verdict::refuted;
    if (law.power > least_power && last > 2 * lasting_factor * second) growth.law = law;
  }
  const bool is_faint = !steady && abs(law.power) > faint_power && end >= law_points &&
                        agrees(end - 1, foreseen_share) && agrees(end - 2, foreseen_share);
  if (is_faint && (law.power > 0) != (growth.verdict == Verdict::refuted))
    growth.verdict = Verdict::undecided;
  growth.wants_more = foreseen || growth.verdict == Verdict::undecided;
  return growth;
}

}  // namespace balfem
