// Claims that are proved for every N and eps, and checked against the computation.
#pragma once

#include "balfem/certify/theorems.hpp"
#include "estimates/estimate.hpp"

namespace balfem {

/// One problem with one scheme, for any N and eps.
struct Case {
  const EpsSweep& sweep;
  Scheme scheme;
  Discretisation method;

  [[nodiscard]] UniformBounds bounds() const { return {sweep.problem.problem, method}; }
  /// The equation, its ends and its load, as a theorem states them.
  [[nodiscard]] std::string problem_text() const;
  /// Which decomposition of the solution is meant.
  [[nodiscard]] std::string split_text() const;
  /// The problem with the mesh and the degree, and for which N.
  [[nodiscard]] std::string mesh_text() const;
  /// The same with the form.
  [[nodiscard]] std::string method_text() const;
};

/// Every problem with every scheme.
/// @throws UndecidedError if the grid has an eps above 1, which no proof covers
std::vector<Case> cases_of(const Verifier& verifier, const std::vector<Scheme>& schemes);

/// Samples of the quotient of a bound's two sides.
struct Sampled {
  SeriesEvidence evidence;
  Mpfr beyond_grid =
      0;  ///< the largest of those that are only checked, as the user has chosen a grid
};

/// left <= C right.
struct ProvedBound {
  std::string left;
  std::string right;
  /// Exact; infinite or an UndecidedError if there is none.
  std::function<Ball(const Case&)> constant;
  std::function<Sampled(const Case&)> measure;
};

/// The orders that add up to a bound. A bound with a minimum in it has one sum for each branch.
using Sums = std::vector<std::vector<Order>>;

/// An inequality for a quantity that the solver measures.
struct ErrorStatement {
  Inequality inequality;
  Bounded quantity;
  std::string left;                       ///< in the paper's notation
  std::function<Sums(const Case&)> sums;  ///< the inequality's bound
};

/// The statements as one claim, proved for all N and eps.
/// @throws as prove_bounds()
ClaimResult prove_errors(Verifier& verifier, const std::vector<ErrorStatement>& statements);
/// The same, or else judged on the grid.
ClaimResult prove_or_judge(Verifier& verifier, const std::vector<ErrorStatement>& statements);

/// One of the eight bounds of Lemmas 5 and 6; its control has a further factor 1/N.
/// @param sum the orders of `bound`, for a degree
ErrorStatement lemma_bound(const Verifier& verifier, const Inequality& inequality, Bounded quantity,
                           const std::string& left,
                           const std::function<std::vector<Order>(int p)>& sum);
/// Theorem 7, or the same with one more power of h.
ErrorStatement balanced_order(bool higher);
/// What Proposition 8 and Theorem 9 share: their right-hand side.
ErrorStatement superconvergent(const Verifier& verifier, const std::string& error, Bounded quantity,
                               const std::string& left);

/// The solver's quotients on its grid.
SeriesEvidence measure_near(const Series& series);
/// Those at each eps, for the first N.
SeriesEvidence measure_in_eps(Verifier& verifier, const Case& each, const std::string& statement,
                              const ConstantAt& constant);

/// An inequality for the solution itself, which has no N.
struct SolutionStatement {
  std::string name;
  std::string left, right;  ///< as in a ProvedBound
  Bounded quantity;
  Order order;  ///< of its bound
  ConstantAt constant;
};

/// @param statements must outlive the result
std::vector<ProvedBound> bounds_of(Verifier& verifier,
                                   const std::vector<SolutionStatement>& statements);
/// On the grid.
std::vector<SeriesEvidence> judge_in_eps(Verifier& verifier,
                                         const std::vector<SolutionStatement>& statements,
                                         const std::vector<Scheme>& schemes);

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

/// The lambda of a case in eps, for eps up to 1.
Expression lambda_of(const Case& each);
/// Rounded up, as a theorem quotes it.
std::string constant_text(const Ball& constant);

inline void require_proof(bool holds, const char* otherwise) {
  if (!holds) throw UndecidedError(otherwise);
}

}  // namespace balfem
