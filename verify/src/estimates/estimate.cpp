#include "estimates/estimate.hpp"

#include <fmt/format.h>

#include "estimates/decision.hpp"
#include "estimates/far_series.hpp"

namespace balfem {
namespace {

constexpr unsigned default_far_exponent = 256;

/// A user's short grid gives the constant, but its verdict is only believed if it persists beyond.
SeriesEvidence judge_series(const Series& series) {
  const Verifier& verifier = series.verifier;
  std::optional<NearVerdict> near;
  if (!verifier.grid.N.empty() && !verifier.far_size()) {
    near = judge_near(series);
    if (!near->grows_in_n && near->evidence.decision.verdict != Verdict::observed)
      return near->evidence;
  }
  const auto far =
      judge_far(series, verifier.far_size().value_or(Count(1) << default_far_exponent));
  if (const auto* evidence = std::get_if<SeriesEvidence>(&far)) {
    if (!near || near->grows_in_n || evidence->decision.verdict != Verdict::observed)
      return *evidence;
    near->evidence.decision = evidence->decision;
    near->evidence.grid = evidence->grid;
    return near->evidence;
  }
  const auto& obstacle = std::get<Obstacle>(far);
  SeriesEvidence evidence = (near ? *near : judge_near(series)).evidence;
  evidence.grid += " It goes no further, as " + obstacle.reason + ".";
  if (obstacle.is_warning && evidence.decision.verdict == Verdict::observed)
    evidence.decision = {
        Verdict::undecided,
        "the constant is bounded on the solver's short grid, but " + obstacle.reason};
  return evidence;
}

/// True if the largest constant of the least listed eps is well above those of the others.
bool grows_over_eps(const SeriesEvidence& evidence) {
  const Count& first_size = evidence.samples.front().N;
  const Mpfr least = std::ranges::min(evidence.samples, {}, [&](const SampledConstant& each) {
                       return std::pair(each.N != first_size, each.eps);
                     }).eps;
  std::array<Mpfr, 2> largest = {};
  for (const SampledConstant& sample : evidence.samples) {
    Mpfr& kept = largest[sample.eps <= least ? 1 : 0];
    kept = std::max(kept, sample.constant);
  }
  return largest[1] > clear_growth * largest[0];
}

/// A constant that is bounded for each listed eps but grows over them is only observed if it is for
/// all.
SeriesEvidence judge_listed_series(const Series& series) {
  SeriesEvidence evidence = judge_series(series);
  if (evidence.decision.verdict != Verdict::observed || !series.sweep.lists_a_range() ||
      !grows_over_eps(evidence))
    return evidence;
  EpsSweep all = series.sweep;
  all.stands_for_all = true;
  const Decision for_all =
      judge_series({series.verifier, series.inequality, series.ratio, all, series.scheme}).decision;
  if (for_all.verdict != Verdict::observed)
    evidence.decision = {
        Verdict::undecided,
        "the constant is bounded for each eps given, but grows over them; for all eps, " +
            for_all.reason};
  return evidence;
}

std::vector<SeriesEvidence> judge_each(
    Verifier& verifier, std::vector<SeriesEvidence> blanks,
    const std::function<SeriesEvidence(std::size_t)>& judge_one) {
  verifier.in_parallel(blanks.size(), [&](std::size_t i) {
    try {
      blanks[i] = judge_one(i);
    } catch (const Unavailable& unavailable) {
      blanks[i].decision = {Verdict::undecided, unavailable.reason};
    }
  });
  return blanks;
}

}  // namespace

ConstantAt ratio(Verifier& verifier, const std::string& error, const std::string& bound) {
  return [&verifier, both = ratio_of(error, bound)](const GridPoint& point) {
    return solver_constant(verifier, both, point).if_clean();
  };
}

std::vector<SeriesEvidence> judge(Verifier& verifier, const Inequality& inequality) {
  const Ratio both = ratio_of(inequality.error, inequality.bound);
  std::vector<EpsSweep> sweeps = verifier.sweeps();
  if (const auto& own = inequality.own_problem) sweeps = {EpsSweep(*own, {1}, false)};
  std::vector<Series> all;
  std::vector<SeriesEvidence> blanks;
  for (const EpsSweep& sweep : sweeps) {
    for (const Scheme& scheme : verifier.schemes(inequality.default_lambdas)) {
      all.push_back({verifier, inequality, both, sweep, scheme});
      blanks.push_back(all.back().blank());
    }
  }
  return judge_each(verifier, std::move(blanks),
                    [&](std::size_t i) { return judge_listed_series(all[i]); });
}

std::vector<SeriesEvidence> judge_in_eps(Verifier& verifier, const std::string& statement,
                                         const std::vector<Scheme>& schemes, const Count& n,
                                         const ConstantAt& constant) {
  std::vector<std::pair<const EpsSweep*, Scheme>> all;
  std::vector<SeriesEvidence> blanks;
  for (const EpsSweep& sweep : verifier.sweeps()) {
    for (const Scheme& scheme : schemes) {
      all.emplace_back(&sweep, scheme);
      blanks.push_back(blank_evidence(sweep, scheme, statement));
    }
  }
  return judge_each(verifier, blanks, [&](std::size_t i) {
    const auto& [sweep, scheme] = all[i];
    SeriesEvidence evidence = blanks[i];
    evidence.decision.reason = spoilt_reason;
    const std::vector<GridPoint> points = verifier.points(*sweep, scheme, n);
    Sequence constants;
    for (const GridPoint& point : points) {
      const std::optional<Mpfr> value = constant(point);
      if (!value) return evidence;
      constants.emplace_back(1 / point.eps_value(), *value);
      note_constant(evidence, *value, point);
    }
    evidence.decision = settle_in_eps(verifier, *sweep, points, constants, constant, evidence);
    return evidence;
  });
}

SharpBounds sharp_bounds(const std::vector<SeriesEvidence>& judgements) {
  std::map<std::string, std::map<std::string, bool>> attained;
  for (const SeriesEvidence& each : judgements)
    attained[each.statement][each.scheme] |= each.decision.sharp;
  const auto is_sharp = [](const auto& bound) {
    return std::ranges::all_of(bound.second, [](const auto& scheme) { return scheme.second; });
  };
  return {std::ranges::count_if(attained, is_sharp), std::ssize(attained)};
}

ClaimResult summarise(const std::vector<SeriesEvidence>& judgements) {
  constexpr long shown_digits = 3;
  ClaimResult result;
  result.evidence = judgements;
  const SeriesEvidence& worst = worst_series(judgements);
  result.verdict = worst.decision.verdict;
  result.worst = worst.worst;
  if (!worst.worst.empty()) result.constant = worst.constant;
  if (result.verdict != Verdict::observed) {
    result.summary =
        fmt::format("For {} ({}), {}.", worst.statement, worst.series, worst.decision.reason);
    if (result.verdict == Verdict::refuted)
      result.summary += " This is numerical evidence, not a proof.";
    return result;
  }
  const SharpBounds bounds = sharp_bounds(judgements);
  result.sharp = bounds.all();
  result.summary =
      fmt::format("The constant stays bounded{}; its largest value is {}.",
                  judgements.size() > 1 ? fmt::format(" in all {} series", judgements.size()) : "",
                  to_decimal(worst.constant, shown_digits));
  if (bounds.count > 1)
    result.summary += fmt::format(" {} of the {} bounds are sharp.", bounds.sharp, bounds.count);
  return result;
}

const SeriesEvidence& worst_series(const std::vector<SeriesEvidence>& evidence) {
  if (evidence.empty()) throw InputError("there is no series");
  return *std::ranges::max_element(evidence, {}, [](const SeriesEvidence& each) {
    return std::tie(each.decision.verdict, each.constant);
  });
}

ClaimResult judge_all(Verifier& verifier, const std::vector<Inequality>& inequalities) {
  std::vector<SeriesEvidence> judgements;
  for (const Inequality& inequality : inequalities) append(judgements, judge(verifier, inequality));
  return summarise(judgements);
}

std::string estimate_statement(const std::string& error, const std::string& bound) {
  return error + " <= C " + as_factor(bound) + ", with one C for all N and eps";
}

Claim estimate(const std::string& error, const std::string& bound) {
  (void)ratio_of(error, bound);
  return {.id = "estimate",
          .paper = "your own",
          .statement = estimate_statement(error, bound),
          .check = [=](Verifier& verifier) {
            return judge_all(verifier, {{error, bound}});
          }};
}

}  // namespace balfem
