/// @file
/// A solution as the numbers that a user asks about: quantities at points, their extremes, a
/// profile to plot, and proved bounds on its error.
#pragma once

#include "balfem/certify/extremes.hpp"
#include "balfem/problem/reactions.hpp"
#include "balfem/verify/scalar_choice.hpp"

namespace balfem {

struct ValueRequest {
  std::vector<Response> quantities;     ///< at the points and in the profile
  std::vector<Expression> points = {};  ///< dimensionless
  std::vector<Response> extremes = {};
  bool profile = false;
  bool certify = false;
  bool reactions = false;
};

/// The quantities at a point; those of a discrete solution are exact binary numbers times factors.
struct PointValues {
  std::vector<Ball> values;
  /// If the point cannot be told from a jump: the values on its left and on its right, of which
  /// `values` is the hull.
  std::optional<std::array<std::vector<Ball>, 2>> limits = {};

  [[nodiscard]] bool jumps(std::size_t i) const {
    return limits && !(*limits)[0][i].overlaps((*limits)[1][i]);
  }
};

/// Samples over the domain and through every layer, from the left.
struct Profile {
  struct Sample {
    Position<Mpfr> position;
    bool in_layer;  ///< within ten layer widths of its anchor
    std::vector<Ball> values;
  };
  std::vector<Mpfr> anchors;
  std::vector<Sample> samples = {};
};

struct ErrorCertificate {
  Norms<Ball> norms;                     ///< of the true error, round-off included
  std::vector<Fields<Ball>> exact = {};  ///< at the points
};

struct SolutionValues {
  std::vector<PointValues> points = {};
  std::vector<Extremes> extremes = {};
  std::optional<Profile> profile = {};
  std::optional<ErrorCertificate> certificate = {};
  std::optional<Reference> reference = {};  ///< if the values are its enclosures
  Discretisation discretisation = {};       ///< otherwise
  std::size_t elements = 0;
  /// After settled_values(): the digits of the fields' maxima that are right at the points.
  std::optional<int> agreed_digits = {};
  bool unresolved_field = false;         ///< the reference cannot tell a field from zero
  bool short_of_digits = false;          ///< the solution is less accurate than was asked
  std::vector<Reaction> reactions = {};  ///< in the units of the Problem
};

/// The digits to ask of reference(), for values of so many digits also away from the layers.
int digits_for_values(const Problem& problem, int digits);

/// Enclosures, evaluated for results of so many digits.
SolutionValues reference_values(const Problem& problem, const Reference& exact, int digits,
                                const ValueRequest& request);

/// Those of a solution that the caller holds, in double, Quad or Mpfr; likewise for so many digits.
template <class Real>
SolutionValues solution_values(const Problem& problem, const Solution<Real>& solution, int digits,
                               const ValueRequest& request);

SolutionValues discrete_values(const Problem& problem, const Discretisation& discretisation,
                               const ScalarChoice& scalar, const ValueRequest& request);

/// The discrete solution for the first N = 16, 32, ... that is right to `digits` digits at the
/// points; or the best one, if round-off or N = 2^17 comes first.
SolutionValues settled_values(const Problem& problem,
                              const std::function<Discretisation(std::size_t)>& of_size,
                              const ScalarChoice& scalar, int digits, const ValueRequest& request);

}  // namespace balfem
