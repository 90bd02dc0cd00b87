#include "balfem/detail/problem/piecewise.hpp"

#include "expression/jet.hpp"

namespace balfem::detail {

namespace {

/// Each derivative of a polynomial of some dozen terms, on a panel a few layers long, loses four or
/// five bits.
constexpr long derivative_guard_bits = 8;

/// Makes the panels of a function and of its first derivatives in xi, on one side.
class PanelMaker {
 public:
  PanelMaker(const ScaledProblem& scaled, std::size_t side, const std::vector<DataFunction>& chain,
             long bits, std::vector<Piecewise<Mpfr>>& results)
      : scaled_(scaled),
        side_(side),
        chain_(chain),
        bits_(bits),
        results_(results),
        // The length is taken as exact, so that halving it keeps panels next to an anchor in place.
        radius_(midpoint_of(scaled.pieces[side / 2].length / 4)) {
    for (const DataFunction& g : chain)
      modellers_.emplace_back(scaled.on_side(g.pieces[side / 2], side), g.name);
  }

  /// Those of one order and all higher ones, on a part of the side.
  void model(std::size_t order, const Subinterval& whole) {
    const DataFunction& g = chain_[order];
    if (!g.pieces[side_ / 2].depends_on_x())
      return add(order, whole, {{resolved(g.pieces[side_ / 2], g.name)}, {}});
    const auto higher = static_cast<long>(chain_.size() - 1 - order);
    cover({&modellers_[order], 1},
          {{bits_ + higher * derivative_guard_bits, g.floor, scaled_.layer}}, offset(whole.centre),
          radius_ * whole.radius,
          [&](const Subinterval& part, const std::vector<TaylorModel>& models) {
            add(order, {whole.centre + whole.radius * part.centre, whole.radius * part.radius},
                models[0]);
          });
  }

 private:
  [[nodiscard]] Ball offset(const Ball& s) const {
    return radius_ * (side_ % 2 == 0 ? s + 1 : s - 1);
  }

  void add(std::size_t order, const Subinterval& part, const TaylorModel& polynomial) {
    Panel<Mpfr>& panel = results_[order].sides[side_].emplace_back(Panel<Mpfr>{
        offset(part.centre - part.radius).mid(), offset(part.centre + part.radius).mid(), {}});
    for (const Ball& term : polynomial.coefficients) panel.coefficients.push_back(term.mid());
    if (order + 1 == chain_.size()) return;
    if (const auto slope = slope_of(polynomial, part, chain_[order + 1].floor))
      return add(order + 1, part, *slope);
    model(order + 1, part);
  }

  /// The derivative in xi of a model whose remainder is Lagrange's, if it is as good as its own.
  [[nodiscard]] std::optional<TaylorModel> slope_of(const TaylorModel& polynomial,
                                                    const Subinterval& part, Ball size) const {
    const long terms = std::ssize(polynomial.coefficients);
    if (terms < 3) return std::nullopt;
    const Ball factor = scaled_.eps / (radius_ * part.radius);
    TaylorModel slope{jet_slope(polynomial.coefficients), polynomial.remainder * terms * factor};
    Ball error = slope.remainder;
    Ball sum;
    for (Ball& term : slope.coefficients) {
      term *= factor;
      error += radius_of(term);
      sum += mignitude(term);
    }
    for (std::size_t k = 0; k < 2; ++k) size = larger(size, mignitude(slope.coefficients[k]));
    const bool is_good = error < ldexp(size, -bits_) && sum < 2 * max_power_sum * size;
    return is_good ? std::optional(std::move(slope)) : std::nullopt;
  }

  const ScaledProblem& scaled_;
  std::size_t side_;
  const std::vector<DataFunction>& chain_;
  long bits_;
  std::vector<Piecewise<Mpfr>>& results_;
  Ball radius_;
  std::vector<Modeller> modellers_;
};

}  // namespace

std::vector<Piecewise<Mpfr>> model_panels(const ScaledProblem& scaled,
                                          const std::vector<DataFunction>& chain, long bits) {
  const auto guard = Precision::from_bits(bits + spare_bits / 2);
  std::vector<Piecewise<Mpfr>> results(chain.size());
  for (std::size_t side = 0; side < 2 * scaled.pieces.size(); ++side) {
    for (Piecewise<Mpfr>& result : results) result.sides.emplace_back();
    PanelMaker(scaled, side, chain, bits, results).model(0, {0, 1});
  }
  return results;
}

void require_placeable(const Piecewise<Mpfr>& wide, const std::string& name, long bits) {
  const auto guard = Precision::from_bits(spare_bits);
  Mpfr mass = 0;
  Mpfr lost = 0;
  for (const auto& side : wide.sides) {
    for (const Panel<Mpfr>& panel : side) {
      const Mpfr share = abs(panel.coefficients[0]) * panel.radius();
      mass += share;
      if (panel.radius() < ldexp(abs(panel.centre()), 4 - bits)) lost += share;
    }
  }
  // A steep edge has such panels too, which together are a few thousand roundings long at most.
  constexpr long edge_bits = 12;
  if (lost <= ldexp(mass, edge_bits - bits)) return;
  throw LimitError(name + " has a spike too narrow to be placed in this precision; raise it", name);
}

}  // namespace balfem::detail
