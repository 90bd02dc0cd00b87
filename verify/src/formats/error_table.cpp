#include "balfem/verify/formats/error_table.hpp"

#include <set>

#include "balfem/verify/formats/data_table.hpp"
#include "balfem/verify/formats/text.hpp"

namespace balfem::formats {
namespace {

/// In lower case and without a unit.
std::string error_column_name(std::string_view written) {
  std::string name = lower(trim(written.substr(0, written.find('['))));
  std::erase_if(name, [](char c) { return c == '\\' || c == '$'; });
  return name == "epsilon" || name == "varepsilon" ? "eps" : plain_spelling(name);
}

Count whole_number(const Numeral& numeral, const std::string& column, const Count& most) {
  const auto guard = Precision::from_bits(2 * bit_length(most) + bits_for_digits(default_digits));
  const Ball value = Expression(numeral.literal()).enclose();
  if (arb_is_int(value.get()) == 0 || !(value > 0) || value > Ball(to_mpfr(most)))
    throw InputError(fmt::format("{} must be a whole number from 1 to {}, not {}", column,
                                 size_text(most), short_decimal(value.mid())));
  return to_count(value.mid());
}

}  // namespace

ErrorTable parse_error_table(const std::string& text, const std::string& name,
                             const std::vector<std::string>& formulas) {
  const std::vector<std::string> parameters = {"eps", "n", "p"};
  std::vector<std::string> named = names_in(join(formulas, ","));
  const bool needs_eps = std::ranges::count(named, "eps") > 0;
  std::erase_if(named,
                [&](const std::string& each) { return std::ranges::count(parameters, each) > 0; });
  ColumnRequest request{
      .names = {"eps", "n"}, .by_default = 0, .key = "n", .spelling = error_column_name};
  request.names.insert(request.names.end(), named.begin(), named.end());
  request.by_default = std::min<std::size_t>(request.names.size(), 3);
  request.names.emplace_back("p");
  const DataTable table = parse_table(text, name, request);
  // Unless it is a column, e is Euler's number.
  if (!table.columns.contains("e")) std::erase(named, "e");
  if (needs_eps && !table.columns.contains("eps"))
    throw InputError(name + ": there is no column eps");
  for (const std::string& column : named) {
    if (!table.columns.contains(column))
      throw InputError(fmt::format("{}: there is no column {}", name, excerpt(column)));
  }

  ErrorTable result{{}, table.notes};
  result.notes.push_back(table.taken_as);
  const Precision guard(default_digits);
  std::set<std::pair<Count, std::optional<int>>> sizes;
  for (std::size_t i = 0; i < table.lines.size(); ++i) {
    at_place(fmt::format("{}:{}", name, table.lines[i]), [&] {
      const auto field = [&](const std::string& column) -> const Numeral& {
        const Numeral& numeral = table.columns.at(column)[i];
        if (!numeral.is_finite()) throw InputError(column + " is not finite");
        return numeral;
      };
      ErrorRow row{1, whole_number(field("n"), "N", Count(1) << limits::max_far_exponent), {}};
      if (table.columns.contains("eps")) {
        if (!(field("eps").value() > 0)) throw InputError("eps must be positive");
        row.eps = {Expression(field("eps").literal()), short_decimal(field("eps").value().mid())};
      }
      if (table.columns.contains("p"))
        row.p = static_cast<int>(whole_number(field("p"), "p", limits::max_degree));
      for (const std::string& column : named) row.values[column] = field(column).value().mid();
      if (!table.columns.contains("eps") && !sizes.emplace(row.N, row.p).second)
        throw InputError("N = " + size_text(row.N) +
                         " comes again, so the table needs a column eps");
      result.rows.push_back(std::move(row));
    });
  }
  return result;
}

}  // namespace balfem::formats
