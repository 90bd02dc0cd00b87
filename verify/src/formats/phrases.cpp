#include "phrases.hpp"

#include "balfem/verify/formats/text.hpp"

namespace balfem::formats {

const std::vector<std::string>& mesh_names() {
  static const std::vector<std::string> names = {"shishkin",  "uniform",    "bakhvalov-shishkin",
                                                 "vulanovic", "polynomial", "generated",
                                                 "bakhvalov", "nodes"};
  return names;
}

const std::vector<std::string>& layer_names() {
  static const std::vector<std::string> names = {"both", "left", "right"};
  return names;
}

const std::vector<std::string>& form_names() {
  static const std::vector<std::string> names = {"balanced", "standard", "least-squares"};
  return names;
}

const std::vector<std::string>& solver_names() {
  static const std::vector<std::string> names = {"structured", "lu"};
  return names;
}

void require_rows(const Study& study) {
  if (study.tables.empty() || std::ranges::any_of(study.tables, [](const ConvergenceTable& table) {
        return table.rows.empty();
      }))
    throw InputError("the study has no rows to write");
}

std::string norm_formula(const std::string& norm) {
  static const std::map<std::string, std::string> formulas = {
      {"u", "||u - u_h||"},
      {"u2", "eps^(3/2) ||(u - u_h)''||"},
      {"v", "||v - v_h||"},
      {"v2", "eps^2 ||(v - v_h)''||"},
      {"balanced", "|||(u - u_h, v - v_h)|||"}};
  return formulas.at(norm);
}

std::string method_text(const Discretisation& discretisation) {
  const MeshKind mesh = discretisation.mesh;
  std::string text = fmt::format("{} form, {} mesh", word_for(discretisation.form, form_names()),
                                 word_for(mesh, mesh_names()));
  if (discretisation.layers != Layers::both && mesh != MeshKind::uniform && mesh != MeshKind::nodes)
    text += " (layer " + word_for(discretisation.layers, layer_names()) + ")";
  return discretisation.solver == Solver::lu ? text + ", sparse LU" : text;
}

std::string parameters_text(const Expression& eps, const Discretisation& discretisation) {
  return fmt::format("p = {}, lambda = {}, sigma = {}", discretisation.p,
                     short_decimal(discretisation.lambda_at(eps).value<Mpfr>()),
                     short_decimal(discretisation.sigma_at(eps).value<Mpfr>()));
}

std::string eps_decimal(const Parameter& eps, long digits) {
  return decimal_of(eps.is_formula() ? eps.text() : "", eps.at({}, "eps"), digits);
}

Json parameters_json(const Parameter& eps, const Discretisation& discretisation, long digits) {
  const Expression value = eps.at({}, "eps");
  return {{"eps", eps_decimal(eps, digits)},
          {"N", discretisation.N},
          {"p", discretisation.p},
          {"form", word_for(discretisation.form, form_names())},
          {"lambda", decimal_of("", discretisation.lambda_at(value), digits)},
          {"sigma", decimal_of("", discretisation.sigma_at(value), digits)}};
}

Json json_of(const Cell& cell) { return cell.full.empty() ? Json() : Json(cell.full); }

Cell count_cell(const Count& n) { return Cell::number(size_text(n), n.str()); }

Cell rate_cell(const std::optional<Mpfr>& rate, long digits) {
  return rate ? Cell::fixed(*rate, digits) : Cell::none();
}

Json bounds_json(const std::map<std::string, Interval>& bounds, long digits) {
  Json json;
  for (const std::string& norm : norm_names()) {
    json[norm] = nullptr;
    if (!bounds.contains(norm)) continue;
    const std::vector<Cell> cells = bound_cells(norm, bounds.at(norm), digits);
    json[norm] = {{"lower", cells[1].full}, {"upper", cells[2].full}};
  }
  return json;
}

std::vector<Cell> bound_cells(const std::string& norm, const Interval& bounds, long digits) {
  const Ball lower(bounds.lower);
  const Ball upper(bounds.upper);
  return {norm, Cell::number(lower_decimal(lower, table_digits), lower_decimal(lower, digits)),
          Cell::number(upper_decimal(upper, table_digits), upper_decimal(upper, digits))};
}

Cell point_cell(const StatedPoint& point, std::optional<std::size_t> limit) {
  return Cell::number(
      limit ? fmt::format("{} ({})", point.label, limit_names.at(*limit)) : point.label,
      point.decimal);
}

std::string two_limits_note(const StatedPoint& point) {
  return fmt::format(
      "x = {} can neither be told from a jump nor shown to be at it, so the limits from the left "
      "and from the right are both given.",
      point.label);
}

std::string render(const Document& document, Format format) {
  if (format == Format::json) return dump(document.json, 1) + "\n";
  if (format == Format::csv && !document.csv && document.tables.empty())
    throw InputError("the document has no table to write as CSV");
  if (format == Format::csv) return as_csv(document.csv ? *document.csv : document.tables.at(0));
  std::vector<std::string> parts;
  for (const Table& table :
       format == Format::latex && !document.narrow.empty() ? document.narrow : document.tables)
    parts.push_back(format == Format::latex ? as_latex(table) : as_text(table));
  std::erase(parts, "");
  return join(parts, "\n");
}

}  // namespace balfem::formats
