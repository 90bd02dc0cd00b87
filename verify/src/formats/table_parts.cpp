#include "table_parts.hpp"

#include <algorithm>

#include "balfem/verify/formats/text.hpp"
#include "column_names.hpp"
#include "table_remarks.hpp"

namespace balfem::formats {
namespace {

constexpr std::size_t most_noted_lines = 8;

/// The power of ten that MATLAB prints above a matrix, as "1.0e+03 *".
std::optional<int> common_factor(const Line& line) {
  const std::string_view text = trim(line.text);
  const auto factor =
      text.ends_with('*') ? parse_numeral(trim(text.substr(0, text.size() - 1))) : std::nullopt;
  if (factor && factor->digits != "10")
    refuse_line(line.number, "a common factor must be a power of ten, as in 1.0e+03 *");
  return factor ? std::optional(factor->exponent + 1) : std::nullopt;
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
    const std::size_t width = usual_width(parts_.back().rows);
    for (const Line& line : blocks.below) {
      refuse_hidden_values(line, LinePlace::below_rows, width, request_);
      // pandas prints the name of a series below it.
      if (line.text.starts_with("Name:") && has_defaults())
        refuse_other_columns(line, width, request_);
      note_skipped(line);
    }
    if (skipped_ > most_noted_lines)
      notes_.push_back(fmt::format("{} more lines are skipped.", skipped_ - most_noted_lines));
    return std::move(parts_);
  }

 private:
  void add(Block& block, bool is_vector) {
    if (parts_.empty()) drop_count(block.rows);
    std::optional<Header> header =
        is_vector ? find_vector_name(block) : find_header(block, separator_, request_);
    // A list of x has one header at most.
    if (!parts_.empty() && !is_vector && request_.names.size() == 1 && usual_width(block.rows) == 1)
      header.reset();
    if (!header && parts_.empty()) drop_column_numbers(block.rows);
    if (header) shift_ = 0;
    read_text_above(block, header);
    for (Row& row : block.rows) row.shift = shift_;
    if (is_vector || !continues(header, block.rows.front()))
      return parts_.push_back({std::move(header), std::move(block.rows), is_vector});
    std::ranges::move(block.rows, std::back_inserter(parts_.back().rows));
  }

  [[nodiscard]] bool has_defaults() const {
    return !request_.hints.columns && (parts_.empty() || !parts_.back().header);
  }

  void read_text_above(const Block& block, const std::optional<Header>& header) {
    const LinePlace place = parts_.empty() ? LinePlace::above_rows : LinePlace::between_rows;
    const std::size_t width = usual_width(block.rows);
    for (const Line& line : block.above) {
      refuse_known_trap(line, place);
      if (trim(line.text).ends_with('=')) shift_ = 0;
      if (const std::optional<int> power = common_factor(line)) {
        shift_ = *power;
        notes_.push_back(fmt::format(
            "The numbers below line {} are multiplied by 1e{}, as it says.", line.number, shift_));
        continue;
      }
      if (header && line.number >= header->line && line.number <= header->last_line) continue;
      // Whatever stands above the first header is a title.
      if (!header || line.number > header->line || !parts_.empty())
        refuse_hidden_values(line, place, width, request_);
      if (!header && has_defaults()) refuse_other_columns(line, width, request_);
      note_skipped(line);
    }
  }

  void note_skipped(const Line& line) {
    if (!line.comment && ++skipped_ <= most_noted_lines)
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
    first.erase(std::remove(first.begin(), first.end(), ""), first.end());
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
