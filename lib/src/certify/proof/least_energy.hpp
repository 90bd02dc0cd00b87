// Lower bounds on the energy of a cell, in terms of its end values.
#pragma once

#include "energy_cells.hpp"

namespace balfem::detail {

/// A symmetric matrix.
using QuadraticForm = std::vector<std::vector<Ball>>;

/// Minimises over the variables from `kept` on, and returns an exact form below what is left.
/// Nothing unless the form is proved positive definite in those variables.
std::optional<QuadraticForm> minimised(QuadraticForm form, std::size_t kept);

/// A form in (e, e') at the left end and at the right one that is below the integral of
/// a e''^2 + b e'^2 + 4 c e^2, for every e in H^2. Nothing if none is found.
/// @param length in xi
/// @param degree of the polynomials that stand for e; the higher, the closer is the bound
std::optional<QuadraticForm> least_energy(const Operator<Minorant>& op, const Ball& length,
                                          int degree);

}  // namespace balfem::detail
