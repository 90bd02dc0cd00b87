// Judges statements of the form: error <= C bound, with one C for all N and eps.
#pragma once

#include "claims/claim.hpp"
#include "claims/decision.hpp"

namespace balfem::cli {

/// Both sides are expressions in N, p, eps, lambda, sigma, the mesh's rate variable h, and the
/// measured quantities.
struct Estimate {
  std::string error;
  std::string bound;
  /// Only where tau = sigma eps ln N, as the paper's lemmas assume.
  bool needs_thin_layers = false;
  std::vector<Optional> default_lambdas = {{}};
  /// In place of the verifier's problems: one of its own, on uniform meshes.
  std::optional<ProblemSource> own_problem = {};
};

/// The verdict on one sequence of constants.
struct Judgement {
  std::string series;
  std::string statement;
  Decision decision;
  Sequence constants = {};  ///< over N, each the largest over eps; or over 1 / eps
  Mpfr constant = 0;        ///< the largest of them
  std::string worst = {};
};

/// One judgement for each problem and scheme.
std::vector<Judgement> judge(Verifier& verifier, const Estimate& estimate);

/// A constant at a setting; nothing if round-off spoils it. Throws Unavailable if it does not
/// exist.
using ConstantAt = std::function<std::optional<Mpfr>(const Setting&)>;
struct Unavailable {
  std::string reason;
};

inline constexpr const char* unknown_regular_part =
    "the solution's regular part is not known: that needs constant coefficients and a load with a "
    "closed form";

/// error / bound, from measurements.
ConstantAt ratio(Verifier& verifier, const std::string& error, const std::string& bound);

/// Judges whether a constant stays bounded as eps falls, at a fixed N, for each problem and scheme.
std::vector<Judgement> judge_in_eps(Verifier& verifier, const std::string& statement,
                                    const std::vector<Scheme>& schemes, std::size_t n,
                                    const ConstantAt& constant);

/// The worst verdict, the largest constant, and a row for each judgement.
Finding summarise(const std::vector<Judgement>& judgements, const Verifier& verifier);
/// Judges several estimates as one claim.
Finding judge_all(Verifier& verifier, const std::vector<Estimate>& estimates);

/// The right-hand side that Proposition 8 and Theorem 9 share.
std::string superconvergence_bound(const Verifier& verifier);

inline void append(std::vector<Judgement>& all, const std::vector<Judgement>& more) {
  all.insert(all.end(), more.begin(), more.end());
}

}  // namespace balfem::cli
