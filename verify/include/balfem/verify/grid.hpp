/// @file
/// Grid: the lists of parameters that a study or a verification runs through.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "balfem/core/count.hpp"
#include "balfem/fem/discretisation.hpp"
#include "balfem/problem/problem.hpp"
#include "balfem/verify/scalar_choice.hpp"

namespace balfem {

/// A value of a grid: a formula such as "3/2 + eps", which results quote as it was written.
class Parameter {
 public:
  Parameter(std::string formula) : text_(std::move(formula)) {}
  Parameter(const char* formula) : text_(formula) {}
  Parameter(int value) : text_(std::to_string(value)) {}
  Parameter(double) = delete;  // as for Expression: write "0.1"
  Parameter(const Expression& value) : Parameter(value, to_string(value)) {}
  /// A value that is quoted by a shorter label.
  Parameter(Expression value, std::string label)
      : text_(std::move(label)), value_(std::move(value)) {}

  [[nodiscard]] const std::string& text() const { return text_; }
  /// False if the text is only a label.
  [[nodiscard]] bool is_formula() const { return !value_; }
  /// @throws InputError with the given subject, if the formula has other names or a fault
  [[nodiscard]] Expression at(const Expression::Symbols& symbols, const std::string& subject) const;
  /// For a value of eps.
  [[nodiscard]] bool depends_on_n() const;
  /// Its value for that N, which is quoted as before.
  [[nodiscard]] Parameter for_size(const Count& n) const;

 private:
  std::string text_;
  std::optional<Expression> value_;
};

/// A problem as results name it. A grid that lists eps replaces the problem's own.
struct NamedProblem {
  Problem problem;
  std::string name = "given";
  Layers layers = Layers::both;       ///< the ends that need a layer mesh
  std::string description = {};       ///< in a line, without eps; if empty, it is derived
  std::optional<Parameter> eps = {};  ///< if it is fixed, as a shell's is: the default of a grid
};

/// The one-layer and the two-layer example.
std::vector<NamedProblem> paper_examples();

/// The degree and the parameters of the method; those left empty have the defaults of
/// Discretisation.
struct Scheme {
  int p = 3;
  std::optional<Parameter> lambda = {};
  std::optional<Parameter> sigma = {};
};

/// A list that is left empty has the default of the call that takes the grid.
struct Grid {
  std::vector<Parameter> eps = {};  ///< in N
  std::vector<Count> N = {};
  std::vector<int> p = {};
  std::vector<Parameter> lambda = {};        ///< in eps and p
  std::vector<Parameter> sigma = {};         ///< likewise
  std::vector<ScalarChoice> precision = {};  ///< default: quad
  MeshKind mesh = MeshKind::shishkin;
  std::optional<Layers> layers = {};  ///< default: those of the problem
  Form form = Form::balanced;         ///< or what usable_form() puts in its place
  Solver solver = Solver::structured;
  std::optional<Parameter> mesh_function = {};  ///< phi, in s and N, for MeshKind::generated
  std::vector<Expression> nodes = {};           ///< for MeshKind::nodes
  /// Conditions such as "eps <= 1/N", in N, p, eps, lambda and sigma. Only the points that meet
  /// them all count.
  std::vector<std::string> where = {};

  /// @throws InputError if the members do not fit together, or one is beyond a limit
  void check() const;

  /// Each combination of p, lambda and sigma.
  [[nodiscard]] std::vector<Scheme> schemes(
      const std::vector<int>& default_degrees = {3},
      const std::vector<std::optional<Parameter>>& default_lambdas = {{}}) const;
  /// N; without it the defaults or, for given nodes, as many doublings of their own count.
  [[nodiscard]] std::vector<Count> sizes(std::vector<Count> defaults) const;
  [[nodiscard]] std::vector<ScalarChoice> scalars() const;
  /// Beyond limits::max_elements its N is that limit, and the far methods take n beside it.
  /// @throws InputError whose subject is "lambda", "sigma" or "mesh-function"
  [[nodiscard]] Discretisation discretisation(const Scheme& scheme, const Count& n,
                                              Layers of_problem) const;
  /// True if the conditions hold with these values.
  /// @throws InputError whose subject is "where"
  [[nodiscard]] bool admits(const Expression::Symbols& values) const;
};

/// N, p, eps, lambda and sigma.
Expression::Symbols parameter_values(const Expression& n, const Expression& eps,
                                     const Discretisation& discretisation);
/// The names in a formula that are not those of functions, as and whenever they are written.
std::vector<std::string> exact_names_in(const std::string& text);
/// The names of the variables in a formula, in lower case.
std::vector<std::string> names_in(const std::string& text);
/// A large N as a sum of up to two powers of two, if it is one; else in decimal.
std::string size_text(const Count& n);

}  // namespace balfem
