/// @file
/// Proved two-sided bounds on the true error of a discrete solution.
#pragma once

#include "balfem/certify/reference.hpp"

namespace balfem {

/// Balls that contain the norms of (u - u_h, v - v_h), for the spline exactly as it is, round-off
/// included. Their radii are about the reference's norm_bounds().
/// @throws InputError if the spline does not fit the reference's problem
Norms<Ball> enclose_errors(const Spline& spline, const Reference& exact);

namespace detail {

template <class Real>
const Problem& certifiable_problem(const Model<Real>& model) {
  if (model.data().sampled)
    throw InputError(
        "data given as callables can only be sampled, so nothing about them can be proved");
  return model.data().scaled.problem;
}

}  // namespace detail

/// The same against a reference with ten digits more than Real has.
template <class Real>
Norms<Ball> enclose_errors(const Solution<Real>& solution) {
  const auto digits = static_cast<int>(
      std::min<long>(digits_for_bits(precision_bits<Real>()) + 10, limits::max_digits));
  return enclose_errors(to_spline(solution),
                        reference(detail::certifiable_problem(solution.model()), digits));
}

}  // namespace balfem
