// The numbers of a study's rows, as all its tables show them.
#pragma once

#include "balfem/verify/formats/table.hpp"
#include "balfem/verify/study.hpp"

namespace balfem::formats {

inline constexpr long error_shown_digits = 3;
inline constexpr const char* order_only_note =
    "~: only an order, that of the best polynomials on sampled elements. No method has errors of a "
    "higher order, and by quasi-optimality the balanced form's balanced error has this one. The "
    "errors themselves need a stored mesh, or a Shishkin or uniform one with piecewise constant a "
    "and c and smooth data.";

inline bool is_order_only(const StudyRow& row) { return row.errors.is_order_only; }

inline bool has_row(const Study& study, bool (*is_wanted)(const StudyRow&)) {
  return std::ranges::any_of(study.tables, [&](const ConvergenceTable& table) {
    return std::ranges::any_of(table.rows, is_wanted);
  });
}

inline Cell error_cell(const StudyRow& row, const std::string& norm, long digits) {
  if (!row.errors.values.contains(norm)) return Cell::none();
  const Mpfr& error = row.errors.values.at(norm);
  return is_order_only(row)
             ? Cell::number("~" + to_decimal(error, 1), to_decimal(error, error_shown_digits))
             : Cell::real(error, error_shown_digits, digits);
}

/// @param rates one of the row's own sets
inline Cell rate_cell(const StudyRow& row, const NamedValues& rates, const std::string& norm,
                      long digits) {
  return rates.contains(norm)
             ? Cell::fixed(rates.at(norm), is_order_only(row) ? error_shown_digits : digits)
             : Cell::none();
}

}  // namespace balfem::formats
