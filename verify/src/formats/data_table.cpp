// Reading a table: its layout, then its column names, and as step 3 the numbers of those columns.
#include "balfem/verify/formats/data_table.hpp"

#include <algorithm>

#include "balfem/verify/formats/files.hpp"
#include "balfem/verify/formats/text.hpp"
#include "column_names.hpp"
#include "column_roles.hpp"
#include "npy.hpp"

namespace balfem::formats {
namespace {

/// Reads the numbers of a file, which must all have one decimal mark.
class NumberReader {
 public:
  Numeral read(const Entry& entry, const std::string& column) {
    std::optional<Numeral> numeral = parse_numeral(entry.text);
    if (entry.text.empty()) refuse_line(entry.line, "the value of " + column + " is missing");
    if (!numeral) {
      refuse_line(
          entry.line,
          fmt::format("{} in the column {} is not a number{}", excerpt(entry.text), column,
                      entry.text.starts_with("**") ? "; it overflowed its Fortran format" : ""));
    }
    if (numeral->mark != 0 && mark_ == 0)
      std::tie(mark_, mark_line_) = std::pair(numeral->mark, entry.line);
    if (numeral->mark != 0 && numeral->mark != mark_) {
      refuse_line(entry.line, fmt::format("{} has '{}' where line {} has '{}' as the decimal mark; "
                                          "one of them may group thousands",
                                          excerpt(entry.text), numeral->mark, mark_line_, mark_));
    }
    numeral->exponent += entry.shift;
    return *std::move(numeral);
  }

  [[nodiscard]] char mark() const { return mark_; }

 private:
  char mark_ = 0;
  std::size_t mark_line_ = 0;
};

DataTable read_table(const std::string& text, const ColumnRequest& request) {
  DataTable table;
  const std::string rows = one_row_a_line(text);
  const Sheet sheet = sheet_of(rows, request, table.notes);
  const std::vector<ColumnSource> roles = roles_of(sheet, request);
  table.taken_as = describe_roles(sheet, roles, request);
  for (std::size_t i = 0; i < sheet.columns.size(); ++i) {
    if (!sheet.columns[i].heading.empty() &&
        std::ranges::count(roles, i, &ColumnSource::column) == 0)
      table.notes.push_back("The column " + excerpt(sheet.columns[i].heading) +
                            " is not compared.");
  }
  table.sources = roles;

  const std::size_t row_count = sheet.columns[0].entries.size();
  table.lines.reserve(row_count);
  for (const ColumnSource& role : roles) table.columns[role.name].reserve(row_count);
  NumberReader reader;
  for (std::size_t row = 0; row < row_count; ++row) {
    for (const ColumnSource& role : roles) {
      const Entry& entry = sheet.columns[role.column].entries[row];
      const Numeral& numeral = table.columns[role.name].emplace_back(reader.read(entry, role.name));
      if (role.name == request.key && !numeral.is_finite())
        refuse_line(entry.line, role.name + " is not finite");
    }
    table.lines.push_back(sheet.columns[roles.back().column].entries[row].line);
  }
  if (reader.mark() == ',') table.notes.emplace_back("Commas are read as decimal marks.");
  // Each decimal comma would have made two columns of one.
  if (sheet.separator == ',' && reader.mark() == 0 && !sheet.has_header && !request.hints.columns &&
      roles.size() >= 4 && std::ranges::all_of(table.columns.begin()->second, &Numeral::is_bare))
    refuse_line(sheet.line, "the commas could be separators or decimal commas; add a header" +
                                or_option(request, "--columns"));
  return table;
}

}  // namespace

std::string picks_text(const std::vector<ColumnSource>& sources) {
  std::vector<std::string> picks;
  picks.reserve(sources.size());
  for (const auto& [column, name, factor] : sources) {
    const std::string before = (factor - 1).is_zero()   ? ""
                               : (factor + 1).is_zero() ? "-"
                                                        : to_string(factor) + "*";
    picks.push_back(fmt::format("{}={}col{}", name, before, column + 1));
  }
  return join(picks, ",");
}

const Expression& DataTable::factor_of(const std::string& name) const {
  const auto source = std::ranges::find(sources, name, &ColumnSource::name);
  if (source == sources.end()) throw InputError("the table has no column " + name);
  return source->factor;
}

DataTable parse_table(const std::string& text, const std::string& name,
                      const ColumnRequest& request) {
  try {
    return read_table(text, request);
  } catch (const InputError& error) {
    const std::string& line = error.subject();
    error.rethrow_as(fmt::format("{}{}{}: {}", name, line.empty() ? "" : ":", line, error.what()),
                     "");
    throw;
  }
}

std::string read_table_text(const std::string& path, std::istream& standard_input) {
  const std::string bytes = read_bytes(path, standard_input);
  return at_place(input_name(path),
                  [&] { return is_npy(bytes) ? npy_as_text(bytes) : decode(bytes); });
}

}  // namespace balfem::formats
