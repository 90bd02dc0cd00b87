#include "balfem/verify/formats/result_table.hpp"

#include <algorithm>
#include <set>

#include "balfem/verify/formats/coordinates.hpp"
#include "balfem/verify/formats/text.hpp"

namespace balfem::formats {
namespace {

constexpr std::array<const char*, 5> field_names = {"u", "du", "v", "dv", "d2u"};
constexpr std::array<const char*, 5> physical_names = {"w", "slope", "moment", "shear",
                                                       "curvature"};

/// True for an x that was chosen and not rounded: one in exactly equal steps, or one such as 0.25
/// that is far shorter than the values beside it and not padded with zeros.
bool is_chosen(const std::vector<Numeral>& x, int value_digits) {
  constexpr int short_digits = 3;
  const auto is_padded = [](const Numeral& each) {
    return each.exponent < -1 && each.digits.ends_with('0');
  };
  if (most_digits(x) <= short_digits && value_digits >= most_digits(x) + short_digits &&
      std::ranges::none_of(x, is_padded))
    return true;
  for (std::size_t i = 2; i < x.size(); ++i) {
    if (!(x[i].value() - x[i - 1].value()).overlaps(x[1].value() - x[0].value())) return false;
  }
  return x.size() > 2;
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
    if (added) half_unit->second = Ball(abs(Numeral{"1", last}.half_unit() / unit).upper());
    const bool exact = numeral.is_exact || (!fixed && numeral.significant_digits() == 0);
    result.emplace_back(numeral.value() / unit, exact ? Ball() : half_unit->second);
  }
  return result;
}

}  // namespace

ResultTable::ResultTable(const StatedProblem& problem, const std::string& text,
                         std::string table_name, const TableHints& hints, std::vector<Expression> x)
    : name(std::move(table_name)), problem_(problem), given_x_(std::move(x)) {
  const auto& names = problem.structure ? physical_names : field_names;
  // Without a header, a table has x and at most the four fields.
  ColumnRequest request{{names.begin(), names.end()}, all_fields.size(), hints, ""};
  if (given_x_.empty()) {
    request.names.insert(request.names.begin(), request.key = "x");
    ++request.by_default;
    request.largest_key = problem.coordinate(1).enclose();
  }
  table = parse_table(text, name, request);
  if (given_x_.empty()) {
    check_x();
  } else if (given_x_.size() != table.lines.size()) {
    throw InputError(fmt::format("{}: there are {} rows of values, but {} values of x are given",
                                 name, table.lines.size(), given_x_.size()));
  }
}

Ball ResultTable::divisor(const std::string& column, const Ball& unit) const {
  return unit / table.factor_of(column).enclose();
}

void ResultTable::check_x() {
  const auto guard = Precision::from_bits(bits_for_digits(digits() + default_digits));
  const std::vector<Numeral>& x = table.columns.at("x");
  const Ball end = divisor("x", problem_.length().enclose());
  const Ball start = (problem_.start() / problem_.length()).enclose();
  const Ball tolerance = end_tolerance(x, abs(end), start * end) / abs(end);
  const Ball slip = ldexp(Ball(1), Samples::slip_exponent);
  bool is_noted = false;
  for (std::size_t row = 0; row < x.size(); ++row) {
    const Ball share = x[row].value() / end - start;
    if (share > -slip && share < 1 + slip) continue;
    const bool is_refused = share < -tolerance || share > 1 + tolerance;
    if (is_noted && !is_refused) continue;
    const std::string outside =
        outside_text(x[row].literal() * table.factor_of("x"), problem_.length(), problem_.start());
    if (is_refused) {
      throw InputError(fmt::format(
          "{}:{}: {}{}", name, table.lines[row], outside,
          share > 2 ? "; if it has another unit or is another column, say so with --columns" : ""));
    }
    is_noted = true;
    table.notes.push_back(fmt::format("On line {}, {} by rounding only, and counts as that end.",
                                      table.lines[row], outside));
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

Samples blank_samples(const StatedProblem& problem) {
  return {.length = problem.length().enclose(),
          .start = problem.start().enclose(),
          .dv_is_shear = problem.structure && !problem.problem.b.is_zero()};
}

Samples ResultTable::samples() const {
  Samples result = blank_samples(problem_);
  int value_digits = 0;
  for (const Column each : all_columns) {
    const auto [key, unit] = column_unit(problem_, each);
    if (!table.columns.contains(key)) continue;
    result[each] = readings(table.columns.at(key), divisor(key, unit));
    value_digits = std::max(value_digits, most_digits(table.columns.at(key)));
  }
  for (const Expression& x : given_x_) result.x.emplace_back(x.enclose(), 0);
  if (!given_x_.empty()) return result;
  result.x = readings(table.columns.at("x"), divisor("x", result.length));
  const bool is_exact = is_chosen(table.columns.at("x"), value_digits);
  for (Reading& x : result.x) {
    if (is_exact) x.rounding = 0;
    x.value -= result.start / result.length;
    if (x.value < 0 || x.value > 1) x.value = x.value < 0 ? 0 : 1;
  }
  return result;
}

std::size_t ResultTable::distinct_points() const {
  if (!given_x_.empty()) return given_x_.size();
  std::set<std::string> points;
  for (const Numeral& x : table.columns.at("x")) points.insert(x.literal());
  return points.size();
}

}  // namespace balfem::formats
