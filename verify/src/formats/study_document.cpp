#include <set>

#include "balfem/verify/formats/plot.hpp"
#include "balfem/verify/formats/text.hpp"
#include "phrases.hpp"
#include "study_cells.hpp"

namespace balfem::formats {
namespace {

std::string heading_of(const ConvergenceTable& table, const std::optional<ProblemSource>& source) {
  if (!source) return to_string(table.problem);
  const bool physical = source->kind != ProblemKind::dimensionless;
  return physical ? heading(*source, table.eps) : source->with("eps", table.eps.text()).describe();
}

/// The error of a norm, its rate in N, and its rate in the mesh's variable.
std::array<Cell, 3> norm_cells(const StudyRow& row, const std::string& norm, long digits) {
  return {error_cell(row, norm, digits), rate_cell(row, row.rates_in_n, norm, digits),
          rate_cell(row, row.rates, norm, digits)};
}

Json row_json(const ConvergenceTable& table, const StudyRow& row) {
  const long digits = table.scalar.printed_digits();
  Json json = parameters_json(row.eps, row.discretisation, digits);
  json["N"] = count_json(row.N);
  json["precision"] = table.scalar.name();
  json["elements"] = count_json(row.errors.elements);
  for (const std::string& norm : norm_names()) {
    const auto [error, rate_in_n, rate] = norm_cells(row, norm, digits);
    json["errors"][norm] = json_of(error);
    json["rates"][norm] = json_of(rate);
    json["rates_in_N"][norm] = json_of(rate_in_n);
    json["expected_rates"][norm] = short_decimal(row.expected_rates.at(norm));
  }
  json["polluted"] = row.errors.polluted();
  json["round_off"] = to_decimal(row.errors.round_off(), error_shown_digits);
  json["against"] = row.errors.against;
  json["order_only"] = row.errors.is_order_only;
  if (!row.errors.certified.empty()) json["certified"] = bounds_json(row.errors.certified, digits);
  return json;
}

void add_csv_row(Table& csv, const ConvergenceTable& table, const StudyRow& row,
                 bool marks_orders) {
  const long digits = table.scalar.printed_digits();
  std::vector<Cell>& cells = csv.rows.emplace_back();
  const auto add = [&](const std::string& column, const std::string& value) {
    if (csv.rows.size() == 1) csv.columns.push_back(column);
    cells.push_back(Cell::number(value));
  };
  const Expression eps = row.eps.at({}, "eps");
  add("eps", eps_decimal(row.eps, digits));
  add("N", row.N.str());
  add("p", std::to_string(row.discretisation.p));
  add("lambda", decimal_of("", row.discretisation.lambda_at(eps), digits));
  add("sigma", decimal_of("", row.discretisation.sigma_at(eps), digits));
  add("precision", table.scalar.name());
  for (const auto& [prefix, index] :
       {std::pair("", 0U), std::pair("rate_", 2U), std::pair("rate_in_N_", 1U)}) {
    for (const std::string& norm : norm_names())
      add(prefix + norm, norm_cells(row, norm, digits)[index].full);
  }
  add("polluted", row.errors.polluted() ? "true" : "false");
  if (marks_orders) add("order_only", row.errors.is_order_only ? "true" : "false");
  const auto& certified = row.errors.certified;
  if (certified.empty()) return;
  for (const std::string& norm : norm_names()) {
    const auto bounds = certified.contains(norm) ? bound_cells(norm, certified.at(norm), digits)
                                                 : std::vector<Cell>(3);
    add(norm + "_lower", bounds[1].full);
    add(norm + "_upper", bounds[2].full);
  }
}

Table errors_table(const ConvergenceTable& table, const std::string& title) {
  Table result{title, {"N"}};
  std::vector<Cell> expected = {Cell::number("expected")};
  for (const std::string& norm : norm_names()) {
    result.columns.insert(result.columns.end(), {norm, "r(N)", "r(h)"});
    expected.insert(expected.end(),
                    {Cell::number(""), Cell::number(""),
                     Cell::number(short_decimal(table.rows[0].expected_rates.at(norm)))});
  }
  result.columns.emplace_back();
  for (const StudyRow& row : table.rows) {
    std::vector<Cell>& cells = result.rows.emplace_back(1, count_cell(row.N));
    for (const std::string& norm : norm_names())
      std::ranges::copy(norm_cells(row, norm, table.scalar.printed_digits()),
                        std::back_inserter(cells));
    cells.emplace_back(row.errors.polluted() ? "polluted" : "");
  }
  expected.emplace_back();
  result.rows.push_back(std::move(expected));
  return result;
}

/// The same in three tables that fit a page, with formulas for the norms.
void add_narrow_tables(std::vector<Table>& tables, const ConvergenceTable& table,
                       const std::string& title) {
  const Table wide = errors_table(table, title);
  const std::array<std::vector<std::string>, 3> groups = {{{"u", "v"}, {"u2", "v2"}, {"balanced"}}};
  for (const std::vector<std::string>& norms : groups) {
    Table& part = tables.emplace_back(Table{&norms == groups.data() ? title : "",
                                            {},
                                            std::vector<std::vector<Cell>>(wide.rows.size())});
    const auto copy_column = [&](std::size_t column, const std::string& name) {
      part.columns.push_back(name);
      for (std::size_t i = 0; i < wide.rows.size(); ++i)
        part.rows[i].push_back(wide.rows[i][column]);
    };
    copy_column(0, "N");
    for (const std::string& norm : norms) {
      if (!table.rows[0].errors.values.contains(norm)) continue;
      const auto first =
          static_cast<std::size_t>(std::ranges::find(wide.columns, norm) - wide.columns.begin());
      copy_column(first, norm_formula(norm));
      copy_column(first + 1, "r_N");
      copy_column(first + 2, "r_h");
    }
    if (std::ranges::any_of(table.rows, &Measurement::polluted, &StudyRow::errors))
      copy_column(wide.columns.size() - 1, "");
  }
}

Table certified_table(const ConvergenceTable& table) {
  Table result{"Proved bounds on these errors, round-off included:",
               {"N", "norm", "at least", "at most"}};
  for (const StudyRow& row : table.rows) {
    for (const std::string& norm : norm_names()) {
      if (!row.errors.certified.contains(norm)) continue;
      auto& cells = result.rows.emplace_back(
          bound_cells(norm, row.errors.certified.at(norm), table.scalar.printed_digits()));
      cells.insert(cells.begin(), count_cell(row.N));
    }
  }
  return result;
}

std::vector<std::string> study_notes(const Study& study) {
  const StudyRow& first = study.tables.at(0).rows.at(0);
  const MeshKind mesh = first.discretisation.mesh;
  std::vector<std::string> notes = {
      "u = ||u - u_h||, u2 = eps^(3/2) ||(u - u_h)''||, v = ||v - v_h||, v2 = eps^2 ||(v - "
      "v_h)''||.",
      std::string("r(N) is the observed rate in N, and r(h) that in ") +
          (mesh == MeshKind::shishkin
               ? "N / ln N, from the true ratio of the mesh widths in the layer."
               : "this mesh's own rate variable.")};
  if (has_row(study, [](const StudyRow& row) { return row.errors.polluted(); }))
    notes.emplace_back(
        "polluted: a run in higher precision changes an error of the row by more than 0.1%.");
  if (has_row(study, is_order_only)) notes.emplace_back(order_only_note);
  if (has_row(study, [](const StudyRow& row) {
        return row.N > limits::max_elements && !is_order_only(row);
      })) {
    notes.push_back(
        fmt::format("Beyond N = {}, errors come from joining runs of equal elements, with as many "
                    "digits as it takes for two precisions to agree.",
                    limits::max_elements));
  }
  if (first.errors.elements != first.N && mesh != MeshKind::nodes)
    notes.emplace_back("N counts the elements between consecutive breakpoints.");
  if (first.discretisation.form == Form::standard) {
    notes.emplace_back(
        "The standard form has no v_h. Its errors on a layer mesh look as good as the balanced "
        "form's, but its coercivity constant in this norm is only about eps (see the constants "
        "command), so the same argument does not bound them.");
  }
  return notes;
}

/// A line of the expected slope, a little above the last table's errors.
PlotLine expected_line(const ConvergenceTable& table, const std::string& norm) {
  constexpr int height = 3;
  const bool shishkin = table.rows[0].discretisation.mesh == MeshKind::shishkin;
  PlotLine line{fmt::format("{}^{}", shishkin ? "(ln N/N)" : "h",
                            short_decimal(table.rows.back().expected_rates.at(norm))),
                {},
                Stroke::dashed};
  const Measurement& last = table.rows.back().errors;
  for (const StudyRow& row : table.rows) {
    line.points.emplace_back(to_mpfr(row.N), height * last.values.at(norm) *
                                                 pow(row.errors.resolution / last.resolution,
                                                     row.expected_rates.at(norm)));
  }
  return line;
}

}  // namespace

Document study_document(const Study& study, const std::optional<ProblemSource>& source) {
  Document document{.csv = Table{}};
  require_rows(study);
  const auto add_errors = [&](const ConvergenceTable& table, const std::string& title) {
    document.tables.push_back(errors_table(table, title));
    add_narrow_tables(document.narrow, table, title);
  };
  for (std::size_t k = 0; k < study.tables.size(); ++k) {
    const ConvergenceTable& table = study.tables[k];
    const StudyRow& first = table.rows.at(0);
    const std::string method = fmt::format("{}, {}, in {}", method_text(first.discretisation),
                                           parameters_text(table.problem.eps, first.discretisation),
                                           table.scalar.description());
    for (const StudyRow& row : table.rows) {
      document.json["rows"].push_back(row_json(table, row));
      add_csv_row(*document.csv, table, row, has_row(study, is_order_only));
    }
    add_errors(table, fmt::format("{}; {}. Errors against {}.", heading_of(table, source), method,
                                  first.errors.against));
    if (!first.errors.certified.empty())
      document.narrow.push_back(document.tables.emplace_back(certified_table(table)));
    const auto found =
        std::ranges::find(study.maxima_over_eps, table.sweep, &ConvergenceTable::sweep);
    const bool ends_sweep =
        k + 1 == study.tables.size() || study.tables[k + 1].sweep != table.sweep;
    if (found == study.maxima_over_eps.end() || !ends_sweep) continue;

    const ConvergenceTable& maxima = *found;
    for (const StudyRow& row : maxima.rows) {
      Json json = row_json(maxima, row);
      for (const char* key : {"eps", "elements", "against"}) json.erase(key);
      document.json["maximum_over_eps"].push_back(std::move(json));
    }
    add_errors(maxima, "The maximum over eps; " + method + ".");
  }
  document.tables.push_back({"", {}, {}, study_notes(study)});
  document.json["notes"] = document.tables.back().notes;
  // The first note explains the short names of the norms, which the narrow tables do not use.
  std::vector<std::string>& notes = document.narrow.emplace_back(document.tables.back()).notes;
  notes.erase(notes.begin());
  notes[0] = replace_all(replace_all(notes[0], "r(N)", "r_N"), "r(h)", "r_h");
  return document;
}

std::string study_plot(const Study& study, const std::optional<ProblemSource>& source) {
  require_rows(study);
  std::set<int> degrees;
  std::set<std::string> precisions;
  for (const ConvergenceTable& table : study.tables) {
    degrees.insert(table.rows.at(0).discretisation.p);
    precisions.insert(table.scalar.name());
  }
  std::vector<Plot> plots;
  for (const std::string& norm : norm_names()) {
    if (!study.tables.at(0).rows[0].errors.values.contains(norm)) continue;
    Plot& plot = plots.emplace_back(Plot{norm_formula(norm), {"N", true}, {"error", true}});
    for (const ConvergenceTable& table : study.tables) {
      PlotLine& line = plot.lines.emplace_back(PlotLine{"eps = " + table.eps.text()});
      if (degrees.size() > 1) line.name += fmt::format(", p = {}", table.rows[0].discretisation.p);
      if (precisions.size() > 1) line.name += ", " + table.scalar.name();
      if (std::ranges::any_of(table.rows, is_order_only)) line.name += ", orders beyond 2^24";
      for (const StudyRow& row : table.rows)
        line.points.emplace_back(to_mpfr(row.N), row.errors.values.at(norm));
    }
    for (const int degree : degrees) {
      const auto has_degree = [&](const ConvergenceTable& table) {
        return table.rows[0].discretisation.p == degree;
      };
      plot.lines.push_back(expected_line(
          *std::find_if(study.tables.rbegin(), study.tables.rend(), has_degree), norm));
    }
  }
  return as_svg(heading_of(study.tables[0], source), plots, 2);
}

}  // namespace balfem::formats
