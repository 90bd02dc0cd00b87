// What several documents say alike: of a discretisation, a point, a rate or a bound.
#pragma once

#include "balfem/verify/formats/documents.hpp"

namespace balfem::formats {

/// @throws InputError if the study, or one of its tables, is empty
void require_rows(const Study& study);

/// One of norm_names() as its formula.
std::string norm_formula(const std::string& norm);
/// The form and the mesh in a few words.
std::string method_text(const Discretisation& discretisation);
/// p, lambda and sigma.
std::string parameters_text(const Expression& eps, const Discretisation& discretisation);
/// A value of eps as a decimal: as written if it is a literal, else to `digits` digits.
std::string eps_decimal(const Parameter& eps, long digits);
/// eps, N, p, lambda and sigma.
Json parameters_json(const Parameter& eps, const Discretisation& discretisation, long digits);

/// A cell at full precision; null if it is empty.
Json json_of(const Cell& cell);
Cell count_cell(const Count& n);
Cell rate_cell(const std::optional<Mpfr>& rate, long digits);

/// Proved bounds on norms, as {"u": {"lower", "upper"}, ...}; a norm that is missing is null.
Json bounds_json(const std::map<std::string, Interval>& bounds, long digits);
/// The name of a norm and its two bounds, shown with fewer digits and still bounds.
std::vector<Cell> bound_cells(const std::string& norm, const Interval& bounds, long digits);

/// The x of a row; for a point with two limits, marked as the left (0) or the right (1) one.
Cell point_cell(const StatedPoint& point, std::optional<std::size_t> limit = {});
inline constexpr std::array limit_names = {"left", "right"};
std::string two_limits_note(const StatedPoint& point);

}  // namespace balfem::formats
