#include "balfem/detail/problem/piecewise.hpp"

namespace balfem::detail {

Piecewise<Mpfr> model_panels(const ScaledProblem& scaled, const std::vector<Expression>& g,
                             const std::string& name, const Ball& floor, long bits) {
  const auto guard = Precision::from_bits(bits + spare_bits / 2);
  Piecewise<Mpfr> result;
  for (std::size_t side = 0; side < 2 * scaled.pieces.size(); ++side) {
    auto& panels = result.sides.emplace_back();
    // The length is taken as exact, so that halving it keeps panels next to an anchor in place.
    const Ball radius = midpoint_of(scaled.pieces[side / 2].length / 4);
    const Ball centre = side % 2 == 0 ? radius : -radius;
    const auto offset = [&](const Ball& s) {
      return (radius * (side % 2 == 0 ? s + 1 : s - 1)).mid();
    };
    if (!g[side / 2].depends_on_x()) {
      panels.push_back({offset(-1), offset(1), {resolved(g[side / 2], name).mid()}});
      continue;
    }
    Modeller modeller(scaled.on_side(g[side / 2], side), name);
    cover({&modeller, 1}, {{bits, floor, scaled.layer}}, centre, radius,
          [&](const Subinterval& part, const std::vector<TaylorModel>& models) {
            Panel<Mpfr>& panel = panels.emplace_back(Panel<Mpfr>{
                offset(part.centre - part.radius), offset(part.centre + part.radius), {}});
            for (const Ball& term : models[0].coefficients)
              panel.coefficients.push_back(term.mid());
          });
  }
  return result;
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
