#include "balfem/verify/comparison.hpp"

#include "balfem/fem/solve.hpp"
#include "balfem/problem/physical.hpp"
#include "study/parallel.hpp"

namespace balfem {
namespace {

/// The reference has so many digits more than the tables or the tolerance, and at least so many.
constexpr int further_digits = 8;
constexpr int least_digits = 20;
/// Beyond those, and the bits that tell the points of a layer apart.
constexpr long comparison_guard_bits = 64;
/// Our own runs are sampled on at most so many elements.
constexpr std::size_t max_own_elements = 2000;

int digits_to_compare(int printed_digits, const std::optional<Expression>& tolerance) {
  const Ball limit = tolerance.value_or(1).enclose();
  if (!(limit >= 0) || !limit.is_finite())
    throw InputError("the tolerance must not be negative, unlike " + short_decimal(limit.mid()),
                     "tol");
  const long needed = limit > 0 ? digits_for_bits(bits_below_one(limit)) : 0;
  return static_cast<int>(std::clamp<long>(std::max<long>(printed_digits, needed) + further_digits,
                                           least_digits, limits::max_digits));
}

/// A run's values at the start and the middle of its elements, and at the right end.
template <class Real>
Samples sample_run(const Problem& problem, const Discretisation& scheme, Samples samples) {
  const Solution<Real> solution = solve<Real>(problem, scheme);
  const Mesh<Real>& mesh = solution.mesh();
  std::vector<Position<Real>> points;
  for (std::size_t e = 0; e < mesh.size(); e += mesh.size() / max_own_elements + 1)
    points.insert(points.end(), {mesh.element(e).start, mesh.point(e, Real(1) / 2)});
  points.push_back(mesh.element(mesh.size() - 1).end);
  const Expression tension = problem.b.with_eps(problem.eps) / sqrt(problem.eps);
  for (const Position<Real>& point : points) {
    const Fields<Real> values = solution.at(point);
    samples.x.emplace_back(solution.model().point(point).enclose(), 0);
    for (const Field field : all_fields)
      samples[static_cast<Column>(field)].emplace_back(values[field]);
    if (!samples.dv_is_shear) continue;
    const Response shear{Quantity::shear, 0, {.du = -tension, .dv = 1}};
    const Expression x = solution.model().point(point);
    samples.dv.back().value =
        shear.beside(x, point.side % 2 == 0 ? Limit::right : Limit::left).at(x, to_balls(values));
  }
  return samples;
}

/// Notes the domain, and the x of some rows.
void note_rows(TableErrors& table, const Samples& part, std::size_t first) {
  table.length = part.length.mid();
  table.start = part.start.mid();
  table.x.resize(std::max(table.x.size(), first + part.x.size()));
  for (std::size_t i = 0; i < part.x.size(); ++i)
    table.x[first + i] = (part.start + part.x[i].value * part.length).mid();
}

}  // namespace

TableComparer::TableComparer(Problem problem, int printed_digits,
                             std::optional<Expression> tolerance,
                             const std::function<Reference(int digits)>& prove)
    : problem_(std::move(problem)),
      tolerance_(std::move(tolerance)),
      digits_(digits_to_compare(printed_digits, tolerance_)),
      bits_(bits_for_digits(digits_) + bits_below_one(checked_eps(problem_.eps)) +
            comparison_guard_bits),
      reference_(prove(digits_)) {}

TableErrors TableComparer::judged(TableErrors result, std::vector<ColumnErrors> columns,
                                  Verdict best) const {
  result.columns = std::move(columns);
  for (const ColumnErrors& errors : result.columns) {
    Verdict verdict = Verdict::undecided;
    if (!errors.non_finite_rows.empty() || (tolerance_ && errors.beyond(*tolerance_))) {
      verdict = Verdict::refuted;
    } else if (!tolerance_) {
      verdict = Verdict::observed;
    } else if (errors.within(*tolerance_)) {
      verdict = best;
    }
    result.verdicts.push_back(verdict);
  }
  return result;
}

std::vector<TableErrors> TableComparer::compare(const std::vector<std::function<Samples()>>& tables,
                                                const std::vector<Discretisation>& schemes,
                                                const RunControl& control) const {
  std::vector<std::function<SampleSource()>> sources;
  sources.reserve(tables.size());
  for (const auto& table : tables)
    sources.emplace_back([&table] { return SampleSource::of(table()); });
  return compare_in_parts(sources, schemes, control);
}

std::vector<TableErrors> TableComparer::compare_in_parts(
    const std::vector<std::function<SampleSource()>>& tables,
    const std::vector<Discretisation>& schemes, const RunControl& control) const {
  if (!schemes.empty() && schemes.size() != tables.size())
    throw InputError("give no scheme, or one for each table");
  std::vector<TableErrors> results(tables.size());
  with_threads(control.threads, [&] {
    for_each_step(control, "tables", tables.size(), [&](std::size_t i) {
      const auto guard = Precision::from_bits(bits_);
      const SampleSource table = tables[i]();
      TableErrors rows{.x = std::vector<Mpfr>(table.rows)};
      const auto noted_part = [&](std::size_t first, std::size_t end) {
        control.throw_if_stopped();
        const auto own_precision = Precision::from_bits(bits_);
        Samples part = table.part(first, end);
        note_rows(rows, part, first);
        return part;
      };
      auto columns = balfem::compare_in_parts({table.rows, noted_part}, reference_);
      results[i] = judged(std::move(rows), std::move(columns), Verdict::proved);
      if (schemes.empty()) return;
      const Solution<Mpfr> scheme = solve<Mpfr>(problem_, schemes[i]);
      results[i].split = split_errors(table.part(0, table.rows), reference_, scheme);
      results[i].resolution = scheme.mesh().resolution();
    });
  });
  return results;
}

std::vector<TableErrors> TableComparer::compare_own_runs(const Discretisation& scheme,
                                                         const Expression& length) const {
  const auto guard = Precision::from_bits(bits_);
  return compare_own_runs(scheme, Samples{.length = length.enclose()});
}

std::vector<TableErrors> TableComparer::compare_own_runs(const Discretisation& scheme,
                                                         const Samples& blank) const {
  const auto guard = Precision::from_bits(bits_);
  const Solution<Mpfr> wide = solve<Mpfr>(problem_, scheme);
  std::vector<TableErrors> results;
  for (const Samples& samples :
       {sample_run<double>(problem_, scheme, blank), sample_run<Quad>(problem_, scheme, blank)}) {
    ErrorSplit split = split_errors(samples, reference_, wide);
    TableErrors rows;
    note_rows(rows, samples, 0);
    results.push_back(judged(std::move(rows), split.round_off, Verdict::observed));
    results.back().split = std::move(split);
  }
  return results;
}

}  // namespace balfem
