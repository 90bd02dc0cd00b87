#include "estimates/statements.hpp"

#include <fmt/format.h>

#include "estimates/far_samples.hpp"

namespace balfem {
namespace {

/// A constant is bounded below if it keeps this share while ln N doubles, or eps falls.
constexpr double level_share = 0.9;

/// Adds the quotients at two huge N, on a path where the layers set the error and on one where the
/// regular part may. They tell whether the bound is sharp.
/// @return the largest
Mpfr sample_far(const Series& series, SeriesEvidence& evidence) {
  const Verifier& verifier = series.verifier;
  const bool is_own_grid = !verifier.grid.N.empty() || !series.sweep.stands_for_all;
  const std::string sigma = to_string(verifier.point(series.sweep, 1, series.scheme, 4).sigma());
  const FarSampler sampler(series, FarMethod::errors);
  Mpfr largest = 0;
  for (const std::string& path : {std::string("1/N"), fmt::format("1/(5*({})*log(N))", sigma)}) {
    std::vector<Mpfr> constants;
    for (const unsigned exponent : {48U, 96U}) {
      const std::optional<GridPoint> point = series.point(path, Count(1) << exponent);
      if (!point || point->eps_value() > 1) continue;
      const Mpfr& found = constants.emplace_back(sampler.at(*point)[MeshPart::whole]);
      largest = std::max(largest, found);
      if (is_own_grid) continue;
      evidence.is_rough = evidence.is_rough || found > evidence.constant;
      note_constant(evidence, found, *point);
    }
    evidence.decision.sharp |= constants.size() == 2 && constants[1] > level_share * constants[0];
  }
  return largest;
}

ProvedBound bound_of(Verifier& verifier, const ErrorStatement& statement) {
  const auto constant = [&statement](const Case& each) {
    const UniformBounds bounds = each.bounds();
    Ball largest;
    for (const std::vector<Order>& sum : statement.sums(each)) {
      const Ball found = bounds.constant(statement.quantity, sum);
      if (found > largest) largest = found;
    }
    return largest;
  };
  const Inequality& inequality = statement.inequality;
  const auto measure = [&inequality, &verifier](const Case& each) {
    const Ratio both = ratio_of(inequality.error, inequality.bound);
    const Series series{verifier, inequality, both, each.sweep, each.scheme};
    SeriesEvidence evidence = measure_near(series);
    const Mpfr far = sample_far(series, evidence);
    return Sampled{std::move(evidence), far};
  };
  return {statement.left, as_factor(inequality.bound), constant, measure};
}

}  // namespace

SeriesEvidence measure_near(const Series& series) {
  SeriesEvidence evidence = series.blank();
  for (const Count& n : series.verifier.sizes()) {
    // Unlike an estimate of u~, a proof also covers the mesh that has become uniform.
    for (const GridPoint& point : series.inequality.own_problem
                                      ? series.points({1}, n)
                                      : series.verifier.points(series.sweep, series.scheme, n)) {
      if (const auto value = solver_constant(series.verifier, series.ratio, point).if_clean())
        note_constant(evidence, *value, point);
    }
  }
  return evidence;
}

SeriesEvidence measure_in_eps(Verifier& verifier, const Case& each, const std::string& statement,
                              const ConstantAt& constant) {
  SeriesEvidence evidence = blank_evidence(each.sweep, each.scheme, statement);
  for (const GridPoint& point :
       verifier.points(each.sweep, each.scheme, verifier.sizes().front())) {
    if (const std::optional<Mpfr> value = constant(point)) note_constant(evidence, *value, point);
  }
  const std::vector<SampledConstant>& samples = evidence.samples;
  evidence.decision.sharp =
      samples.size() > 1 && samples.back().constant > level_share * samples.end()[-2].constant;
  return evidence;
}

ClaimResult prove_errors(Verifier& verifier, const std::vector<ErrorStatement>& statements) {
  std::vector<ProvedBound> bounds;
  bounds.reserve(statements.size());
  for (const ErrorStatement& statement : statements)
    bounds.push_back(bound_of(verifier, statement));
  const bool is_solved = statements.front().quantity >= Bounded::balanced;
  const bool has_tilde = !is_solved || statements.front().quantity == Bounded::close;
  return prove_bounds(
      verifier, cases_of(verifier, verifier.schemes(statements.front().inequality.default_lambdas)),
      bounds, [&](const Case& each) {
        return (is_solved ? each.method_text() : each.mesh_text()) +
               ". Let eps be in (0, 1], v = eps^(3/2) u'' and h = ln N / N" +
               (has_tilde ? ". " + each.tilde_text() : "");
      });
}

ClaimResult prove_or_judge(Verifier& verifier, const std::vector<ErrorStatement>& statements) {
  std::vector<Inequality> inequalities;
  std::ranges::transform(statements, std::back_inserter(inequalities), &ErrorStatement::inequality);
  return for_all_or_on_grid([&] { return prove_errors(verifier, statements); },
                            [&] { return judge_all(verifier, inequalities); });
}

std::vector<ProvedBound> bounds_of(Verifier& verifier,
                                   const std::vector<SolutionStatement>& statements) {
  std::vector<ProvedBound> bounds;
  bounds.reserve(statements.size());
  for (const SolutionStatement& statement : statements) {
    bounds.push_back({statement.left, statement.right,
                      [&statement](const Case& each) {
                        return each.bounds().constant(statement.quantity, {statement.order});
                      },
                      [&statement, &verifier](const Case& each) {
                        return Sampled{
                            measure_in_eps(verifier, each, statement.name, statement.constant)};
                      }});
  }
  return bounds;
}

std::vector<SeriesEvidence> judge_in_eps(Verifier& verifier,
                                         const std::vector<SolutionStatement>& statements,
                                         const std::vector<Scheme>& schemes) {
  std::vector<SeriesEvidence> judgements;
  for (const SolutionStatement& statement : statements)
    append(judgements, judge_in_eps(verifier, statement.name, schemes, verifier.sizes().front(),
                                    statement.constant));
  return judgements;
}

}  // namespace balfem
