#include "table_lines.hpp"

#include <algorithm>

#include "balfem/verify/formats/numeral.hpp"
#include "balfem/verify/formats/text.hpp"

namespace balfem::formats {
namespace {

constexpr std::string_view comment_markers = "#%!";

std::string_view without_trailing_comment(std::string_view text) {
  if (text.find('"') != std::string_view::npos) return text;
  for (std::size_t i = 1; i + 1 < text.size(); ++i) {
    if ((text[i - 1] == ' ' || text[i - 1] == '\t') && text[i + 1] == ' ' &&
        starts_comment(text.substr(i)))
      return text.substr(0, i);
  }
  return text;
}

std::string_view unquoted(std::string_view cell) {
  cell = trim(cell);
  if (cell.starts_with("=\"")) cell.remove_prefix(1);
  const bool quoted =
      cell.size() >= 2 && (cell[0] == '"' || cell[0] == '\'') && cell.back() == cell[0];
  return quoted ? trim(cell.substr(1, cell.size() - 2)) : cell;
}

/// Appends a word; or its numbers, if fixed-width output has left no blank before their signs.
void append_word(Cells& cells, std::string_view word) {
  Cells parts;
  std::string_view rest = word;
  for (std::size_t i = 1; i < rest.size(); ++i) {
    if ((rest[i] != '-' && rest[i] != '+') || rest[i - 1] < '.' || rest[i - 1] > '9') continue;
    parts.push_back(rest.substr(0, i));
    rest.remove_prefix(std::exchange(i, 0));
  }
  parts.push_back(rest);
  const auto is_decimal = [](std::string_view part) { return numeral_in(part).mark != 0; };
  if (parts.size() == 1 || !std::ranges::all_of(parts, is_decimal)) parts = {word};
  cells.insert(cells.end(), parts.begin(), parts.end());
}

}  // namespace

bool starts_comment(std::string_view text) {
  if (text.starts_with("//")) return true;
  if (text.empty() || comment_markers.find(text[0]) == std::string_view::npos) return false;
  // A spreadsheet's #NUM! or #N/A is a value.
  const std::string start = lower(text.substr(0, 7));
  return !std::ranges::any_of(std::array{"#num!", "#n/a", "#div/0!", "#value!", "#ref!", "#name?"},
                              [&](const char* error) { return start.starts_with(error); });
}

std::vector<Line> content_lines(std::string_view text) {
  const std::string ends = {'\n', row_break, hidden_line_end};
  std::vector<Line> lines;
  bool gap = false;
  char end = '\n';
  for (std::size_t number = 1; !text.empty(); number += end == row_break ? 0 : 1) {
    std::string_view line = text.substr(0, text.find_first_of(ends));
    const char start = std::exchange(end, line.size() < text.size() ? text[line.size()] : '\n');
    text.remove_prefix(std::min(text.size(), line.size() + 1));
    const bool comment = starts_comment(trim(line));
    line = comment ? line.substr(std::min(line.size(), line.find_first_not_of(" \t#%!/")))
                   : without_trailing_comment(line);
    if (line.find_first_not_of(" \t,;|\"") != std::string_view::npos) {
      lines.push_back({number, line, comment, std::exchange(gap, false)});
    } else if (start == '\n' && end == '\n') {
      gap = true;
    }
  }
  return lines;
}

Cells split_cells(std::string_view line, char separator) {
  // MATLAB ends the rows of a matrix with a semicolon.
  if (separator != ';' && trim(line).ends_with(';')) line = line.substr(0, line.rfind(';'));
  Cells cells;
  std::size_t start = 0;
  bool has_quotes = false;
  bool quoted = false;
  for (std::size_t i = 0; i <= line.size(); ++i) {
    const std::string_view cell = line.substr(start, i - start);
    if (i < line.size() && line[i] == '"') {
      // Within a word, a quote is a double prime.
      has_quotes = has_quotes || trim(cell).empty() || cell.ends_with('=');
      quoted = has_quotes && !quoted;
    }
    if (i < line.size() &&
        (quoted || (line[i] != separator && !(separator == ' ' && line[i] == '\t'))))
      continue;
    if (separator != ' ' || has_quotes) {
      cells.push_back(unquoted(cell));
    } else if (!cell.empty()) {
      append_word(cells, unquoted(cell));
    }
    start = i + 1;
    has_quotes = false;
  }
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  return cells;
}

std::size_t count_numerals(const Cells& cells) {
  return static_cast<std::size_t>(std::ranges::count_if(
      cells, [](std::string_view cell) { return parse_numeral(cell).has_value(); }));
}

char find_separator(const std::vector<Line>& lines, std::size_t least) {
  const std::size_t stride = lines.size() / 500 + 1;
  char best = ' ';
  std::size_t best_score = 0;
  for (const char separator : {'\t', ';', '|', '&', ',', ' '}) {
    std::size_t score = 0;
    for (std::size_t i = (lines.size() + stride - 1) % stride; i < lines.size(); i += stride) {
      if (lines[i].comment) continue;
      auto cells = split_cells(lines[i].text, separator);
      cells.erase(std::remove(cells.begin(), cells.end(), ""), cells.end());
      const std::size_t numerals = count_numerals(cells);
      if (numerals >= least) score += numerals == cells.size() ? 3U : 1U;
    }
    if (score > best_score) std::tie(best, best_score) = std::pair(separator, score);
  }
  return best;
}

}  // namespace balfem::formats
