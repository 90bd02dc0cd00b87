#include "balfem/verify/formats/text.hpp"
#include "phrases.hpp"

namespace balfem::formats {

Document constants_document(const StatedProblem& problem, const Discretisation& discretisation,
                            const std::array<Ball, 2>& constants, int digits) {
  // Rounding the bounds outwards then costs none of the digits asked for.
  const int printed = digits + 3;
  Document document{parameters_json(problem.eps, discretisation, digits)};
  Table table{fmt::format("{}; {}, N = {}, {}. The best constants on the discrete space in the "
                          "balanced norm, proved in ball arithmetic:",
                          problem.heading(), method_text(discretisation), discretisation.N,
                          parameters_text(problem.problem.eps, discretisation)),
              {"constant", "lower", "upper"}};
  for (std::size_t i = 0; i < 2; ++i) {
    const char* name = i == 0 ? "coercivity" : "continuity";
    document.json[name] = lower_upper(constants[i], printed);
    table.rows.push_back({name, Cell::number(lower_decimal(constants[i], printed)),
                          Cell::number(upper_decimal(constants[i], printed))});
    if (constants[i].is_finite()) continue;
    document.remarks.push_back(fmt::format("The {} constant could not be enclosed.", name));
  }
  table.notes = document.remarks;
  if (constants[0] < 0) table.notes.emplace_back("The form is indefinite on this space.");
  if (discretisation.form == Form::standard) {
    table.notes.emplace_back(
        "The standard form is coercive in this norm only with a constant of about eps, though its "
        "errors on a Shishkin mesh look as good as the balanced form's.");
  }
  document.tables.push_back(std::move(table));
  return document;
}

}  // namespace balfem::formats
