#include "balfem/detail/expression/taylor_model.hpp"

#include <algorithm>

#include "program.hpp"

namespace balfem::detail {
namespace {

/// A singularity like x^(1/4) needs four halvings for each bit; so many more are allowed.
constexpr long further_halvings = 400;
/// A model has at most half as many terms as it has bits, and so many more: beyond that, halving
/// its interval is cheaper.
constexpr long further_terms = 12;
/// How often the bits are doubled against cancellation.
constexpr int max_doublings = 5;

constexpr long one_limb = 62;
/// Beyond any layer, as a power of two.
constexpr long max_depth = 1L << 20;

/// Bits with which a point is told from those at a distance of 2^-depth, and then some.
long resolving_bits(long depth) { return one_limb + 2 * std::min(depth, max_depth); }

/// Lagrange: truncating before order k >= 1 leaves coefficient k, taken somewhere in the interval.
Ball remainder_before(const Jet& over_interval, std::size_t k) {
  return k == 0 ? ldexp(radius_of(over_interval[0]), 1) : magnitude(over_interval[k]);
}

/// The length at which the coefficients would pass 2^goal if they kept falling as they end.
std::size_t extrapolated_length(const Jet& jet, long goal) {
  const auto level = [&](std::size_t k) {
    return std::max(exponent_of(jet[k]), exponent_of(jet[k - 1]));
  };
  const std::size_t last = jet.size() - 1;
  const long fall = level(last / 2) - level(last);
  if (fall <= 0 || !jet[last].is_finite()) return limits::max_panels;
  const long span = static_cast<long>(last - last / 2);
  return last + 3 + static_cast<std::size_t>(std::max(0L, (level(last) - goal) * span / fall));
}

}  // namespace

Modeller::Modeller(const Expression& g, std::string name)
    : program_(std::make_unique<Program>(g)), name_(std::move(name)) {}
Modeller::Modeller(Modeller&&) noexcept = default;
Modeller& Modeller::operator=(Modeller&&) noexcept = default;
Modeller::~Modeller() = default;

Jet Modeller::jet(const Ball& centre, const Ball& step, std::size_t length) {
  return program_->jet(centre, step, length);
}

long Modeller::depth_at(const Ball& centre, const Ball& radius) {
  // Down to this depth, the test would cost more than it saves.
  constexpr long shallow = 64;
  constexpr long accurate_bits = 40;
  const long depth = bits_below_one(radius);
  const long beside_centre = std::clamp(exponent_of(centre) - exponent_of(radius), 0L, depth);
  if (depth < beside_centre + shallow) return depth;
  const auto guard = Precision::from_bits(resolving_bits(beside_centre));
  const Jet line = jet(centre * 1, radius, 2);
  const Ball blur = radius_of(line[0]) + radius_of(line[1]);
  const Ball size = larger(mignitude(line[0]) + mignitude(line[1]), ldexp(Ball(1), -max_depth));
  return blur < ldexp(size, -accurate_bits) && !program_->has_cancelled() ? beside_centre : depth;
}

Jet Modeller::interval_jet(const Ball& centre, const Ball& radius, std::size_t length) {
  const auto guard = Precision::from_bits(resolving_bits(depth_at(centre, radius)));
  return jet(Ball(centre).widen(radius), magnitude(radius), length);
}

Ball Modeller::range(const Ball& centre, const Ball& radius) {
  const Jet over_interval = interval_jet(centre, radius, 5);
  if (!over_interval[0].is_finite()) return over_interval[0];
  const auto guard = Precision::from_bits(2 * resolving_bits(bits_below_one(radius)));
  const Jet at_centre = jet(centre, radius, 4);
  Ball result = at_centre[0];
  for (std::size_t k = 1; k < 4; ++k) result.widen(at_centre[k]);
  result.widen(over_interval[4]);
  return radius_of(result) < radius_of(over_interval[0]) ? result : over_interval[0];
}

std::optional<TaylorModel> Modeller::fit(const Ball& centre, const Ball& radius,
                                         const Accuracy& accuracy) {
  Jet over_interval = interval_jet(centre, radius, last_length_);
  if (!over_interval[0].is_finite()) return std::nullopt;

  Ball size = accuracy.floor;
  const long depth = depth_at(centre, radius);
  {
    const auto guard = Precision::from_bits(resolving_bits(depth));
    for (const Ball& term : jet(centre, radius, 2)) size = larger(size, mignitude(term));
  }
  Ball tolerance = ldexp(size, -accuracy.bits);
  if (!over_interval.back().is_finite()) {
    tolerance = larger(tolerance, mignitude(tolerance * sqrt(accuracy.layer / radius)));
  }

  const auto longest = static_cast<std::size_t>(accuracy.bits / 2 + further_terms);
  std::size_t length = 0;
  while (!(remainder_before(over_interval, length) <= tolerance)) {
    if (++length < over_interval.size()) continue;
    const std::size_t needed = extrapolated_length(over_interval, exponent_of(tolerance));
    if (length >= longest || needed > 2 * longest) return std::nullopt;
    over_interval = interval_jet(centre, radius, std::min({longest, needed, 4 * length}));
  }
  last_length_ = std::clamp<std::size_t>(length + 2, first_length, longest);

  TaylorModel model{{}, remainder_before(over_interval, length)};
  length = std::max<std::size_t>(length, 1);
  // Cancellation in the expression shows as wide coefficients; more bits cure it.
  long bits = accuracy.bits + spare_bits / 2 + depth;
  for (int attempt = 0; attempt < max_doublings;
       ++attempt, bits = 2 * bits + bits_below_one(radius) - depth) {
    const auto guard = Precision::from_bits(bits);
    model.coefficients = jet(centre, radius, length);
    Ball width;
    Ball sum;
    for (const Ball& term : model.coefficients) {
      width += radius_of(term);
      sum += mignitude(term);
    }
    if (sum > max_power_sum * size) return std::nullopt;
    if (width <= tolerance) return model;
  }
  return std::nullopt;
}

void cover(std::span<Modeller> functions, const std::vector<Accuracy>& accuracies,
           const Ball& centre, const Ball& radius, const SubintervalVisitor& visit) {
  std::vector<Subinterval> pending = {{0, 1}};
  std::size_t visited = 0;
  while (!pending.empty()) {
    const Subinterval part = std::move(pending.back());
    pending.pop_back();
    const long depth = bits_below_one(part.radius);
    const auto guard = Precision::from_bits(Precision::bits() + depth + 2 * leap_bits);
    const Ball part_centre = centre + radius * part.centre;
    const Ball part_radius = radius * part.radius;
    std::vector<TaylorModel> models;
    while (models.size() < functions.size()) {
      auto model =
          functions[models.size()].fit(part_centre, part_radius, accuracies[models.size()]);
      if (!model) break;
      models.push_back(std::move(*model));
    }
    if (models.size() == functions.size()) {
      visit(part, models);
      ++visited;
      continue;
    }
    const Accuracy& accuracy = accuracies[models.size()];
    if (visited > limits::max_panels ||
        depth > 4 * (accuracy.bits + bits_below_one(accuracy.layer)) + further_halvings) {
      const std::string& name = functions[models.size()].name();
      throw LimitError(
          name + " cannot be resolved by " + std::to_string(limits::max_panels) +
              " polynomials: it varies too fast, is too singular, or has huge terms that cancel",
          name);
    }
    // What still fails next to an end may be a far thinner layer, beside which one part will do.
    const bool thin = depth >= halvings_before_leaps && abs(part.centre) + part.radius >= 1;
    const Ball sliver = ldexp(part.radius, thin ? -leap_bits : -1);
    const Ball left = thin && part.centre > 0 ? part.radius - sliver : sliver;
    pending.push_back({part.centre + left, part.radius - left});
    pending.push_back({part.centre - part.radius + left, left});
  }
}

}  // namespace balfem::detail
