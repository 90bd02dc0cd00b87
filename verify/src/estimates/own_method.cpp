#include "balfem/verify/own_method.hpp"

#include <fmt/format.h>

#include "estimates/decision.hpp"
#include "estimates/estimate.hpp"
#include "estimates/growth.hpp"
#include "study/parallel.hpp"

namespace balfem {
namespace {

/// A table follows a law if its last values of ln N are this far apart, and the first is this
/// large.
constexpr double least_log_ratio = 1.4;
constexpr int least_far_size = 256;

/// The last constants that are far enough apart for growth_of(); fewer if the table is short.
Sequence far_apart(const Sequence& constants) {
  Sequence kept;
  for (std::size_t i = constants.size(); i-- > 0 && constants[i].first >= least_far_size;) {
    if (kept.empty() || least_log_ratio * log(constants[i].first) <= log(kept.front().first))
      kept.insert(kept.begin(), constants[i]);
  }
  return kept;
}

/// @param errors the largest left side for each N
Decision decide_on_table(const Sequence& constants, const Sequence& errors) {
  if (const Sequence far = far_apart(constants); far.size() >= law_points) {
    const Growth growth = growth_of(far);
    Sequence reciprocals = far;
    for (auto& point : reciprocals) point.second = 1 / point.second;
    if (growth.verdict == Verdict::refuted)
      return {growth.verdict, "the constant grows like " + growth.text(false), growth.slope};
    if (growth.verdict == Verdict::observed)
      return {growth.verdict, "the constant is bounded", growth.slope,
              growth_of(reciprocals).verdict == Verdict::observed};
    return {growth.verdict, "the constant still changes its law", growth.slope};
  }
  Decision decision = decide_in_n(constants);
  if (decision.verdict == Verdict::observed) {
    // One last row that breaks with a growing sequence is more likely a slip than a limit.
    constexpr int sudden_fall = 2;
    const Sequence earlier(constants.begin(), constants.end() - 1);
    if (sudden_fall * constants.back().second < earlier.back().second &&
        decide_in_n(earlier).verdict == Verdict::refuted)
      return {Verdict::undecided, "the constant grows up to the last N, where it suddenly falls"};
  }
  // An error that falls by less at the last step may only be waiting for the layers to be resolved.
  constexpr double least_rate = 0.25;
  if (decision.verdict != Verdict::refuted) return decision;
  const auto& [before, last] = std::tie(errors.end()[-2], errors.back());
  if (observed_rate(before.second, last.second, last.first / before.first) >= least_rate)
    return decision;
  return {Verdict::undecided,
          decision.reason +
              ", but the errors have not begun to fall: the layers may not be resolved yet",
          decision.growth};
}

/// At the largest N that has three values of eps. Above 1/N a constant may still rise to its limit.
Decision decide_on_eps(const std::vector<SampledConstant>& samples) {
  std::map<Count, Sequence, std::greater<>> by_size;
  for (const SampledConstant& sample : samples)
    by_size[sample.N].emplace_back(1 / sample.eps, sample.constant);
  for (auto& [n, constants] : by_size) {
    if (constants.size() < 3) continue;
    std::ranges::sort(constants);
    Decision decision = decide_in_eps(constants);
    if (decision.verdict != Verdict::refuted) return decision;
    return constants.end()[-3].first >= to_mpfr(n)
               ? decision
               : Decision{Verdict::undecided,
                          decision.reason +
                              ", but that needs three values of eps below 1/N to be believed",
                          decision.growth};
  }
  for (auto& [n, constants] : by_size) {
    std::ranges::sort(constants);
    if (constants.size() == 2 && constants[1].second > clear_growth * constants[0].second)
      return {Verdict::undecided,
              "the constant grows as eps falls, and two values of eps cannot tell how far"};
    if (constants.size() == 2) break;
  }
  return {Verdict::observed};
}

class TableSeries {
 public:
  void add(const ErrorRow& row, const Mpfr& eps, const Mpfr& error, const Mpfr& constant,
           const std::string& place) {
    note_sample(evidence, {row.N, eps, row.eps.text(), constant}, place);
    errors_[row.N] = std::max(errors_[row.N], error);
    by_eps_[row.eps.text()][row.N] = {constant, error};
  }

  void decide() {
    Sequence constants;
    Sequence errors;
    for (const auto& [n, error] : errors_) errors.emplace_back(to_mpfr(n), error);
    for (const SampledConstant& sample : evidence.envelope())
      constants.emplace_back(to_mpfr(sample.N), sample.constant);
    evidence.decision = decide_on_table(constants, errors);
    if (evidence.decision.verdict == Verdict::refuted)
      evidence.path = "eps = " + evidence.envelope().back().path;
    for (const Decision& other : {decide_on_eps(evidence.samples), decide_each_eps()}) {
      if (other.verdict > evidence.decision.verdict) evidence.decision = other;
    }
    const auto [least, most] = std::ranges::minmax(evidence.samples, {}, &SampledConstant::eps);
    const Count& largest = errors_.rbegin()->first;
    evidence.grid = fmt::format(
        "The rows have N = {} to {} and eps = {} to {}, and nothing is known of others. {}",
        size_text(errors_.begin()->first), size_text(largest), short_decimal(most.eps),
        short_decimal(least.eps),
        far_apart(constants).size() < law_points ? blind_spot(largest) : "");
  }

