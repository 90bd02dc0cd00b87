#include "energy_cells.hpp"

#include "model_algebra.hpp"

namespace balfem::detail {
namespace {

/// Every undecided interval is within the slack's length of an anchor. Twice that is set aside.
Ball set_aside(const ScaledProblem& scaled) { return ldexp(scaled.slack.length, 1); }

Minorant minorant_of(const TaylorModel& model) {
  Minorant result;
  Ball margin = model.remainder;
  for (const Ball& term : model.coefficients) {
    result.push_back(midpoint_of(term));
    margin += radius_of(term);
  }
  result.front() = lower_end(result.front() - margin);
  return result;
}

Bounds bounds_of(const Ball& range) { return {lower_end(range), upper_end(range)}; }

Operator<Minorant> constants_below(const Operator<Bounds>& bounds) {
  return bounds.map([](const Bounds& g, const char* /*name*/) { return Minorant{g.low}; });
}

/// Cuts one side, from its anchor to the middle of its piece.
class SideCutter {
 public:
  SideCutter(const ScaledProblem& scaled, std::size_t side, const CellAccuracy& accuracy)
      : scaled_(scaled),
        op_(scaled.pieces[side / 2].op),
        accuracy_(accuracy),
        direction_(side % 2 == 0 ? 1 : -1),
        start_(set_aside(scaled)),
        span_((scaled.anchors[side / 2 + 1] - scaled.anchors[side / 2]).enclose() / 2 - start_) {
    modellers_.emplace_back(scaled.on_side(op_.a, side), "a");
    modellers_.emplace_back(scaled.on_side(op_.c, side), "c");
    modellers_.emplace_back(scaled.on_side(op_.b, side), "b");
  }

  /// Appends its cells from the left; false if `room` runs out.
  bool cut(std::vector<EnergyCell>& cells, std::size_t& room) {
    // In shares of the span, which halving keeps exact.
    std::vector<Subinterval> pending = {{ldexp(Ball(1), -1), ldexp(Ball(1), -1)}};
    while (!pending.empty()) {
      const Subinterval part = std::move(pending.back());
      pending.pop_back();
      const auto guard = Precision::from_bits(Precision::bits() + bits_below_one(part.radius));
      const std::size_t before = cells.size();
      if (!take(part, cells)) {
        const Ball half = ldexp(part.radius, -1);
        pending.push_back({part.centre + direction_ * half, half});
        pending.push_back({part.centre - direction_ * half, half});
      }
      const std::size_t used = std::max<std::size_t>(cells.size() - before, 1);
      if (used > room) return false;
      room -= used;
    }
    return true;
  }

 private:
  /// Returns false if the part has to be halved.
  bool take(const Subinterval& part, std::vector<EnergyCell>& cells) {
    const Ball centre = direction_ * (start_ + span_ * part.centre);
    const Ball radius = span_ * part.radius;
    const auto range = [&](const Expression& g, Modeller& modeller) {
      return bounds_of(g.depends_on_x() ? modeller.range(centre, radius) : g.enclose());
    };
    const Operator<Bounds> bounds{range(op_.a, modellers_[0]), range(op_.c, modellers_[1]),
                                  range(op_.b, modellers_[2])};
    const Ball root = largest_root(bounds);
    if (!(bounds.a.low > 0) || !root.is_finite()) return false;
    if (is_constant(op_) || !(radius * root <= scaled_.eps)) {
      if (!is_constant(op_) && !is_level(bounds)) return false;
      cells.push_back(cell_of(part.radius, constants_below(bounds), bounds));
      return true;
    }
    if (!(bounds.a.high <= 2 * bounds.a.low)) return false;
    const Ball own_length = min(radius, scaled_.layer);
    cover(modellers_,
          {{accuracy_.bits, 0, own_length},
           {accuracy_.bits, bounds.c.size(), own_length},
           {accuracy_.bits, bounds.b.size(), own_length}},
          centre, radius, [&](const Subinterval& piece, const std::vector<TaylorModel>& models) {
            cells.push_back(cell_of(
                part.radius * piece.radius,
                {minorant_of(models[0]), minorant_of(models[1]), minorant_of(models[2])}, bounds));
          });
    return true;
  }

  /// @param radius as a share of the span
  [[nodiscard]] EnergyCell cell_of(const Ball& radius, Operator<Minorant> below,
                                   const Operator<Bounds>& bounds) const {
    return {radius, -2 * radius * start_, std::move(below), bounds};
  }

  /// True if each coefficient varies little, against itself or what else acts on its scale.
  [[nodiscard]] bool is_level(const Operator<Bounds>& op) const {
    const auto is_within = [&](const Bounds& g, const Ball& scale) {
      return ldexp(g.high - g.low, accuracy_.level_bits) <= scale;
    };
    const Ball of_tension = scaled_.eps * scaled_.eps * larger(op.b.low, 0);
    return is_within(op.a, op.a.low) && is_within(op.c, op.c.size() + of_tension) &&
           is_within(op.b, op.b.size() + sqrt(op.a.low * op.c.size()));
  }

  const ScaledProblem& scaled_;
  const Operator<Expression>& op_;
  CellAccuracy accuracy_;
  long direction_;
  Ball start_;
  Ball span_;
  std::vector<Modeller> modellers_;  ///< of a, c and b
};

}  // namespace

std::optional<std::vector<std::vector<EnergyCell>>> energy_cells(const ScaledProblem& scaled,
                                                                 const CellAccuracy& accuracy) {
  std::vector<std::vector<EnergyCell>> result;
  std::size_t room = limits::max_panels;
  for (std::size_t k = 0; k < scaled.pieces.size(); ++k) {
    std::vector<EnergyCell>& cells = result.emplace_back();
    EnergyCell undecided{0, set_aside(scaled), constants_below(scaled.bounds), scaled.bounds};
    if (!(4 * undecided.rest < scaled.pieces[k].length)) {
      cells.push_back({1, 0, undecided.below, undecided.bounds});
      continue;
    }
    if (!is_zero(undecided.rest)) cells.push_back(undecided);
    for (const std::size_t side : {2 * k, 2 * k + 1}) {
      if (!SideCutter(scaled, side, accuracy).cut(cells, room)) return std::nullopt;
    }
    if (!is_zero(undecided.rest)) cells.push_back(std::move(undecided));
  }
  return result;
}

}  // namespace balfem::detail
