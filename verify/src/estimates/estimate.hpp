// Judges statements of the form: error <= C bound, with one C for all N and eps.
#pragma once

#include "estimates/near_series.hpp"
#include "estimates/paper.hpp"

namespace balfem {

/// One judgement for each problem and scheme.
std::vector<SeriesEvidence> judge(Verifier& verifier, const Inequality& inequality);

/// error / bound, from the solver's errors.
ConstantAt ratio(Verifier& verifier, const std::string& error, const std::string& bound);

/// Judges whether a constant stays bounded as eps falls, at a fixed N, for each problem and scheme.
std::vector<SeriesEvidence> judge_in_eps(Verifier& verifier, const std::string& statement,
                                         const std::vector<Scheme>& schemes, const Count& n,
                                         const ConstantAt& constant);

/// A bound is sharp if, for each scheme, some problem attains it.
struct SharpBounds {
  std::ptrdiff_t sharp;
  std::ptrdiff_t count;
  [[nodiscard]] bool all() const { return sharp == count; }
};
SharpBounds sharp_bounds(const std::vector<SeriesEvidence>& judgements);

/// The worst verdict, the largest constant, and a row for each judgement.
ClaimResult summarise(const std::vector<SeriesEvidence>& judgements);
/// Judges several inequalities as one claim.
ClaimResult judge_all(Verifier& verifier, const std::vector<Inequality>& inequalities);

std::string estimate_statement(const std::string& error, const std::string& bound);

inline void append(std::vector<SeriesEvidence>& all, const std::vector<SeriesEvidence>& more) {
  all.insert(all.end(), more.begin(), more.end());
}

}  // namespace balfem
