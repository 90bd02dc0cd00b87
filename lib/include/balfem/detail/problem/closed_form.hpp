/// @file
/// Exact solutions, where there is a formula for them.
#pragma once

#include <optional>
#include <vector>

#include "balfem/detail/problem/scaled_problem.hpp"

namespace balfem::detail {

/// A solution, piece by piece.
struct ClosedForm {
  std::vector<Expression> u;
  /// u = regular + layers; both are empty if that decomposition is not known.
  std::vector<Expression> regular, layers;
};

/// The manufactured solution if there is one. Else, for a basic problem whose a and c are constant
/// on each piece and whose f is a sum of polynomials and of exp, sin, cos, sinh, cosh of affine
/// arguments: a particular solution plus layer functions, whose amplitudes are correct to about
/// scaled.bits.
std::optional<ClosedForm> closed_form(const ScaledProblem& scaled);

/// For a basic problem, so many terms of the regular part's series in eps^4, plus layers with the
/// coefficients of their anchors. The first term is f / 4c; the others need piecewise constant a
/// and c. With one term, the derivatives have the size of the solution's for any eps, where f is
/// smooth.
ClosedForm asymptotic_form(const ScaledProblem& scaled, int terms);

}  // namespace balfem::detail
