// What a theorem is about, and its hypotheses in words.
#pragma once

#include "balfem/certify/theorems.hpp"
#include "estimates/verifier.hpp"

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
  /// What (u~, v~) is, with that decomposition.
  [[nodiscard]] std::string tilde_text() const;
  /// The problem with the mesh and the degree, and for which N.
  [[nodiscard]] std::string mesh_text() const;
  /// The same with the form.
  [[nodiscard]] std::string method_text() const;
};

/// Every problem with every scheme.
/// @throws UndecidedError if the grid has an eps above 1, which no proof covers
std::vector<Case> cases_of(const Verifier& verifier, const std::vector<Scheme>& schemes);

/// The lambda of a case in eps, for eps up to 1.
Expression lambda_of(const Case& each);
/// @throws UndecidedError unless it holds
inline void require_proof(bool holds, const char* otherwise) {
  if (!holds) throw UndecidedError(otherwise);
}

}  // namespace balfem
