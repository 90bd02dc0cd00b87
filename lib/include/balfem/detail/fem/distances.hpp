/// @file
/// The distance of a polynomial from a Piecewise function on one element.
#pragma once

#include <bit>

#include "balfem/detail/element/projector.hpp"

namespace balfem::detail {

template <class Real>
void subtract(std::vector<Real>& from, const std::vector<Real>& series) {
  if (from.size() < series.size()) from.resize(series.size(), Real(0));
  for (std::size_t k = 0; k < series.size(); ++k) add_signed(from[k], series[k], true);
}

/// Calls visit(cell, the Legendre series of g - series on it) for each cell of an element.
template <class Real, class Visit>
void for_each_difference(Projector<Real>& g, Legendre<Real>& legendre, const Element<Real>& element,
                         const std::vector<Real>& series, const Visit& visit,
                         const WantedTerms& terms = {}) {
  g.for_each_cell(
      element,
      [&](const Cell<Real>& cell, std::vector<Real>& difference) {
        if (cell.whole) {
          subtract(difference, series);
        } else {
          subtract(difference, legendre.restrict(series, cell.centre, cell.radius));
        }
        visit(cell, difference);
      },
      terms);
}

/// The integral of (g - series)^2 over an element.
template <class Real>
Real square_distance(Projector<Real>& g, Legendre<Real>& legendre, const Element<Real>& element,
                     const std::vector<Real>& series) {
  Real sum = 0;
  for_each_difference(g, legendre, element, series,
                      [&](const Cell<Real>& cell, const std::vector<Real>& difference) {
                        Real square = legendre.square_integral(difference);
                        add_signed(square, cell.rest, false);
                        add_product(sum, square, cell.radius);
                      },
                      {series.size(), true});
  return product(sum, element.length) / 2;
}

/// Raises `maximum` to the largest |series| on [-1, 1], if it may be larger.
template <class Real>
void raise_to_maximum(Real& maximum, const std::vector<Real>& series, int degree) {
  Real bound = 0;
  for (const Real& term : series) bound += abs(term);
  if (bound <= maximum) return;
  // At a smooth peak, each halving of the step gains two bits of the value.
  constexpr int halvings = 24;
  const auto level = static_cast<int>(std::bit_width(2U * static_cast<unsigned>(degree) - 1));
  maximum = sampled_maximum([&](const Real& t) { return Real(abs(legendre_value(series, t))); },
                            level, halvings, maximum);
}

}  // namespace balfem::detail
