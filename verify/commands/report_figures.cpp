#include "commands/report_figures.hpp"

#include "balfem/solver/solve.hpp"
#include "engine/measure.hpp"
#include "engine/parallel.hpp"
#include "io/text.hpp"

namespace balfem::cli {
namespace {

std::shared_ptr<Subject> paper_example(const std::string& eps) {
  return std::make_shared<Subject>(ProblemSource{}.with("example", "one-layer").with("eps", eps));
}

/// The four terms of the balanced norm for each job, against the given abscissae.
std::vector<Series> error_terms(const std::vector<Job>& jobs, const std::vector<Mpfr>& abscissae) {
  std::vector<Measurement> rows(jobs.size());
  for_each_index(jobs.size(), [&](std::size_t i) { rows[i] = measure(jobs[i]); });
  std::vector<Series> result;
  for (const auto& [norm, label] :
       {std::pair("u", "||u - u_h||"), std::pair("u2", "eps^1.5 ||(u - u_h)''||"),
        std::pair("v", "||v - v_h||"), std::pair("v2", "eps^2 ||(v - v_h)''||")}) {
    Series& series = result.emplace_back(Series{label});
    for (std::size_t i = 0; i < rows.size(); ++i)
      series.points.emplace_back(abscissae[i], rows[i].values.at(norm));
  }
  return result;
}

ReportFigure errors_over_n() {
  const auto subject = paper_example("0.01");
  std::vector<Job> jobs;
  std::vector<Mpfr> sizes;
  for (std::size_t n = 4; n <= 1024; n *= 2) {
    jobs.push_back({subject, {.N = n, .layers = Layers::left}, {}});
    sizes.emplace_back(n);
  }
  Plot plot{"Errors against N", {"N", true}, {"error", true}, error_terms(jobs, sizes)};
  for (const int order : {2, 4}) {
    Series& guide =
        plot.series.emplace_back(Series{fmt::format("(ln N / N)^{}", order), {}, Stroke::dashed});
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
        {paper_example(fmt::format("exp(-{})", k)), {.N = 16, .layers = Layers::left}, {}});
    inverses.push_back(exp(Mpfr(k)));
  }
  return {"figure-2",
          "The paper's Figure 2: the same for N = 16 and eps from 1 to exp(-10).",
          {"Errors against 1 / eps", {"1 / eps", true}, {"error"}, error_terms(jobs, inverses)}};
}

ReportFigure round_off_floors() {
  constexpr std::size_t degrees = 14;
  const std::array scalars = {ScalarChoice::binary64(), ScalarChoice{}, ScalarChoice::mpfr(50)};
  const auto subject = paper_example("exp(-10)");
  Plot plot{"Where round-off takes over", {"degree p"}, {"balanced error", true}};
  for (const ScalarChoice& scalar : scalars)
    plot.series.push_back({scalar.description(), std::vector<std::pair<Mpfr, Mpfr>>(degrees)});
  for_each_index(scalars.size() * degrees, [&](std::size_t i) {
    const int p = 4 + 6 * static_cast<int>(i % degrees);
    with_scalar(scalars[i / degrees], [&]<class Real>(std::type_identity<Real>) {
      const Solution<Real> solution =
          solve(subject->model<Real>(), {.N = 32, .p = p, .layers = Layers::left});
      plot.series[i / degrees].points[i % degrees] = {
          p, to_mpfr(errors(solution, subject->formula<Real>(Part::whole).value()).balanced)};
    });
  });
  return {"round-off",
          "The one-layer example for eps = exp(-10), N = 32 and sigma = p + 1. The error falls "
          "exponentially in p until each precision's round-off stops it.",
          plot};
}

}  // namespace

Table ReportFigure::table() const {
  Table result{"", {plot.x.label}};
  for (const auto& point : plot.series.front().points)
    result.rows.push_back({Cell::number(point.first.str(8))});
  for (const Series& series : plot.series) {
    result.columns.push_back(series.name);
    for (std::size_t i = 0; i < series.points.size(); ++i)
      result.rows[i].push_back(Cell::real(series.points[i].second, 4, 12));
  }
  return result;
}

std::vector<ReportFigure> report_figures(const Setup& setup) {
  std::vector<ReportFigure> figures;
  const std::array makers = {errors_over_n, errors_over_eps, round_off_floors};
  Progress progress(setup.console, "figures", makers.size());
  for (const auto make : makers) {
    figures.push_back(make());
    progress.advance();
  }
  return figures;
}

}  // namespace balfem::cli
