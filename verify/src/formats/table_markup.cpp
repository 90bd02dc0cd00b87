// Rows that are wrapped in something: quoted line breaks, the brackets of a list, labels, LaTeX.
#include <algorithm>
#include <optional>

#include "balfem/verify/formats/text.hpp"
#include "table_lines.hpp"

namespace balfem::formats {
namespace {

constexpr std::string_view opening_brackets = "[{(";
constexpr std::string_view closing_brackets = "]})";
constexpr std::size_t nowhere = std::string_view::npos;

bool is_one_of(char c, std::string_view characters) { return characters.find(c) != nowhere; }

std::string_view first_line(std::string_view text) { return text.substr(0, text.find('\n')); }

std::string without_typography(std::string text) {
  for (const char* minus : {"\u2212", "\u2013"}) text = replace_all(std::move(text), minus, "-");
  for (const char* blank : {"\u00A0", "\u202F", "\u2009", "\f"})
    text = replace_all(std::move(text), blank, " ");
  return replace_all(std::move(text), "\u200B", "");
}

/// A tabular's rules and other commands become comments; the ampersands stay as separators.
std::string without_latex(const std::string& text) {
  std::string result = replace_all(text, "\\\\", " ");
  for (const char* markup : {"$", "\\hline", "\\toprule", "\\midrule", "\\bottomrule"})
    result = replace_all(std::move(result), markup, "");
  for (const std::string command : {"\\begin", "\\end", "\\caption", "\\label", "\\centering"})
    result = replace_all(std::move(result), command, fmt::format("% {}", command));
  return result;
}

/// The place of the quote that closes a cell; nowhere if that is not followed by the cell's end.
std::size_t closing_quote(std::string_view text, std::size_t opening) {
  std::size_t at = text.find('"', opening + 1);
  while (at != nowhere && text.substr(at + 1).starts_with('"')) at = text.find('"', at + 2);
  return at != nowhere && (at + 1 == text.size() || is_one_of(text[at + 1], ",;\t\n")) ? at
                                                                                       : nowhere;
}

std::string without_quoted_breaks(std::string_view text) {
  std::string result;
  std::size_t hidden = 0;
  std::size_t quoted_until = 0;
  bool in_comment = false;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char before = i == 0 ? '\n' : text[i - 1];
    if (i >= quoted_until && before == '\n') in_comment = starts_comment(text.substr(i));
    if (i >= quoted_until && text[i] == '"' && !in_comment && is_one_of(before, ",;\t\n"))
      quoted_until = closing_quote(text, i) + 1;
    const bool is_hidden = text[i] == '\n' && i < quoted_until;
    hidden += is_hidden ? 1 : 0;
    if (text[i] == '\n' && !is_hidden) result.append(std::exchange(hidden, 0), hidden_line_end);
    result += is_hidden ? ' ' : text[i];
  }
  return result;
}

bool starts_number(std::string_view text) {
  const std::size_t digit = text.find_first_not_of("+-.");
  return (digit != nowhere && text[digit] >= '0' && text[digit] <= '9') ||
         text.starts_with("np.float");
}

/// The length of "name =", "name <-" or "name " at the start of a line; zero if there is none.
std::size_t label_length(std::string_view line) {
  const std::string_view before = line.substr(0, line.find_first_of(opening_brackets));
  if (const std::size_t sign = line.find_first_of("=:");
      sign != nowhere && (sign < before.size() || line.starts_with("Out[")))
    return sign + 1;
  if (const std::size_t arrow = before.find("<-"); arrow != nowhere) return arrow + 2;
  return !trim(before).empty() && before.ends_with(' ') && !starts_number(trim(before))
             ? before.size()
             : 0;
}

/// Where a list of numbers opens on the first line, after at most a label and a call such as
/// "array(".
std::size_t list_start(std::string_view text) {
  const std::string_view line = first_line(text);
  if (starts_comment(trim(line))) return nowhere;
  std::size_t at = line.find_first_not_of(" \t", label_length(line));
  if (at != nowhere && line.substr(at).starts_with("c(")) ++at;
  for (const std::string_view call : {"array(", "np.array(", "matrix(", "tensor("}) {
    if (at != nowhere && line.substr(at).starts_with(call)) at += call.size();
  }
  if (at >= line.size() || !is_one_of(line[at], opening_brackets)) return nowhere;
  const std::size_t first = text.find_first_not_of("[{( \t\n", at);
  return first != nowhere && starts_number(text.substr(first)) ? at : nowhere;
}

/// Appends the rows of the list that the text starts with, and returns its length; nowhere if it is
/// not closed.
/// @param has_rows_in_lines as in MATLAB's matrices; other flat lists are only wrapped
std::size_t append_list(std::string& rows, std::string_view text, bool has_rows_in_lines) {
  std::size_t depth = 0;
  std::size_t hidden = 0;
  bool in_row = false;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char c = text[i];
    if (c == '(' && i > 0 && std::isalnum(static_cast<unsigned char>(text[i - 1])) != 0) {
      // The brackets of np.float64(0.1) belong to the number.
      const std::size_t end = text.find(')', i);
      if (end == nowhere) return nowhere;
      rows += text.substr(i, end + 1 - i);
      i = end;
    } else if (is_one_of(c, closing_brackets) || c == ';' ||
               (c == '\n' &&
                (!in_row || (has_rows_in_lines && depth == 1 && text[i - 1] != ',')))) {
      rows += c == '\n' ? hidden_line_end : row_break;
      rows.append(std::exchange(hidden, 0), hidden_line_end);
      in_row = false;
      if (is_one_of(c, closing_brackets) && --depth == 0) return i + 1;
    } else {
      depth += is_one_of(c, opening_brackets) ? 1U : 0U;
      hidden += c == '\n' ? 1 : 0;
      const bool is_blank = is_one_of(c, opening_brackets) || is_one_of(c, ", \t\n");
      rows += is_blank ? ' ' : c;
      in_row = in_row || !is_blank;
    }
  }
  return nowhere;
}

