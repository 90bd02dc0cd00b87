#include "table_blocks.hpp"

#include <algorithm>
#include <map>

#include "balfem/verify/formats/numeral.hpp"
#include "balfem/verify/formats/text.hpp"

namespace balfem::formats {
namespace {

/// For each cell: 'n' if it is a number, '-' if it is empty, 'w' if it is a word, '?' if it may be
/// a damaged number.
std::string pattern_of(const Cells& cells) {
  std::string pattern;
  for (const std::string_view cell : cells) {
    const std::size_t digit = cell.find_first_of("0123456789");
    const bool is_word = digit == std::string_view::npos ||
                         (digit > 0 && cell.find('.') == std::string_view::npos) ||
                         cell.find('=') != std::string_view::npos;
    pattern += cell.empty() ? '-' : parse_numeral(cell) ? 'n' : is_word ? 'w' : '?';
  }
  return pattern;
}

std::size_t numbers_in(const std::string& pattern) {
  return static_cast<std::size_t>(std::ranges::count(pattern, 'n'));
}

bool is_pure(const std::string& pattern) {
  return pattern.find_first_of("w?") == std::string::npos && numbers_in(pattern) > 0;
}

/// The pattern of most rows; one of numbers alone counts twice.
std::string typical_pattern(const std::vector<std::string>& patterns, std::size_t least) {
  std::map<std::string, std::size_t> votes = {{"n", 0}};
  for (const std::string& pattern : patterns) {
    if (numbers_in(pattern) >= least) votes[pattern] += is_pure(pattern) ? 2U : 1U;
  }
  return std::ranges::max_element(
             votes, {},
             [](const auto& each) { return std::pair(each.second, is_pure(each.first)); })
      ->first;
}

bool is_row(const Cells& cells, const std::string& pattern, const std::string& typical,
            char separator) {
  // MATLAB's common factor, "1.0e+03 *", has a number but is no row.
  if (cells.size() == 2 && cells[1] == "*") return false;
  if (is_pure(pattern) || pattern == typical) return true;
  if (numbers_in(pattern) == 0 || (pattern[0] == 'w' && typical[0] == 'n')) return false;
  if (2 * numbers_in(pattern) > pattern.size() ||
      numbers_in(pattern) >= std::max<std::size_t>(numbers_in(typical), 2))
    return true;
  if (pattern[0] != 'n') return pattern.size() == typical.size();
  // "11 rows" is a remark.
  const bool is_count =
      numeral_in(cells[0]).is_bare() && cells.size() > 1 && cells[1].starts_with("row");
  return separator != ' ' || (pattern.size() <= typical.size() && !is_count);
}

/// Cuts a line of fixed-width output where the cells of another end, if that gives numbers alone.
bool cut_like(Row& row, const Row& model) {
  if (row.text.size() != model.text.size()) return false;
  Cells cells;
  std::size_t start = 0;
  for (const std::string_view cell : model.cells) {
    const auto end = static_cast<std::size_t>(cell.end() - model.text.begin());
    cells.push_back(trim(row.text.substr(start, end - start)));
    start = end;
  }
  if (count_numerals(cells) < cells.size() || !trim(row.text.substr(start)).empty()) return false;
  row.cells = std::move(cells);
  return true;
}

/// Parts the numbers that fill their fields and touch, by the widest row in which none do.
void part_touching_numbers(std::vector<Row>& rows, std::vector<std::string>& patterns) {
  const auto widest = std::ranges::max_element(patterns, {}, [](const std::string& pattern) {
    return is_pure(pattern) ? pattern.size() : 0;
  });
  if (!is_pure(*widest)) return;
  const Row& model = rows[static_cast<std::size_t>(widest - patterns.begin())];
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (patterns[i].find('?') != std::string::npos && cut_like(rows[i], model))
      patterns[i] = *widest;
  }
}

}  // namespace

Blocks blocks_of(const std::vector<Line>& lines, std::size_t least) {
  if (lines.empty()) throw InputError("the file is empty");
  Blocks result{find_separator(lines, least), {}, {}};
  std::vector<Row> rows;
  std::vector<std::string> patterns;
  rows.reserve(lines.size());
  patterns.reserve(lines.size());
  for (const Line& line : lines) {
    rows.push_back({line.number, line.text,
                    line.comment ? Cells() : split_cells(line.text, result.separator)});
    patterns.push_back(pattern_of(rows.back().cells));
  }
  if (result.separator == ' ') part_touching_numbers(rows, patterns);
  const std::string typical = typical_pattern(patterns, least);
  // The rows of the first block stay in their list, as they are most of a long file's memory.
  std::size_t in_first = 0;
  for (std::size_t i = 0; i < lines.size(); ++i) {
    if (!is_row(rows[i].cells, patterns[i], typical, result.separator)) {
      result.below.push_back(lines[i]);
      continue;
    }
    const std::size_t so_far =
        result.blocks.size() > 1 ? result.blocks.back().rows.size() : in_first;
    if (result.blocks.empty() || !result.below.empty() || (lines[i].after_gap && so_far > 1))
      result.blocks.push_back({std::exchange(result.below, {}), {}});
    if (result.blocks.size() > 1) {
      result.blocks.back().rows.push_back(std::move(rows[i]));
    } else {
      std::swap(rows[in_first++], rows[i]);
    }
  }
  if (result.blocks.empty()) {
    refuse_line(lines.back().number,
                fmt::format("no row of at least {} number{} was found; this line is {}", least,
                            least == 1 ? "" : "s", excerpt(lines.back().text)));
  }
  rows.resize(in_first);
  result.blocks.front().rows = std::move(rows);
  return result;
}

}  // namespace balfem::formats
