#include "table_header.hpp"

#include <algorithm>

#include "balfem/verify/formats/text.hpp"
#include "column_names.hpp"
#include "table_remarks.hpp"

namespace balfem::formats {
namespace {

using Headings = std::vector<std::string>;

Headings headings_of(std::string_view text, char separator) {
  Headings headings;
  for (const std::string_view cell : split_cells(text, separator)) {
    const bool is_unit = separator == ' ' && !headings.empty() && cell.find_first_of("([") == 0 &&
                         headings.back().find_first_of("([") != 0;
    if (is_unit) {
      headings.back().append(" ").append(cell);
    } else {
      headings.emplace_back(cell);
    }
  }
  return headings;
}

bool is_rule(const Line& line) {
  return line.text.find_first_not_of(" \t-=_*+|:,;") == std::string_view::npos;
}

/// V1, Var2, Column3 or [,4], which a program has made up.
bool is_made_up(const std::string& heading) {
  const std::string stem = lower(heading.substr(0, heading.find_first_of("0123456789")));
  return heading.empty() ||
         (stem.size() < heading.size() &&
          std::ranges::count(std::array{"v", "var", "x", "col", "column", "[,"}, stem) > 0);
}

class HeaderSearch {
 public:
  HeaderSearch(const Block& block, char separator, const ColumnRequest& request)
      : lines_(block.above),
        width_(usual_width(block.rows)),
        separator_(separator),
        request_(request) {}

  [[nodiscard]] std::optional<Header> run() const {
    std::optional<Header> found;
    bool is_comment = true;
    for (std::size_t i = 0; i < lines_.size(); ++i) {
      // A comment that follows a header only mentions the columns.
      if (lines_[i].comment && !is_comment) continue;
      if (std::optional<Header> header = naming_header(i)) {
        found = with_units(*std::move(header));
        is_comment = lines_[i].comment;
      }
    }
    if (!found) found = legend();
    if (!found) found = header_over_index();
    if (!found) found = other_header();
    return found;
  }

 private:
  [[nodiscard]] bool is_known(const std::string& heading) const {
    return !meaning_of(heading, request_).name.empty();
  }

  [[nodiscard]] bool names_enough(const Headings& headings) const {
    const auto is_key = [&](const std::string& heading) {
      return meaning_of(heading, request_).name == request_.key;
    };
    const auto known =
        std::ranges::count_if(headings, [&](const std::string& each) { return is_known(each); });
    return static_cast<std::size_t>(known) >= least_columns(request_) &&
           (request_.key.empty() || std::ranges::any_of(headings, is_key));
  }

  /// One heading may be missing above row names, and cells may be empty at the end of the rows.
  [[nodiscard]] bool fits(const Headings& headings) const {
    return headings.size() == width_ || headings.size() + 1 == width_ ||
           (separator_ != ' ' && headings.size() > width_);
  }

  /// The ways to cut a line into headings. It need not have the separator of its rows, and may
  /// start with a label such as "columns:" or Tecplot's "VARIABLES =".
  [[nodiscard]] std::vector<Headings> readings_of(std::string_view line) const {
    std::vector<Headings> readings;
    for (const std::string_view text : {trim(line.substr(line.find_first_of(":=") + 1)), line}) {
      for (const char separator : {separator_, ',', ';', '\t', ' '})
        readings.push_back(headings_of(text, separator));
      // Two blanks or more may part headings of several words.
      std::erase(
          readings.emplace_back(headings_of(replace_all(std::string(text), "  ", "\t"), '\t')), "");
    }
    std::stable_partition(readings.begin(), readings.end(),
                          [&](const Headings& each) { return each.size() == width_; });
    return readings;
  }

  [[nodiscard]] std::optional<Header> naming_header(std::size_t index) const {
    Header header{lines_[index].number, {}};
    std::string text(lines_[index].text);
    // Tecplot may give each further name a line of its own.
    while (lower(trim(text)).starts_with("variables") && ++index < lines_.size() &&
           trim(lines_[index].text).starts_with('"')) {
      text.append(" ").append(lines_[index].text);
      header.last_line = lines_[index].number;
    }
    std::vector<Headings> readings = readings_of(text);
    const auto all_known = [&](const Headings& headings) {
      return std::ranges::all_of(headings, [&](const std::string& each) { return is_known(each); });
    };
    // A sentence may end in the names, or number them.
    Headings words = words_of(text);
    if (!words.empty() && parse_numeral(words.back())) words.clear();
    std::erase_if(words, [](const std::string& word) { return parse_numeral(word).has_value(); });
    if (words.size() > width_) words.erase(words.begin(), words.end() - static_cast<long>(width_));
    if (words.size() == width_ && all_known(words)) readings.push_back(words);
    for (Headings& headings : readings) {
      const bool has_numbers = std::ranges::any_of(
          headings, [](const std::string& each) { return parse_numeral(each).has_value(); });
      if (has_numbers || !names_enough(headings) || !(fits(headings) || all_known(headings)))
        continue;
      header.headings = std::move(headings);
      return header;
    }
    return std::nullopt;
  }

