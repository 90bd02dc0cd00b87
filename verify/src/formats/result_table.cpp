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
    return each.exponent < -1 && each.digits.back() == '0';
  };
  if (most_digits(x) <= short_digits && value_digits >= most_digits(x) + short_digits &&
      std::ranges::none_of(x, is_padded))
    return true;
  for (std::size_t i = 2; i < x.size(); ++i) {
    if (!(x[i].value() - x[i - 1].value()).overlaps(x[1].value() - x[0].value())) return false;
  }
  return x.size() > 2;
}

/// Gives the values of a column with their rounding. A column of equally many decimals is rounded
/// at the last of them. In any other, zeros may have been dropped, so each number counts as having
/// the digits of the longest, but no more decimals than the finest.
class ColumnReadings {
 public:
  ColumnReadings(const std::vector<Numeral>& column, Ball unit)
      : column_(&column),
        unit_(std::move(unit)),
        digits_(most_digits(column)),
        finest_(std::ranges::min_element(column, {}, &Numeral::exponent)->exponent),
        is_fixed_(std::ranges::all_of(column, [&](const Numeral& numeral) {
          return !numeral.is_finite() || (!numeral.scientific && numeral.exponent == finest_);
        })) {}

  [[nodiscard]] std::vector<Reading> operator()(std::size_t first, std::size_t end) const {
    std::map<int, Ball> half_units;
    std::vector<Reading> result;
    result.reserve(end - first);
    for (std::size_t row = first; row < end; ++row) {
      const Numeral& numeral = column_->at(row);
      const int last =
          is_fixed_ ? finest_
                    : std::max(finest_, numeral.exponent + numeral.significant_digits() - digits_);
      auto [half_unit, added] = half_units.try_emplace(last);
      if (added) half_unit->second = Ball(abs(Numeral{"1", last}.half_unit() / unit_).upper());
      const bool exact = numeral.is_exact || (!is_fixed_ && numeral.significant_digits() == 0);
      result.emplace_back(numeral.value() / unit_, exact ? Ball() : half_unit->second);
    }
    return result;
  }

 private:
  const std::vector<Numeral>* column_;
  Ball unit_;
  int digits_;
  int finest_;
  bool is_fixed_;
};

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
  const Ball least = -ldexp(Ball(1), Samples::slip_exponent);
  const Ball most = 1 - least;
  std::optional<Ball> tolerance;
  bool is_noted = false;
  for (std::size_t row = 0; row < x.size(); ++row) {
    const Ball share = x[row].value() / end - start;
    if (share > least && share < most) continue;
    if (!tolerance) tolerance = end_tolerance(x, abs(end), start * end) / abs(end);
    const bool is_refused = share < -*tolerance || share > 1 + *tolerance;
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

Samples ResultTable::samples() const { return source().part(0, table.lines.size()); }

SampleSource ResultTable::source() const {
  const Samples blank = blank_samples(problem_);
  std::map<Column, ColumnReadings> columns;
  int value_digits = 0;
  for (const Column each : all_columns) {
    const auto [key, unit] = column_unit(problem_, each);
    if (!table.columns.contains(key)) continue;
    columns.try_emplace(each, table.columns.at(key), divisor(key, unit));
    value_digits = std::max(value_digits, most_digits(table.columns.at(key)));
  }
  std::optional<ColumnReadings> places;
  if (given_x_.empty()) places.emplace(table.columns.at("x"), divisor("x", blank.length));
  const bool is_exact = places && is_chosen(table.columns.at("x"), value_digits);
  const auto part = [=, this](std::size_t first, std::size_t end) {
    Samples result = blank;
    for (const auto& [column, readings] : columns) result[column] = readings(first, end);
    if (!places) {
      for (std::size_t row = first; row < end; ++row)
        result.x.emplace_back(given_x_.at(row).enclose(), 0);
      return result;
    }
    result.x = (*places)(first, end);
    const Ball start = result.start / result.length;
    for (Reading& x : result.x) {
      if (is_exact) x.rounding = 0;
      x.value -= start;
      if (x.value < 0 || x.value > 1) x.value = x.value < 0 ? 0 : 1;
    }
    return result;
  };
  return {table.lines.size(), part};
}

std::size_t ResultTable::distinct_points() const {
  if (!given_x_.empty()) return given_x_.size();
  std::set<std::string> points;
  for (const Numeral& x : table.columns.at("x")) points.insert(x.literal());
  return points.size();
}

}  // namespace balfem::formats
