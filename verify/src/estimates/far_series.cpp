#include "estimates/far_series.hpp"

#include <fmt/format.h>

#include <numeric>

#include "estimates/far_tracks.hpp"
#include "estimates/final_law.hpp"
#include "study/far_measure.hpp"
#include "study/parallel.hpp"

namespace balfem {
namespace {

const char* words_for(MeshPart part) {
  return std::array{"the whole mesh", "the layer mesh", "the coarse mesh",
                    "the first coarse element"}[static_cast<std::size_t>(part)];
}

std::variant<FarMethod, Obstacle> method_for(const Series& series, const GridPoint& point) {
  if (point.discretisation.mesh == MeshKind::nodes)
    return Obstacle{"a mesh of given nodes has no formula"};
  if (point.discretisation.solver == Solver::lu)
    return Obstacle{"the sparse LU needs a stored mesh"};
  const auto guard = Precision::from_bits(verdict_bits);
  // What the data do for small eps shows long before the least one that is followed.
  std::vector<std::shared_ptr<ProblemCache>> probes;
  for (const Parameter& eps :
       series.sweep.stands_for_all ? std::vector<Parameter>{"2^-400"} : series.sweep.eps)
    probes.push_back(series.sweep.family.at(eps.for_size(Count(1) << 64U)));
  std::string obstacle = point.cache->far_obstacle(point.discretisation.form);
  for (std::size_t i = 0; i < probes.size() && obstacle.empty(); ++i)
    obstacle = probes[i]->far_obstacle(point.discretisation.form);
  if (!obstacle.empty()) return Obstacle{obstacle};
  for (const ErrorGroup group : groups_of(series.ratio)) {
    const std::optional<Measured> measured = far_measure_of(group);
    if (!measured)
      return Obstacle{error_names().at(group).front() + " is a property of a stored mesh"};
    const auto ask = [&](const std::shared_ptr<ProblemCache>& cache) {
      if (obstacle.empty())
        obstacle = cache->far_model().obstacle(point.discretisation.mesh, *measured);
      if (obstacle.empty() && cache->far_model().least_size() > size_of_eps_limit)
        obstacle = "the data change too quickly for Taylor series on a coarse mesh";
    };
    ask(point.cache);
    if (obstacle.empty() && point.cache->far_model().least_size() > 1)
      std::ranges::for_each(probes, ask);
  }
  if (obstacle.empty()) return FarMethod::errors;
  for (const Formula* side : {&series.ratio.error, &series.ratio.bound}) {
    const auto lacking = std::ranges::find_if_not(side->measured(), has_local_order);
    if (lacking != side->measured().end())
      return Obstacle{obstacle + ", and " + *lacking +
                      " does not follow from the best approximation"};
  }
  if (std::ranges::any_of(probes, has_inner_feature, &ProblemCache::problem))
    return Obstacle{obstacle + ", and the data have a layer or a singularity that is no breakpoint",
                    true};
  return FarMethod::local;
}

class FarSeries {
 public:
  FarSeries(const Series& series, FarMethod method, Ladder ladder)
      : series_(series),
        sampler_(series, method),
        ladder_(std::move(ladder)),
        evidence_(series.blank()) {}

  std::variant<SeriesEvidence, Obstacle> judge() {
    sample_solver();
    FarTracks found = follow_tracks(series_, sampler_, ladder_,
                                    series_.sweep.stands_for_all || grows_on_listed_eps());
    failure_ = std::move(found.failure);
    for (Track& track : found.tracks) add_track(std::move(track));
    if (tracks_.empty())
      return failure_.empty() ? Obstacle{"no path of eps meets the conditions that far"}
                              : Obstacle{failure_, true};
    decide();
    if (!agrees_with_solver()) {
      return Obstacle{
          sampler_.method() == FarMethod::local
              ? "the best approximation, as sampled, does not have the size of the solver's errors"
              : "the far method does not agree with the solver",
          true};
    }
    describe_grid();
    return evidence_;
  }

 private:
  void sample_solver() {
    std::vector<GridPoint> points;
    for (const Count& n : series_.verifier.sizes())
      std::ranges::move(series_.points(series_.sweep.eps, n), std::back_inserter(points));
    std::vector<CheckedConstant> constants(points.size());
    for_each_index(points.size(), [&](std::size_t i) {
      constants[i] = solver_constant(series_.verifier, series_.ratio, points[i]);
    });
    for (std::size_t i = 0; i < points.size(); ++i) {
      if (!constants[i].is_clean()) continue;
      note_constant(evidence_, constants[i].value, points[i]);
      if (points[i].N == points.back().N) finest_.emplace_back(points[i], constants[i].value);
    }
  }

