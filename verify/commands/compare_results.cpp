#include "commands/compare_results.hpp"

#include "commands/shared.hpp"
#include "io/figure.hpp"
#include "io/text.hpp"

namespace balfem::cli {
namespace {

constexpr long error_digits = 17;
constexpr std::size_t plotted_points = 1500;

/// One column of a comparison, in the user's units.
class FieldWriter {
 public:
  FieldWriter(const Comparison& comparison, std::size_t index)
      : comparison_(comparison),
        index_(index),
        errors_(comparison.errors[index]),
        name_(comparison.units[index].first),
        unit_(abs(comparison.units[index].second)) {}

  [[nodiscard]] Verdict verdict(const std::optional<Expression>& tolerance) const {
    if (!errors_.non_finite_rows.empty()) return Verdict::refuted;
    if (!tolerance) return Verdict::observed;
    return errors_.within(*tolerance)   ? Verdict::proved
           : errors_.beyond(*tolerance) ? Verdict::refuted
                                        : Verdict::undecided;
  }

  /// The figures, each under its key in JSON.
  [[nodiscard]] std::vector<std::pair<std::string, Cell>> figures() const {
    const Mpfr& worst = comparison_.x[errors_.worst_row];
    const Mpfr gap = comparison_.length - worst;
    const std::string place = gap > 0 && gap < comparison_.length * 1e-9
                                  ? comparison_.length.str(10) + " - " + gap.str(4)
                                  : worst.str(10);
    const Mpfr relative = errors_.scale > 0 ? (errors_.max_error / errors_.scale).mid() : Mpfr(0);
    std::vector<std::pair<std::string, Cell>> result = {
        {"max_error", size(errors_.max_error)},
        {"at", Cell::number(place, worst.str(digits_for_bits(Precision::bits()) - 10))},
        {"rms_error", size(errors_.rms_error)},
        {"relative_error", relative > 0 || errors_.max_error.contains(0)
                               ? Cell::real(relative, 3, error_digits)
                               : Cell::none()},
        {"correct_digits",
         relative > 0 ? Cell::count(std::max(0L, static_cast<long>(floor(-log10(relative)))))
                      : Cell::none()},
        {"layer_error", errors_.layer_error ? size(*errors_.layer_error) : Cell::none()},
        {"interior_error", errors_.interior_error ? size(*errors_.interior_error) : Cell::none()},
        {"explained_by_x", size(errors_.explained_by_x)},
        {"explained_by_digits", size(errors_.explained_by_digits)},
        {"unexplained", size(errors_.unexplained)}};
    if (const auto& split = comparison_.split) {
      result.emplace_back("discretisation_error", size(split->discretisation[index_].max_error));
      result.emplace_back("round_off_error", size(split->round_off[index_].max_error));
    }
    return result;
  }

  [[nodiscard]] Json json(Verdict verdict) const {
    Json json;
    for (const auto& [key, cell] : figures()) json[key] = json_of(cell);
    json["max_error_bounds"] = size_bounds(errors_.max_error * unit_, error_digits);
    json["field_maximum"] = size(errors_.scale).full;
    if (!comparison_.lines.empty()) json["line"] = comparison_.lines[errors_.worst_row];
    json["non_finite"] = errors_.non_finite_rows.size();
    json["verdict"] = name_of(verdict);
    return json;
  }

  /// What the figures mean, where they say something clear.
  void diagnose(std::vector<std::string>& notes) const {
    if (!errors_.non_finite_rows.empty()) {
      notes.push_back(fmt::format(
          "{} is NaN or infinite in {} of the rows, first on line {}; the figures are those of the "
          "others.",
          name_, errors_.non_finite_rows.size(), comparison_.lines.at(errors_.non_finite_rows[0])));
    } else if (!comparison_.lines.empty() && errors_.max_error > 0 &&
               100 * errors_.unexplained < errors_.max_error) {
      notes.push_back(
          fmt::format("The file's printed digits, of x and of {0}, can explain the error of {0}: "
                      "print more to see the solver's own.",
                      name_));
    }
  }

