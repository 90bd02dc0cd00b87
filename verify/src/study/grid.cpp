#include "balfem/verify/grid.hpp"

#include <cctype>

namespace balfem {

Expression Parameter::at(const Expression::Symbols& symbols, const std::string& subject) const {
  try {
    return value_ ? *value_ : Expression::parse(text_, symbols);
  } catch (const InputError& error) {
    error.rethrow_as(error.what(), subject);
    throw;
  }
}

bool Parameter::depends_on_n() const {
  return is_formula() && at({{"N", Expression::x()}}, "eps").depends_on_x();
}

Parameter Parameter::for_size(const Count& n) const {
  return depends_on_n() ? Parameter(at({{"N", n.str()}}, "eps"), text_) : *this;
}

std::vector<NamedProblem> paper_examples() {
  return {{one_layer_example(1), "one-layer", Layers::left, "example = one-layer"},
          {two_layer_example(1), "two-layer", Layers::both, "example = two-layer"}};
}

void Grid::check() const {
  if ((mesh == MeshKind::nodes) == nodes.empty())
    throw InputError("MeshKind::nodes and a list of nodes go together", "nodes");
  if ((mesh == MeshKind::generated) != mesh_function.has_value())
    throw InputError("MeshKind::generated and a mesh function go together", "mesh-function");
  for (const ScalarChoice& scalar : precision) {
    if (scalar.digits < ScalarChoice::least_digits)
      throw InputError(
          "a precision needs " + std::to_string(ScalarChoice::least_digits) + " digits at least",
          "precision");
    if (scalar.digits > limits::max_digits)
      throw LimitError(
          "a precision is limited to " + std::to_string(limits::max_digits) + " digits",
          "precision");
  }
  std::ranges::for_each(N, check_count);
}

std::vector<Scheme> Grid::schemes(
    const std::vector<int>& default_degrees,
    const std::vector<std::optional<Parameter>>& default_lambdas) const {
  using List = std::vector<std::optional<Parameter>>;
  const List lambdas = lambda.empty() ? default_lambdas : List(lambda.begin(), lambda.end());
  const List sigmas = sigma.empty() ? List(1) : List(sigma.begin(), sigma.end());
  std::vector<Scheme> result;
  for (const int degree : p.empty() ? default_degrees : p) {
    for (const auto& weight : lambdas) {
      for (const auto& width : sigmas) result.push_back({degree, weight, width});
    }
  }
  return result;
}

std::vector<Count> Grid::sizes(std::vector<Count> defaults) const {
  if (!N.empty()) return N;
  for (std::size_t i = 0; i < defaults.size() && mesh == MeshKind::nodes && nodes.size() > 1; ++i)
    defaults[i] = (nodes.size() - 1) << i;
  return defaults;
}

std::vector<ScalarChoice> Grid::scalars() const {
  return precision.empty() ? std::vector<ScalarChoice>(1) : precision;
}

Discretisation Grid::discretisation(const Scheme& scheme, const Count& n, Layers of_problem) const {
  Discretisation result{.N = static_cast<std::size_t>(std::min<Count>(n, limits::max_elements)),
                        .p = scheme.p,
                        .mesh = mesh,
                        .layers = layers.value_or(of_problem),
                        .form = form,
                        .nodes = nodes,
                        .solver = solver};
  const Expression::Symbols symbols = {{"eps", Expression::eps()}, {"p", scheme.p}};
  if (scheme.lambda) result.lambda = scheme.lambda->at(symbols, "lambda");
  if (scheme.sigma) result.sigma = scheme.sigma->at(symbols, "sigma");
  if (mesh_function)
    result.generator = mesh_function->at({{"s", Expression::x()}, {"N", n.str()}}, "mesh-function");
  return result;
}

bool Grid::admits(const Expression::Symbols& values) const {
  return std::ranges::all_of(where, [&](const std::string& condition) {
    if (plain_spelling(condition).find_first_of("<>") == std::string::npos)
      throw InputError("'" + condition + "' is not a condition such as eps <= 1/N", "where");
    for (const std::string& name : names_in(condition)) {
      // Checked alone, so that a message does not quote the wrapping below.
      (void)Parameter(name).at(values, "where");
    }
    // A point that cannot be told from the edge counts: estimates do not change there.
    return !Parameter("if(" + condition + ", 1, 0)").at(values, "where").enclose().is_zero();
  });
}

Expression::Symbols parameter_values(const Expression& n, const Expression& eps,
                                     const Discretisation& discretisation) {
  return {{"N", n},
          {"p", discretisation.p},
          {"eps", eps},
          {"lambda", discretisation.lambda_at(eps)},
          {"sigma", discretisation.sigma_at(eps)}};
}

std::vector<std::string> exact_names_in(const std::string& text) {
  const std::string formula = plain_spelling(text);
  const auto in_word = [](char c) {
    return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_' || c == '.';
  };
  std::vector<std::string> names;
  for (auto start = formula.begin();
       (start = std::find_if(start, formula.end(), in_word)) != formula.end();) {
    const auto end = std::find_if_not(start, formula.end(), in_word);
    const auto next = std::find_if(end, formula.end(), [](char c) { return c != ' '; });
    std::string name(std::exchange(start, end), end);
    const bool is_number = std::isdigit(static_cast<unsigned char>(name[0])) != 0 || name[0] == '.';
    const bool is_call = next != formula.end() && *next == '(';
    if (!is_number && !is_call) names.push_back(std::move(name));
  }
  return names;
}

std::vector<std::string> names_in(const std::string& text) {
  std::vector<std::string> names;
  for (std::string name : exact_names_in(text)) {
    std::ranges::transform(name, name.begin(),
                           [](unsigned char c) { return static_cast<char>(std::tolower(c)); });
    if (name == "epsilon") name = "eps";
    if (name != "pi" && std::ranges::count(names, name) == 0) names.push_back(name);
  }
  return names;
}

std::string size_text(const Count& n) {
  if (n <= limits::max_elements) return n.str();
  const Count rest = n - (Count(1) << msb(n));
  if (rest != 0 && msb(rest) != lsb(rest)) return n.str();
  return "2^" + std::to_string(msb(n)) + (rest == 0 ? "" : "+2^" + std::to_string(msb(rest)));
}

}  // namespace balfem
