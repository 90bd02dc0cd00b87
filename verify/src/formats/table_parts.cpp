#include "table_parts.hpp"

#include <algorithm>

#include "balfem/verify/formats/text.hpp"
#include "column_names.hpp"

namespace balfem::formats {
namespace {

constexpr std::size_t most_noted_lines = 8;

Numeral numeral_in(std::string_view cell) { return parse_numeral(cell).value_or(Numeral{}); }

/// Refuses the lines by which a program says that its rows are not what they seem.
void refuse_known_trap(const Line& line, bool between_rows) {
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
  if (between_rows && (text.starts_with("..") || text.starts_with("⋮")))
    refuse(" stands for rows that were not printed; save the table to a file");
}

/// The power of ten that MATLAB prints above a matrix, as "1.0e+03 *".
std::optional<int> common_factor(const Line& line) {
  const std::string_view text = trim(line.text);
  const auto factor =
      text.ends_with('*') ? parse_numeral(trim(text.substr(0, text.size() - 1))) : std::nullopt;
  if (factor && factor->digits != "10")
    refuse_line(line.number, "a common factor must be a power of ten, as in 1.0e+03 *");
  return factor ? std::optional(factor->exponent + 1) : std::nullopt;
}

/// True for the label of a figure, such as "max" or "time:", as against a damaged first cell.
bool is_label(std::string_view cell) {
  const std::string word = lower(cell);
  return word.find_first_of(":=") != std::string::npos ||
         std::ranges::any_of(std::array{"max", "min", "mean", "sum", "total", "av", "std", "rms",
                                        "norm", "err", "time", "elapsed", "cpu", "page"},
                             [&](const char* start) { return word.starts_with(start); });
}

class PartReader {
 public:
  PartReader(char separator, const ColumnRequest& request, std::vector<std::string>& notes)
      : separator_(separator), request_(request), notes_(notes) {}

  std::vector<Part> run(Blocks& blocks) {
    const bool has_vectors =
        blocks.blocks.size() > 1 && std::ranges::all_of(blocks.blocks, [](const Block& block) {
          return find_vector_name(block).has_value();
        });
    for (Block& block : blocks.blocks) add(block, has_vectors);
    for (const Line& line : blocks.below) skip(line, usual_width(parts_.back().rows), true);
    if (skipped_ > most_noted_lines)
      notes_.push_back(fmt::format("{} more lines are skipped.", skipped_ - most_noted_lines));
    return std::move(parts_);
  }

 private:
  void add(Block& block, bool is_vector) {
    if (parts_.empty()) drop_count(block.rows);
    std::optional<Header> header =
        is_vector ? find_vector_name(block) : find_header(block, separator_, request_);
    if (!header && parts_.empty()) drop_column_numbers(block.rows);
    const bool has_defaults =
        !header && !request_.hints.columns && (parts_.empty() || !parts_.back().header);
    for (const Line& line : has_defaults ? block.above : std::vector<Line>())
      check_title(line, usual_width(block.rows), request_);
    if (header) shift_ = 0;
    read_text_above(block, header);
    for (Row& row : block.rows) row.shift = shift_;
    if (is_vector || !continues(header, block.rows.front()))
      return parts_.push_back({std::move(header), std::move(block.rows), is_vector});
    std::ranges::move(block.rows, std::back_inserter(parts_.back().rows));
  }

  void read_text_above(const Block& block, const std::optional<Header>& header) {
    for (const Line& line : block.above) {
      refuse_known_trap(line, !parts_.empty());
      if (trim(line.text).ends_with('=')) shift_ = 0;
      if (const std::optional<int> power = common_factor(line)) {
        shift_ = *power;
        notes_.push_back(fmt::format(
            "The numbers below line {} are multiplied by 1e{}, as it says.", line.number, shift_));
      } else if (!header || line.number > header->last_line ||
                 (line.number < header->line && !parts_.empty())) {
        skip(line, usual_width(block.rows), !parts_.empty());
      } else if (line.number < header->line) {
        skip(line, 0, false);
      }
    }
  }

