#include "balfem/verify/formats/data_table.hpp"

#include <algorithm>

#include "balfem/verify/formats/text.hpp"
#include "dialect.hpp"

namespace balfem::formats {
namespace {

using FieldList = std::vector<std::string_view>;

/// The usual name of a column: "U_h(x)" is u, "du/dx [1/m]" is du.
std::string field_name(std::string_view written) {
  std::string name = lower(written.substr(0, written.find_first_of("([")));
  for (const auto& [from, to] :
       std::array<std::pair<const char*, const char*>, 6>{{{"\xE2\x80\xB2", "'"},
                                                           {"\xE2\x80\x99", "'"},
                                                           {"\xE2\x80\xB3", "''"},
                                                           {"\"", "''"},
                                                           {"\xC2\xB2", "2"},
                                                           {"_h", ""}}}) {
    name = replace_all(std::move(name), from, to);
  }
  std::erase_if(name, [](char c) { return c == ' ' || c == '_' || c == '^' || c == '/'; });
  static const std::map<std::string, std::string, std::less<>> aliases = {
      {"uh", "u"},         {"u'", "du"},     {"uh'", "du"},   {"duh", "du"},     {"dudx", "du"},
      {"ux", "du"},        {"uprime", "du"}, {"vh", "v"},     {"v'", "dv"},      {"vh'", "dv"},
      {"dvh", "dv"},       {"dvdx", "dv"},   {"vx", "dv"},    {"vprime", "dv"},  {"u''", "d2u"},
      {"uh''", "d2u"},     {"ddu", "d2u"},   {"uxx", "d2u"},  {"d2udx2", "d2u"}, {"u2", "d2u"},
      {"deflection", "w"}, {"w'", "slope"},  {"dw", "slope"}, {"dwdx", "slope"}};
  const auto alias = aliases.find(name);
  return alias == aliases.end() ? name : alias->second;
}

/// Typographic minus signs and blanks as their plain forms.
std::string plain(std::string text) {
  for (const char* minus : {"\xE2\x88\x92", "\xE2\x80\x93"})
    text = replace_all(std::move(text), minus, "-");
  for (const char* blank : {"\xC2\xA0", "\xE2\x80\xAF", "\xE2\x80\x89"})
    text = replace_all(std::move(text), blank, " ");
  return replace_all(std::move(text), "\xE2\x80\x8B", "");
}

class TableReader {
 public:
  TableReader(const std::string& text, const std::string& name, const ColumnRequest& request)
      : text_(plain(text)),
        name_(name),
        request_(request),
        least_(std::min<std::size_t>(request.names.size(), 2)),
        lines_(content_lines(text_)),
        separator_(find_separator(lines_, least_)) {}

  DataTable read() {
    const std::size_t first = read_preamble();
    if (least_ == 1 && !header_ && first + 1 == lines_.size())
      return read_single_row(lines_[first]);
    name_columns(lines_[first]);
    for (std::size_t i = first; i < lines_.size(); ++i) {
      if (!lines_[i].comment && (!header_ || trim(lines_[i].text) != trim(header_->text)))
        read_row(lines_[i]);
    }
    if (separator_ == ',' && !mark_ && !header_ && !request_.given && roles_.size() >= 4) {
      fail(lines_[first],
           "the commas could be separators or decimal commas; add a header" + or_columns());
    }
    if (mark_ && mark_->first == ',')
      table_.notes.emplace_back("Commas are read as decimal marks.");
    return std::move(table_);
  }

 private:
  [[noreturn]] void fail(const Line& line, const std::string& cause) const {
    throw InputError(fmt::format("{}:{}: {}", name_, line.number, cause));
  }

  /// Only the tables of fields can have their columns named from outside.
  [[nodiscard]] std::string or_columns() const {
    return request_.spelling == nullptr ? ", or give --columns" : "";
  }

  [[nodiscard]] std::string canonical(std::string_view written) const {
    return request_.spelling != nullptr ? request_.spelling(written) : field_name(written);
  }

  [[nodiscard]] bool is_known(std::string_view written) const {
    return std::ranges::count(request_.names, canonical(written)) > 0;
  }

