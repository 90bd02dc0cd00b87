#include "estimates/far_samples.hpp"

#include "study/far_measure.hpp"
#include "study/parallel.hpp"

namespace balfem {

FarSample FarSampler::at(const GridPoint& point, long bits) const {
  const Ratio& ratio = series_.ratio;
  const Mpfr eps = point.eps_value();
  const auto values_on = [&](MeshPart part, bool upper) {
    NamedValues values;
    for (const ErrorGroup group : groups_of(ratio)) {
      const bool local = method_ == FarMethod::local;
      FarErrors errors =
          series_.verifier.far(point, local ? std::nullopt : far_measure_of(group), bits);
      if (local && upper)
        errors = upper_orders(errors, point.mesh_facts(), eps, point.lambda().value<Mpfr>());
      values.merge(named_errors(errors, part, group, point.discretisation.form, eps));
    }
    return values;
  };
  FarSample sample{
      point, values_on(MeshPart::whole, false), values_on(MeshPart::whole, true), {}, 0};
  const Expression::Symbols symbols = symbols_at(point);
  // A formula need not increase with its quantities, so both orders of each side are tried.
  const auto constants_with = [&](const NamedValues& of_error) {
    const auto with = [&](const NamedValues& of_bound) {
      return ratio.at(symbols, of_error, of_bound, [&] { return point.describe(); });
    };
    const Mpfr first = with(sample.values);
    const Mpfr second = method_ == FarMethod::local ? with(sample.upper_values) : first;
    return std::pair(std::min(first, second), std::max(first, second));
  };
  const auto [low, high] = constants_with(sample.values);
  const auto [other_low, other_high] = constants_with(sample.upper_values);
  sample.constants.fill(std::min(low, other_low));
  sample.upper = std::max(high, other_high);
  for (const MeshPart part : {MeshPart::fine, MeshPart::coarse, MeshPart::edge}) {
    try {
      sample.constants[static_cast<std::size_t>(part)] =
          constants_with(values_on(part, false)).first;
    } catch (const InputError&) {
      // A formula that divides by a quantity says nothing of a part where that is zero.
      sample.constants[static_cast<std::size_t>(part)] = std::numeric_limits<Mpfr>::infinity();
    }
  }
  return sample;
}

std::vector<FarSample> FarSampler::at(const std::vector<GridPoint>& points, long bits) const {
  std::vector<std::optional<FarSample>> found(points.size());
  for_each_index(points.size(), [&](std::size_t i) {
    const std::size_t longest_first = points.size() - 1 - i;
    found[longest_first] = at(points[longest_first], bits);
  });
  std::vector<FarSample> samples;
  std::ranges::transform(found, std::back_inserter(samples),
                         [](auto& each) { return std::move(each.value()); });
  return samples;
}

std::optional<Mpfr> FarSampler::worse_eps(std::vector<FarSample> samples) const {
  constexpr int worth_a_sample = 2;
  constexpr int scan_steps = 12;
  constexpr int zooms = 5;
  std::ranges::sort(samples, {}, [](const FarSample& each) { return each.point.eps_value(); });
  Mpfr largest = 0;
  for (const FarSample& each : samples)
    largest = std::max(largest, worth_a_sample * each[MeshPart::whole]);
  std::optional<Mpfr> found;
  for (std::size_t i = 1; i < samples.size(); ++i) {
    const FarSample& below = samples[i - 1];
    const FarSample& above = samples[i];
    const auto between = [](const Mpfr& first, const Mpfr& second, const Mpfr& share) {
      return first > 0 && second > 0 ? Mpfr(first * pow(second / first, share)) : Mpfr(0);
    };
    const Expression::Symbols known = symbols_at(below.point);
    const auto constant_at = [&](const Mpfr& share) {
      NamedValues values;
      for (const auto& [name, value] : below.values)
        values[name] = between(value, above.values.at(name), share);
      const Mpfr eps = between(below.point.eps_value(), above.point.eps_value(), share);
      Expression::Symbols symbols =
          parameter_values(known.at("N"), Expression::exactly(eps), below.point.discretisation);
      if (!series_.verifier.grid.admits(symbols)) return Mpfr(0);
      symbols["h"] = known.at("h");
      return series_.ratio.at(symbols, values, values,
                              [&] { return "eps = " + short_decimal(eps); });
    };
    Mpfr centre = Mpfr(1) / 2;
    Mpfr reach = centre;
    for (int zoom = 0; zoom < zooms; ++zoom, reach *= Mpfr(2) / scan_steps) {
      std::pair<Mpfr, Mpfr> best = {0, centre};
      for (int step = 1; step < scan_steps; ++step) {
        const Mpfr share = centre + reach * (2 * step - scan_steps) / scan_steps;
        best = std::max(best, {constant_at(share), share});
      }
      centre = best.second;
      if (!(best.first > largest)) continue;
      largest = best.first;
      found = between(below.point.eps_value(), above.point.eps_value(), centre);
    }
  }
  return found;
}

}  // namespace balfem
