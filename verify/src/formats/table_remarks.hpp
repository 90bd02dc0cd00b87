// The layout of a table, continued: whether a line that is neither a row nor a header may be left
// out. Each function throws InputError if it may not.
#pragma once

#include "balfem/verify/formats/data_table.hpp"
#include "table_lines.hpp"

namespace balfem::formats {

enum class LinePlace { above_rows, between_rows, below_rows };

/// The lines by which a program says that its rows are not what they seem.
void refuse_known_trap(const Line& line, LinePlace place);

/// A line that may hold a row, or the values of a column.
/// @param width of the rows
void refuse_hidden_values(const Line& line, LinePlace place, std::size_t width,
                          const ColumnRequest& request);

/// Beside rows without a header: a line that speaks of other columns than they have by default.
void refuse_other_columns(const Line& line, std::size_t width, const ColumnRequest& request);

/// Without punctuation, "and", and units.
std::vector<std::string> words_of(std::string_view sentence);

}  // namespace balfem::formats
