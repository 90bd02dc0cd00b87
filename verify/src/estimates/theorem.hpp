// Claims that are proved for every N and eps, and checked against the computation.
#pragma once

#include "estimates/estimate.hpp"
#include "estimates/theorem_case.hpp"

namespace balfem {

/// Samples of the quotient of a bound's two sides.
struct Sampled {
  SeriesEvidence evidence;
  /// The largest of those that are only checked, as the user has chosen a grid.
  Mpfr beyond_grid = 0;
};

/// left <= C right.
struct ProvedBound {
  std::string left;
  std::string right;
  /// Exact; infinite or an UndecidedError if there is none.
  std::function<Ball(const Case&)> constant;
  std::function<Sampled(const Case&)> measure;
};

/// Proves each bound for each case, and checks it against its samples.
/// @param hypotheses of a case's theorem
/// @throws UndecidedError, Unavailable; std::logic_error if a sample is above its bound
ClaimResult prove_bounds(Verifier& verifier, const std::vector<Case>& cases,
                         const std::vector<ProvedBound>& bounds,
                         const std::function<std::string(const Case&)>& hypotheses);

/// What `for_all` returns; or, if it throws that it has no proof, the result on the grid with the
/// reason.
ClaimResult for_all_or_on_grid(const std::function<ClaimResult()>& for_all,
                               const std::function<ClaimResult()>& on_grid);

/// A statement with an exact certificate.
struct Certified {
  Ball constant;
  std::string theorem;
  std::string how;  ///< "by ..."
};

/// The result on the grid, which becomes the check of a proof if each case has a certificate.
/// @param certify throws UndecidedError if it has none
/// @param is_lower the constant is a lower bound
/// @throws std::logic_error if the grid refutes what is proved
ClaimResult with_certificate(const Verifier& verifier, ClaimResult on_grid,
                             const std::function<Certified(const Case&)>& certify,
                             bool is_lower = false);

/// Rounded up, as a theorem quotes it.
std::string constant_text(const Ball& constant);

}  // namespace balfem
