#include "table_remarks.hpp"

#include <algorithm>

#include "balfem/verify/formats/text.hpp"
#include "column_names.hpp"

namespace balfem::formats {
namespace {

bool starts_with_any(const std::string& word, std::initializer_list<std::string_view> starts) {
  return std::ranges::any_of(starts,
                             [text = lower(word)](auto start) { return text.starts_with(start); });
}

bool is_number(const std::string& word) { return parse_numeral(word).has_value(); }

/// True for a line such as "max 0.25", "Page 2" or "11 rows".
bool is_summary(const std::vector<std::string>& words) {
  if (is_number(words[0]))
    return words.size() > 1 && (starts_with_any(words[1], {"row", "point", "sec"}) ||
                                words[1] == "s" || words[1] == "ms");
  return starts_with_any(
      words[0], {"max", "min", "mean", "sum", "total", "av", "std", "rms", "norm", "err", "l2",
                 "time", "elapsed", "cpu", "page", "length"});
}

bool ends_in_row(const std::vector<std::string>& words, std::size_t width) {
  return width > 1 && words.size() > width &&
         std::all_of(words.end() - static_cast<long>(width), words.end(), is_number);
}

}  // namespace

void refuse_known_trap(const Line& line, LinePlace place) {
  const std::string text = lower(trim(line.text));
  const auto has = [&](const char* word) { return text.find(word) != std::string::npos; };
  const auto refuse = [&](const char* cause) {
    refuse_line(line.number, excerpt(trim(line.text)) + cause);
  };
  if (text.starts_with("columns ") && (has(" through ") || text.ends_with(':')) &&
      text.find_first_of("0123456789") == 8)
    refuse(" starts a slice of a wide matrix; print its transpose, or save it to a file");
  if ((text.starts_with("zone") || text.starts_with("datapacking")) && has("block"))
    refuse(" lists the variables one after another; write the file with point packing");
  if (text.starts_with("type:") && has("range"))
    refuse(" holds only the ends and the step of x; save x(:) in its place");
  if (place == LinePlace::between_rows && (text.starts_with("..") || text.starts_with("⋮")))
    refuse(" stands for rows that were not printed; save the table to a file");
}

void refuse_hidden_values(const Line& line, LinePlace place, std::size_t width,
                          const ColumnRequest& request) {
  const std::vector<std::string> words = words_of(line.text);
  if (line.comment || words.empty() || is_summary(words)) return;
  const auto numbers = static_cast<std::size_t>(std::ranges::count_if(words, is_number));
  const bool assigns = line.text.find_first_of("=:") != std::string_view::npos;
  const bool has_digit = line.text.find_first_of("0123456789") != std::string_view::npos;
  const auto all_start_with = [&](std::string_view characters) {
    return std::ranges::all_of(
        words, [&](const std::string& word) { return word.find_first_of(characters) == 0; });
  };
  const bool overflowed = words.size() == width && all_start_with("*");
  const bool is_complex = words.size() > 1 && all_start_with("0123456789-") &&
                          line.text.find_first_of("ij") != std::string_view::npos;
  const bool starts_as_row =
      place != LinePlace::above_rows && (is_number(words[0]) || overflowed || is_complex);
  const bool is_damaged_row =
      !assigns && width > 1 && words.size() == width && numbers + 1 == width;
  const bool gives_column = assigns && has_digit &&
                            meaning_of(words[0], request).fit == Fit::plain &&
                            (request.spelling == nullptr || place != LinePlace::above_rows);
  // Among single numbers, any word could be a damaged one.
  const bool breaks_list = width == 1 && words.size() == 1 && place != LinePlace::above_rows &&
                           std::isalnum(static_cast<unsigned char>(line.text.back())) != 0;
  if (!starts_as_row && !is_damaged_row && !gives_column && !breaks_list &&
      !ends_in_row(words, width))
    return;
  refuse_line(
      line.number,
      fmt::format(
          "{} is neither a title nor a whole row of numbers; mend it, or make it a comment{}",
          excerpt(line.text),
          place == LinePlace::above_rows ? or_option(request, fmt::format("--skip {}", line.number))
                                         : ""));
}

void refuse_other_columns(const Line& line, std::size_t width, const ColumnRequest& request) {
  const std::vector<std::string> words = words_of(line.text);
  std::vector<std::string> mentioned;
  for (const std::string& word : words) {
    const Meaning meaning = meaning_of(word, request);
    if (meaning.fit == Fit::plain && !is_remark(word) &&
        std::ranges::count(mentioned, meaning.name) == 0)
      mentioned.push_back(meaning.name);
  }
  const std::vector<std::string> defaults(
      request.names.begin(),
      request.names.begin() + static_cast<long>(std::min(width, request.names.size())));
  const bool is_list = mentioned.size() > 1 && std::ranges::count(mentioned, request.key) > 0;
  const bool names_others =
      is_list ? mentioned != defaults || ends_in_row(words, width)
              : !mentioned.empty() &&
                    std::ranges::find_first_of(mentioned, defaults) == mentioned.end();
  if (!names_others) return;
  refuse_line(line.number,
              fmt::format("{} speaks of {}, but is no header for {} columns; write one{}",
                          excerpt(line.text), join(mentioned, ", "), width,
                          or_option(request, "--columns")));
}

std::vector<std::string> words_of(std::string_view sentence) {
  std::string spaced(sentence);
  // A comma between digits may be a decimal mark, but only counts as one beside another separator.
  const bool has_decimal_commas = spaced.find_first_of(";\t") != std::string::npos;
  std::ranges::replace_if(
      spaced,
      [&](char c) {
        return std::string_view(";:=|&").find(c) != std::string_view::npos ||
               (c == ',' && !has_decimal_commas);
      },
      ' ');
  if (spaced.ends_with('.')) spaced.pop_back();
  const Cells cells = split_cells(spaced, ' ');
  std::vector<std::string> words(cells.begin(), cells.end());
  std::erase_if(words, [](const std::string& word) {
    return word == "and" || (word.find_first_of("([") == 0 && is_unit(word));
  });
  return words;
}

}  // namespace balfem::formats
