// Measures one discretisation of one problem, and again in another precision to see its round-off.
#pragma once

#include "balfem/verify/study.hpp"
#include "problem_cache.hpp"

namespace balfem {

/// Errors that are computed together; error_names() lists them.
enum class ErrorGroup {
  norms,
  slopes,
  maxima,
  best,
  tilde,
  close,
  sizes,
  layers,
  interpolation,
  moments,
  load
};
const std::map<ErrorGroup, std::vector<std::string>>& error_names();

struct Job {
  std::shared_ptr<ProblemCache> cache;
  Count N;
  Discretisation discretisation;
  ScalarChoice scalar;
  ErrorGroup group = ErrorGroup::norms;
  bool certify = false;

  /// True if the mesh is too large to store.
  [[nodiscard]] bool is_far() const { return N > limits::max_elements; }
  /// Grows with the time that the job takes.
  [[nodiscard]] double cost() const;
  /// @throws InputError now, if the precision cannot hold the problem or the mesh cannot be built
  void check() const;
};

/// A value whose relative round-off is above this is polluted.
inline Mpfr pollution_limit() { return Mpfr(1) / 1000; }
Mpfr relative_difference(const Mpfr& value, const Mpfr& check);

/// The paper's energy norm of Section 3, from two terms of the balanced norm.
Mpfr energy_norm(const Mpfr& eps, const Mpfr& u, const Mpfr& u2);

Measurement measure(const Job& job, const RunControl& control = {});

}  // namespace balfem