  /// The line's fields if they name the key and a value. A header need not have the separator of
  /// its rows.
  [[nodiscard]] std::optional<FieldList> as_header(const Line& line) const {
    for (const char separator : {separator_, ',', ';', '\t', ' '}) {
      FieldList fields = split_fields(line.text, separator);
      if (separator == ' ')
        std::erase_if(fields, [](std::string_view field) {
          return field.starts_with('(') || field.starts_with('[');
        });
      const auto known =
          std::ranges::count_if(fields, [&](std::string_view field) { return is_known(field); });
      const bool has_key = std::ranges::any_of(
          fields, [&](std::string_view field) { return canonical(field) == request_.key; });
      if (has_key && static_cast<std::size_t>(known) >= least_ && count_numerals(fields) == 0)
        return fields;
    }
    return std::nullopt;
  }

  [[nodiscard]] bool is_row(const Line& line) const {
    const FieldList fields = split_fields(line.text, separator_);
    const std::size_t numerals = count_numerals(fields);
    return !line.comment && numerals >= least_ && (header_ || 2 * numerals > fields.size());
  }

  /// MATLAB prints a common factor as "1.0e+03 *" above a matrix.
  bool read_factor(const Line& line) {
    const std::string_view text = trim(line.text);
    const auto factor =
        text.ends_with('*') ? parse_numeral(trim(text.substr(0, text.size() - 1))) : std::nullopt;
    if (!factor) return false;
    if (factor->digits != "10")
      fail(line, "a common factor must be a power of ten, as in 1.0e+03 *");
    shift_ = factor->exponent + 1;
    table_.notes.push_back(
        fmt::format("Every number is multiplied by 1e{}, as line {} says.", shift_, line.number));
    return true;
  }

  /// Finds the header and the first row; returns the index of that.
  std::size_t read_preamble() {
    std::size_t first = 0;
    std::vector<Line> skipped;
    for (; first < lines_.size() && !is_row(lines_[first]); ++first) {
      const Line& line = lines_[first];
      if (read_factor(line)) continue;
      // A comment that follows a header only mentions the columns.
      if (const auto fields = as_header(line);
          fields && !(line.comment && header_ && !header_->comment)) {
        header_ = line;
        header_fields_ = *fields;
        skipped.clear();
      } else {
        skipped.push_back(line);
      }
    }
    if (first == lines_.size()) {
      if (lines_.empty()) throw InputError(name_ + ": the file is empty");
      fail(lines_.back(), fmt::format("no row of at least {} number{} was found; this line is {}",
                                      least_, least_ == 1 ? "" : "s", excerpt(lines_.back().text)));
    }
    for (const Line& line : skipped) check_skipped(line, lines_[first], &line == &skipped.back());
    return first;
  }

  /// A line above the rows is a title, unless it could be a damaged row or a header with other
  /// names.
  void check_skipped(const Line& line, const Line& first_row, bool last) {
    const FieldList fields = split_fields(line.text, separator_);
    const bool as_wide = fields.size() == split_fields(first_row.text, separator_).size();
    const std::size_t numerals = count_numerals(fields);
    const bool starts_as_row =
        !fields.empty() && parse_numeral(fields[0]) && (separator_ != ' ' || fields.size() == 1);
    if (!line.comment && numerals > 0 &&
        (as_wide || starts_as_row || (header_ && !header_->comment))) {
      fail(line, excerpt(line.text) + " is neither a title nor a whole row of numbers");
    }
    const bool mentions =
        std::ranges::any_of(fields, [&](std::string_view field) { return is_known(field); });
    if (!header_ && !request_.given && least_ > 1 && as_wide && numerals == 0 &&
        (mentions || (last && !line.comment))) {
      std::vector<std::string> others = request_.names;
      std::erase(others, request_.key);
      fail(line, fmt::format("the header {} does not name {} and one of {}; rename the columns{}",
                             excerpt(line.text), request_.key, join(others, ", "), or_columns()));
    }
    if (!line.comment)
      table_.notes.push_back(
          fmt::format("Line {}, {}, is skipped.", line.number, excerpt(trim(line.text))));
  }

