#include "estimates/final_law.hpp"

namespace balfem {
namespace {

/// The values of ln ln N at which the logarithms of a bound are fitted; a term that is smaller by
/// ln(N)^-0.2 has faded by then.
constexpr std::array<int, 3> final_log_logs = {60, 120, 240};
/// Its power is fitted so far beyond, that the logarithms do not disturb it.
constexpr int power_log_log = 320;
/// Enough for ln N = e^320 and what is behind its point.
constexpr long final_bits = 1024;

/// The powers of a path are taken for multiples of these, if they are this close to one.
constexpr int power_denominator = 1200;
constexpr int logs_denominator = 12;
constexpr double power_tolerance = 1e-6;
constexpr double logs_tolerance = 1e-3;

Expression exponential(const Mpfr& x) {
  return Expression::parse("exp(t)", {{"t", Expression::exactly(x)}});
}

}  // namespace

FinalLaw::FinalLaw(const Series& series, const std::vector<FarSample>& samples)
    : series_(series), samples_(samples) {
  LogSequence eps;
  for (const FarSample& sample : samples)
    eps.emplace_back(log(to_mpfr(sample.point.N)), log(sample.point.eps_value()));
  eps_ = law_through(eps, eps.size() - 1);
  const auto guard = Precision::from_bits(final_bits);
  const Law simple{round(eps_.power * power_denominator) / power_denominator,
                   round(eps_.logs * logs_denominator) / logs_denominator};
  is_exact_ = abs(simple.power - eps_.power) < power_tolerance &&
              abs(simple.logs - eps_.logs) < logs_tolerance;
  if (is_exact_) eps_ = simple;
}

bool FinalLaw::eps_is_slow() const { return eps_.power * power_denominator > -1; }

bool FinalLaw::turns_uniform() const {
  return eps_is_slow() && eps_.logs > -1 + Mpfr(1) / logs_denominator;
}

Expression::Symbols FinalLaw::symbols_where(const Mpfr& log_n) const {
  const GridPoint& last = samples_.back().point;
  const Mpfr log_eps = log(last.eps_value()) + eps_.at(log_n) - eps_.at(log(to_mpfr(last.N)));
  return symbols_at(exponential(log_n), exponential(log_eps), last.discretisation);
}

Mpfr FinalLaw::log_bound(const Expression::Symbols& symbols) const {
  const Ball bound = series_.ratio.bound.at(symbols, {});
  Ball result;
  arb_log(result.get(), bound.get(), Precision::bits());
  return bound > 0 && bound.is_accurate(verdict_bits) ? result.mid()
                                                      : std::numeric_limits<Mpfr>::quiet_NaN();
}

bool FinalLaw::stays_admitted() const {
  const Grid& grid = series_.verifier.grid;
  if (grid.where.empty() || !is_exact_) return true;
  const auto guard = Precision::from_bits(final_bits);
  Expression::Symbols symbols = symbols_where(exp(Mpfr(final_log_logs.back())));
  // A path along an edge has been rounded, to either side of it.
  const Expression eps = symbols.at("eps");
  return std::ranges::any_of(std::array{Expression("0.99"), Expression("1.01")},
                             [&](const Expression& nudge) {
                               symbols["eps"] = nudge * eps;
                               return grid.admits(symbols);
                             });
}

std::vector<Mpfr> FinalLaw::bound_factors() const {
  std::vector<Mpfr> ones(samples_.size(), 1);
  if (!is_exact_ || !series_.ratio.bound.measured().empty() ||
      samples_.back().point.discretisation.mesh == MeshKind::generated)
    return ones;
  const auto guard = Precision::from_bits(final_bits);
  const Mpfr furthest = exp(Mpfr(power_log_log));
  const Mpfr power =
      (log_bound(symbols_where(2 * furthest)) - log_bound(symbols_where(furthest))) / furthest;
  LogSequence rest;
  for (const int log_log : final_log_logs) {
    const Mpfr log_n = exp(Mpfr(log_log));
    rest.emplace_back(log_log, log_bound(symbols_where(log_n)) - power * log_n);
  }
  const Law of_logs = law_through(rest, rest.size() - 1);
  std::vector<Mpfr> factors;
  for (const FarSample& sample : samples_) {
    const Mpfr log_n = log(to_mpfr(sample.point.N));
    factors.push_back(
        exp(log_bound(symbols_at(sample.point)) - power * log_n - of_logs.at(log(log_n))));
  }
  // A bound such as exp(-N) has no law of this kind.
  return std::ranges::all_of(factors,
                             [](const Mpfr& factor) { return factor > 0 && isfinite(factor); })
             ? factors
             : ones;
}

}  // namespace balfem
