// One inequality for one problem and scheme, over N and eps.
#pragma once

#include "estimates/formula.hpp"
#include "estimates/verifier.hpp"

namespace balfem {

/// Both sides are expressions in N, p, eps, lambda, sigma, the mesh's rate variable h, and the
/// measured quantities. Those of u~ count only where tau = sigma eps ln N, as the paper assumes.
struct Inequality {
  std::string error;
  std::string bound;
  std::vector<std::optional<Parameter>> default_lambdas = {{}};
  /// In place of the verifier's problems: one of its own, on uniform meshes.
  std::optional<NamedProblem> own_problem = {};
};

/// @throws InputError whose subject is "error" or "bound"
Ratio ratio_of(const std::string& error, const std::string& bound);
/// The groups of the quantities that it names.
std::vector<ErrorGroup> groups_of(const Ratio& ratio);
/// The parameters, with the h of a named mesh.
Expression::Symbols symbols_at(const Expression& n, const Expression& eps,
                               const Discretisation& discretisation);
/// The same at a point, for any mesh.
Expression::Symbols symbols_at(const GridPoint& point);

inline constexpr const char* spoilt_reason = "round-off spoils the errors; raise the precision";
inline constexpr const char* unknown_regular_part =
    "the solution's regular part is not known: that needs constant coefficients and a load with a "
    "closed form";

/// A constant from the solver's errors, and the same from another precision.
struct CheckedConstant {
  Mpfr value;
  Mpfr check;
  /// True if they agree to 1%.
  [[nodiscard]] bool is_clean() const;
  [[nodiscard]] std::optional<Mpfr> if_clean() const {
    return is_clean() ? std::optional(value) : std::nullopt;
  }
};

/// @throws Unavailable
CheckedConstant solver_constant(Verifier& verifier, const Ratio& ratio, const GridPoint& point);

struct Series {
  Verifier& verifier;
  const Inequality& inequality;
  const Ratio& ratio;
  const EpsSweep& sweep;
  Scheme scheme;

  /// True if it names a quantity of u~.
  [[nodiscard]] bool needs_thin_layers() const;
  /// Nothing if it does not meet the conditions, or is outside the paper's regime for u~.
  [[nodiscard]] std::optional<GridPoint> point(const Parameter& eps, const Count& n) const;
  /// For each value of a list, by falling eps.
  [[nodiscard]] std::vector<GridPoint> points(const std::vector<Parameter>& eps,
                                              const Count& n) const;
  /// With its names, and no verdict.
  [[nodiscard]] SeriesEvidence blank() const;
};

/// The same for a statement that is not an inequality of measured quantities.
SeriesEvidence blank_evidence(const EpsSweep& sweep, const Scheme& scheme, std::string statement);
/// Adds a sample, which may be the worst so far.
void note_sample(SeriesEvidence& evidence, const SampledConstant& sample, const std::string& place);
void note_constant(SeriesEvidence& evidence, const Mpfr& constant, const GridPoint& point);

}  // namespace balfem
