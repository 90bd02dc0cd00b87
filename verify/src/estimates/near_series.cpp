#include "estimates/near_series.hpp"

#include <fmt/format.h>

#include "estimates/decision.hpp"
#include "study/parallel.hpp"

namespace balfem {
namespace {

/// A default grid that cannot tell is continued this many doublings.
constexpr int max_extensions = 3;
/// The share of the load that a mesh may miss before it is too coarse to refute anything.
constexpr double resolved_load = 0.01;

/// Why growth up to this point refutes nothing; empty if the mesh resolves the problem.
std::string too_coarse(Verifier& verifier, const GridPoint& point) {
  const Measurement& load = verifier.measurement(point, ErrorGroup::load);
  if (load.values.at("unresolved") > resolved_load)
    return "the finest mesh does not resolve the load: too coarse to tell";

  constexpr int least_steps_per_width = 2;
  return point.has_thin_layers() && load.resolution * least_steps_per_width > 1
             ? "the finest mesh does not resolve the layers: too coarse to tell"
             : "";
}

class NearSeries {
 public:
  explicit NearSeries(const Series& series)
      : series_(series), verifier_(series.verifier), eps_(series.sweep.eps) {
    if (series.sweep.stands_for_all) eps_.insert(eps_.end(), {"1/N", "N^-2"});
  }

  NearVerdict judge() {
    std::vector<Count> sizes = verifier_.sizes();
    NearVerdict verdict = judge(sizes);
    for (int step = 0; step < max_extensions && may_extend_ && verifier_.grid.N.empty(); ++step) {
      sizes.push_back(2 * sizes.back());
      verdict = judge(sizes);
    }
    verdict.evidence.grid = fmt::format("The solver ran for N = {} to {}. {}", sizes.front().str(),
                                        sizes.back().str(), blind_spot(sizes.back()));
    return verdict;
  }

 private:
  /// The largest constant of one N; nothing if round-off may have set it.
  std::optional<Mpfr> largest_at(const std::vector<GridPoint>& points, SeriesEvidence& evidence) {
    std::vector<CheckedConstant> constants(points.size());
    for_each_index(points.size(), [&](std::size_t i) {
      constants[i] = solver_constant(verifier_, series_.ratio, points[i]);
    });
    Mpfr largest = 0;
    Mpfr noise = 0;
    over_eps_.clear();
    for (std::size_t i = 0; i < points.size(); ++i) {
      const auto& [value, check] = constants[i];
      if (isnan(value + check)) return std::nullopt;
      over_eps_.emplace_back(1 / points[i].eps_value(), std::min(value, check));
      if (!constants[i].is_clean()) {
        noise = std::max({noise, value, check});
        continue;
      }
      note_constant(evidence, value, points[i]);
      if (value >= largest) std::tie(largest, worst_) = std::pair(value, points[i]);
    }
    // Round-off is harmless in a row that stays below the clean ones even with it.
    return noise <= largest ? std::optional(largest) : std::nullopt;
  }

  /// True if the mesh is uniform at this point, and has thin layers further along its path of eps.
  [[nodiscard]] bool is_before_switch(const GridPoint& point) const {
    constexpr int stride = 16;
    const Parameter& path = *std::ranges::find(eps_, point.eps.text(), &Parameter::text);
    if (!path.depends_on_n() || point.has_thin_layers()) return false;
    for (Count n = stride * point.N; n <= Count(1) << 64U; n *= stride) {
      if (verifier_.point(series_.sweep, path.for_size(n), point.scheme, point.N).has_thin_layers())
        return true;
    }
    return false;
  }

