#include "balfem/verify/formats/plot.hpp"
#include "balfem/verify/formats/text.hpp"
#include "phrases.hpp"

namespace balfem::formats {
namespace {

constexpr long error_digits = 17;
constexpr std::size_t plotted_points = 1500;

/// A size; or, if not even its three digits are known, a bound on it.
Cell size_cell(const Ball& size) {
  if (size.is_accurate(bits_for_digits(3))) return Cell::real(abs(size.mid()), 3, error_digits);
  return Cell::number("<= " + upper_decimal(abs(size), 3), upper_decimal(abs(size), error_digits));
}

/// One table's errors, with what a reader knows it by.
struct NamedErrors {
  const TableErrors& found;
  std::string name;
  /// Of each column: its name, and its factor to the user's units.
  std::vector<std::pair<std::string, Ball>> units = {};
  std::vector<std::size_t> lines = {};  ///< in the file; empty for a run of our own
  std::vector<std::string> notes = {};
  std::string taken_as = {};
  std::vector<ColumnSource> sources = {};
  std::size_t size = 0;  ///< N, given or counted
};

std::vector<NamedErrors> named_tables(const Comparison& comparison) {
  std::vector<NamedErrors> result;
  for (std::size_t i = 0; i < comparison.errors.size(); ++i) {
    NamedErrors& named =
        result.emplace_back(NamedErrors{comparison.errors[i], i == 0 ? "double" : "quad"});
    for (const ColumnErrors& errors : named.found.columns)
      named.units.push_back(column_unit(comparison.problem, errors.column));
    if (comparison.tables.empty()) continue;
    const ResultTable& table = comparison.tables.at(i);
    named.name = table.name;
    named.lines = table.table.lines;
    named.notes = table.table.notes;
    named.taken_as = table.table.taken_as;
    named.sources = table.table.sources;
    if (comparison.tables.size() == 1) continue;
    named.size = comparison.schemes.empty() ? std::max<std::size_t>(table.distinct_points(), 2) - 1
                                            : comparison.schemes.at(i).N;
  }
  return result;
}

std::string title_of(const Comparison& comparison) {
  const StatedProblem& problem = comparison.problem;
  const long digits = digits_for_bits(comparison.comparer.bits());
  if (comparison.tables.empty()) {
    const Discretisation& scheme = comparison.schemes.at(0);
    return fmt::format(
        "{}; {}, N = {}, {}. The round-off of our own runs, against the same scheme in {} digits.",
        problem.heading(), method_text(scheme), scheme.N,
        parameters_text(problem.problem.eps, scheme), digits);
  }
  std::string title =
      fmt::format("{}. Errors against a reference proved to {} digits.", problem.heading(),
                  std::max(comparison.comparer.reference().digits(), 0));
  if (comparison.schemes.empty()) return title;
  return title + fmt::format(
                     " Split by the same scheme in {} digits ({}, {}): \"round off\" is all that "
                     "differs from "
                     "that run, the solver's quadrature error too.",
                     digits, method_text(comparison.schemes[0]),
                     parameters_text(problem.problem.eps, comparison.schemes[0]));
}

/// One column of a table, in the user's units.
class FieldWriter {
 public:
  FieldWriter(const NamedErrors& named, std::size_t index)
      : table_(named),
        index_(index),
        errors_(named.found.columns[index]),
        name_(named.units[index].first),
        unit_(abs(named.units[index].second)) {}

