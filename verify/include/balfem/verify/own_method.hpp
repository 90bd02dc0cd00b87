/// @file
/// Verdicts on the errors of any method, for any equation: from a table, or from a function.
#pragma once

#include "balfem/verify/claims.hpp"
#include "balfem/verify/study.hpp"

namespace balfem {

struct ErrorRow {
  Parameter eps;
  Count N;
  NamedValues values;  ///< the errors, and whatever else the formulas name
  std::optional<int> p = {};
};

/// Judges error <= C bound, with one C for all N and eps, for each p. Both are formulas in N, eps,
/// p and the names of the values.
/// @param where as Grid::where
/// @throws InputError whose subject is "error", "bound" or "where"
ClaimResult verify(const std::string& error, const std::string& bound,
                   const std::vector<ErrorRow>& rows, const std::vector<std::string>& where = {});

/// The errors of a user's method. It is called from one thread, unless the control asks for more.
using Method = std::function<NamedValues(const Expression& eps, const Count& n, int p)>;

/// What a method gives for the grid's eps, N, p and conditions. By default p = 3, N = 16 to 1024,
/// and eps = 1, 1e-2, ..., 1e-10, 1/N and N^-2.
std::vector<ErrorRow> error_rows(const Method& method, const Grid& grid = {},
                                 RunControl control = {});

/// Judges a method's error_rows().
ClaimResult verify(const std::string& error, const std::string& bound, const Method& method,
                   const Grid& grid = {}, RunControl control = {});

}  // namespace balfem