  void add_track(Track track) {
    for (const FarSample& sample : track.samples) {
      // A uniform mesh may stand in for the law, but not for a constant that is shown.
      GridPoint point = sample.point;
      const bool stands_in = std::exchange(point.is_uniform, false) && point.has_thin_layers();
      const Mpfr constant =
          stands_in ? sampler_.at(point)[MeshPart::whole] : sample[MeshPart::whole];
      if (constant > evidence_.constant) evidence_.is_rough = true;
      note_constant(evidence_, constant, point);
      if (!track.in_eps) evidence_.samples.back().path = track.name;
    }
    if (track.has_law()) tracks_.push_back(std::move(track));
  }

  [[nodiscard]] bool grows_on_listed_eps() const {
    return series_.sweep.lists_a_range() && !finest_.empty() &&
           std::ranges::max_element(finest_, {}, &std::pair<GridPoint, Mpfr>::second)
                   ->first.cache == finest_.back().first.cache;
  }

  /// Growth on the layer mesh of a fixed eps ends where that turns uniform. True if what it has
  /// reached there grows as eps falls.
  [[nodiscard]] bool grows_at_switch(const Track& track) const {
    const EpsPath path = switch_path(series_);
    std::vector<GridPoint> points;
    for (const FarSample& sample : track.samples) {
      const std::optional<Parameter> eps = path.at(sample.point.N);
      if (!eps) return true;
      points.push_back(series_.verifier.point(series_.sweep, *eps, series_.scheme, sample.point.N));
    }
    return grows_on(path.name, points);
  }

  [[nodiscard]] bool grows_on(const std::string& name, const std::vector<GridPoint>& points) const {
    return judge_track(series_, {.name = name, .samples = sampler_.at(points)}).growth.verdict ==
           Verdict::refuted;
  }

  /// Why growth along a track refutes nothing; empty if it does.
  [[nodiscard]] std::string doubt_about(const Track& track, const Finding& finding) const {
    std::vector<GridPoint> points;
    std::ranges::transform(track.samples, std::back_inserter(points), &FarSample::point);
    const std::vector<FarSample> checks = sampler_.at(points, 3 * verdict_bits);
    for (std::size_t i = 0; i < checks.size(); ++i) {
      if (!CheckedConstant{track.samples[i][finding.part], checks[i][finding.part]}.is_clean())
        return "the errors cannot be told from round-off";
    }
    if (track.in_eps) return "";
    const FinalLaw path(series_, track.samples);
    if (!path.stays_admitted()) return "that path leaves the conditions in the end";
    if (path.turns_uniform() && points.back().has_thin_layers() &&
        !(series_.sweep.lists_a_range() && grows_at_switch(track))) {
      make_uniform(points);
      if (!grows_on(track.name, points))
        return "for a fixed eps, or one above 1 / ln N, the mesh turns uniform in the end, and "
               "then it need not; leave eps open to ask "
               "for a constant that does not depend on it";
    }
    // There a factor such as 1 - eps^0.1 rises to its limit as slowly as ln ln N grows.
    constexpr double least_plain_logs = 0.4;
    const Law& law = finding.growth.law;
    const bool falls_slowly = path.eps_is_slow() && points.front().cache != points.back().cache;
    return falls_slowly && law.power == 0 && law.logs < least_plain_logs
               ? "eps falls too slowly there to tell that from an approach to a limit"
               : "";
  }

  void decide() {
    std::vector<Finding> findings(tracks_.size());
    for_each_index(tracks_.size(),
                   [&](std::size_t i) { findings[i] = judge_track(series_, tracks_[i]); });
    const auto gravity = [&](std::size_t i) {
      // Powers that are equal must not be ranked by their last digits.
      constexpr int steps_per_unit = 100;
      const Growth& growth = findings[i].growth;
      const bool holds = growth.verdict == Verdict::observed;
      return std::tuple(
          growth.verdict, holds ? findings[i].sharp && !tracks_[i].in_eps : tracks_[i].in_eps,
          round(growth.law.power * steps_per_unit), round(growth.law.logs * steps_per_unit));
    };
    std::vector<std::size_t> order(tracks_.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, std::greater(), gravity);
    // Growth that is in doubt on one path may be beyond it on the next.
    for (const std::size_t i : order) {
      if (i != order.front() && findings[i].growth.verdict != Verdict::refuted) break;
      SeriesEvidence found = evidence_;
      describe_finding(found, tracks_[i], findings[i]);
      if (i == order.front() || found.decision.verdict == Verdict::refuted)
        evidence_ = std::move(found);
      if (evidence_.decision.verdict == Verdict::refuted) break;
    }
    if (evidence_.decision.verdict == Verdict::observed && !failure_.empty())
      evidence_.decision = {Verdict::undecided, failure_};
  }

