// Reading a table, step 1 of 3, its layout: from text to lines and their cells.
#pragma once

#include <boost/container/small_vector.hpp>
#include <string>
#include <string_view>
#include <vector>

#include "balfem/core/error.hpp"
#include "balfem/verify/formats/numeral.hpp"

namespace balfem::formats {

/// parse_table() puts the name of the file in front.
[[noreturn]] inline void refuse_line(std::size_t line, const std::string& cause) {
  throw InputError(cause, std::to_string(line));
}

/// Ends a row within a line of the file.
inline constexpr char row_break = '\v';
/// Stands, after a row, for each line end of the file that was within it.
inline constexpr char hidden_line_end = '\x1E';

/// The text with each row on a line of its own, and without the brackets of a list, the markup of a
/// LaTeX table, or typographic signs.
std::string one_row_a_line(std::string text);

struct Line {
  std::size_t number;
  std::string_view text;  ///< of a comment, without its marker
  bool comment;
  bool after_gap = false;  ///< an empty line comes before it
};
/// Two or three columns are the most common, and need no memory of their own.
using Cells = boost::container::small_vector<std::string_view, 3>;

bool starts_comment(std::string_view text);

/// The lines that hold more than blanks and separators.
std::vector<Line> content_lines(std::string_view text);

/// Trimmed and unquoted, without empty cells at the end. The separator ' ' stands for any run of
/// blanks and tabs, and parts numbers that touch at a sign.
Cells split_cells(std::string_view line, char separator);

/// The number in a cell; one that is not finite if it holds other text.
inline Numeral numeral_in(std::string_view cell) { return parse_numeral(cell).value_or(Numeral{}); }
std::size_t count_numerals(const Cells& cells);

/// The separator under which the most lines are rows of at least `least` numbers.
char find_separator(const std::vector<Line>& lines, std::size_t least);

}  // namespace balfem::formats
