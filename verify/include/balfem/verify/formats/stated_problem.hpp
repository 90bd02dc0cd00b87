/// @file
/// StatedProblem: a problem as a user wrote it, translated for the library, with the user's units
/// and names for its quantities.
#pragma once

#include "balfem/verify/formats/problem_source.hpp"
#include "balfem/verify/grid.hpp"
#include "balfem/verify/values.hpp"

namespace balfem::formats {

struct StatedPoint {
  Expression x;         ///< dimensionless
  std::string label;    ///< in the user's units, for people
  std::string decimal;  ///< the same for programs
};

struct StatedProblem {
  /// @throws InputError that names the place of the fault
  explicit StatedProblem(ProblemSource written);

  [[nodiscard]] Expression length() const { return structure ? structure->length : 1; }
  [[nodiscard]] Expression start() const { return structure ? structure->start : 0; }
  /// The user's x of a dimensionless one.
  [[nodiscard]] Expression coordinate(const Expression& x) const { return start() + length() * x; }
  /// An item of its list of eps, which may name its parameters.
  [[nodiscard]] Parameter eps_of(const std::string& item) const;
  /// The oldest format of saved files that can hold it: 1, or 2 for what release 1.0 cannot state.
  [[nodiscard]] int least_format() const;
  /// The problem in a sentence, with eps if it is derived.
  [[nodiscard]] std::string heading() const;
  [[nodiscard]] NamedProblem named() const;

  /// The points of a list such as "0,L/2", "1-eps" or "0:0.1:1"; without one, eleven equally spaced
  /// points.
  /// @param digits of the values that will be printed beside them
  /// @throws InputError if one is outside the domain
  [[nodiscard]] std::vector<StatedPoint> points(const std::optional<std::string>& list,
                                                long digits) const;

  /// The same for values of the dimensionless x.
  [[nodiscard]] std::vector<StatedPoint> points_at(const std::vector<Expression>& x,
                                                   long digits) const;

  /// For a shell or beam its physical quantities; then u, du, v and dv.
  [[nodiscard]] std::vector<std::string> quantity_names() const;
  /// The physical quantities, or else the four fields.
  [[nodiscard]] std::vector<Response> main_quantities() const;
  /// How many of them, from the first, a table or plot shows.
  [[nodiscard]] std::size_t shown_quantities() const;
  /// Asks for every quantity at the points; for the extremes of a shell or beam; and for the
  /// reactions of those and of a problem with `points`.
  [[nodiscard]] ValueRequest request(const std::vector<StatedPoint>& at) const;

  ProblemSource source;
  Problem problem;
  std::optional<Structure> structure;
  Layers layers = Layers::both;  ///< what the problem suggests
  Parameter eps = 1;
  Expression::Symbols symbols;  ///< that its formulas may use
};

/// The same heading, for a shell or beam with this eps.
std::string heading(const ProblemSource& source, const Parameter& eps);

/// A constant as a decimal: as typed if it is a literal, else to `digits` digits.
std::string decimal_of(const std::string& typed, const Expression& value, long digits);

}  // namespace balfem::formats
