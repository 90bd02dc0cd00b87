// Tables of results as people save them; docs/compare.md lists what is read.
#pragma once

#include <map>
#include <optional>

#include "io/numeral.hpp"

namespace balfem::cli {

struct ColumnRequest {
  /// The names that mean something, "x" first, in the order of a table without a header.
  std::vector<std::string> names;
  /// How many of them such a table may have.
  std::size_t by_default;
  /// The user's own list, which overrides a header; "-" skips a column.
  std::optional<std::vector<std::string>> given = {};
};

struct DataTable {
  std::map<std::string, std::vector<Numeral>> columns;
  std::vector<std::size_t> lines;  ///< of each row
  std::vector<std::string> notes;  ///< all that was assumed or left out
};

/// @throws InputError that starts with the name and the line, if the table could be misread
DataTable parse_table(const std::string& text, const std::string& name,
                      const ColumnRequest& request);

}  // namespace balfem::cli