  NearVerdict judge(const std::vector<Count>& sizes) {
    may_extend_ = false;
    SeriesEvidence evidence = series_.blank();
    Decision& decision = evidence.decision;
    Sequence envelope;
    std::vector<GridPoint> finest;
    std::vector<GridPoint> worst_of_each;
    for (const Count& n : sizes) {
      const std::vector<GridPoint> points = series_.points(eps_, n);
      if (points.empty()) continue;
      const std::optional<Mpfr> largest = largest_at(points, evidence);
      if (!largest) {
        decision.reason = spoilt_reason;
        return {evidence};
      }
      envelope.emplace_back(to_mpfr(n), *largest);
      finest = points;
      worst_of_each.push_back(worst_.value());
    }
    if (envelope.empty()) {
      decision.reason =
          series_.needs_thin_layers()
              ? "no point of the grid meets the conditions with tau = sigma eps ln N, as u~ needs"
              : "no point of the grid meets the conditions";
      return {evidence};
    }
    decision = decide_in_n(envelope);
    const bool grows = decision.verdict == Verdict::refuted;
    if (const std::string reason = grows ? too_coarse(verifier_, worst_.value()) : "";
        !reason.empty())
      decision = {Verdict::undecided, reason, decision.growth};
    const bool grows_in_n = decision.verdict == Verdict::refuted;
    const auto misleads = [&](const GridPoint& each) {
      return to_mpfr(each.N) >= start_of_growth(envelope) && is_before_switch(each);
    };
    if (grows_in_n && std::ranges::any_of(worst_of_each, misleads)) {
      decision = {
          Verdict::undecided,
          "the constant grows, but the mesh is still uniform on some of the last sizes, and "
          "only has layers further along that path of eps: too coarse to tell",
          decision.growth};
    }
    may_extend_ = decision.verdict == Verdict::undecided;
    if (decision.verdict == Verdict::refuted) evidence.path = "eps = " + worst_.value().eps.text();
    if (decision.verdict != Verdict::observed || finest.size() < 3) return {evidence, grows_in_n};
    const ConstantAt constant = [&](const GridPoint& point) {
      return solver_constant(verifier_, series_.ratio, point).if_clean();
    };
    const Decision uniform =
        settle_in_eps(verifier_, series_.sweep, finest, over_eps_, constant, evidence);
    if (uniform.verdict != Verdict::observed) decision = uniform;
    return {evidence};
  }

  const Series& series_;
  Verifier& verifier_;
  std::vector<Parameter> eps_;
  Sequence over_eps_;               ///< the constants of the last N
  std::optional<GridPoint> worst_;  ///< among them
  bool may_extend_ = false;
};

}  // namespace

Decision settle_in_eps(Verifier& verifier, const EpsSweep& sweep,
                       const std::vector<GridPoint>& points, Sequence constants,
                       const ConstantAt& constant, SeriesEvidence& evidence) {
  Decision decision = decide_in_eps(constants);
  if (decision.verdict == Verdict::observed || constants.size() < 3) return decision;
  const GridPoint& smallest = points.back();
  const long zeros = digits_for_bits(bits_below_one(smallest.problem().eps.enclose()) + 1);
  for (const long more_zeros : {5, 10}) {
    if (zeros + more_zeros > limits::max_eps_exponent) break;
    const GridPoint point = verifier.point(sweep, fmt::format("1e-{}", zeros + more_zeros),
                                           smallest.scheme, smallest.N);
    // A condition that keeps eps from falling leaves nothing to grow.
    if (!verifier.admits(point)) return {Verdict::observed, "the constant is bounded"};
    const std::optional<Mpfr> value = constant(point);
    if (!value) return {Verdict::undecided, spoilt_reason};
    constants.emplace_back(1 / point.eps_value(), *value);
    note_constant(evidence, *value, point);
    decision = decide_in_eps(constants);
    if (decision.verdict == Verdict::observed) break;
  }
  if (decision.verdict == Verdict::refuted) evidence.path = "eps -> 0 at N = " + smallest.N.str();
  return decision;
}

NearVerdict judge_near(const Series& series) { return NearSeries(series).judge(); }

}  // namespace balfem