  /// The figures, each under its key in JSON.
  [[nodiscard]] std::vector<std::pair<std::string, Cell>> figures() const {
    const Mpfr& worst = table_.found.x[errors_.worst_row];
    const Mpfr end = table_.found.start + table_.found.length;
    const Mpfr gap = end - worst;
    const std::string place = gap > 0 && gap < table_.found.length * 1e-9
                                  ? end.str(10) + " - " + gap.str(4)
                                  : worst.str(10);
    const Ball relative = errors_.max_error / errors_.scale;
    std::vector<std::pair<std::string, Cell>> result = {
        {"max_error", size(errors_.max_error)},
        {"at", Cell::number(place, worst.str(digits_for_bits(Precision::bits()) - 10))},
        {"rms_error", size(errors_.rms_error)},
        {"relative_error", relative.is_finite() ? size_cell(relative) : Cell::none()},
        {"correct_digits",
         relative.is_finite() && relative.upper() > 0
             ? Cell::count(std::max(0L, static_cast<long>(floor(-log10(relative.upper())))))
             : Cell::none()},
        {"layer_error", errors_.layer_error ? size(*errors_.layer_error) : Cell::none()},
        {"interior_error", errors_.interior_error ? size(*errors_.interior_error) : Cell::none()},
        {"explained_by_x", size(errors_.explained_by_x)},
        {"explained_by_digits", size(errors_.explained_by_digits)},
        {"unexplained", size(errors_.unexplained)}};
    if (const auto& split = table_.found.split) {
      result.emplace_back("discretisation_error", size(split->discretisation[index_].max_error));
      result.emplace_back("round_off_error", size(split->round_off[index_].max_error));
    }
    return result;
  }

  [[nodiscard]] Json json(Verdict verdict) const {
    Json json;
    for (const auto& [key, cell] : figures()) json[key] = json_of(cell);
    json["max_error_bounds"] = size_bounds(errors_.max_error * unit_, error_digits);
    json["field_maximum"] = is_resolved() ? json_of(size(errors_.scale)) : Json();
    if (!table_.lines.empty()) json["line"] = table_.lines[errors_.worst_row];
    json["non_finite"] = errors_.non_finite_rows.size();
    json["verdict"] = name_of(verdict);
    return json;
  }

  /// What the figures mean, where they say something clear.
  void diagnose(std::vector<std::string>& notes) const {
    if (!is_resolved()) {
      notes.push_back(
          fmt::format("The reference cannot tell {} from zero: its maximum is at most {}, so no "
                      "error is proved small against it.",
                      name_, upper_decimal(errors_.scale * unit_, 2)));
    }
    if (!errors_.rows_across_jump.empty() && !table_.lines.empty()) {
      notes.push_back(
          fmt::format("On line {}, x is within rounding of a jump of {}, and the value of its "
                      "other side is taken.",
                      table_.lines.at(errors_.rows_across_jump[0]), name_));
    }
    if (!errors_.non_finite_rows.empty()) {
      notes.push_back(fmt::format(
          "{} is NaN or infinite in {} of the rows, first on line {}; the figures are those of the "
          "others.",
          name_, errors_.non_finite_rows.size(), table_.lines.at(errors_.non_finite_rows[0])));
    } else if (!table_.lines.empty() && errors_.common_factor && errors_.unexplained > 0) {
      notes.push_back(factor_hint(*errors_.common_factor));
    } else if (!table_.lines.empty() && errors_.max_error > 0 &&
               100 * errors_.unexplained < errors_.max_error) {
      notes.push_back(
          fmt::format("The file's printed digits, of x and of {0}, can explain the error of {0}: "
                      "print more to see the solver's own.",
                      name_));
    }
  }

  [[nodiscard]] Cell size(const Ball& error) const { return size_cell(error * unit_); }
  [[nodiscard]] const std::string& name() const { return name_; }

 private:
  [[nodiscard]] std::string factor_hint(const Mpfr& factor) const {
    constexpr int shown_digits = 4;
    const bool is_sign = (-factor).str(shown_digits - 1) == "1";
    const std::string shown = factor.str(shown_digits);
    std::vector<ColumnSource> sources = table_.sources;
    Expression& given = std::ranges::find(sources, name_, &ColumnSource::name)->factor;
    given = is_sign ? -given : given * Mpfr(1 / factor).str(shown_digits);
    return fmt::format(
        "The column {} would fit {}. If that is a convention or a unit, give --columns '{}'.",
        name_,
        is_sign ? "with the opposite sign"
                : fmt::format("but for a constant factor of {}{}", shown,
                              factor < 0 ? ", with the opposite sign" : ""),
        picks_text(sources));
  }

