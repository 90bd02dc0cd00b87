#include "estimates/track.hpp"

#include "estimates/final_law.hpp"

namespace balfem {

Finding judge_track(const Series& series, const Track& track) {
  const std::vector<Mpfr> factors = track.in_eps || !track.follows_law
                                        ? std::vector<Mpfr>(track.samples.size(), 1)
                                        : FinalLaw(series, track.samples).bound_factors();
  const auto growth = [&](const std::function<Mpfr(const FarSample&)>& constant_of,
                          bool reciprocal = false) {
    Sequence constants;
    for (std::size_t i = 0; i < track.samples.size(); ++i) {
      const FarSample& sample = track.samples[i];
      const Mpfr constant = constant_of(sample) * factors[i];
      constants.emplace_back(
          track.in_eps ? Mpfr(1 / sample.point.eps_value()) : to_mpfr(sample.point.N),
          reciprocal ? Mpfr(1 / constant) : constant);
    }
    return growth_of(constants);
  };
  // A part shows growth long before it outweighs the rest, if the formula keeps it below the whole.
  std::map<MeshPart, Growth> parts;
  for (const MeshPart part : all_mesh_parts) {
    constexpr double slack = 1.01;
    if (std::ranges::all_of(track.samples, [&](const FarSample& each) {
          return each[part] <= slack * each[MeshPart::whole];
        }))
      parts[part] = growth([&](const FarSample& each) { return each[part]; });
  }
  const auto is = [&](MeshPart part, Verdict verdict) {
    return parts.contains(part) && parts.at(part).verdict == verdict;
  };
  const FarSample& last = track.samples.back();
  // Quantities that name their own part are the same on each.
  const bool has_parts = last[MeshPart::fine] != last[MeshPart::coarse];
  std::optional<MeshPart> growing;
  for (const MeshPart part : {MeshPart::edge, MeshPart::coarse, MeshPart::fine}) {
    constexpr int outweighs = 4;
    if (has_parts && is(part, Verdict::refuted) &&
        (!growing || last[part] > outweighs * last[*growing]))
      growing = part;
  }
  if (growing) return {parts.at(*growing), *growing, false, parts.at(*growing).wants_more};
  Finding finding{parts[MeshPart::whole]};
  finding.wants_more =
      std::ranges::any_of(parts, [](const auto& part) { return part.second.wants_more; });
  if (has_parts && is(MeshPart::whole, Verdict::undecided) &&
      is(MeshPart::fine, Verdict::observed) && is(MeshPart::coarse, Verdict::observed))
    finding.growth.verdict = Verdict::observed;
  if (finding.growth.verdict != Verdict::observed) return finding;
  for (const auto& [part, of_part] : parts) {
    if (part != MeshPart::whole && of_part.verdict == Verdict::undecided && of_part.slope > 0)
      return {of_part, part, false, true};
  }
  if (last.upper != last[MeshPart::whole]) {
    const Growth upper = growth([](const FarSample& each) { return each.upper; });
    if (upper.verdict == Verdict::refuted ||
        (upper.verdict == Verdict::undecided && upper.slope > 0))
      return {{Verdict::undecided, upper.law, upper.slope},
              MeshPart::whole,
              false,
              upper.wants_more,
              true};
  }
  finding.sharp =
      growth([](const FarSample& each) { return each[MeshPart::whole]; }, true).verdict ==
      Verdict::observed;
  return finding;
}

}  // namespace balfem
