#include "estimates/far_tracks.hpp"

#include <fmt/format.h>

#include "study/parallel.hpp"

namespace balfem {
namespace {

/// eps falls to zero through these negative powers of two.
constexpr std::array<int, law_points> eps_limit_exponents = {128, 256, 512, 1024};
/// The search for the worst eps of one N takes at most so many samples.
constexpr int max_worse_samples = 4;

/// Why a path could not be followed; empty if it could. A fault of the formulas is thrown.
std::string failure_of(const std::string& path, const std::function<void()>& follow) {
  try {
    follow();
  } catch (const InputError& error) {
    if (is_of_formula(error)) throw;
    return fmt::format("the problem cannot be followed towards eps = {}: {}", path, error.what());
  }
  return "";
}

class Tracker {
 public:
  Tracker(const Series& series, const FarSampler& sampler, const Ladder& ladder)
      : series_(series), sampler_(sampler), ladder_(ladder) {}

  FarTracks run(bool to_zero) {
    follow_paths();
    if (std::ranges::none_of(found_.tracks, &Track::has_law)) return std::move(found_);
    if (series_.sweep.stands_for_all)
      note_failure(failure_of("the worst", [&] { follow_worst_eps(); }));
    if (to_zero) note_failure(failure_of("0", [&] { follow_eps_limit(); }));
    return std::move(found_);
  }

 private:
  void note_failure(const std::string& failure) {
    if (found_.failure.empty()) found_.failure = failure;
  }

  /// The points of a path on the rungs that it reaches, from the last one down to its first gap.
  [[nodiscard]] std::vector<GridPoint> points_of(const EpsPath& path,
                                                 const std::vector<Count>& rungs) const {
    std::vector<GridPoint> points;
    for (std::size_t i = rungs.size(); i-- > 0;) {
      const std::optional<Parameter> eps = path.at(rungs[i]);
      if (!eps && points.empty()) continue;
      std::optional<GridPoint> point = eps ? series_.point(*eps, rungs[i]) : std::nullopt;
      if (!point) break;
      points.insert(points.begin(), std::move(*point));
    }
    // A mesh that has turned uniform on the way follows the law of uniform meshes in the end.
    if (!points.empty() && points.front().has_thin_layers() && !points.back().has_thin_layers())
      make_uniform(points);
    return points;
  }

  [[nodiscard]] Track track_of(const EpsPath& path) const {
    Track track{.name = path.name, .samples = sampler_.at(points_of(path, ladder_.rungs))};
    if (!track.has_law() || !judge_track(series_, track).wants_more) return track;
    std::vector<Count> rungs = ladder_.rungs;
    rungs.insert(rungs.end(), ladder_.above.begin(), ladder_.above.end());
    const std::vector<GridPoint> further = points_of(path, rungs);
    if (further.size() >= law_points) track.samples = sampler_.at(further);
    return track;
  }

  void follow_paths() {
    const std::vector<EpsPath> paths = eps_paths(series_);
    std::vector<Track> tracks(paths.size());
    std::vector<std::string> failures(paths.size());
    for_each_index(paths.size(), [&](std::size_t i) {
      failures[i] = failure_of(paths[i].name, [&] { tracks[i] = track_of(paths[i]); });
    });
    for (const std::string& failure : failures) note_failure(failure);
    std::ranges::move(tracks, std::back_inserter(found_.tracks));
  }

  /// The worst sample of one N, if it is not among those of the paths.
  [[nodiscard]] std::optional<FarSample> worse_sample(const Count& n, bool any) const {
    std::vector<FarSample> samples;
    for (const Track& track : found_.tracks)
      std::ranges::copy_if(track.samples, std::back_inserter(samples),
                           [&](const FarSample& each) { return each.point.N == n; });
    const std::size_t on_paths = samples.size();
    if (samples.empty()) return std::nullopt;
    for (int step = 0; step < max_worse_samples; ++step) {
      const std::optional<Mpfr> eps = sampler_.worse_eps(samples);
      const auto point = eps ? series_.point(rounded_eps(*eps), n) : std::nullopt;
      if (!point) break;
      samples.push_back(sampler_.at(*point));
    }
    const auto constant_of = [](const FarSample& each) { return each[MeshPart::whole]; };
    const auto worst = std::ranges::max_element(samples, {}, constant_of);
    const auto paths_end = samples.begin() + static_cast<long>(on_paths);
    const bool stands_out =
        constant_of(*worst) >
        2 * constant_of(*std::ranges::max_element(samples.begin(), paths_end, {}, constant_of));
    return any || stands_out ? std::optional(*worst) : std::nullopt;
  }

  /// True if the constant is far smaller at both half and twice the sample's eps.
  [[nodiscard]] bool is_spike(const FarSample& sample) const {
    constexpr int spike_height = 100;
    return std::ranges::all_of(std::array{-1, 1}, [&](int octave) {
      const auto beside =
          series_.point(rounded_eps(ldexp(sample.point.eps_value(), octave)), sample.point.N);
      return beside &&
             spike_height * sampler_.at(*beside)[MeshPart::whole] < sample[MeshPart::whole];
    });
  }

  /// A bound can have a corner between the paths.
  void follow_worst_eps() {
    if (!worse_sample(ladder_.rungs.back(), false)) return;
    std::vector<std::optional<FarSample>> found(law_points);
    for_each_index(law_points, [&](std::size_t i) {
      found[i] = worse_sample(ladder_.rungs[ladder_.rungs.size() - law_points + i], true);
    });
    if (found.back() && is_spike(*found.back()))
      note_failure("the bound has a dip in eps that is too narrow to follow");
    Track track{.name = "the worst for each N", .follows_law = false};
    for (std::optional<FarSample>& sample : found) {
      if (sample) track.samples.push_back(std::move(*sample));
    }
    found_.tracks.push_back(std::move(track));
  }

  void follow_eps_limit() {
    const std::array<Count, 2> sizes = {size_of_eps_limit, ladder_.rungs.front()};
    std::vector<Parameter> eps;
    eps.reserve(eps_limit_exponents.size());
    for (const int exponent : eps_limit_exponents) eps.emplace_back(fmt::format("2^-{}", exponent));
    for (const Count& n : sizes) {
      const std::vector<GridPoint> points = series_.points(eps, n);
      if (points.size() < eps.size()) continue;
      return found_.tracks.push_back({.name = "eps -> 0 at N = " + size_text(n),
                                      .in_eps = true,
                                      .samples = sampler_.at(points)});
    }
  }

  const Series& series_;
  const FarSampler& sampler_;
  const Ladder& ladder_;
  FarTracks found_;
};

}  // namespace

FarTracks follow_tracks(const Series& series, const FarSampler& sampler, const Ladder& ladder,
                        bool to_zero) {
  return Tracker(series, sampler, ladder).run(to_zero);
}

bool is_of_formula(const InputError& error) {
  return error.subject() == "error" || error.subject() == "bound" || error.subject() == "where";
}

}  // namespace balfem
