#include "commands/shared.hpp"
#include "engine/curve.hpp"
#include "io/reference_file.hpp"
#include "io/text.hpp"

namespace balfem::cli {
namespace {

/// Digits of a printed midpoint beyond those asked for: its rounding then hardly adds to the
/// radius.
constexpr int midpoint_margin = 6;

void write_enclosures(Outcome& outcome, const Case& problem, const Reference& exact,
                      const std::vector<Point>& points, int digits) {
  const auto guard = Precision::from_bits(bits_for_digits(digits + midpoint_margin) + 64);
  const std::vector<std::string> names = quantity_columns(problem);
  // Five columns of many digits do not fit a line.
  const bool wide = digits <= 20;
  Table& table = outcome.tables.front();
  table.columns =
      wide ? std::vector<std::string>{"x"} : std::vector<std::string>{"x", "field", "value"};
  if (wide)
    table.columns.insert(table.columns.end(), names.begin(),
                         names.begin() + static_cast<long>(shown_columns(problem)));
  Table& csv = outcome.csv.emplace(Table{"", {"x"}});
  for (const std::string& name : names)
    csv.columns.insert(csv.columns.end(), {name, name + "_rad"});
  for (const Point& point : points) {
    const std::vector<Ball> values = quantities_at(problem, point.x, exact.at(point.x));
    Json& json = outcome.json["points"].emplace_back(Json{{"x", point.cell.full}});
    csv.rows.emplace_back(1, point.cell);
    if (wide) table.rows.emplace_back(1, point.cell);
    for (std::size_t i = 0; i < names.size(); ++i) {
      const Json& ball = json[names[i]] = mid_rad(values[i], digits + midpoint_margin);
      csv.rows.back().insert(csv.rows.back().end(),
                             {Cell::number(ball["mid"]), Cell::number(ball["rad"])});
      if (i >= shown_columns(problem)) continue;
      if (!wide) table.rows.push_back({point.cell, names[i]});
      table.rows.back().push_back(Cell::number(certain_decimal(values[i], digits)));
    }
  }
}

}  // namespace

Outcome run_reference(const Setup& setup) {
  const auto save = output_path(setup, "save");
  const std::optional<LoadedReference> loaded =
      setup.options.has("load") ? std::optional(load_reference(setup)) : std::nullopt;
  const auto subject = loaded ? loaded->subject : std::make_shared<Subject>(single_problem(setup));
  const auto digits =
      static_cast<int>(setup.whole("digits", loaded ? loaded->digits : 30, 1, limits::max_digits));
  const std::vector<Point> points = points_of(setup, *subject, digits + midpoint_margin);
  const Reference exact =
      loaded ? loaded->reference : prove_reference(setup, subject->problem, digits);

  const bool reached = exact.digits() >= digits;
  const Spline& spline = exact.spline();
  Outcome outcome{{{"problem", to_json(subject->source)},
                   {"verdict", name_of(reached ? Verdict::proved : Verdict::undecided)},
                   {"digits", digits},
                   {"digits_proved", std::max(exact.digits(), 0)},
                   {"elements", spline.runs.size()},
                   {"p", spline.degree}}};
  for (const Field field : all_fields) {
    const char* name = name_of(field);
    outcome.json["error_bound"][name] = upper_decimal(exact.radius()[field], 3);
    outcome.json["maximum_at_least"][name] = lower_decimal(exact.maximum()[field], 6);
  }
  Table& table = outcome.tables.emplace_back();
  table.title = fmt::format(
      "{}. The exact solution, proved in ball arithmetic from {} elements of degree {}:",
      heading(*subject), spline.runs.size(), spline.degree);
  table.notes = {"Each value is the exact one, correctly rounded to the digits shown."};
  if (!reached) {
    const std::string reason =
        loaded ? "the saved solution is no more accurate" : exact.shortfall();
    outcome.json["reason"] = reason;
    outcome.remarks.push_back(
        fmt::format("{} digits were asked for, but only {} are proved: {}. The enclosures shown "
                    "hold all the same.",
                    digits, std::max(exact.digits(), 0), reason));
    table.notes.push_back(outcome.remarks.back());
    outcome.status = some_undecided;
  }
  write_enclosures(outcome, *subject, exact, points, digits);
  if (save) outcome.files.emplace_back(*save, write_reference({subject->source, digits, spline}));
  return outcome;
}

}  // namespace balfem::cli
