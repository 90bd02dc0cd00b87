// The extremes of a problem's quantities, as a table and as JSON.
#pragma once

#include "balfem/verify/formats/documents.hpp"

namespace balfem::formats {

struct ExtremesFormat {
  long digits;  ///< of a place in JSON
  /// The value of the quantity with the given index, for the table.
  std::function<Cell(const Ball&, std::size_t)> cell;
  /// Its "value" and "x" in JSON, from the places in the user's units.
  std::function<Json(const Extremum&, std::size_t)> json;
};

inline constexpr const char* proved_extremes_title = "Extremes and their places, proved likewise:";

/// A point of an interval of x, in as many digits as the interval fixes if those are several.
std::string point_in(const Ball& place, long digits);

/// Adds a table and the key "extremes".
void add_extremes(Document& document, const StatedProblem& problem,
                  const std::vector<Extremes>& extremes, const std::string& title,
                  const ExtremesFormat& format);

}  // namespace balfem::formats
