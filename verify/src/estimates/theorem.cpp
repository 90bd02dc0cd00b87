#include "estimates/theorem.hpp"

#include <fmt/format.h>

namespace balfem {
namespace {

/// A sample counts if it agrees with another precision to 1%, and a far one has a few digits.
constexpr double sample_tolerance = 1.02;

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

std::string reason_for_grid(const std::string& reason) {
  return " The scope is the grid: no proof covers every N and eps, as " + reason + ".";
}

}  // namespace

std::string constant_text(const Ball& constant) {
  return upper_decimal(constant, ClaimResult::proved_digits);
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
