/// @file
/// Piecewise: a function on [0, 1] as polynomials that match it to working precision.
///
/// Loads, coefficients and exact solutions all take this form once, whatever the mesh; integrals
/// over elements are then integrals of polynomials.
#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "balfem/detail/problem/polynomial.hpp"
#include "balfem/detail/problem/weight.hpp"

namespace balfem::detail {

/// The function at the offset centre + radius * s, in powers of s.
template <class Real>
struct Panel {
  Real start;
  Real end;
  std::vector<Real> coefficients;
  std::vector<Real> series = {};  ///< the same in Legendre polynomials, where someone has stored it

  [[nodiscard]] Real centre() const { return (start + end) / 2; }
  [[nodiscard]] Real radius() const { return (end - start) / 2; }
};

template <class Real>
struct Piecewise {
  /// For each side, the panels that cover its half of the piece, from the left.
  std::vector<std::vector<Panel<Real>>> sides;

  /// The index of the panel that holds the offset, or of the nearest one.
  [[nodiscard]] std::size_t find(std::size_t side, const Real& offset) const {
    const auto& panels = sides[side];
    const auto past = std::partition_point(panels.begin(), panels.end() - 1,
                                           [&](const auto& panel) { return panel.end <= offset; });
    return static_cast<std::size_t>(past - panels.begin());
  }

  Real operator()(const Position<Real>& x) const {
    const Panel<Real>& panel = sides[x.side][find(x.side, x.offset)];
    return horner<Real>(panel.coefficients, (x.offset - panel.centre()) / panel.radius());
  }

  [[nodiscard]] Real slope(const Position<Real>& x) const {
    const Panel<Real>& panel = sides[x.side][find(x.side, x.offset)];
    std::vector<Real> derived = panel.coefficients;
    derived.emplace_back(0);
    differentiate(derived, Real(1));
    return horner<Real>(derived, (x.offset - panel.centre()) / panel.radius()) / panel.radius();
  }
};

/// Panels that match each function to `bits` bits of its local size or of its floor.
/// The approximation is proved by Taylor models, so no spike is missed.
/// @param chain a function, and any number of its derivatives in xi, in their order
std::vector<Piecewise<Mpfr>> model_panels(const ScaledProblem& scaled,
                                          const std::vector<DataFunction>& chain, long bits);

/// @throws InputError if panels that matter are narrower than the rounding of their place to `bits`
void require_placeable(const Piecewise<Mpfr>& wide, const std::string& name, long bits);

/// @throws InputError if a coefficient overflows Real
template <class Real>
Piecewise<Real> round_panels(const Piecewise<Mpfr>& wide, const std::string& name) {
  Piecewise<Real> result;
  for (const auto& side : wide.sides) {
    auto& panels = result.sides.emplace_back();
    for (const Panel<Mpfr>& panel : side) {
      Panel<Real> rounded{from_mpfr<Real>(panel.start), from_mpfr<Real>(panel.end), {}};
      // A panel that rounds to a point has no share in any integral.
      if (!(rounded.radius() > 0)) continue;
      for (const Mpfr& term : panel.coefficients) {
        rounded.coefficients.push_back(from_mpfr<Real>(term));
        if (!is_finite(rounded.coefficients.back())) {
          throw LimitError(
              name + " reaches " + short_decimal(term) + ", which is not finite in this precision",
              name);
        }
      }
      panels.push_back(std::move(rounded));
    }
  }
  return result;
}

template <class Real>
Piecewise<Real> approximate(const ScaledProblem& scaled, const DataFunction& g) {
  const Piecewise<Mpfr> wide =
      std::move(model_panels(scaled, {g}, precision_bits<Real>() + panel_guard_bits)[0]);
  require_placeable(wide, g.name, precision_bits<Real>());
  return round_panels<Real>(wide, g.name);
}

}  // namespace balfem::detail
