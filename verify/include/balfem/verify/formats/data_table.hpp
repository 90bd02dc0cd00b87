/// @file
/// Tables of results as people save them; docs/tables.md lists what is read.
#pragma once

#include <map>
#include <optional>

#include "balfem/expression/expression.hpp"
#include "balfem/verify/formats/numeral.hpp"

namespace balfem::formats {

/// What a user says where a file does not speak for itself. Messages name these as the program's
/// options --columns, --skip and --block.
struct TableHints {
  /// Overrides the header. Either a name for each column, such as "x", "-" to skip one, or
  /// "-w/1000"; or picks such as "w=UY" and "w=-col3/1000".
  std::optional<std::vector<std::string>> columns = {};
  std::optional<std::size_t> skip = {};   ///< the lines to leave out at the top
  std::optional<std::size_t> block = {};  ///< the one block of rows to read, from 1
};

struct ColumnRequest {
  /// The names that mean something, in the order of a table without a header.
  std::vector<std::string> names;
  /// How many of them such a table may have.
  std::size_t by_default;
  TableHints hints = {};
  /// The column that every table has; empty for a table of values alone.
  std::string key = "x";
  /// The most that the key can be. A first column that counts beyond it holds row numbers.
  std::optional<Ball> largest_key = {};
  /// From a name in the header to one of `names`; by default the usual spellings of the fields.
  std::string (*spelling)(std::string_view) = nullptr;
};

/// Which column of the file is taken as what.
struct ColumnSource {
  std::size_t column;  ///< from 0
  std::string name;
  Expression factor = 1;  ///< by which the user has it multiplied
};

/// As TableHints::columns would say it, such as "x=col1,w=-0.001*col3".
std::string picks_text(const std::vector<ColumnSource>& sources);

struct DataTable {
  std::map<std::string, std::vector<Numeral>> columns;
  std::vector<ColumnSource> sources;
  std::vector<std::size_t> lines;  ///< of each row
  std::vector<std::string> notes;  ///< all that was assumed or left out
  std::string taken_as;            ///< the sources in a sentence

  [[nodiscard]] const Expression& factor_of(const std::string& name) const;
};

/// @throws InputError that starts with the name and the line, if the table could be misread
DataTable parse_table(const std::string& text, const std::string& name,
                      const ColumnRequest& request);

/// As read_text(), but a NumPy .npy file comes as a table of its exact numbers.
std::string read_table_text(const std::string& path, std::istream& standard_input);

}  // namespace balfem::formats