  void describe_finding(SeriesEvidence& evidence, const Track& track,
                        const Finding& finding) const {
    Decision& decision = evidence.decision;
    decision = {finding.growth.verdict, "the constant is bounded", finding.growth.slope,
                finding.sharp && !track.in_eps};
    if (decision.verdict == Verdict::observed) return;
    evidence.path = track.in_eps ? track.name : "eps = " + track.name;
    evidence.part = words_for(finding.part);
    const std::string where = fmt::format("on {}, along {}", evidence.part, evidence.path);
    const std::string law = finding.growth.text(track.in_eps);
    if (finding.upper_only) {
      decision.reason = fmt::format(
          "the best approximation keeps to the bound, but the method's error may exceed it by {}, "
          "along {}",
          law, evidence.path);
    } else if (decision.verdict == Verdict::undecided) {
      decision.reason = "the constant still changes its law " + where;
    } else {
      decision.reason = fmt::format("the constant grows like {} {}", law, where);
      if (const std::string doubt = doubt_about(track, finding); !doubt.empty())
        decision = {Verdict::undecided, decision.reason + ", but " + doubt, decision.growth};
    }
  }

  /// Where both run, the far method must give the solver's errors. Local ones must have their size:
  /// at most, for any eps, if they are to bound them; at least, for the smallest, if to refute.
  [[nodiscard]] bool agrees_with_solver() const {
    const bool local = sampler_.method() == FarMethod::local;
    const Mpfr factor = local ? 100 : 1.1;
    const bool refuted = evidence_.decision.verdict == Verdict::refuted;
    return std::ranges::all_of(finest_, [&](const auto& found) {
      const FarSample sample = sampler_.at(found.first);
      const bool may_be_below = local && (!refuted || &found != &finest_.back());
      return (may_be_below || sample[MeshPart::whole] <= factor * found.second) &&
             ((local && refuted) || found.second <= factor * sample.upper);
    });
  }

  void describe_grid() {
    std::vector<std::string> sizes;
    std::ranges::transform(ladder_.rungs, std::back_inserter(sizes), size_text);
    const Count& furthest = std::ranges::max_element(evidence_.samples, {}, &SampledConstant::N)->N;
    if (furthest > ladder_.rungs.back())
      sizes.push_back("and in doubt up to " + size_text(furthest));
    std::vector<std::string> paths;
    for (const Track& track : tracks_)
      paths.push_back(track.in_eps ? "and for " + track.name : track.name);
    evidence_.grid =
        fmt::format("The solver ran for N = {} to {}. Beyond it, {} for N = {}, along eps = {}.",
                    series_.verifier.sizes().front().str(), series_.verifier.sizes().back().str(),
                    sampler_.method() == FarMethod::errors
                        ? "the errors come from joining runs of equal elements"
                        : "the errors' orders come from the best approximation on sampled elements",
                    fmt::join(sizes, ", "), fmt::join(paths, ", "));
  }

  const Series& series_;
  FarSampler sampler_;
  Ladder ladder_;
  SeriesEvidence evidence_;
  std::vector<std::pair<GridPoint, Mpfr>>
      finest_;  ///< the solver's constants at its largest N, by falling eps
  std::vector<Track> tracks_;
  std::string failure_;  ///< of a path that could not be followed
};

}  // namespace

std::variant<SeriesEvidence, Obstacle> judge_far(const Series& series, const Count& top) {
  Verifier& verifier = series.verifier;
  const GridPoint sample =
      verifier.point(series.sweep, series.sweep.eps.back(), series.scheme, verifier.sizes().back());

  try {
    const auto method = method_for(series, sample);
    if (const auto* obstacle = std::get_if<Obstacle>(&method)) return *obstacle;
    Ladder ladder = ladder_up_to(top, sample.sigma().value<Mpfr>());
    if (ladder.rungs.size() < law_points) return Obstacle{"a law needs N = 2^64 at least"};
    return FarSeries(series, std::get<FarMethod>(method), std::move(ladder)).judge();
  } catch (const InputError& error) {
    if (is_of_formula(error)) throw;
    return Obstacle{std::string("further out, ") + error.what(), true};
  }
}

}  // namespace balfem
