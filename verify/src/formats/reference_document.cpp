#include "balfem/verify/formats/text.hpp"
#include "extremes_table.hpp"
#include "phrases.hpp"
#include "reactions_table.hpp"

namespace balfem::formats {
namespace {

/// With more digits, five columns do not fit a line.
constexpr int max_digits_side_by_side = 20;

void write_enclosures(Document& document, const StatedProblem& problem,
                      const std::vector<StatedPoint>& points, const SolutionValues& found,
                      int digits) {
  const std::vector<std::string> names = problem.quantity_names();
  const bool wide = digits <= max_digits_side_by_side;
  Table& table = document.tables.front();
  table.columns =
      wide ? std::vector<std::string>{"x"} : std::vector<std::string>{"x", "field", "value"};
  if (wide)
    table.columns.insert(table.columns.end(), names.begin(),
                         names.begin() + static_cast<long>(problem.shown_quantities()));
  Table& csv = document.csv.emplace(Table{"", {"x"}});
  for (const std::string& name : names)
    csv.columns.insert(csv.columns.end(), {name, name + "_rad"});
  const auto write_row = [&](const Cell& x, const std::vector<Ball>& values) {
    Json json;
    csv.rows.emplace_back(1, x);
    if (wide) table.rows.emplace_back(1, x);
    for (std::size_t i = 0; i < names.size(); ++i) {
      const Json& ball = json[names[i]] = mid_rad(values[i], digits + midpoint_margin);
      csv.rows.back().insert(csv.rows.back().end(),
                             {Cell::number(ball["mid"]), Cell::number(ball["rad"])});
      if (i >= problem.shown_quantities()) continue;
      if (!wide) table.rows.push_back({x, names[i]});
      table.rows.back().push_back(Cell::number(certain_decimal(values[i], digits)));
    }
    return json;
  };
  for (std::size_t k = 0; k < points.size(); ++k) {
    const StatedPoint& point = points[k];
    const auto& [values, limits] = found.points.at(k);
    Json& json = document.json["points"].emplace_back(Json{{"x", point.decimal}});
    if (!limits) {
      json.update(write_row(point_cell(point), values));
      continue;
    }
    for (std::size_t i = 0; i < names.size(); ++i)
      json[names[i]] = mid_rad(values[i], digits + midpoint_margin);
    for (std::size_t side = 0; side < 2; ++side)
      json["limits"][limit_names[side]] = write_row(point_cell(point, side), (*limits)[side]);
    document.remarks.push_back(two_limits_note(point));
    table.notes.push_back(document.remarks.back());
  }
}

void write_proved_extremes(Document& document, const StatedProblem& problem,
                           const std::vector<Extremes>& extremes, int digits) {
  const long printed = digits + midpoint_margin;
  const auto cell = [&](const Ball& value, std::size_t /*quantity*/) {
    return Cell::number(certain_decimal(value, digits));
  };
  const auto json = [&](const Extremum& extremum, std::size_t /*quantity*/) {
    return Json{{"value", mid_rad(extremum.value, printed)},
                {"x", mid_rad(hull(extremum.places.front(), extremum.places.back()), printed)}};
  };
  add_extremes(document, problem, extremes, proved_extremes_title, {printed, cell, json});
}

}  // namespace

Document reference_document(const StatedProblem& problem, const std::vector<StatedPoint>& points,
                            const SolutionValues& values, int digits,
                            const std::string& shortfall) {
  const Reference& exact = values.reference.value();
  const bool reached = exact.digits() >= digits;

  Document document{{{"problem", to_json(problem.source)},
                     {"verdict", name_of(reached ? Verdict::proved : Verdict::undecided)},
                     {"digits", digits},
                     {"digits_proved", std::max(exact.digits(), 0)},
                     {"elements", exact.elements()},
                     {"p", exact.degree()}}};
  for (const Field field : all_fields) {
    const char* name = name_of(field);
    document.json["error_bound"][name] = upper_decimal(exact.radius()[field], 3);
    document.json["maximum_at_least"][name] = lower_decimal(exact.maximum()[field], 6);
  }
  Table& table = document.tables.emplace_back();
  table.title = fmt::format(
      "{}. The exact solution, proved in ball arithmetic from {} elements of degree {}:",
      problem.heading(), exact.elements(), exact.degree());
  table.notes = {"Each value is the exact one, correctly rounded to the digits shown."};
  if (!reached) {
    document.json["reason"] = shortfall;
    document.remarks.push_back(
        fmt::format("{} digits were asked for, but only {} are proved: {}. The enclosures shown "
                    "hold all the same.",
                    digits, std::max(exact.digits(), 0), shortfall));
    table.notes.push_back(document.remarks.back());
  }
  write_enclosures(document, problem, points, values, digits);
  if (!values.extremes.empty()) write_proved_extremes(document, problem, values.extremes, digits);
  add_reactions(document, problem, values.reactions, digits + midpoint_margin,
                [&](const Ball& value, Quantity /*quantity*/, const Ball& /*largest*/) {
                  return std::pair(Cell::number(certain_decimal(value, digits)),
                                   mid_rad(value, digits + midpoint_margin));
                });
  return document;
}

}  // namespace balfem::formats
