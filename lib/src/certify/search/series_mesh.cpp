// Doubles here are lengths in layers and logarithms of amplitudes, which only steer.
#include "series_mesh.hpp"

namespace balfem::detail {
namespace {

/// A node has so many bits below the length of its element.
constexpr long node_bits = 24;

/// The bits with which the length of a stretch is known to the thread's Precision.
long bits_for_length(const Stretch& stretch) {
  const long place = std::max(exponent_of(stretch.from), exponent_of(stretch.to));
  return Precision::bits() + std::max(0L, place - exponent_of(Mpfr(stretch.to - stretch.from)));
}

/// Any rounding of these would blur a layer of the data at an end of the stretch.
std::array<Ball, 2> exact_centre_and_radius(const Stretch& stretch) {
  Ball sum;
  Ball difference;
  arb_add(sum.get(), Ball(stretch.to).get(), Ball(stretch.from).get(), ARF_PREC_EXACT);
  arb_sub(difference.get(), Ball(stretch.to).get(), Ball(stretch.from).get(), ARF_PREC_EXACT);
  return {ldexp(sum, -1), ldexp(difference, -1)};
}

/// from + step, rounded to a short number.
Mpfr node_near(const Mpfr& from, const Mpfr& step, const Mpfr& length) {
  const auto guard = Precision::from_bits(
      std::max(0L, exponent_of(Mpfr(from + step)) - exponent_of(length)) + node_bits);
  return from + step;
}

/// The largest H = |r| half for which the Taylor series of exp(-r xi), cut off at this order, is
/// off by exp(-decay) of its value at the start of the element: exp(-damping H) H^order / order!.
double reach_for(std::size_t order, double decay, double damping) {
  // The residual has the derivatives of the last terms, and the roots may vary a little.
  constexpr double margin = 0.94;
  constexpr int bisections = 30;
  const auto n = static_cast<double>(order - 4);
  const double log_factorial = n * (std::log(n) - 1);
  double low = -decay / n;
  double high = std::log(longest_reach(order));
  for (int i = 0; i < bisections; ++i) {
    const double middle = (low + high) / 2;
    (n * middle - log_factorial - damping * std::exp(middle) < -decay ? low : high) = middle;
  }
  return margin * std::exp(std::min(low, high));
}

}  // namespace

std::vector<Stretch> whole_sides(const ScaledProblem& scaled) {
  std::vector<Stretch> sides;
  for (std::size_t k = 0; k < scaled.pieces.size(); ++k) {
    const Mpfr length = scaled.pieces[k].length.mid();
    const Mpfr middle = node_near(0, length / 2, length);
    // Enough for elements at the middle that are as short as the data can ask for.
    const auto guard = Precision::from_bits(4 * Precision::bits());
    sides.push_back({2 * k, 0, middle});
    sides.push_back(
        {2 * k + 1, middle - (scaled.anchors[k + 1] - scaled.anchors[k]).enclose().mid(), 0});
  }
  return sides;
}

std::vector<Stretch> equal_parts(const Stretch& stretch, std::size_t count) {
  const Mpfr length = (stretch.to - stretch.from) / count;
  std::vector<Stretch> parts(count, stretch);
  for (std::size_t i = 1; i < count; ++i)
    parts[i - 1].to = parts[i].from = node_near(stretch.from, length * i, length);
  return parts;
}

SeriesMesher::SeriesMesher(const ScaledProblem& scaled, const SeriesPlan& plan)
    : scaled_(scaled), plan_(plan) {
  const auto [a, c, b] = symbolic_operator;
  functions_ = {weighted_load(scaled, {}), weight_function(scaled, a), weight_function(scaled, c),
                weight_function(scaled, b)};
}

void SeriesMesher::move_to(std::size_t side) {
  if (std::exchange(side_, side) == side) return;
  modellers_.clear();
  for (const DataFunction& g : functions_)
    modellers_.emplace_back(scaled_.on_side(g.pieces[side / 2], side), g.name);
}

void SeriesMesher::cut(const Stretch& stretch, std::size_t most,
                       std::vector<SeriesElement>& elements) {
  move_to(stretch.side);
  std::vector<Accuracy> accuracies;
  accuracies.reserve(functions_.size());
  for (const DataFunction& g : functions_)
    accuracies.push_back({plan_.data_bits, g.floor, scaled_.layer});
  const long bits = Precision::bits();
  const auto guard = Precision::from_bits(bits_for_length(stretch));
  const std::array<Ball, 2> interval = exact_centre_and_radius(stretch);
  const Ball& centre = interval[0];
  const Ball& radius = interval[1];
  Mpfr from = stretch.from;
  cover(modellers_, accuracies, centre, radius,
        [&](const Subinterval& part, const std::vector<TaylorModel>& models) {
          if (elements.size() > most) return;
          const bool is_last = part.centre + part.radius >= 1;
          Stretch here{
              stretch.side, from,
              is_last ? stretch.to : (centre + radius * (part.centre + part.radius)).mid()};
          from = here.to;
          const auto own = Precision::from_bits(bits);
          LocalData data{models[0].coefficients,
                         {models[1].coefficients, models[2].coefficients, models[3].coefficients},
                         (radius * part.radius / scaled_.eps).mid()};
          const Suitability kind = suitability(data, plan_.order, plan_.bits);
          for (const Stretch& each :
               kind.parts > 1 ? equal_parts(here, kind.parts) : std::vector<Stretch>())
            cut(each, most, elements);
          if (kind.parts > 1) return;
          // The values at the ends of a short element differ only in their last bits.
          const long shortness = bits_below_one(Ball(data.half)) + scaled_.contrast_bits() / 4;
          const long wide = bits + kind.growth_bits + 2 * shortness;
          const auto wider = Precision::from_bits(wide);
          data.half = (here.to - here.from) / (2 * scaled_.problem.eps.enclose().mid());
          elements.push_back({std::move(here), std::move(data), kind, wide});
        });
}

Mode<Mpfr> SeriesMesher::mode_at(const Mpfr& offset, std::size_t mode) {
  const auto guard =
      Precision::from_bits(spare_bits + std::max<long>(mpfr_min_prec(offset.backend().data()), 0));
  const auto value = [&](std::size_t i) { return modellers_[i].jet(Ball(offset), 1, 1)[0].mid(); };
  return Operator<Mpfr>{value(1), value(2), value(3)}.modes()[mode];
}

std::vector<Stretch> SeriesMesher::cut_layer(Stretch& stretch, std::size_t end, std::size_t mode,
                                             double decay, std::size_t most) {
  move_to(stretch.side);
  std::vector<Stretch> layer;
  Mpfr& edge = end == 0 ? stretch.from : stretch.to;
  while (decay > 0 && layer.size() <= most) {
    const auto [size, rate] = mode_at(edge, mode);
    const auto damping = static_cast<double>(rate / size);
    const double reach = reach_for(plan_.order, decay, damping);
    const Mpfr step = 2 * reach * scaled_.eps.mid() / size;
    const Mpfr left = stretch.to - stretch.from;
    if (!(step < left)) break;
    const Mpfr length = std::min<Mpfr>(step, left / 2);
    const Mpfr node = node_near(edge, end == 0 ? length : -length, length);
    layer.push_back({stretch.side, std::min(edge, node), std::max(edge, node)});
    edge = node;
    decay -= 2 * reach * damping * static_cast<double>(length / step);
  }
  return layer;
}

}  // namespace balfem::detail
