// The layout of a table, continued: which lines are rows, and the text around them.
#pragma once

#include "table_lines.hpp"

namespace balfem::formats {

// NOLINTNEXTLINE(bugprone-exception-escape): moving the cells does not allocate
struct Row {
  std::size_t line;
  std::string_view text;
  Cells cells;
  int shift = 0;  ///< its numbers are multiplied by ten to this power
};

/// Rows with no text between them, and no empty line but after the first.
struct Block {
  std::vector<Line> above;
  std::vector<Row> rows;
};

struct Blocks {
  char separator;
  std::vector<Block> blocks;  ///< at least one
  std::vector<Line> below;
};

/// A line that may be a damaged row counts as a row, so that it is refused and not skipped.
/// @param least the numbers that a row is expected to have
Blocks blocks_of(const std::vector<Line>& lines, std::size_t least);

}  // namespace balfem::formats