  [[nodiscard]] bool is_resolved() const { return errors_.scale > 0 || errors_.scale.is_zero(); }

  const NamedErrors& table_;
  std::size_t index_;
  const ColumnErrors& errors_;
  std::string name_;
  Ball unit_;
};

/// The figures run down the table, with a column for each field.
void write_table(const NamedErrors& named, bool own, Json& json, Document& document) {
  Table table{fmt::format("{}, {} rows:", named.name, named.found.x.size()), {""}, {}, named.notes};
  json = {{"name", named.name}, {"rows", named.found.x.size()}};
  for (std::size_t i = 0; i < named.found.columns.size(); ++i) {
    const FieldWriter field(named, i);
    const Verdict verdict = named.found.verdicts[i];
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
        document.csv->rows.emplace_back(std::vector<Cell>{named.name, field.name()});
    document.csv->columns = {"name", "field"};
    for (std::size_t k = 0; k < figures.size(); ++k) {
      if (i == 0) table.rows[k].emplace_back(replace_all(figures[k].first, "_", " "));
      table.rows[k].push_back(figures[k].second);
      document.csv->columns.push_back(figures[k].first);
      flat.push_back(figures[k].second);
    }
  }
  if (!own) table.notes.push_back(named.taken_as);
  json["verdict"] = name_of(worst_of(named.found.verdicts));
  json["notes"] = table.notes;
  for (const std::string& note : table.notes) document.remarks.push_back(named.name + ": " + note);
  document.tables.push_back(std::move(table));
}

void write_convergence(const std::vector<NamedErrors>& tables, Document& document) {
  std::vector<const NamedErrors*> order;
  order.reserve(tables.size());
  for (const NamedErrors& named : tables) order.push_back(&named);
  std::ranges::stable_sort(order, {}, &NamedErrors::size);
  const auto resolution = [](const NamedErrors& run) {
    return run.found.resolution.value_or(log(Mpfr(run.size)) / run.size);
  };
  Table table{"Convergence of the maximum error:",
              {"field", "file", "N", "max error", "r(N)", "r(h)"}};
  table.notes = {order[0]->found.resolution
                     ? "r(h) is the rate in the mesh's own variable."
                     : "N is one less than the number of distinct x in a file, "
                       "unless --N lists it; r(h) is the rate in N / ln N."};
  for (const Column column : all_columns) {
    std::optional<std::pair<const NamedErrors*, Mpfr>> previous;
    for (const NamedErrors* run : order) {
      const auto found = std::ranges::find(run->found.columns, column, &ColumnErrors::column);
      if (found == run->found.columns.end()) continue;
      const FieldWriter field(*run, static_cast<std::size_t>(found - run->found.columns.begin()));
      // A rate needs the error itself, not a bound on it.
      const Mpfr error =
          found->max_error.is_accurate(bits_for_digits(3)) ? found->max_error.mid() : Mpfr(0);
      const auto rate = [&](const Mpfr& ratio) {
        return rate_cell(observed_rate(previous->second, error, ratio), error_digits);
      };
      const auto& row = table.rows.emplace_back(std::vector<Cell>{
          field.name(), run->name, Cell::count(run->size), field.size(found->max_error),
          previous ? rate(Mpfr(run->size) / previous->first->size) : Cell::none(),
          previous ? rate(resolution(*previous->first) / resolution(*run)) : Cell::none()});
      document.json["convergence"].push_back({{"field", field.name()},
                                              {"name", run->name},
                                              {"N", run->size},
                                              {"max_error", row[3].full},
                                              {"rate_in_N", json_of(row[4])},
                                              {"rate", json_of(row[5])}});
      previous = {run, error};
    }
  }
  document.tables.push_back(std::move(table));
}

/// The largest error in each of a few hundred runs of points, so that no peak is lost.
PlotLine thinned(std::string name, std::vector<std::pair<Mpfr, Mpfr>> points) {
  std::ranges::stable_sort(points, {}, &std::pair<Mpfr, Mpfr>::first);
  PlotLine line{std::move(name), {}, points.size() > 100 ? Stroke::line : Stroke::marks};
  const auto run = static_cast<long>(points.size() / plotted_points + 1);
  for (auto first = points.begin(); first != points.end();) {
    const auto last = first + std::min(run, points.end() - first);
    line.points.push_back(
        *std::ranges::max_element(first, last, {}, &std::pair<Mpfr, Mpfr>::second));
    first = last;
  }
  return line;
}

}  // namespace

Verdict Comparison::verdict() const {
  std::vector<Verdict> verdicts;
  for (const TableErrors& table : errors) verdicts.push_back(worst_of(table.verdicts));
  return worst_of(verdicts);
}

Document comparison_document(const Comparison& comparison) {
  const auto guard = Precision::from_bits(comparison.comparer.bits());
  const std::vector<NamedErrors> tables = named_tables(comparison);
  const std::optional<Expression>& tolerance = comparison.comparer.tolerance();
  const bool own = comparison.tables.empty();
  Document document{.tables = {{title_of(comparison), {}}}, .csv = Table{}};
  Json each = Json::array();
  for (const NamedErrors& named : tables) write_table(named, own, each.emplace_back(), document);
  const Verdict worst = comparison.verdict();
  document.json["verdict"] = name_of(worst);
  document.json["fields"] = (own ? each.front() : each.back())["fields"];
  document.json[own ? "runs" : "files"] = std::move(each);
  if (tables.size() > 1 && !own) write_convergence(tables, document);

  const std::string limit =
      tolerance ? short_decimal(tolerance->value<Mpfr>()) + " of its field's maximum" : "";
  std::string meaning =
      !tolerance ? "no tolerance was given (--tol)" : "every error is within " + limit;
  if (worst == Verdict::refuted)
    meaning = tolerance ? "a value is not finite, or an error is beyond " + limit
                        : "a value is not finite";
  if (worst == Verdict::undecided)
    meaning = "the reference cannot tell whether an error is within " + limit;
  document.tables.push_back(
      {"", {}, {}, {fmt::format("Verdict: {}: {}.", name_of(worst), meaning)}});
  document.json["problem"] = to_json(comparison.problem.source);
  return document;
}

std::string comparison_plot(const Comparison& comparison) {
  const auto guard = Precision::from_bits(comparison.comparer.bits());
  const std::vector<NamedErrors> tables = named_tables(comparison);
  std::map<Column, std::array<Plot, 2>> pairs;
  for (const NamedErrors& named : tables) {
    for (std::size_t i = 0; i < named.found.columns.size(); ++i) {
      const auto& [name, unit] = named.units[i];
      const Axis axis{"error of " + name, true};
      auto& pair = pairs
                       .try_emplace(named.found.columns[i].column,
                                    std::array{Plot{name, {"x"}, axis},
                                               Plot{name + ", layers magnified",
                                                    {"distance from the nearer end", true},
                                                    axis}})
                       .first->second;
      std::vector<std::pair<Mpfr, Mpfr>> points;
      for (std::size_t row = 0; row < named.found.x.size(); ++row)
        points.emplace_back(named.found.x[row],
                            abs(named.found.columns[i].errors[row] * unit).upper());
      std::erase_if(points, [](const auto& point) { return !isfinite(point.second); });
      const std::string label = named.name.substr(named.name.rfind('/') + 1);
      pair[0].lines.push_back(thinned(label, points));
      std::array<std::vector<std::pair<Mpfr, Mpfr>>, 2> halves;
      for (const auto& [x, error] : points) {
        const Mpfr offset = x - named.found.start;
        const bool right = 2 * offset > named.found.length;
        halves[right ? 1 : 0].emplace_back(right ? named.found.length - offset : offset, error);
      }
      pair[1].lines.push_back(thinned(label + ", left", std::move(halves[0])));
      pair[1].lines.push_back(thinned(label + ", right", std::move(halves[1])));
    }
  }
  std::vector<Plot> plots;
  for (const auto& pair : pairs) plots.insert(plots.end(), pair.second.begin(), pair.second.end());
  return as_svg("Errors", plots, 2);
}

}  // namespace balfem::formats
