// How the lines of a table are cut into fields.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace balfem::formats {

struct Line {
  std::size_t number;
  std::string_view text;  ///< of a comment, without its marker
  bool comment;
};

/// The lines that hold more than blanks and separators.
std::vector<Line> content_lines(std::string_view text);

/// Trimmed and unquoted, without empty fields at the end. The separator ' ' stands for any run of
/// blanks and tabs.
std::vector<std::string_view> split_fields(std::string_view line, char separator);

std::size_t count_numerals(const std::vector<std::string_view>& fields);

/// The separator under which the most lines are rows of at least `least` numbers.
char find_separator(const std::vector<Line>& lines, std::size_t least);

}  // namespace balfem::formats
