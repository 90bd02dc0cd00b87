/// @file
/// The least and the greatest value of a field or a physical quantity, and their places, proved in
/// ball arithmetic by the search of proofs-notes/extremes.md.
///
/// Where a quantity jumps, both of its limits count. A value is as accurate as the solution; the
/// place of a smooth peak has about half as many digits.
#pragma once

#include "balfem/certify/reference.hpp"
#include "balfem/problem/physical.hpp"

namespace balfem {

struct Extremum {
  Ball value;  ///< not finite if a factor of the quantity cannot be bounded
  /// Intervals of the dimensionless x, from the left, outside which the value is not attained.
  /// There are several where peaks cannot be told apart, as in a symmetric problem, and a wide one
  /// where the quantity is level.
  std::vector<Ball> places;
};

struct Extremes {
  Extremum min;
  Extremum max;
};

/// Those of the exact solution, for each response.
/// @throws InputError if a response switches branches away from the problem's breakpoints
std::vector<Extremes> extremes(const Reference& exact, const std::vector<Response>& responses);

/// Those of a discrete solution as it was computed, round-off included.
/// @throws InputError likewise, or if v_h of the standard form needs a coefficient that is a
/// callable
template <class Real>
std::vector<Extremes> extremes(const Solution<Real>& solution,
                               const std::vector<Response>& responses);

/// For one response, of a Reference or a Solution.
template <class Solved>
Extremes extremes(const Solved& solved, const Response& response) {
  return extremes(solved, std::vector{response}).front();
}

/// For one field.
template <class Solved>
Extremes extremes(const Solved& solved, Field field) {
  return extremes(solved, Response::of(field));
}

namespace detail {

std::vector<Extremes> spline_extremes(const ScaledProblem& scaled, const Spline& spline,
                                      const std::vector<Response>& responses);

}  // namespace detail

template <class Real>
std::vector<Extremes> extremes(const Solution<Real>& solution,
                               const std::vector<Response>& responses) {
  const detail::ModelData<Real>& model = solution.model().data();
  if (model.sampled && solution.form() == Form::standard)
    throw InputError("the extremes of the standard form need the data as expressions");
  return detail::spline_extremes(model.scaled, to_spline(solution), responses);
}

}  // namespace balfem
