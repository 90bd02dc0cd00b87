#include "balfem/verify/formats/text.hpp"

#include "commands.hpp"
#include "journal.hpp"

namespace balfem::cli {

CommandResult run_study(const CommandOptions& options, Cluster& cluster) {
  const formats::StatedProblem problem = options.problem();
  Grid grid = options.grid(problem);
  if (grid.eps.empty()) grid.eps = {problem.eps};
  const StudyPlan plan(problem.named(), grid, options.has("certify"));

  const std::string& norm = norm_names()[formats::at_place(
      "--table", [&] { return formats::choose(options.get("table", "u"), norm_names(), "norm"); })];
  if (norm.starts_with('v') && grid.form == Form::standard)
    throw InputError("--table: the standard form has no error " + norm);

  std::vector<std::size_t> open = plan.rows();
  std::vector<Measurement> rows(open.size());
  std::optional<Journal> journal;
  if (options.has("journal") && cluster.is_leader()) {
    journal.emplace(options.get("journal"), options.inputs(),
                    grid.form == Form::least_squares ? 2 : problem.least_format());
    const std::size_t found = std::erase_if(open, [&](std::size_t row) {
      const auto kept = journal->rows().find(row);
      if (kept != journal->rows().end()) rows[row] = formats::measurement_from_json(kept->second);
      return kept != journal->rows().end();
    });
    if (found > 0)
      options.progress.tell(
          fmt::format("resuming with {} of {} rows from the journal", found, rows.size()));
  }
  cluster.measure(plan, open, options.control(), [&](std::size_t row, const Measurement& measured) {
    rows[row] = measured;
    if (journal) journal->append(row, formats::to_json(measured));
  });
  if (!cluster.is_leader()) return {};

  const Study study = plan.finish(rows);
  CommandResult result{formats::study_document(study, problem.source)};
  if (options.has("table")) {
    result.document.tables = formats::study_matrices(study, norm);
    result.document.narrow.clear();
    if (result.document.tables.size() == 1) result.document.csv.reset();
  }
  if (options.has("plot"))
    result.files.push_back({options.get("plot"), formats::study_plot(study, problem.source)});
  return result;
}

}  // namespace balfem::cli