  SeriesEvidence evidence;

 private:
  /// A row that grows below the others may overtake them beyond the table.
  [[nodiscard]] Decision decide_each_eps() const {
    for (const auto& [eps, rows] : by_eps_) {
      Sequence constants;
      Sequence errors;
      for (const auto& [n, row] : rows) {
        constants.emplace_back(to_mpfr(n), row.first);
        errors.emplace_back(to_mpfr(n), row.second);
      }
      if (const Decision row = decide_on_table(constants, errors); row.verdict == Verdict::refuted)
        return {
            Verdict::undecided,
            fmt::format("the largest constant is bounded, but for eps = {} {}", eps, row.reason)};
    }
    return {Verdict::observed};
  }

  std::map<Count, Mpfr> errors_;  ///< the largest left side for each N
  std::map<std::string, std::map<Count, std::pair<Mpfr, Mpfr>>>
      by_eps_;  ///< constants and left sides
};

}  // namespace

ClaimResult verify(const std::string& error, const std::string& bound,
                   const std::vector<ErrorRow>& rows, const std::vector<std::string>& where) {
  const Precision guard(default_digits);
  if (rows.empty()) throw InputError("there are no rows to judge");
  std::vector<std::string> parameters = {"N", "eps"};
  if (rows.front().p) parameters.emplace_back("p");
  std::vector<std::string> quantities;
  for (const auto& value : rows.front().values) quantities.push_back(value.first);
  const Ratio ratio{{error, "error", parameters, quantities},
                    {bound, "bound", parameters, quantities}};
  std::map<std::optional<int>, TableSeries> all;
  for (const ErrorRow& row : rows) {
    const std::string scheme = row.p ? fmt::format("p = {}", *row.p) : "all rows";
    const std::string place = fmt::format("eps = {}, N = {}{}", row.eps.text(), size_text(row.N),
                                          row.p ? ", " + scheme : "");
    const Expression eps = row.eps.for_size(row.N).at({}, "eps");
    if (!(eps.enclose() > 0) || row.N < 1)
      throw InputError("eps and N must be positive, unlike " + place);
    Expression::Symbols symbols = {{"N", row.N.str()}, {"eps", eps}};
    if (row.p) symbols["p"] = *row.p;
    for (const std::string& name : quantities) {
      if (!row.values.contains(name) || !isfinite(row.values.at(name)) ||
          row.p.has_value() != rows.front().p.has_value())
        throw InputError(fmt::format(
            "the row for {} has no finite {}, or not the p that others have", place, name));
      symbols[name] = Expression::exactly(row.values.at(name));
    }
    if (!Grid{.where = where}.admits(symbols)) continue;
    TableSeries& series = all[row.p];
    series.evidence.series = series.evidence.scheme = scheme;
    series.evidence.statement = error + " <= C " + as_factor(bound);
    series.add(row, eps.value<Mpfr>(), abs(ratio.error.at(symbols, row.values).mid()),
               ratio.at(symbols, row.values, row.values, [&] { return std::string(place); }),
               place);
  }
  if (all.empty()) throw InputError("no row meets the condition", "where");
  std::vector<SeriesEvidence> judgements;
  for (auto& [p, series] : all) {
    series.decide();
    judgements.push_back(std::move(series.evidence));
  }
  ClaimResult result = summarise(judgements);
  result.id = "estimate";
  result.paper = "your own";
  result.statement = estimate_statement(error, bound);
  return result;
}

std::vector<ErrorRow> error_rows(const Method& method, const Grid& grid, RunControl control) {
  grid.check();
  const std::vector<Parameter> default_eps = {1,      "1e-2",  "1e-4", "1e-6",
                                              "1e-8", "1e-10", "1/N",  "N^-2"};
  std::vector<ErrorRow> rows;
  for (const Scheme& scheme : grid.schemes()) {
    for (const Count& n : grid.sizes({16, 32, 64, 128, 256, 512, 1024})) {
      for (const Parameter& eps : grid.eps.empty() ? default_eps : grid.eps) {
        const Parameter here = eps.for_size(n);
        if (grid.admits({{"N", n.str()}, {"eps", here.at({}, "eps")}, {"p", scheme.p}}))
          rows.push_back({here, n, {}, scheme.p});
      }
    }
  }
  if (rows.empty()) throw InputError("no point of the grid meets the condition", "where");
  control.threads = std::max<std::size_t>(control.threads, 1);
  with_threads(control.threads, [&] {
    for_each_step(control, "rows", rows.size(), [&](std::size_t i) {
      rows[i].values = method(rows[i].eps.at({}, "eps"), rows[i].N, rows[i].p.value());
    });
  });
  return rows;
}

ClaimResult verify(const std::string& error, const std::string& bound, const Method& method,
                   const Grid& grid, RunControl control) {
  return verify(error, bound, error_rows(method, grid, std::move(control)));
}

}  // namespace balfem
