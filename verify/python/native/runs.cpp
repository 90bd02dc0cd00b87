// Studies, verdicts, comparisons and constants, each as a Page.
#include <sstream>

#include "bindings.hpp"

namespace balfem::python {
namespace {

Page study_page(const GivenProblem& problem, const Options& options, bool certify,
                const Control& control) {
  const auto found = std::make_shared<const Study>(problem.located([&] {
    return study(problem.stated.named(), problem.grid(options), {certify, control.run()});
  }));
  const formats::ProblemSource source = problem.stated.source;
  return {formats::study_document(*found, source),
          [=] { return formats::study_plot(*found, source); }};
}

/// @param estimated the error and the bound of an estimate, which comes after the claims
Page verify_page(const std::vector<GivenProblem>& problems, const std::vector<std::string>& ids,
                 const std::optional<std::array<std::string, 2>>& estimated, const Options& options,
                 bool thorough, bool controls, const Control& control) {
  const GivenProblem& first = problems.at(0);
  return first.located([&] {
    std::vector<Claim> claims = ids.empty() && !estimated ? paper_claims() : std::vector<Claim>();
    std::ranges::transform(ids, std::back_inserter(claims), paper_claim);
    if (estimated) claims.push_back(estimate((*estimated)[0], (*estimated)[1]));
    std::vector<NamedProblem> named;
    std::ranges::transform(problems, std::back_inserter(named),
                           [](const GivenProblem& each) { return each.stated.named(); });
    return Page{formats::verification_document(
        verify(claims, named, first.grid(options), {thorough, controls, control.run()}))};
  });
}

/// From eps, N and p to the errors by their names; all numbers but eps are text.
using PythonMethod =
    std::function<std::map<std::string, std::string>(double, const std::string&, int)>;

/// @param has_degree false if p means nothing to the method or to the formulas
Page verify_method_page(const PythonMethod& errors_of, bool has_degree, const std::string& error,
                        const std::string& bound, const Options& options, const Control& control) {
  const Method method = [&](const Expression& eps, const Count& n, int p) {
    NamedValues values;
    for (const auto& [name, text] : errors_of(eps.value<double>(), n.str(), p))
      values[name] = formats::at_place(
          name, [&, &text = text] { return Expression::parse(text, {}).value<Mpfr>(); });
    return values;
  };
  const Grid grid = grid_of(options, 0);
  std::vector<ErrorRow> rows = error_rows(method, grid, control.run());
  for (ErrorRow& row : rows) {
    if (!has_degree) row.p.reset();
  }
  return {formats::verification_document({{verify(error, bound, rows)},
                                          {{.problem = {}, .description = "your own method"}},
                                          {.where = grid.where}})};
}

/// What a Comparison refers to, for as long as its plot may be asked for.
struct Compared {
  formats::StatedProblem problem;
  std::vector<formats::ResultTable> tables = {};
  std::optional<TableComparer> comparer = {};
  std::vector<TableErrors> errors = {};

  [[nodiscard]] formats::Comparison comparison() const {
    return {problem, comparer.value(), tables, {}, errors};
  }
};

/// @param path of the table, or "-" for `contents`
Page compare_page(const GivenProblem& problem, const ProvedSolution* proved,
                  const std::string& path, const std::string& contents,
                  const std::optional<std::vector<std::string>>& columns,
                  const std::optional<std::string>& tolerance, const Control& control) {
  const auto held = std::make_shared<Compared>(Compared{problem.stated});
  problem.located([&] {
    std::istringstream stream(contents);
    const formats::ResultTable& table =
        held->tables.emplace_back(held->problem, formats::read_table_text(path, stream),
                                  path == "-" ? "the arrays" : path, formats::TableHints{columns});
    held->comparer.emplace(
        held->problem.problem, table.digits(),
        tolerance ? std::optional(Parameter(*tolerance).at({}, "tol")) : std::nullopt,
        [&](int digits) {
          return proved ? proved->reference : prove(held->problem.problem, digits, 1, control);
        });
    held->errors =
        held->comparer->compare_in_parts({[&] { return table.source(); }}, {}, control.run());
  });
  return {formats::comparison_document(held->comparison()),
          [held] { return formats::comparison_plot(held->comparison()); }};
}

std::pair<Balls, Page> constants_page(const GivenProblem& problem, const Options& options,
                                      int digits, const Control& control) {
  return problem.located([&] {
    const Discretisation method = problem.discretisation(options);
    const std::array<Ball, 2> found =
        best_constants(problem.stated.problem, method, digits, control.run());
    return std::pair(Balls{{found[0], found[1]}},
                     Page{formats::constants_document(problem.stated, method, found, digits)});
  });
}

std::string html_of(const Page& page) {
  std::string html;
  for (const formats::Table& table : page.document.tables) html += formats::as_html(table);
  return html;
}

template <formats::Format Chosen>
std::string rendered(const Page& page) {
  return formats::render(page.document, Chosen);
}

}  // namespace

void bind_runs(py::module_& module) {
  using formats::Format;
  py::class_<Page>(module, "Page")
      .def("text", rendered<Format::table>)
      .def("json", rendered<Format::json>)
      .def("latex", rendered<Format::latex>)
      .def("html", html_of)
      .def(
          "plot",
          [](const Page& page) { return page.plot ? std::optional(page.plot()) : std::nullopt; },
          WithoutGil());
  module.def("study", study_page, WithoutGil());
  module.def("verify", verify_page, WithoutGil());
  module.def("verify_method", verify_method_page, WithoutGil());
  module.def("compare", compare_page, WithoutGil());
  module.def("constants", constants_page, WithoutGil());
}

}  // namespace balfem::python
