#include <numeric>

#include "commands/shared.hpp"
#include "commands/study_results.hpp"
#include "engine/parallel.hpp"
#include "io/journal.hpp"
#include "io/text.hpp"

namespace balfem::cli {
namespace {

constexpr std::size_t max_study_rows = 100000;

/// Series by series, each over the list of N.
std::vector<Job> study_jobs(const Setup& setup, std::size_t& series_length) {
  const std::vector<std::size_t> sizes = setup.sizes({16, 32, 64, 128, 256});
  const std::vector<Scheme> schemes = setup.schemes();
  std::vector<std::shared_ptr<Subject>> subjects;
  for (const ProblemSource& source : setup.problems())
    subjects.push_back(std::make_shared<Subject>(source));
  if (setup.scalars.size() * schemes.size() * subjects.size() * sizes.size() > max_study_rows) {
    throw InputError(fmt::format("a study is limited to {} rows", max_study_rows));
  }
  std::vector<Job> jobs;
  for (const ScalarChoice& scalar : setup.scalars) {
    for (const Scheme& scheme : schemes) {
      for (const auto& subject : subjects) {
        for (const std::size_t n : sizes) {
          jobs.push_back({subject, setup.discretisation(*subject, scheme, n), scalar, Group::errors,
                          setup.options.has("certify")});
          jobs.back().check();
        }
      }
    }
  }
  series_length = sizes.size();
  return jobs;
}

}  // namespace

Outcome run_study(const Setup& setup, Cluster& cluster) {
  Study study;
  study.jobs = study_jobs(setup, study.series_length);
  study.rows.resize(study.jobs.size());
  const auto plot = cluster.is_leader() ? output_path(setup, "plot") : std::nullopt;

  std::vector<std::size_t> open(study.jobs.size());
  std::iota(open.begin(), open.end(), 0);
  std::optional<Journal> journal;
  if (setup.options.has("journal") && cluster.is_leader()) {
    journal.emplace(setup.options.get("journal"), setup.inputs());
    std::erase_if(open, [&](std::size_t index) {
      const auto kept = journal->rows().find(index);
      if (kept != journal->rows().end()) study.rows[index] = measurement_from_json(kept->second);
      return kept != journal->rows().end();
    });
    const std::size_t found = study.jobs.size() - open.size();
    if (found > 0)
      setup.console.err << fmt::format("balfem: resuming with {} of {} rows from the journal\n",
                                       found, study.jobs.size());
  }
  // The longest rows start first, so that no core is left alone with one at the end.
  std::ranges::stable_sort(open, [&](std::size_t a, std::size_t b) {
    return study.jobs[a].cost() > study.jobs[b].cost();
  });

  const auto work = [&](std::size_t index) {
    try {
      return dump(to_json(measure(study.jobs.at(index))));
    } catch (const InputError& error) {
      throw setup.source.located(error);
    }
  };
  {
    Progress progress(setup.console, "rows", open.size());
    with_threads(setup.threads, [&] {
      cluster.share(open, work, [&](std::size_t index, const std::string& result) {
        const Json row = parse_json(result);
        study.rows[index] = measurement_from_json(row);
        if (journal) journal->append(index, row);
        progress.advance();
      });
    });
  }
  if (!cluster.is_leader()) return {};
  Outcome outcome = present(study, setup);
  if (plot) outcome.files.emplace_back(*plot, plot_study(study));
  return outcome;
}

}  // namespace balfem::cli
