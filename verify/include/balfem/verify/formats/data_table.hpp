/// @file
/// Tables of results as people save them; docs/compare.md lists what is read.
#pragma once

#include <map>
#include <optional>

#include "balfem/verify/formats/numeral.hpp"

namespace balfem::formats {

struct ColumnRequest {
  /// The names that mean something, in the order of a table without a header.
  std::vector<std::string> names;
  /// How many of them such a table may have.
  std::size_t by_default;
  /// The user's own list, which overrides a header; "-" skips a column.
  std::optional<std::vector<std::string>> given = {};
  /// The column that every table has.
  std::string key = "x";
  /// From a name in the header to one of `names`; by default the usual spellings of the fields.
  std::string (*spelling)(std::string_view) = nullptr;
};

struct DataTable {
  std::map<std::string, std::vector<Numeral>> columns;
  std::vector<std::size_t> lines;  ///< of each row
  std::vector<std::string> notes;  ///< all that was assumed or left out
};

/// @throws InputError that starts with the name and the line, if the table could be misread
DataTable parse_table(const std::string& text, const std::string& name,
                      const ColumnRequest& request);

/// The nodes of a mesh, from a column or a row, in the syntax of expressions.
/// @throws InputError likewise, unless there are two or more and they increase
std::vector<std::string> parse_nodes(const std::string& text, const std::string& name);

}  // namespace balfem::formats