  /// A line for each column, such as "column 1: x".
  [[nodiscard]] std::optional<Header> legend() const {
    Header header{0, {}};
    for (const Line& line : lines_) {
      const std::string number = std::to_string(header.headings.size() + 1);
      const std::size_t at = line.text.find_first_of("0123456789");
      const std::size_t name = line.text.find_first_not_of("0123456789:.)=- \t", at);
      if (name == std::string_view::npos || !line.text.substr(at).starts_with(number)) continue;
      if (header.headings.empty()) header.line = line.number;
      header.headings.emplace_back(trim(line.text.substr(name)));
      header.last_line = line.number;
    }
    return header.headings.size() == width_ && names_enough(header.headings) ? std::optional(header)
                                                                             : std::nullopt;
  }

  /// pandas prints the name of its index on a line below those of the columns.
  [[nodiscard]] std::optional<Header> header_over_index() const {
    if (lines_.size() < 2) return std::nullopt;
    const Line& first = lines_[lines_.size() - 2];
    Headings headings = headings_of(lines_.back().text, ' ');
    if (headings.size() != 1) return std::nullopt;
    std::ranges::move(headings_of(first.text, ' '), std::back_inserter(headings));
    if (headings.size() != width_ || !names_enough(headings)) return std::nullopt;
    return Header{first.number, std::move(headings), lines_.back().number};
  }

  /// The headings of a line of words that is as wide as the rows; none if it is not.
  [[nodiscard]] Headings as_wide_words(const Line& line) const {
    const std::string_view text = trim(line.text);
    Headings headings = headings_of(line.text, separator_);
    const bool is_prompt = text.ends_with('=') || text.ends_with(':') || text.starts_with('>');
    if (headings.size() != width_ || is_rule(line) || is_prompt ||
        count_numerals(split_cells(line.text, separator_)) > 0)
      headings.clear();
    return headings;
  }

  [[nodiscard]] Header with_units(Header header) const {
    const auto next = std::ranges::find_if(
        lines_, [&](const Line& line) { return line.number > header.last_line && !is_rule(line); });
    if (next == lines_.end()) return header;
    Cells units = split_cells(next->text, separator_);
    if (units.size() > header.headings.size() ||
        (separator_ == ' ' && units.size() < header.headings.size()) ||
        std::ranges::none_of(units, is_unit))
      return header;
    for (std::size_t i = 0; i < units.size(); ++i) {
      const bool has_brackets = units[i].find_first_of("([") == 0;
      if (!units[i].empty())
        header.headings[i] += fmt::format(fmt::runtime(has_brackets ? " {}" : " [{}]"), units[i]);
    }
    header.last_line = next->number;
    return header;
  }

  /// One whose names are not all known: the last line above the rows, or a comment with a name.
  [[nodiscard]] std::optional<Header> other_header() const {
    bool is_last = true;
    for (std::size_t i = lines_.size(); i-- > 0;) {
      const Line& line = lines_[i];
      Headings headings = as_wide_words(line);
      if (is_rule(line) || (!headings.empty() && std::ranges::all_of(headings, is_unit))) continue;
      const bool mentions = std::ranges::any_of(headings, [&](const std::string& each) {
        return is_mentioned(each, request_) || (width_ > 2 && names_an_error(each));
      });
      if (line.text.starts_with('>')) return std::nullopt;
      if (mentions || (is_last && !line.comment && !std::ranges::all_of(headings, is_made_up)))
        return with_units({line.number, std::move(headings)});
      is_last = is_last && line.comment;
    }
    return std::nullopt;
  }

  const std::vector<Line>& lines_;
  std::size_t width_;
  char separator_;
  const ColumnRequest& request_;
};

}  // namespace

std::optional<Header> find_header(const Block& block, char separator,
                                  const ColumnRequest& request) {
  return HeaderSearch(block, separator, request).run();
}

std::optional<Header> find_vector_name(const Block& block) {
  if (block.rows.size() > 1 && usual_width(block.rows) > 1) return std::nullopt;
  for (std::size_t i = block.above.size(); i-- > 0;) {
    const Line& line = block.above[i];
    const std::string_view text = trim(line.text);
    constexpr std::string_view octave_label = "name:";
    if (text.starts_with(octave_label))
      return Header{line.number, {std::string(trim(text.substr(octave_label.size())))}};
    if (text.starts_with("> ")) return Header{line.number, {std::string(trim(text.substr(1)))}};
    if (text.ends_with('=') || text.ends_with(':'))
      return Header{line.number, {std::string(trim(text.substr(0, text.size() - 1)))}};
  }
  return std::nullopt;
}

std::size_t usual_width(const std::vector<Row>& rows) {
  std::vector<std::size_t> widths;
  widths.reserve(rows.size());
  for (const Row& row : rows) widths.push_back(row.cells.size());
  const auto median = widths.begin() + std::ssize(widths) / 2;
  std::ranges::nth_element(widths, median);
  return *median;
}

}  // namespace balfem::formats
