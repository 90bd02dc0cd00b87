// The layout of a table, continued: blocks that continue each other, under one header.
#pragma once

#include "table_header.hpp"

namespace balfem::formats {

struct Part {
  std::optional<Header> header;
  std::vector<Row> rows;
  bool is_vector = false;  ///< one of several, each under its name, in a row or a column

  [[nodiscard]] std::size_t line() const { return header ? header->line : rows.front().line; }
};

/// Every line that is no row is a header, is noted as skipped, or is refused.
std::vector<Part> parts_of(Blocks blocks, const ColumnRequest& request,
                           std::vector<std::string>& notes);

}  // namespace balfem::formats
