// The formulas of a problem as users write them: with named parameters, or as lists of pairs.
#pragma once

#include "balfem/expression/expression.hpp"
#include "balfem/verify/formats/problem_source.hpp"

namespace balfem::formats {

/// x, the parameters, and eps or, for a shell or beam, its length L unless a parameter has that
/// name.
/// @throws InputError that names the place, for a bad name, a fault or a circular definition
Expression::Symbols symbols_of(const ProblemSource& source);

/// Parses a formula. A parameter must be spelt in its own letter case, and beside parameters an E
/// is never Euler's number.
Expression parse_formula(const std::string& formula, const Expression::Symbols& symbols,
                         const ProblemSource& source);

/// The texts of x and of the value in each pair of a list such as [[0, 1], [2, 3]]; nothing if the
/// text does not start like one.
/// @throws InputError if it does, and goes on otherwise
std::optional<std::vector<std::array<std::string, 2>>> split_pairs(const std::string& text);

}  // namespace balfem::formats
