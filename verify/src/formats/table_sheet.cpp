#include "table_sheet.hpp"

#include <algorithm>

#include "balfem/verify/formats/text.hpp"
#include "column_names.hpp"

namespace balfem::formats {
namespace {

/// The numbers of some cells; not finite for other text.
template <class Range, class TextOf>
std::vector<Ball> values_of(const Range& range, const TextOf& text_of) {
  std::vector<Ball> values;
  values.reserve(range.size());
  for (const auto& each : range) values.push_back(numeral_in(std::invoke(text_of, each)).value());
  return values;
}

std::string_view first_cell(const Row& row) { return row.cells[0]; }

bool is_monotone(const std::vector<Ball>& values) {
  const auto never = [&](const auto& breaks) {
    return std::ranges::adjacent_find(values, breaks) == values.end();
  };
  return never([](const Ball& a, const Ball& b) { return !(a < b); }) ||
         never([](const Ball& a, const Ball& b) { return !(a > b); });
}

bool starts_with_words(const std::vector<Row>& rows) {
  return std::ranges::none_of(
      rows, [](const Row& row) { return parse_numeral(row.cells[0]).has_value(); });
}

bool starts_with_counts(const std::vector<Row>& rows) {
  return std::ranges::all_of(rows,
                             [](const Row& row) { return numeral_in(row.cells[0]).is_bare(); }) &&
         is_monotone(values_of(rows, first_cell));
}

bool is_rate(const std::string& heading) {
  return std::ranges::count(std::array{"rate", "order", "eoc", "ratio"}, lower(heading)) > 0;
}

/// The rows as one column, if they are a list that only runs over several lines.
std::optional<SheetColumn> wrapped_list(const std::vector<Row>& rows) {
  SheetColumn list;
  for (const Row& row : rows) {
    for (const std::string_view cell : row.cells) {
      if (cell != "...") list.entries.push_back({cell, row.line, row.shift});
    }
  }
  return is_monotone(values_of(list.entries, &Entry::text)) ? std::optional(list) : std::nullopt;
}

class SheetBuilder {
 public:
  SheetBuilder(char separator, const ColumnRequest& request, std::vector<std::string>& notes)
      : separator_(separator), request_(request), notes_(notes) {}

  Sheet run(std::vector<Part> parts) {
    if (const std::optional<std::size_t> block = request_.hints.block) {
      if (*block < 1 || *block > parts.size())
        throw InputError(
            fmt::format("--block {} is asked for, but the file has {}", *block, parts.size()));
      return sheet_from(parts[*block - 1]);
    }
    if (parts[0].is_vector) drop_scalars(parts);
    Sheet all = sheet_from(parts[0]);
    for (std::size_t i = 1; i < parts.size(); ++i) {
      if (parts[i].is_vector) require_same_length(all, parts[i]);
      join_sheets(all, sheet_from(parts[i]), i + 1);
    }
    return all;
  }

 private:
  void drop_scalars(std::vector<Part>& vectors) {
    const auto is_scalar = [](const Part& part) {
      return part.rows.size() == 1 && part.rows[0].cells.size() == 1;
    };
    if (std::ranges::all_of(vectors, is_scalar)) return;
    for (const Part& part : vectors) {
      if (is_scalar(part))
        notes_.push_back(
            fmt::format("The single number on line {} is skipped.", part.rows[0].line));
    }
    std::erase_if(vectors, is_scalar);
  }

  static void require_same_length(const Sheet& all, const Part& vector) {
    const std::size_t length = std::max(vector.rows.size(), vector.rows[0].cells.size());
    if (length == all.columns[0].entries.size()) return;
    refuse_line(vector.line(),
                fmt::format("this vector has {} numbers, but {} has {}", length,
                            excerpt(all.columns[0].heading), all.columns[0].entries.size()));
  }

