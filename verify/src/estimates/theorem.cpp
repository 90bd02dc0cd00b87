#include "estimates/theorem.hpp"

#include <fmt/format.h>

#include "estimates/far_samples.hpp"

namespace balfem {
namespace {

/// A sample counts if it agrees with another precision to 1%, and a far one has a few digits.
constexpr double sample_tolerance = 1.02;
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

void check_sample(const SeriesEvidence& evidence, const Mpfr& sample) {
  if (sample <= sample_tolerance * evidence.proved_constant.value().upper()) return;
  throw std::logic_error(fmt::format(
      "for {} ({}), the constant {} is proved, but {} is measured", evidence.statement,
      evidence.series, constant_text(evidence.proved_constant.value()), short_decimal(sample)));
}

std::string summary_of(const ClaimResult& result) {
  const auto& evidence = std::get<std::vector<SeriesEvidence>>(result.evidence);
  std::string text =
      fmt::format("Proved in ball arithmetic for every N and every eps in (0, 1], with C = {}{}.",
                  constant_text(result.proved_constant.value()),
                  evidence.size() > 1 ? fmt::format(" for all {} series", evidence.size()) : "");
  return result.constant ? text + fmt::format(" The largest constant measured is {}.",
                                              to_decimal(*result.constant, 3))
                         : text +
                               " It was not checked: no point of the grid meets the conditions and "
                               "is free of round-off.";
}

std::string tilde_text(const Case& each) {
  return fmt::format(
      ". {}. Let (u~, v~) be as in the paper{}; where the mesh is uniform, let it be the "
      "interpolant, and every element be fine",
      each.split_text(),
      each.method.layers == Layers::both
          ? ""
          : ", and the regular part's interpolant up to the end without a layer mesh");
}

std::string reason_for_grid(const std::string& reason) {
  return " The scope is the grid: no proof covers every N and eps, as " + reason + ".";
}

}  // namespace

std::string constant_text(const Ball& constant) {
  return upper_decimal(constant, ClaimResult::proved_digits);
}

Expression lambda_of(const Case& each) {
  return each.method.lambda.value_or(each.method.lambda_at(1));
}

std::string Case::problem_text() const {
  const Problem& problem = sweep.problem.problem;
  if (problem.exact)
    return fmt::format(
        "Let u = {} solve eps^4 u^(4) + 4 u = f on (0, 1), with its own clamped end data",
        to_string(*problem.exact));
  const auto data = [](const End& end, int x) {
    return fmt::format("u({0}) = {1}, u'({0}) = {2}", x, to_string(end.first.with_x(x)),
                       to_string(end.second.with_x(x)));
  };
  return fmt::format("Let eps^4 u^(4) + 4 u = {} on (0, 1), with {}, {}", to_string(problem.f),
                     data(problem.left, 0), data(problem.right, 1));
}

std::string Case::split_text() const {
  return sweep.problem.problem.exact
             ? "Let u_bl be its terms exp(-s) cos s and exp(-s) sin s, in the depth s from an end, "
               "and u_reg the rest"
             : "Let u_reg be the solution of the equation that is a polynomial plus multiples of "
               "the terms of f, and u_bl = u - u_reg";
}

std::string Case::mesh_text() const {
  const bool both = method.layers == Layers::both;
  return fmt::format(
      "{}. Take p = {}, and the Shishkin mesh with tau = min(1/{}, sigma eps ln N) at {}, sigma = "
      "{}, N a multiple of {}",
      problem_text(), method.p, both ? 4 : 2,
      both                            ? "both ends"
      : method.layers == Layers::left ? "x = 0"
                                      : "x = 1",
      to_string(method.sigma_at(1)), both ? 4 : 2);
}

std::string Case::method_text() const {
  return fmt::format("{}, and lambda = {}", mesh_text(), to_string(lambda_of(*this)));
}

std::vector<Case> cases_of(const Verifier& verifier, const std::vector<Scheme>& schemes) {
  std::vector<Case> cases;
  for (const EpsSweep& sweep : verifier.sweeps()) {
    for (const Scheme& scheme : schemes) {
      for (const Count& n : verifier.sizes()) {
        for (const GridPoint& point : verifier.points(sweep, scheme, n))
          require_proof((point.problem().eps - 1).enclose() <= 0, "eps > 1");
      }
      cases.push_back(
          {sweep, scheme,
           verifier.grid.discretisation(scheme, verifier.sizes().front(), sweep.problem.layers)});
    }
  }
  return cases;
}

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
               (has_tilde ? tilde_text(each) : "");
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

ClaimResult prove_bounds(Verifier& verifier, const std::vector<Case>& cases,
                         const std::vector<ProvedBound>& bounds,
                         const std::function<std::string(const Case&)>& hypotheses) {
  const std::size_t count = cases.size() * bounds.size();
  std::vector<Ball> constants(count);
  verifier.in_parallel(count, [&](std::size_t i) {
    constants[i] = bounds[i % bounds.size()].constant(cases[i / bounds.size()]);
    require_proof(constants[i].is_finite(), "the argument gives no finite constant");
  });
  std::vector<SeriesEvidence> evidence(count);
  verifier.in_parallel(count, [&](std::size_t i) {
    Sampled sampled = bounds[i % bounds.size()].measure(cases[i / bounds.size()]);
    SeriesEvidence& each = evidence[i] = std::move(sampled.evidence);
    each.proved_constant = constants[i];
    each.decision.verdict = Verdict::proved;
    each.decision.reason = "it holds for every N and eps with C = " + constant_text(constants[i]);
    check_sample(each, std::max(each.constant, sampled.beyond_grid));
  });

  ClaimResult result{.verdict = Verdict::proved, .evidence = evidence, .scope = Scope::all};
  result.proved_constant = std::ranges::max(constants, std::less());
  result.sharp = sharp_bounds(evidence).all();
  if (const SeriesEvidence& worst = worst_series(evidence); !worst.worst.empty()) {
    result.constant = worst.constant;
    result.worst = worst.worst;
  }
  result.summary = summary_of(result);
  for (std::size_t i = 0; i < count; i += bounds.size()) {
    std::vector<std::string> parts;
    parts.reserve(bounds.size());
    for (std::size_t k = 0; k < bounds.size(); ++k) {
      parts.push_back(fmt::format("{} <= {}{}{}", bounds[k].left, constant_text(constants[i + k]),
                                  bounds[k].right.empty() ? "" : " ", bounds[k].right));
    }
    result.theorems.push_back(
        fmt::format("{}. Then {}.", hypotheses(cases[i / bounds.size()]), fmt::join(parts, "; ")));
  }
  return result;
}

ClaimResult for_all_or_on_grid(const std::function<ClaimResult()>& for_all,
                               const std::function<ClaimResult()>& on_grid) {
  std::string reason;
  try {
    return for_all();
  } catch (const UndecidedError& error) {
    reason = error.what();
  } catch (const Unavailable& unavailable) {
    reason = "none could be checked where " + unavailable.reason;
  }
  ClaimResult result = on_grid();
  result.summary += reason_for_grid(reason);
  return result;
}

ClaimResult with_certificate(const Verifier& verifier, ClaimResult on_grid,
                             const std::function<Certified(const Case&)>& certify, bool is_lower) {
  const auto for_all = [&] {
    ClaimResult result = on_grid;
    std::string how;
    for (const Case& each : cases_of(verifier, verifier.schemes())) {
      const Certified found = certify(each);
      const Ball& so_far = result.proved_constant ? *result.proved_constant : found.constant;
      result.proved_constant = (found.constant < so_far) == is_lower ? found.constant : so_far;
      if (std::ranges::count(result.theorems, found.theorem) == 0)
        result.theorems.push_back(found.theorem);
      how = found.how;
    }
    if (on_grid.verdict == Verdict::refuted)
      throw std::logic_error("a statement that is proved fails on the grid. " + on_grid.summary);
    result.verdict = Verdict::proved;
    result.scope = Scope::all;
    result.summary =
        fmt::format("Proved for every mesh and every eps in (0, 1], {}. The check on the grid: {}",
                    how, on_grid.summary);
    return result;
  };
  return for_all_or_on_grid(for_all, [&] { return on_grid; });
}

}  // namespace balfem
