#include "balfem/verify/formats/result_table.hpp"

#include <algorithm>
#include <set>

#include "balfem/verify/formats/text.hpp"

namespace balfem::formats {
namespace {

constexpr std::array<const char*, 5> field_names = {"u", "du", "v", "dv", "d2u"};
constexpr std::array<const char*, 5> physical_names = {"w", "slope", "moment", "shear",
                                                       "curvature"};

int most_digits(const std::vector<Numeral>& column) {
  int digits = 0;
  for (const Numeral& numeral : column) digits = std::max(digits, numeral.significant_digits());
  return digits;
}

/// The values with their rounding. A column of equally many decimals is rounded at the last of
/// them. In any other, zeros may have been dropped, so each number counts as having the digits of
/// the longest, but no more decimals than the finest.
std::vector<Reading> readings(const std::vector<Numeral>& column, const Ball& unit) {
  const int digits = most_digits(column);
  const int finest = std::ranges::min(column, {}, &Numeral::exponent).exponent;
  const bool fixed = std::ranges::all_of(column, [&](const Numeral& numeral) {
    return !numeral.is_finite() || (!numeral.scientific && numeral.exponent == finest);
  });
  std::map<int, Ball> half_units;
  std::vector<Reading> result;
  result.reserve(column.size());
  for (const Numeral& numeral : column) {
    const int last =
        fixed ? finest : std::max(finest, numeral.exponent + numeral.significant_digits() - digits);
    auto [half_unit, added] = half_units.try_emplace(last);
    if (added) half_unit->second = Ball(abs(Numeral{"5", last - 1}.value() / unit).upper());
    const bool exact = !fixed && numeral.significant_digits() == 0;
    result.emplace_back(numeral.value() / unit, exact ? Ball() : half_unit->second);
  }
  return result;
}

}  // namespace

ResultTable::ResultTable(const StatedProblem& problem, const std::string& text,
                         std::string table_name,
                         const std::optional<std::vector<std::string>>& columns)
    : name(std::move(table_name)), problem_(problem) {
  const auto& names = problem.structure ? physical_names : field_names;
  // Without a header, a table has x and at most the four fields.
  ColumnRequest request{{"x"}, 1 + all_fields.size(), columns};
  request.names.insert(request.names.end(), names.begin(), names.end());
  table = parse_table(text, name, request);

  const auto guard = Precision::from_bits(bits_for_digits(digits() + default_digits));
  const Ball length = problem.length().enclose();
  const Ball slip = ldexp(length, Samples::slip_exponent);
  for (std::size_t row = 0; row < table.lines.size(); ++row) {
    const Ball x = table.columns.at("x")[row].value();
    if (x > -slip && x < length + slip) continue;
    throw InputError(fmt::format("{}:{}: x = {} is outside [0, {}]", name, table.lines[row],
                                 x.mid().str(17), short_decimal(length.mid())));
  }
}

int ResultTable::digits() const {
  int digits = 1;
  for (const auto& column : table.columns) digits = std::max(digits, most_digits(column.second));
  return digits;
}

std::pair<std::string, Ball> column_unit(const StatedProblem& problem, Column column) {
  const auto i = static_cast<std::size_t>(column);
  if (!problem.structure) return {field_names[i], 1};
  const Expression factor =
      column == Column::d2u ? pow(problem.length(), -2)
                            : problem.structure->responses[i].factors[static_cast<Field>(column)];
  return {physical_names[i], factor.enclose()};
}

Samples ResultTable::samples() const {
  Samples result{readings(table.columns.at("x"), problem_.length().enclose())};
  result.length = problem_.length().enclose();
  for (const Column each : all_columns) {
    const auto [key, unit] = column_unit(problem_, each);
    if (table.columns.contains(key)) result[each] = readings(table.columns.at(key), unit);
  }
  return result;
}

std::size_t ResultTable::distinct_points() const {
  std::set<std::string> points;
  for (const Numeral& x : table.columns.at("x")) points.insert(x.literal());
  return points.size();
}

}  // namespace balfem::formats
