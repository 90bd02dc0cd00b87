#include "estimates/eps_paths.hpp"

#include <fmt/format.h>

#include "estimates/growth.hpp"

namespace balfem {
namespace {

/// eps = N^-12 stands for the limit: it is 1e-925 at N = 2^256.
constexpr int limit_power = 12;
constexpr long eps_digits = 8;

/// The least eps down to N^-power that can be followed at this N.
Mpfr least_log_eps(const Count& n, int power) {
  return std::max<Mpfr>(-power * log(to_mpfr(n)), (1 - limits::max_eps_exponent) * log(Mpfr(10)));
}

EpsPath path_of(const Parameter& eps) {
  return {eps.text(), [eps](const Count& n) -> std::optional<Parameter> {
            Parameter value = eps.for_size(n);
            const Ball size = value.at({}, "eps").enclose();
            if (size > 0 && size < pow(Expression(10), -limits::max_eps_exponent).enclose())
              return std::nullopt;
            return value;
          }};
}

/// The largest eps that the conditions admit below one that they do not, or the least above one.
EpsPath edge_path(const Series& series, bool upper) {
  const std::string name =
      fmt::format("the {} that the conditions admit", upper ? "largest" : "least");
  return {name, [&series, upper](const Count& n) -> std::optional<Parameter> {
            // A condition may admit nothing above the path that stands for the limit.
            const int power = upper ? 2 * limit_power : limit_power;
            const int steps = 8 * power;
            constexpr int bisections = 30;
            const Grid& grid = series.verifier.grid;
            const Discretisation choice =
                grid.discretisation(series.scheme, n, series.sweep.problem.layers);
            const auto admits = [&](const Mpfr& log_eps) {
              return grid.admits(
                  parameter_values(n.str(), rounded_eps(exp(log_eps)).at({}, "eps"), choice));
            };
            const auto step = [&](int i) {
              return Mpfr(least_log_eps(n, power) * (upper ? i : steps - i) / steps);
            };
            int first = 0;
            while (first <= steps && !admits(step(first))) ++first;
            if (first == 0 || first > steps) return std::nullopt;
            Mpfr outside = step(first - 1);
            Mpfr inside = step(first);
            for (int i = 0; i < bisections; ++i) {
              const Mpfr middle = (outside + inside) / 2;
              (admits(middle) ? inside : outside) = middle;
            }
            return rounded_eps(exp(inside));
          }};
}

/// 2^k or 2^k + 2^(k-j), with k within an eighth of the aim, in the phase of the top.
Count rung_near(long aim, const Count& top, const Mpfr& sigma) {
  constexpr long most_j = 6;
  constexpr long latitude = 8;
  // The second power of two doubles a zone's runs, so it must be worth this much in phase.
  constexpr double price_of_second = 0.003;
  std::optional<std::pair<Mpfr, Count>> best;
  for (long k = aim - aim / latitude;
       k <= std::min<long>(aim + aim / latitude, limits::max_far_exponent - 1); ++k) {
    for (long j = 0; j <= std::min(most_j, k - 2); ++j) {
      const Count power = Count(1) << static_cast<unsigned>(k);
      const Count n = j == 0 ? power : power + (power >> static_cast<unsigned>(j));
      const Mpfr miss =
          abs(sin(sigma * log(to_mpfr(n) / to_mpfr(top)))) + (j == 0 ? 0 : price_of_second);
      if (!best || miss < best->first) best = {miss, n};
    }
  }
  return best.value().second;
}

}  // namespace

Ladder ladder_up_to(const Count& top, const Mpfr& sigma) {
  constexpr long least_exponent = 8;
  const long exponent = bit_length(top) - 1;
  Ladder ladder{{top}, {}};
  for (long aim = exponent / 2; ladder.rungs.size() <= law_points && aim >= least_exponent;
       aim /= 2)
    ladder.rungs.insert(ladder.rungs.begin(), rung_near(aim, top, sigma));
  for (const long aim : {2 * exponent, 4 * exponent}) {
    if (aim <= limits::max_far_exponent) ladder.above.push_back(rung_near(aim, top, sigma));
  }
  return ladder;
}

EpsPath switch_path(const Series& series) {
  const std::string name = "the switch to a uniform mesh";
  return {
      name, [&series](const Count& n) -> std::optional<Parameter> {
        constexpr double margin = 0.9;
        const auto eps =
            series.verifier.point(series.sweep, "1/N", series.scheme, n).mesh_facts().switch_eps;
        if (!eps || *eps > 1) return std::nullopt;
        return rounded_eps(margin * *eps);
      }};
}

std::vector<EpsPath> eps_paths(const Series& series) {
  std::vector<EpsPath> paths;
  if (!series.sweep.stands_for_all) {
    std::ranges::transform(series.sweep.eps, std::back_inserter(paths), path_of);
    return paths;
  }
  // A coarse element is as long as a layer for 1/N, and as the layers of the balanced form's test
  // functions for N^(-4/3). A layer's tail swings out most on it for N^(-3/2). The others are for
  // data that depend on eps.
  paths = {path_of(1),          switch_path(series),
           path_of("N^(-1/2)"), path_of("1/N"),
           path_of("N^(-4/3)"), path_of("N^(-3/2)"),
           path_of("N^-2"),     path_of(fmt::format("N^-{}", limit_power))};
  if (!series.verifier.grid.where.empty())
    paths.insert(paths.end(), {edge_path(series, true), edge_path(series, false)});
  return paths;
}

Parameter rounded_eps(const Mpfr& eps) { return to_decimal(eps, eps_digits); }

}  // namespace balfem
