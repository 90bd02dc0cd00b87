// The layout of a table, continued: which of the lines above a block is its header.
#pragma once

#include "balfem/verify/formats/data_table.hpp"
#include "table_blocks.hpp"

namespace balfem::formats {

struct Header {
  std::size_t line;
  std::vector<std::string> headings;  ///< each with its unit, if a row of units follows
  std::size_t last_line = line;
};

/// The last line that names the wanted columns; or else one of words that is as wide as the rows.

std::optional<Header> find_header(const Block& block, char separator, const ColumnRequest& request);

/// The name above a vector, as in "x =" or Octave's "# name: x".
std::optional<Header> find_vector_name(const Block& block);

/// The number of cells that most rows have.
std::size_t usual_width(const std::vector<Row>& rows);

}  // namespace balfem::formats