  [[nodiscard]] Cell size(const Ball& error) const {
    return Cell::real(abs((error * unit_).mid()), 3, error_digits);
  }
  [[nodiscard]] const std::string& name() const { return name_; }

 private:
  const Comparison& comparison_;
  std::size_t index_;
  const ColumnErrors& errors_;
  std::string name_;
  Ball unit_;
};

/// The figures run down the table, with a column for each field.
Verdict write_comparison(const Comparison& comparison, const std::optional<Expression>& tolerance,
                         bool own, Json& json, Outcome& outcome) {
  Table table{fmt::format("{}, {} rows:", comparison.name, comparison.x.size()),
              {""},
              {},
              comparison.notes};
  Verdict worst = Verdict::proved;
  json = {{"name", comparison.name}, {"rows", comparison.x.size()}};
  for (std::size_t i = 0; i < comparison.errors.size(); ++i) {
    const FieldWriter field(comparison, i);
    // A run in MPFR is not a proof.
    const Verdict verdict =
        std::max(field.verdict(tolerance), own ? Verdict::observed : Verdict::proved);
    worst = std::max(worst, verdict);
    json["fields"][field.name()] = field.json(verdict);
    field.diagnose(table.notes);
    auto figures = field.figures();
    if (own)
      std::erase_if(figures, [](const auto& figure) {
        return figure.first.find("explained") != std::string::npos;
      });
    figures.emplace_back("verdict", Cell::number(name_of(verdict)));
    table.columns.push_back(field.name());
    table.rows.resize(figures.size());
    std::vector<Cell>& flat =
        outcome.csv->rows.emplace_back(std::vector<Cell>{comparison.name, field.name()});
    outcome.csv->columns = {"name", "field"};
    for (std::size_t k = 0; k < figures.size(); ++k) {
      if (i == 0) table.rows[k].emplace_back(replace_all(figures[k].first, "_", " "));
      table.rows[k].push_back(figures[k].second);
      outcome.csv->columns.push_back(figures[k].first);
      flat.push_back(figures[k].second);
    }
  }
  json["verdict"] = name_of(worst);
  json["notes"] = table.notes;
  for (const std::string& note : table.notes)
    outcome.remarks.push_back(comparison.name + ": " + note);
  outcome.tables.push_back(std::move(table));
  return worst;
}

void write_convergence(const std::vector<Comparison>& comparisons, Outcome& outcome) {
  std::vector<const Comparison*> order;
  order.reserve(comparisons.size());
  for (const Comparison& comparison : comparisons) order.push_back(&comparison);
  std::ranges::stable_sort(order, {}, &Comparison::size);
  const auto resolution = [](const Comparison& run) {
    return run.resolution.value_or(log(Mpfr(run.size)) / run.size);
  };
  Table table{"Convergence of the maximum error:",
              {"field", "file", "N", "max error", "r(N)", "r(h)"}};
  table.notes = {order[0]->resolution ? "r(h) is the rate in the mesh's own variable."
                                      : "N is one less than the number of distinct x in a file, "
                                        "unless --N lists it; r(h) is the rate in N / ln N."};
  for (const Column column : all_columns) {
    std::optional<std::pair<const Comparison*, Mpfr>> previous;
    for (const Comparison* run : order) {
      const auto found = std::ranges::find(run->errors, column, &ColumnErrors::column);
      if (found == run->errors.end()) continue;
      const FieldWriter field(*run, static_cast<std::size_t>(found - run->errors.begin()));
      const Mpfr error = found->max_error.mid();
      const auto rate = [&](const Mpfr& ratio) {
        return rate_cell(previous->second, error, ratio, error_digits);
      };
      const auto& row = table.rows.emplace_back(std::vector<Cell>{
          field.name(), run->name, Cell::count(run->size), field.size(found->max_error),
          previous ? rate(Mpfr(run->size) / previous->first->size) : Cell::none(),
          previous ? rate(resolution(*previous->first) / resolution(*run)) : Cell::none()});
      outcome.json["convergence"].push_back({{"field", field.name()},
                                             {"name", run->name},
                                             {"N", run->size},
                                             {"max_error", row[3].full},
                                             {"rate_in_N", json_of(row[4])},
                                             {"rate", json_of(row[5])}});
      previous = {run, error};
    }
  }
  outcome.tables.push_back(std::move(table));
}

/// The largest error in each of a few hundred runs of points, so that no peak is lost.
Series thinned(std::string name, std::vector<std::pair<Mpfr, Mpfr>> points) {
  std::ranges::stable_sort(points, {}, &std::pair<Mpfr, Mpfr>::first);
  Series series{std::move(name), {}, points.size() > 100 ? Stroke::line : Stroke::marks};
  const auto run = static_cast<long>(points.size() / plotted_points + 1);
  for (auto first = points.begin(); first != points.end();) {
    const auto last = first + std::min(run, points.end() - first);
    series.points.push_back(
        *std::ranges::max_element(first, last, {}, &std::pair<Mpfr, Mpfr>::second));
    first = last;
  }
  return series;
}

}  // namespace

Outcome present(const std::vector<Comparison>& comparisons,
                const std::optional<Expression>& tolerance, const std::string& title, bool own) {
  Outcome outcome;
  outcome.csv.emplace();
  outcome.tables.push_back({title, {}});
  Verdict worst = Verdict::proved;
  Json each = Json::array();
  for (const Comparison& comparison : comparisons)
    worst =
        std::max(worst, write_comparison(comparison, tolerance, own, each.emplace_back(), outcome));
  outcome.json["verdict"] = name_of(worst);
  outcome.json["fields"] = (own ? each.front() : each.back())["fields"];
  outcome.json[own ? "runs" : "files"] = std::move(each);
  if (comparisons.size() > 1 && !own) write_convergence(comparisons, outcome);

  const std::string limit =
      tolerance ? detail::quote(tolerance->value<Mpfr>()) + " of its field's maximum" : "";
  std::string meaning =
      !tolerance ? "no tolerance was given (--tol)" : "every error is within " + limit;
  if (worst == Verdict::refuted)
    meaning = tolerance ? "a value is not finite, or an error is beyond " + limit
                        : "a value is not finite";
  if (worst == Verdict::undecided)
    meaning = "the reference cannot tell whether an error is within " + limit;
  outcome.tables.push_back(
      {"", {}, {}, {fmt::format("Verdict: {}: {}.", name_of(worst), meaning)}});
  outcome.status = status_of(worst);
  return outcome;
}

std::string plot_comparisons(const std::vector<Comparison>& comparisons) {
  std::map<Column, std::array<Plot, 2>> pairs;
  for (const Comparison& comparison : comparisons) {
    for (std::size_t i = 0; i < comparison.errors.size(); ++i) {
      const auto& [name, unit] = comparison.units[i];
      const Axis axis{"error of " + name, true};
      auto& pair = pairs
                       .try_emplace(comparison.errors[i].column,
                                    std::array{Plot{name, {"x"}, axis},
                                               Plot{name + ", layers magnified",
                                                    {"distance from the nearer end", true},
                                                    axis}})
                       .first->second;
      std::vector<std::pair<Mpfr, Mpfr>> points;
      for (std::size_t row = 0; row < comparison.x.size(); ++row)
        points.emplace_back(comparison.x[row],
                            abs((comparison.errors[i].errors[row] * unit).mid()));
      std::erase_if(points, [](const auto& point) { return !detail::is_finite(point.second); });
      const std::string label = comparison.name.substr(comparison.name.rfind('/') + 1);
      pair[0].series.push_back(thinned(label, points));
      std::array<std::vector<std::pair<Mpfr, Mpfr>>, 2> halves;
      for (const auto& [x, error] : points) {
        const bool right = 2 * x > comparison.length;
        halves[right ? 1 : 0].emplace_back(right ? comparison.length - x : x, error);
      }
      pair[1].series.push_back(thinned(label + ", left", std::move(halves[0])));
      pair[1].series.push_back(thinned(label + ", right", std::move(halves[1])));
    }
  }
  std::vector<Plot> plots;
  for (const auto& pair : pairs) plots.insert(plots.end(), pair.second.begin(), pair.second.end());
  return as_svg("Errors", plots, 2);
}

}  // namespace balfem::cli
