#include "balfem/verify/study.hpp"

#include <numeric>

#include "measure.hpp"
#include "parallel.hpp"

namespace balfem {

struct StudyJob {
  Job job;
  Parameter eps;           ///< as the grid lists it
  std::size_t size_index;  ///< the place of its N in the grid
  std::size_t table;
  std::size_t sweep;
};

namespace {

constexpr std::size_t max_study_rows = 100000;
/// A rate is computed to so many more digits than are printed.
constexpr int rate_guard_digits = 5;

/// Theorems 7 and 9, in the mesh's rate variable; a small sigma leaves N^-sigma.
Mpfr expected_rate(const Job& job, const std::string& norm) {
  const Discretisation& choice = job.discretisation;
  const Mpfr order = choice.p + (norm == "u" || norm == "v" ? 1 : -1);
  const bool layered = choice.mesh != MeshKind::uniform && choice.mesh != MeshKind::nodes;
  return layered ? std::min(order, choice.sigma_at(job.cache->problem.eps).value<Mpfr>()) : order;
}

void set_rates(StudyRow& row, const StudyRow& above) {
  const Mpfr in_n = to_mpfr(row.N) / to_mpfr(above.N);
  const Mpfr in_resolution = above.errors.resolution / row.errors.resolution;
  for (const auto& [norm, error] : row.errors.values) {
    const Mpfr& before = above.errors.values.at(norm);
    if (const auto rate = observed_rate(before, error, in_resolution)) row.rates[norm] = *rate;
    if (const auto rate = observed_rate(before, error, in_n)) row.rates_in_n[norm] = *rate;
  }
}

void append_row(std::vector<ConvergenceTable>& tables, bool starts_table, const StudyJob& row_job,
                const Measurement& errors) {
  const Job& job = row_job.job;
  const auto guard =
      Precision::from_bits(bits_for_digits(job.scalar.printed_digits() + rate_guard_digits));
  if (starts_table)
    tables.push_back({row_job.eps, job.cache->problem, job.scalar, row_job.sweep, {}});
  std::vector<StudyRow>& rows = tables.back().rows;
  StudyRow row{job.N, row_job.eps.for_size(job.N), job.discretisation, errors};
  for (const std::string& norm : norm_names()) row.expected_rates[norm] = expected_rate(job, norm);
  if (!rows.empty() && rows.back().errors.is_order_only == errors.is_order_only)
    set_rates(row, rows.back());
  rows.push_back(std::move(row));
}

/// Raises each error to the other's. The rate variable is that of the coarser layer mesh.
void include(Measurement& largest, const Measurement& other) {
  for (const auto& [norm, value] : other.values) {
    largest.values[norm] = std::max(largest.values[norm], value);
    largest.checks[norm] = std::max(largest.checks[norm], other.checks.at(norm));
  }
  largest.resolution = std::max(largest.resolution, other.resolution);
  largest.is_order_only = largest.is_order_only || other.is_order_only;
}

/// Appends the largest errors of the rows from `first` to `end`, for each N.
void append_maxima(Study& study, const std::vector<StudyJob>& jobs,
                   const std::vector<Measurement>& errors, std::size_t first, std::size_t end) {
  std::map<std::size_t, std::pair<const StudyJob*, Measurement>> rows;
  for (std::size_t i = first; i < end; ++i) {
    auto& [job, largest] = rows[jobs[i].size_index];
    job = &jobs[i];
    include(largest, errors[i]);
  }
  for (const auto& [index, row] : rows)
    append_row(study.maxima_over_eps, index == rows.begin()->first, *row.first, row.second);
}

}  // namespace

std::optional<Mpfr> observed_rate(const Mpfr& before, const Mpfr& now, const Mpfr& ratio) {
  if (!(before > 0 && now > 0 && ratio > 0 && ratio != 1 && isfinite(ratio))) return std::nullopt;
  return log(before / now) / log(ratio);
}

StudyPlan::StudyPlan(const NamedProblem& problem, const Grid& grid, bool certify) {
  const Precision guard(default_digits);
  grid.check();
  const std::vector<Count> sizes = grid.sizes({16, 32, 64, 128, 256});
  const std::vector<Scheme> schemes = grid.schemes();
  const std::vector<Parameter> all_eps =
      grid.eps.empty() ? std::vector{problem.eps.value_or(problem.problem.eps)} : grid.eps;
  if (grid.scalars().size() * schemes.size() * all_eps.size() * sizes.size() > max_study_rows)
    throw LimitError("a study is limited to " + std::to_string(max_study_rows) + " rows");
  const ProblemFamily family(problem.problem);
  auto jobs = std::make_shared<std::vector<StudyJob>>();
  std::size_t table = 0;
  std::size_t sweep = 0;
  for (const ScalarChoice& scalar : grid.scalars()) {
    for (const Scheme& scheme : schemes) {
      for (const Parameter& eps : all_eps) {
        for (std::size_t i = 0; i < sizes.size(); ++i) {
          const Count& n = sizes[i];
          Job job{family.at(eps.for_size(n)),
                  n,
                  grid.discretisation(scheme, n, problem.layers),
                  scalar,
                  ErrorGroup::norms,
                  certify};
          if (!grid.admits(parameter_values(n.str(), job.cache->problem.eps, job.discretisation)))
            continue;
          job.check();
          if (!job.cache->is_basic())
            job.discretisation.form = usable_form(job.cache->problem, grid.form);
          jobs->push_back({job, eps, i, table, sweep});
        }
        ++table;
      }
      ++sweep;
    }
  }
  if (jobs->empty()) throw InputError("no point of the grid meets the condition", "where");
  jobs_ = std::move(jobs);
}

std::vector<std::size_t> StudyPlan::rows() const {
  std::vector<std::size_t> numbers(jobs_->size());
  std::iota(numbers.begin(), numbers.end(), 0);
  std::ranges::stable_sort(numbers, std::greater(),
                           [&](std::size_t row) { return (*jobs_)[row].job.cost(); });
  return numbers;
}

void StudyPlan::measure(const std::vector<std::size_t>& rows, const RunControl& control,
                        const Collect& collect) const {
  std::mutex mutex;
  with_threads(control.threads, [&] {
    for_each_step(control, "rows", rows.size(), [&](std::size_t i) {
      const Measurement result = balfem::measure(jobs_->at(rows[i]).job, control);
      const std::lock_guard lock(mutex);
      collect(rows[i], result);
    });
  });
}

Study StudyPlan::finish(const std::vector<Measurement>& measurements) const {
  if (measurements.size() != jobs_->size())
    throw InputError("a study needs one measurement for each of its rows");
  Study result;
  const std::vector<StudyJob>& jobs = *jobs_;
  for (std::size_t first = 0, i = 0; i < jobs.size(); ++i) {
    append_row(result.tables, i == 0 || jobs[i].table != jobs[i - 1].table, jobs[i],
               measurements[i]);
    if (i + 1 < jobs.size() && jobs[i + 1].sweep == jobs[i].sweep) continue;
    if (jobs[first].table != jobs[i].table) append_maxima(result, jobs, measurements, first, i + 1);
    first = i + 1;
  }
  return result;
}

Study study(const NamedProblem& problem, const Grid& grid, const StudyOptions& options) {
  const StudyPlan plan(problem, grid, options.certify);
  const std::vector<std::size_t> rows = plan.rows();
  std::vector<Measurement> measurements(rows.size());
  plan.measure(rows, options.control,
               [&](std::size_t row, const Measurement& result) { measurements[row] = result; });
  return plan.finish(measurements);
}

}  // namespace balfem
