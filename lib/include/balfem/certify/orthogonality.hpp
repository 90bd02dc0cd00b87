/// @file
/// How well a discrete solution satisfies Galerkin orthogonality, proved in ball arithmetic.
#pragma once

#include "balfem/certify/spline.hpp"

namespace balfem {

/// Contains the largest |B((u - u_h, v - v_h), phi)| / (|||phi||| |||(u_h, v_h)|||) over the
/// Hermite and bubble basis functions phi of the test space. It shares no integration with the
/// solver: the exact solution enters by Taylor models of its formula or, if it has none, of its
/// equation.
/// @param lambda that of the balanced form
/// @param digits the defect is resolved down to about 10^-digits
Ball orthogonality_defect(const Problem& problem, const Spline& spline, const Expression& lambda,
                          int digits);

}  // namespace balfem