  Sheet sheet_from(const Part& part) {
    const std::size_t width = usual_width(part.rows);
    if (request_.names.size() == 1 && width > 1 && !part.header) {
      if (auto list = wrapped_list(part.rows))
        return {{*std::move(list)}, part.line(), false, separator_};
    }
    const bool is_list = part.rows.size() == 1 && width > 1 && least_columns(request_) == 1 &&
                         (!part.header || part.header->headings.size() == 1);
    if (is_list || (part.is_vector && width > 1) ||
        (!part.header && has_fields_as_rows(part.rows, width)))
      return transposed(part);
    Sheet sheet{{}, part.line(), part.header.has_value(), separator_};
    if (part.header) {
      // Decimal commas between commas would also leave the header short.
      const bool may_be_commas =
          separator_ == ',' && part.rows.back().text.find('.') == std::string_view::npos &&
          part.rows[part.rows.size() / 2].text.find('.') == std::string_view::npos;
      const bool has_row_names =
          part.header->headings.size() + 1 == width &&
          (starts_with_words(part.rows) || (starts_with_counts(part.rows) && !may_be_commas));
      if (has_row_names) sheet.columns.push_back({"", {}, true});
      for (const std::string& heading : part.header->headings)
        sheet.columns.push_back({heading, {}, heading.empty()});
    } else {
      sheet.columns.resize(width);
      sheet.columns[0].is_index =
          width > 1 && (starts_with_words(part.rows) || counts_rows(part.rows));
    }
    for (SheetColumn& column : sheet.columns) column.entries.reserve(part.rows.size());
    for (const Row& row : part.rows) {
      // The first row of a convergence table has no rate.
      const bool lacks_rate =
          row.cells.size() + 1 == sheet.columns.size() && is_rate(sheet.columns.back().heading);
      if (!lacks_rate)
        require_width(row, sheet.columns.size(),
                      part.header ? "the header has" : "the other rows have");
      for (std::size_t i = 0; i < sheet.columns.size(); ++i)
        sheet.columns[i].entries.push_back(
            {i < row.cells.size() ? row.cells[i] : "", row.line, row.shift});
    }
    return sheet;
  }

  void require_width(const Row& row, std::size_t width, const char* source) const {
    // Empty cells at the end are harmless, if separators keep the others in place.
    const bool has_empty_end =
        separator_ != ' ' && row.cells.size() < width &&
        static_cast<std::size_t>(std::ranges::count(row.text, separator_)) + 1 >= width;
    if (row.cells.size() == width || has_empty_end) return;
    refuse_line(row.line,
                fmt::format("{} has {} field{}, but {} {}", excerpt(trim(row.text)),
                            row.cells.size(), row.cells.size() == 1 ? "" : "s", source, width));
  }

  /// True if the first column runs 0, 1, 2, ... or 1, 2, 3, ..., and further than x can, or beside
  /// a column that is more like x.
  [[nodiscard]] bool counts_rows(const std::vector<Row>& rows) const {
    const std::size_t first = rows[0].cells[0] == "0" ? 0 : 1;
    for (std::size_t i = 0; i < rows.size(); ++i) {
      if (rows[i].cells[0] != std::to_string(first + i)) return false;
    }
    if (!request_.largest_key) return false;
    if (Ball(static_cast<long>(first + rows.size() - 1)) > *request_.largest_key) return true;
    const std::vector<Ball> second =
        values_of(rows, [](const Row& row) { return row.cells.size() > 1 ? row.cells[1] : ""; });
    return rows.size() > 2 && rows[0].cells.size() > least_columns(request_) &&
           is_monotone(second) &&
           (second.back().overlaps(*request_.largest_key) ||
            (first == 1 && second.front().is_zero()));
  }

