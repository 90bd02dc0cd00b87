// The layout of a table, concluded: columns of equal length, whichever way the file holds them.
#pragma once

#include "table_parts.hpp"

namespace balfem::formats {

struct Entry {
  std::string_view text;
  std::size_t line;
  int shift;  ///< as in a Row
};

struct SheetColumn {
  std::string heading;
  std::vector<Entry> entries = {};
  bool is_index = false;  ///< it names or counts the rows
};

struct Sheet {
  std::vector<SheetColumn> columns;
  std::size_t line;  ///< of the header, or else of the first row
  bool has_header;
  char separator;

  [[nodiscard]] std::vector<std::string> headings() const;
};

/// @param text from one_row_a_line(), which must outlive the sheet
/// @param notes get what was assumed or left out
Sheet sheet_of(std::string_view text, const ColumnRequest& request,
               std::vector<std::string>& notes);

}  // namespace balfem::formats
