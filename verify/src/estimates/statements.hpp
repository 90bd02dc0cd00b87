// The paper's inequalities, each with what is proved of it and what is measured.
#pragma once

#include "estimates/theorem.hpp"

namespace balfem {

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

}  // namespace balfem
