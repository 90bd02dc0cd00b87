#include "report_figures.hpp"

#include "balfem/fem/errors.hpp"
#include "balfem/fem/solve.hpp"
#include "balfem/verify/formats/text.hpp"
#include "phrases.hpp"
#include "study/measure.hpp"
#include "study/parallel.hpp"
#include "verification_document.hpp"

namespace balfem::formats {
namespace {

std::shared_ptr<ProblemCache> paper_example(const std::string& eps) {
  return std::make_shared<ProblemCache>(one_layer_example(eps));
}

/// The four terms of the balanced norm for each job, against the given abscissae.
std::vector<PlotLine> error_terms(const std::vector<Job>& jobs,
                                  const std::vector<Mpfr>& abscissae) {
  std::vector<Measurement> rows(jobs.size());
  for_each_index(jobs.size(), [&](std::size_t i) { rows[i] = measure(jobs[i]); });
  std::vector<PlotLine> result;
  for (const char* norm : {"u", "u2", "v", "v2"}) {
    PlotLine& line = result.emplace_back(PlotLine{norm_formula(norm)});
    for (std::size_t i = 0; i < rows.size(); ++i)
      line.points.emplace_back(abscissae[i], rows[i].values.at(norm));
  }
  return result;
}

ReportFigure errors_over_n() {
  const auto cache = paper_example("0.01");
  std::vector<Job> jobs;
  std::vector<Mpfr> sizes;
  for (std::size_t n = 4; n <= 1024; n *= 2) {
    jobs.push_back({cache, n, {.N = n, .layers = Layers::left}, {}});
    sizes.emplace_back(n);
  }
  Plot plot{"Errors against N", {"N", true}, {"error", true}, error_terms(jobs, sizes)};
  for (const int order : {2, 4}) {
    PlotLine& guide =
        plot.lines.emplace_back(PlotLine{fmt::format("(ln N / N)^{}", order), {}, Stroke::dashed});
    for (const Mpfr& n : sizes) guide.points.emplace_back(n, pow(log(n) / n, Mpfr(order)));
  }
  return {"figure-1",
          "The paper's Figure 1: the one-layer example for eps = 0.01, p = 3 and sigma = 4, in "
          "quad. The paper does not give its lambda; here it is 4.",
          plot};
}

ReportFigure errors_over_eps() {
  std::vector<Job> jobs;
  std::vector<Mpfr> inverses;
  for (int k = 0; k <= 10; ++k) {
    jobs.push_back(
        {paper_example(fmt::format("exp(-{})", k)), 16, {.N = 16, .layers = Layers::left}, {}});
    inverses.push_back(exp(Mpfr(k)));
  }
  return {"figure-2",
          "The paper's Figure 2: the same for N = 16 and eps from 1 to exp(-10).",
          {"Errors against 1 / eps", {"1 / eps", true}, {"error"}, error_terms(jobs, inverses)}};
}

ReportFigure round_off_floors() {
  constexpr std::size_t degrees = 14;
  const std::array scalars = {ScalarChoice::binary64(), ScalarChoice{}, ScalarChoice::mpfr(50)};
  const auto cache = paper_example("exp(-10)");
  Plot plot{"Where round-off takes over", {"degree p"}, {"balanced error", true}};
  for (const ScalarChoice& scalar : scalars)
    plot.lines.push_back({scalar.description(), std::vector<std::pair<Mpfr, Mpfr>>(degrees)});
  for_each_index(scalars.size() * degrees, [&](std::size_t i) {
    const int p = 4 + 6 * static_cast<int>(i % degrees);
    with_scalar(scalars[i / degrees], [&]<class Real>(std::type_identity<Real>) {
      const Solution<Real> solution =
          solve(cache->model<Real>(), {.N = 32, .p = p, .layers = Layers::left});
      plot.lines[i / degrees].points[i % degrees] = {
          p, to_mpfr(errors(solution, cache->formula<Real>(SolutionPart::whole).value()).balanced)};
    });
  });
  return {"round-off",
          "The one-layer example for eps = exp(-10), N = 32 and sigma = p + 1. The error falls "
          "exponentially in p until each precision's round-off stops it.",
          plot};
}

/// The samples of an estimate's worst series, as lines over N for each eps and over eps for each N.
std::array<ReportFigure, 2> constant_figures(const ClaimResult& claim,
                                             const SeriesEvidence& series) {
  // A legend holds so many lines; the largest constants come first.
  constexpr std::size_t most_lines = 14;
  const bool far =
      std::ranges::max(series.samples, {}, &SampledConstant::N).N > limits::max_elements;
  const auto plot_of = [&](const std::string& title, const Axis& axis, const auto& name_of,
                           const auto& abscissa) {
    std::map<std::string, PlotLine> by_name;
    for (const SampledConstant& sample : series.samples) {
      const std::string name = name_of(sample);
      by_name.try_emplace(name, PlotLine{name})
          .first->second.points.emplace_back(abscissa(sample), sample.constant);
    }
    Plot plot{title, axis, {"C", true}};
    for (auto& [name, line] : by_name) {
      std::ranges::sort(line.points);
      if (line.points.size() > 1 || by_name.size() == series.samples.size())
        plot.lines.push_back(std::move(line));
    }
    std::ranges::stable_sort(plot.lines, std::greater(), [](const PlotLine& line) {
      return std::ranges::max(line.points, {}, &std::pair<Mpfr, Mpfr>::second).second;
    });
    plot.lines.resize(std::min(plot.lines.size(), most_lines));
    return plot;
  };
  const auto log2_of = [](const Mpfr& x) { return Mpfr(log(x) / log(Mpfr(2))); };
  const std::string caption =
      fmt::format("The constant in {} ({})", series.statement, series.series);
  return {{{claim.id + "-over-N", caption + ", along each path of eps. " + series.grid,
            plot_of(
                "The constant over N", {far ? "log2(N)" : "N", true},
                [](const SampledConstant& each) { return "eps = " + each.path; },
                [&](const SampledConstant& each) {
                  return far ? log2_of(to_mpfr(each.N)) : to_mpfr(each.N);
                })},
           {claim.id + "-over-eps", caption + ", for each N.",
            plot_of(
                "The constant over eps", {far ? "1 + log2(1/eps)" : "1/eps", true},
                [](const SampledConstant& each) { return "N = " + size_text(each.N); },
                [&](const SampledConstant& each) {
                  return far ? Mpfr(1 - log2_of(each.eps)) : Mpfr(1 / each.eps);
                })}}};
}

}  // namespace

Table ReportFigure::table() const {
  constexpr long abscissa_digits = 8;
  constexpr long shown_digits = 4;
  Table result{"", {plot.x.label}};
  std::map<Mpfr, std::vector<Cell>> rows;
  for (const PlotLine& line : plot.lines) {
    for (const auto& [x, y] : line.points) {
      std::vector<Cell>& row =
          rows.try_emplace(x, plot.lines.size() + 1, Cell::none()).first->second;
      row[0] = Cell::number(x.str(abscissa_digits));
      row[result.columns.size()] = Cell::real(y, shown_digits, ConstantEvidence::digits);
    }
    result.columns.push_back(line.name);
  }
  for (auto& row : rows) result.rows.push_back(std::move(row.second));
  return result;
}

std::vector<ReportFigure> report_figures(const Verification& verification,
                                         const RunControl& control) {
  const std::array makers = {errors_over_n, errors_over_eps, round_off_floors};
  std::vector<ReportFigure> figures(
      std::ranges::all_of(verification.claims, is_estimate) ? 0 : makers.size());
  with_threads(control.threads, [&] {
    for_each_step(control, "figures", figures.size(),
                  [&](std::size_t i) { figures[i] = makers[i](); });
  });
  for (const ClaimResult& claim : verification.claims) {
    if (!is_estimate(claim) || !constants_table(claim)) continue;
    const SeriesEvidence& worst =
        worst_series(std::get<std::vector<SeriesEvidence>>(claim.evidence));
    std::ranges::move(constant_figures(claim, worst), std::back_inserter(figures));
  }
  return figures;
}

}  // namespace balfem::formats