  /// @param width of the rows of which the line could be a damaged one
  void skip(const Line& line, std::size_t width, bool below_rows) {
    if (line.comment) return;
    const Cells cells = split_cells(line.text, separator_);
    const bool like_a_row =
        cells.size() == width && count_numerals(cells) + 1 == width && width > 1;
    if (like_a_row && !(below_rows && is_label(cells[0])) &&
        cells[0].find_first_of(":=") == std::string_view::npos) {
      refuse_line(
          line.number,
          excerpt(line.text) + " is neither a title nor a whole row of numbers" +
              (below_rows ? ""
                          : "; make it a comment" +
                                or_option(request_, fmt::format("--skip {}", line.number))));
    }
    // Among single numbers, any single word could be a damaged one.
    if (width == 1 && cells.size() == 1 && below_rows &&
        std::isalpha(static_cast<unsigned char>(cells[0].back())) != 0)
      refuse_line(line.number, excerpt(line.text) + " is not a number");
    if (++skipped_ <= most_noted_lines)
      notes_.push_back(
          fmt::format("Line {}, {}, is skipped.", line.number, excerpt(trim(line.text))));
  }

  /// A first line may give the number of rows, and that of the columns.
  void drop_count(std::vector<Row>& rows) {
    if (rows.size() < 3) return;
    const Cells& first = rows[0].cells;
    const std::size_t width = rows[1].cells.size();
    if (first[0] != std::to_string(rows.size() - 1) || first.size() > 2 ||
        (first.size() == 2 && first[1] != std::to_string(width)) ||
        (first.size() == width &&
         !(request_.largest_key && numeral_in(first[0]).value() > *request_.largest_key)))
      return;
    notes_.push_back(fmt::format("Line {} counts the rows.", rows[0].line));
    rows.erase(rows.begin());
  }

  /// pandas heads columns without names with 0, 1, 2, ..., which could also be a row.
  void drop_column_numbers(std::vector<Row>& rows) {
    Cells first = rows[0].cells;
    std::erase(first, "");
    for (std::size_t i = 0; i < first.size(); ++i) {
      if (first[i] != std::to_string(i)) return;
    }
    if (rows.size() < 2 || request_.hints.skip) return;
    const Numeral next = numeral_in(rows[1].cells[0]);
    const bool repeats_zero =
        next.is_finite() && next.significant_digits() == 0 && (first.size() > 1 || !next.is_bare());
    if (repeats_zero || first.size() + 1 == rows[1].cells.size()) {
      notes_.push_back(fmt::format("Line {} numbers the columns.", rows[0].line));
      rows.erase(rows.begin());
      return;
    }
    const bool writes_bare = std::any_of(rows.begin() + 1, rows.end(), [](const Row& row) {
      return std::ranges::any_of(row.cells,
                                 [](std::string_view cell) { return numeral_in(cell).is_bare(); });
    });
    if (writes_bare || separator_ == ' ' || first.size() == 1) return;
    refuse_line(
        rows[0].line,
        fmt::format(
            "{} could be a row or the numbers of the columns; write a header{}",
            excerpt(rows[0].text),
            or_option(request_, fmt::format("--skip {} to leave it out or --skip 0 to keep it",
                                            rows[0].line))));
  }

  /// True for the next page or element of the same table. A block whose x starts again is another.
  [[nodiscard]] bool continues(const std::optional<Header>& header, const Row& row) const {
    if (parts_.empty()) return false;
    const Part& last = parts_.back();
    // A row of units need not be repeated.
    const auto repeats = [](const std::string& first, const std::string& again) {
      return first == again || first.starts_with(again + " [");
    };
    if (header &&
        !(last.header && std::ranges::equal(last.header->headings, header->headings, repeats)))
      return false;
    const Ball start = numeral_in(last.rows.front().cells[0]).value();
    const bool starts_again = start.is_finite() &&
                              start.overlaps(numeral_in(row.cells[0]).value()) &&
                              !start.overlaps(numeral_in(last.rows.back().cells[0]).value());
    return !starts_again || request_.key != "x";
  }

  char separator_;
  const ColumnRequest& request_;
  std::vector<std::string>& notes_;
  std::vector<Part> parts_;
  int shift_ = 0;
  std::size_t skipped_ = 0;
};

}  // namespace

std::vector<Part> parts_of(Blocks blocks, const ColumnRequest& request,
                           std::vector<std::string>& notes) {
  return PartReader(blocks.separator, request, notes).run(blocks);
}

}  // namespace balfem::formats
