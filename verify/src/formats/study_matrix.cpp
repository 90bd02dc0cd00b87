// The table of the literature: a row for each eps, a column for each N, and a row of maxima.
#include <set>

#include "balfem/verify/formats/text.hpp"
#include "phrases.hpp"
#include "study_cells.hpp"

namespace balfem::formats {
namespace {

/// Appends a line of errors, and below it one for each kind of rate.
void add_lines(Table& matrix, const std::set<Count>& sizes, const Cell& label,
               const ConvergenceTable& table, const std::string& norm, bool with_mesh_rates) {
  const long digits = table.scalar.printed_digits();
  const auto add_line = [&](const Cell& name, const std::function<Cell(const StudyRow&)>& cell_of) {
    std::vector<Cell>& cells = matrix.rows.emplace_back(1, name);
    for (const Count& n : sizes) {
      const auto row = std::ranges::find(table.rows, n, &StudyRow::N);
      cells.push_back(row == table.rows.end() ? Cell::none() : cell_of(*row));
    }
  };
  add_line(label, [&](const StudyRow& row) { return error_cell(row, norm, digits); });
  add_line("rate",
           [&](const StudyRow& row) { return rate_cell(row, row.rates_in_n, norm, digits); });
  if (with_mesh_rates)
    add_line("rate in h",
             [&](const StudyRow& row) { return rate_cell(row, row.rates, norm, digits); });
}

}  // namespace

std::vector<Table> study_matrices(const Study& study, const std::string& norm) {
  require_rows(study);
  if (!study.tables[0].rows[0].errors.values.contains(norm))
    throw InputError("this study has no error " + excerpt(norm), "table");
  std::map<std::size_t, std::vector<const ConvergenceTable*>> sweeps;
  for (const ConvergenceTable& table : study.tables) sweeps[table.sweep].push_back(&table);
  std::vector<Table> matrices;
  for (const auto& [sweep, tables] : sweeps) {
    const ConvergenceTable& first = *tables.front();
    const Discretisation& choice = first.rows[0].discretisation;
    Table& matrix = matrices.emplace_back(
        Table{fmt::format("{}; {}, {}, in {}.", norm_formula(norm), method_text(choice),
                          parameters_text(first.problem.eps, choice), first.scalar.description()),
              {"eps"}});
    std::set<Count> sizes;
    std::vector<std::string> polluted;
    for (const ConvergenceTable* table : tables) {
      for (const StudyRow& row : table->rows) {
        sizes.insert(row.N);
        if (row.errors.polluted())
          polluted.push_back(fmt::format("eps = {}, N = {}", table->eps.text(), size_text(row.N)));
      }
    }
    for (const Count& n : sizes) matrix.columns.push_back("N = " + size_text(n));
    const auto maxima = std::ranges::find(study.maxima_over_eps, sweep, &ConvergenceTable::sweep);
    const bool has_maxima = maxima != study.maxima_over_eps.end();
    for (const ConvergenceTable* table : tables)
      add_lines(matrix, sizes, table->eps.text(), *table, norm, !has_maxima);
    if (has_maxima) add_lines(matrix, sizes, "max", *maxima, norm, true);
    matrix.notes = {
        "A rate is that in N against the N listed before; h is the mesh's rate variable."};
    if (has_row(study, is_order_only)) matrix.notes.emplace_back(order_only_note);
    if (!polluted.empty())
      matrix.notes.push_back("Polluted by round-off: " + join(polluted, "; ") + ".");
  }
  return matrices;
}

}  // namespace balfem::formats
