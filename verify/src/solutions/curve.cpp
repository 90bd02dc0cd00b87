#include "curve.hpp"

namespace balfem {
namespace {

/// A layer is sampled to so many widths, and so often in each.
constexpr int layer_widths = 10;
constexpr int samples_per_width = 8;
/// Even samples on half of the domain, and the fewest on half of a piece.
constexpr std::size_t even_samples = 80;
constexpr std::size_t least_even_samples = 8;

bool comes_before(const Position<Mpfr>& a, const Position<Mpfr>& b) {
  return a.side != b.side ? a.side < b.side : a.offset < b.offset;
}

std::vector<Position<Mpfr>> sample_points(const Model<Mpfr>& model) {
  std::vector<Position<Mpfr>> points;
  const std::vector<Mpfr>& lengths = model.lengths();
  const auto even = static_cast<int>(std::max(least_even_samples, even_samples / lengths.size()));
  for (std::size_t side = 0; side < 2 * lengths.size(); ++side) {
    const Mpfr half = lengths[side / 2] / 2;
    const Mpfr width = std::min(model.layer_width(side), half);
    const auto add = [&](const Mpfr& depth) {
      if (depth <= half) points.push_back({side, side % 2 == 0 ? depth : -depth});
    };
    // A breakpoint is approached from both sides, as a stress may jump there.
    const bool at_end = side == 0 || side + 1 == 2 * lengths.size();
    add(at_end ? Mpfr(0) : ldexp(width, -Precision::bits() * 3 / 4));
    for (int i = 1; i <= samples_per_width * layer_widths; ++i) add(width * i / samples_per_width);
    for (int i = 1; i <= even; ++i) add(half * i / even);
  }
  return points;
}

}  // namespace

PointValues values_at(const Curve& curve, const std::vector<Response>& quantities,
                      const Expression& x) {
  const auto from = [&](Limit limit) {
    const Fields<Ball> fields = curve.at(x, limit);
    std::vector<Ball> values;
    values.reserve(quantities.size());
    for (const Response& quantity : quantities)
      values.push_back(quantity.beside(x, limit).at(x, fields));
    return values;
  };
  PointValues result{from(Limit::right)};
  const auto straddles = [&](const Response& quantity) { return quantity.straddles(x); };
  if (!curve.straddles(x) && std::ranges::none_of(quantities, straddles)) return result;
  result.limits = {from(Limit::left), result.values};
  bool differ = false;
  for (std::size_t i = 0; i < quantities.size(); ++i) {
    result.values[i] = hull(result.values[i], (*result.limits)[0][i]);
    differ = differ || result.jumps(i);
  }
  if (!differ) result.limits.reset();
  return result;
}

Profile profile_of(const Curve& curve, const Model<Mpfr>& model,
                   const std::vector<Response>& quantities) {
  std::vector<Position<Mpfr>> points = sample_points(model);
  std::ranges::copy_if(curve.landmarks(), std::back_inserter(points),
                       [](const Position<Mpfr>& x) { return x.offset != 0; });
  std::ranges::sort(points, comes_before);
  Profile profile{model.anchors()};
  for (const Position<Mpfr>& x : points) {
    if (!profile.samples.empty() && !comes_before(profile.samples.back().position, x)) continue;
    profile.samples.push_back({x, abs(x.offset) <= layer_widths * model.layer_width(x.side),
                               values_at(curve, quantities, model.point(x)).values});
  }
  return profile;
}

}  // namespace balfem
