// A spline of high degree that nearly solves any problem, for the bound to be proved on.
#pragma once

#include "balfem/certify/spline.hpp"

namespace balfem::detail {

/// The pair whose two residuals are orthogonal to the polynomials of degree p - 2 on each element.
/// Unlike least squares, this needs no products of the coefficients and does not square the
/// condition number.
/// @throws SingularError
Spline solve_by_tau_method(const Model<Mpfr>& model, const Mesh<Mpfr>& mesh, int degree);

}  // namespace balfem::detail
