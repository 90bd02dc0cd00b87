#include "dialect.hpp"

#include <algorithm>

#include "balfem/verify/formats/numeral.hpp"
#include "balfem/verify/formats/text.hpp"

namespace balfem::formats {
namespace {

constexpr std::string_view comment_markers = "#%!";

/// A spreadsheet's #NUM! or #N/A is a value, not a comment.
bool starts_comment(std::string_view text) {
  if (text.starts_with("//")) return true;
  if (text.empty() || comment_markers.find(text[0]) == std::string_view::npos) return false;
  const std::string start = lower(text.substr(0, 7));
  return !std::ranges::any_of(std::array{"#num!", "#n/a", "#div/0!", "#value!", "#ref!", "#name?"},
                              [&](const char* error) { return start.starts_with(error); });
}

std::string_view without_trailing_comment(std::string_view text) {
  if (text.find('"') != std::string_view::npos) return text;
  for (std::size_t i = 1; i + 1 < text.size(); ++i) {
    if ((text[i - 1] == ' ' || text[i - 1] == '\t') && text[i + 1] == ' ' &&
        starts_comment(text.substr(i)))
      return text.substr(0, i);
  }
  return text;
}

std::string_view unquoted(std::string_view field) {
  field = trim(field);
  if (field.starts_with("=\"")) field.remove_prefix(1);
  const bool quoted =
      field.size() >= 2 && (field[0] == '"' || field[0] == '\'') && field.back() == field[0];
  return quoted ? trim(field.substr(1, field.size() - 2)) : field;
}

}  // namespace

std::vector<Line> content_lines(std::string_view text) {
  std::vector<Line> lines;
  for (std::size_t number = 1; !text.empty(); ++number) {
    std::string_view line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(text.size(), line.size() + 1));
    const bool comment = starts_comment(trim(line));
    line = comment ? line.substr(std::min(line.size(), line.find_first_not_of(" \t#%!/")))
                   : without_trailing_comment(line);
    if (line.find_first_not_of(" \t\f,;|\"") != std::string_view::npos)
      lines.push_back({number, line, comment});
  }
  return lines;
}

std::vector<std::string_view> split_fields(std::string_view line, char separator) {
  // MATLAB ends the rows of a matrix with a semicolon.
  if (separator != ';' && trim(line).ends_with(';')) line = line.substr(0, line.rfind(';'));
  std::vector<std::string_view> fields;
  std::size_t start = 0;
  bool quoted = false;
  for (std::size_t i = 0; i <= line.size(); ++i) {
    if (i < line.size() && line[i] == '"') quoted = !quoted;
    if (i < line.size() &&
        (quoted || (line[i] != separator && !(separator == ' ' && line[i] == '\t'))))
      continue;
    if (separator != ' ' || i > start) fields.push_back(unquoted(line.substr(start, i - start)));
    start = i + 1;
  }
  while (!fields.empty() && fields.back().empty()) fields.pop_back();
  return fields;
}

std::size_t count_numerals(const std::vector<std::string_view>& fields) {
  return static_cast<std::size_t>(std::ranges::count_if(
      fields, [](std::string_view field) { return parse_numeral(field).has_value(); }));
}

char find_separator(const std::vector<Line>& lines, std::size_t least) {
  const std::size_t stride = lines.size() / 500 + 1;
  char best = ' ';
  std::size_t best_score = 0;
  for (const char separator : {'\t', ';', '|', ',', ' '}) {
    std::size_t score = 0;
    for (std::size_t i = (lines.size() + stride - 1) % stride; i < lines.size(); i += stride) {
      if (lines[i].comment) continue;
      auto fields = split_fields(lines[i].text, separator);
      std::erase(fields, "");
      const std::size_t numerals = count_numerals(fields);
      if (numerals >= least) score += numerals == fields.size() ? 3U : 1U;
    }
    if (score > best_score) std::tie(best, best_score) = std::pair(separator, score);
  }
  return best;
}

}  // namespace balfem::formats