  void name_columns(const Line& first_row) {
    const std::size_t width = split_fields(first_row.text, separator_).size();
    if (request_.given) {
      for (const std::string& name : *request_.given) {
        const bool skip = name == "-" || name == "_" || lower(name) == "skip";
        roles_.push_back(skip ? "" : request_.names[at_place("--columns", [&] {
          return choose(canonical(name), request_.names, "column");
        })]);
      }
    } else if (header_) {
      for (const std::string_view field : header_fields_) {
        roles_.push_back(is_known(field) ? canonical(field) : "");
        if (!is_known(field) && !field.empty())
          table_.notes.push_back("The column " + excerpt(field) + " is not compared.");
      }
    } else {
      if (width > request_.by_default)
        fail(first_row, fmt::format("there are {} columns and no header that names them{}", width,
                                    least_ > 1 ? "; add one" + or_columns() : ""));
      roles_.assign(request_.names.begin(), request_.names.begin() + static_cast<long>(width));
      table_.notes.push_back("There is no header: the columns are taken as " + join(roles_, ", ") +
                             ".");
    }
    for (const std::string& role : roles_) {
      if (!role.empty() && !table_.columns.try_emplace(role).second)
        fail(header_.value_or(first_row), "two columns are named " + role);
    }
    if (!table_.columns.contains(request_.key) || table_.columns.size() < least_)
      throw InputError("--columns: name x and at least one other column");
  }

  Numeral read_field(const Line& line, std::string_view field, const std::string& role) {
    std::optional<Numeral> numeral = parse_numeral(field);
    if (!numeral) {
      const bool stars = field.starts_with("**");
      fail(line, field.empty()
                     ? "the value of " + role + " is missing"
                     : fmt::format("{} in the column {} is not a number{}", excerpt(field), role,
                                   stars ? "; it overflowed its Fortran format" : ""));
    }
    if (numeral->mark != 0 && !mark_) mark_ = {numeral->mark, line.number};
    if (numeral->mark != 0 && numeral->mark != mark_->first) {
      fail(line, fmt::format("{} has '{}' where line {} has '{}' as the decimal mark; one of them "
                             "may group thousands",
                             excerpt(field), numeral->mark, mark_->second, mark_->first));
    }
    numeral->exponent += shift_;
    return *std::move(numeral);
  }

  /// A list of x alone may be saved as a row.
  DataTable read_single_row(const Line& line) {
    for (const std::string_view field : split_fields(line.text, separator_)) {
      table_.columns["x"].push_back(read_field(line, field, "x"));
      if (!table_.columns["x"].back().is_finite()) fail(line, "x is not finite");
      table_.lines.push_back(line.number);
    }
    return std::move(table_);
  }

  void read_row(const Line& line) {
    FieldList fields = split_fields(line.text, separator_);
    // Empty cells at the end are harmless in columns that are not compared, if separators keep the
    // others in place.
    while (separator_ != ' ' && fields.size() < roles_.size() && roles_[fields.size()].empty() &&
           static_cast<std::size_t>(std::ranges::count(line.text, separator_)) >= fields.size()) {
      fields.emplace_back();
    }
    if (fields.size() != roles_.size()) {
      const char* source = request_.given ? "--columns" : header_ ? "the header" : "the first row";
      fail(line, fmt::format("{} has {} field{}, but {} has {}", excerpt(trim(line.text)),
                             fields.size(), fields.size() == 1 ? "" : "s", source, roles_.size()));
    }
    for (std::size_t i = 0; i < fields.size(); ++i) {
      if (!roles_[i].empty())
        table_.columns[roles_[i]].push_back(read_field(line, fields[i], roles_[i]));
    }
    if (!table_.columns[request_.key].back().is_finite())
      fail(line, request_.key + " is not finite");
    table_.lines.push_back(line.number);
  }

  std::string text_;
  const std::string& name_;
  const ColumnRequest& request_;
  std::size_t least_;  ///< numbers in a row
  std::vector<Line> lines_;
  char separator_;
  std::optional<Line> header_;
  FieldList header_fields_;
  std::vector<std::string> roles_;  ///< of each field; empty if it is skipped
  std::optional<std::pair<char, std::size_t>>
      mark_;  ///< the decimal mark, and the first line with it
  int shift_ = 0;
  DataTable table_;
};

}  // namespace

DataTable parse_table(const std::string& text, const std::string& name,
                      const ColumnRequest& request) {
  return TableReader(text, name, request).read();
}

std::vector<std::string> parse_nodes(const std::string& text, const std::string& name) {
  const DataTable table = parse_table(text, name, {{"x"}, 1});
  std::vector<std::string> nodes;
  for (const Numeral& x : table.columns.at("x")) {
    if (!nodes.empty() && !((Expression(x.literal()) - nodes.back()).enclose() > 0))
      throw InputError(
          fmt::format("{}:{}: the nodes must increase", name, table.lines[nodes.size()]));
    nodes.push_back(x.literal());
  }
  if (nodes.size() < 2) throw InputError(name + ": a mesh needs at least two nodes");
  return nodes;
}

}  // namespace balfem::formats