/// Nothing if there are rows outside the lists, which are then only part of a title.
std::optional<std::string> without_lists(std::string_view text) {
  std::string result;
  while (!text.empty()) {
    if (const std::size_t start = list_start(text); start != nowhere) {
      std::string_view name = trim(text.substr(0, label_length(first_line(text))));
      name = name.substr(0, name.find_last_not_of("=:<- ") + 1);
      result.append(name).append(name.empty() ? "" : " =") += row_break;
      const std::size_t close = text.find(']', start);
      const bool is_matlab = !name.empty() && close != nowhere && text[start] == '[' &&
                             (text[start + 1] == '\n' || text.substr(close).starts_with("];"));
      const std::size_t length = append_list(result, text.substr(start), is_matlab);
      if (length == nowhere) return std::nullopt;
      text.remove_prefix(start + length);
      const std::string_view rest = first_line(text);
      if (rest.find_first_not_of(" \t;,)") != nowhere && rest.find("dtype") == nowhere)
        return std::nullopt;
    } else if (starts_number(trim(first_line(text)))) {
      return std::nullopt;
    } else {
      result += first_line(text);
    }
    result += '\n';
    text.remove_prefix(std::min(text.size(), first_line(text).size() + 1));
  }
  return result;
}

/// R starts each line of a vector with the place of its first number, as in "[7] 0.6 0.7".
std::string without_places(std::string_view text) {
  std::string result;
  std::size_t hidden = 0;
  for (; !text.empty(); text.remove_prefix(std::min(text.size(), first_line(text).size() + 1))) {
    const std::string_view line = trim(first_line(text));
    const std::size_t close = line.find_first_not_of("0123456789", 1);
    const bool has_place = line.starts_with('[') && close > 1 && close != nowhere &&
                           line.substr(close).starts_with("] ");
    if (has_place && !line.starts_with("[1]") && !result.empty()) {
      result.pop_back();
      ++hidden;
    } else if (hidden > 0) {
      result.append(std::exchange(hidden, 0), hidden_line_end);
    }
    result.append(has_place ? line.substr(close + 1) : first_line(text)) += '\n';
  }
  return result;
}

/// The names and the numbers of a line such as "x = 0.1, u = 0.2"; nothing for any other.
std::optional<std::array<std::string, 2>> labelled_numbers(std::string_view line) {
  std::string spaced(line);
  std::ranges::replace_if(
      spaced, [](char c) { return is_one_of(c, "=,;"); }, ' ');
  const Cells cells = split_cells(spaced, ' ');
  const auto pairs = static_cast<std::size_t>(std::ranges::count(line, '='));
  if (pairs < 2 || cells.size() != 2 * pairs || count_numerals(cells) != pairs ||
      starts_comment(trim(line)))
    return std::nullopt;
  std::array<std::string, 2> both;
  for (std::size_t i = 0; i < cells.size(); ++i)
    both[i % 2].append(cells[i].substr(0, i % 2 == 0 ? cells[i].find_first_of("[(") : nowhere)) +=
        ' ';
  return count_numerals(split_cells(both[0], ' ')) == 0 ? std::optional(both) : std::nullopt;
}

/// Labels that two lines in a row have in common become a header. Nothing if there are plain rows.
std::optional<std::string> without_labels(std::string_view text) {
  std::string result;
  std::string names;
  while (!text.empty()) {
    const std::string_view line = first_line(text);
    text.remove_prefix(std::min(text.size(), line.size() + 1));
    if (starts_number(trim(line))) return std::nullopt;
    const auto here = labelled_numbers(line);
    const auto next = labelled_numbers(first_line(text));
    if (here && next && (*here)[0] == (*next)[0] && (*here)[0] != names)
      result.append(names = (*here)[0]) += row_break;
    result.append(here && (*here)[0] == names ? (*here)[1] : line) += '\n';
  }
  return result;
}

}  // namespace

std::string one_row_a_line(std::string text) {
  text = without_typography(std::move(text));
  if (text.find("\\\\") != nowhere && text.find('&') != nowhere) text = without_latex(text);
  if (text.find('"') != nowhere) text = without_quoted_breaks(text);
  if (text.find("[1] ") != nowhere && text.find("[0] ") == nowhere && text.find("> ") != nowhere)
    text = without_places(text);
  text = without_labels(text).value_or(text);
  return without_lists(text).value_or(text);
}

}  // namespace balfem::formats
