#include "problem_formulas.hpp"

#include <cctype>

#include "balfem/verify/formats/text.hpp"
#include "balfem/verify/grid.hpp"

namespace balfem::formats {
namespace {

void require_parameter_name(const std::string& name) {
  if (exact_names_in(name) != std::vector{name} || name.find('.') != std::string::npos)
    throw InputError(excerpt(name) +
                     " is no name for a parameter: use letters, digits and _, with a letter first");
  if (name == "x" || name == "eps") throw InputError(name + " cannot be a parameter");
}

/// Gives each parameter its value, after those that it names.
class ParameterResolver {
 public:
  explicit ParameterResolver(const ProblemSource& source)
      : source_(source), written_(source.parameters) {
    symbols.emplace("x", Expression::x());
    if (source.kind == ProblemKind::dimensionless) symbols.emplace("eps", Expression::eps());
    for (const auto& parameter : written_)
      at_place(parameter.second.place, [&] { require_parameter_name(parameter.first); });
    if (source.has("length")) written_.emplace("L", source.values.at("length"));
    for (const auto& parameter : written_) resolve(parameter.first);
  }

  Expression::Symbols symbols;

 private:
  void resolve(const std::string& name) {
    if (symbols.contains(name)) return;
    const Written& value = written_.at(name);
    if (std::ranges::count(open_, name) > 0) {
      throw InputError(fmt::format("{}: {} is defined by itself: {} -> {}", value.place, name,
                                   fmt::join(std::ranges::find(open_, name), open_.end(), " -> "),
                                   name));
    }
    if (open_.size() > limits::max_nesting)
      throw LimitError(fmt::format("{}: parameters may name each other {} deep at most",
                                   value.place, limits::max_nesting));
    open_.push_back(name);
    for (const std::string& used : exact_names_in(value.text)) {
      if (written_.contains(used)) resolve(used);
    }
    open_.pop_back();
    symbols.emplace(
        name, at_place(value.place, [&] { return parse_formula(value.text, symbols, source_); }));
  }

  const ProblemSource& source_;
  std::map<std::string, Written> written_;
  std::vector<std::string> open_;  ///< those that wait for this one
};

/// The items between a pair of brackets; none if the text is not enclosed in them.
std::vector<std::string> bracketed_items(const std::string& text) {
  const std::string round = replace_all(replace_all(std::string(trim(text)), "[", "("), "]", ")");
  if (!round.starts_with('(') || !round.ends_with(')')) return {};
  return split_list(round.substr(1, round.size() - 2));
}

}  // namespace

Expression::Symbols symbols_of(const ProblemSource& source) {
  return ParameterResolver(source).symbols;
}

Expression parse_formula(const std::string& formula, const Expression::Symbols& symbols,
                         const ProblemSource& source) {
  for (const std::string& name : exact_names_in(formula)) {
    if (symbols.contains(name) || name == "e" || name == "pi") continue;
    for (const auto& parameter : source.parameters) {
      if (lower(parameter.first) == lower(name) && parameter.first != name)
        throw InputError(
            fmt::format("unknown name '{}' (did you mean '{}'?)", name, parameter.first));
    }
    if (name == "E" && (!source.parameters.empty() || source.kind != ProblemKind::dimensionless))
      throw InputError("unknown name 'E'; define it as a parameter, or write e for Euler's number");
  }
  return Expression::parse(formula, symbols);
}

std::optional<std::vector<std::array<std::string, 2>>> split_pairs(const std::string& text) {
  if (!trim(text).starts_with('[')) return std::nullopt;
  std::vector<std::array<std::string, 2>> pairs;
  for (const std::string& item : bracketed_items(text)) {
    const std::vector<std::string> parts = bracketed_items(item);
    if (parts.size() != 2)
      throw InputError("a list holds pairs, as in [[0, 1], [2, 3]], not " + excerpt(item));
    pairs.push_back({parts[0], parts[1]});
  }
  return pairs;
}

}  // namespace balfem::formats