  [[nodiscard]] bool has_fields_as_rows(const std::vector<Row>& rows, std::size_t width) const {
    if (starts_with_words(rows))
      return std::ranges::any_of(
          rows, [&](const Row& row) { return is_mentioned(row.cells[0], request_); });
    if (rows.size() >= width || rows.size() < 2) return false;
    if (const auto& given = request_.hints.columns) return given->size() == rows.size();
    if (rows.size() > request_.by_default || request_.spelling != nullptr ||
        (!request_.key.empty() && !is_monotone(values_of(rows[0].cells, std::identity()))))
      return false;
    if (width > request_.by_default) return true;
    if (request_.key.empty() || is_monotone(values_of(rows, first_cell))) return false;
    refuse_line(rows[0].line,
                "the fields could be the columns or, transposed, the rows; give --columns, with a "
                "name for each");
  }

  Sheet transposed(const Part& part) {
    const bool has_labels = starts_with_words(part.rows);
    Sheet sheet{{}, part.line(), has_labels || part.header.has_value(), separator_};
    for (const Row& row : part.rows) {
      require_width(row, part.rows[0].cells.size(), "the first row has");
      SheetColumn& column = sheet.columns.emplace_back();
      column.heading = has_labels ? row.cells[0] : part.header ? part.header->headings[0] : "";
      for (std::size_t i = has_labels ? 1 : 0; i < part.rows[0].cells.size(); ++i)
        column.entries.push_back({i < row.cells.size() ? row.cells[i] : "", row.line, row.shift});
    }
    if (part.rows.size() > 1)
      notes_.emplace_back("The fields stand as rows, so the table is read transposed.");
    return sheet;
  }

  /// Puts more rows below those of the same names, and other columns beside those of the same x.
  void join_sheets(Sheet& all, Sheet more, std::size_t number) {
    const auto refuse = [&](const std::string& cause) {
      refuse_line(more.line,
                  fmt::format("a further block {}; give each a file of its own{}", cause,
                              or_option(request_, fmt::format("--block 1 to --block {}", number))));
    };
    if (!all.has_header || !more.has_header)
      refuse(
          "starts here, and without a header for each it could hold another field or another run");
    if (all.headings() == more.headings()) {
      notes_.push_back(fmt::format(
          "The block from line {} on starts again, and is taken as more rows.", more.line));
      for (std::size_t i = 0; i < all.columns.size(); ++i)
        std::ranges::move(more.columns[i].entries, std::back_inserter(all.columns[i].entries));
      return;
    }
    const std::string other = "has the header " + excerpt(join(more.headings(), " "));
    if (more.columns[0].entries.size() != all.columns[0].entries.size())
      refuse(other + " and another length");
    for (SheetColumn& column : more.columns) {
      const auto same = std::ranges::find(all.columns, column.heading, &SheetColumn::heading);
      if (same == all.columns.end()) {
        all.columns.push_back(std::move(column));
      } else if (!std::ranges::equal(same->entries, column.entries, {}, &Entry::text,
                                     &Entry::text)) {
        refuse(other + " and other values of " + excerpt(column.heading));
      }
    }
  }

  char separator_;
  const ColumnRequest& request_;
  std::vector<std::string>& notes_;
};

}  // namespace

std::vector<std::string> Sheet::headings() const {
  std::vector<std::string> result;
  std::ranges::transform(columns, std::back_inserter(result), &SheetColumn::heading);
  return result;
}

Sheet sheet_of(std::string_view text, const ColumnRequest& request,
               std::vector<std::string>& notes) {
  std::vector<Line> lines = content_lines(text);
  const std::size_t skip = request.hints.skip.value_or(0);
  if (!lines.empty() && lines.back().number <= skip) throw InputError("--skip leaves no line");
  std::erase_if(lines, [&](const Line& line) { return line.number <= skip; });
  Blocks blocks = blocks_of(std::exchange(lines, {}), least_columns(request));
  const char separator = blocks.separator;
  return SheetBuilder(separator, request, notes).run(parts_of(std::move(blocks), request, notes));
}

}  // namespace balfem::formats
