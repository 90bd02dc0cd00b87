#include "balfem/verify/formats/stated_problem.hpp"

#include "balfem/verify/formats/text.hpp"
#include "problem_formulas.hpp"

namespace balfem::formats {
namespace {

EndKind end_kind_of(const std::string& written) {
  static const std::map<std::string, EndKind> other_names = {
      {"fixed", EndKind::clamped},    {"builtin", EndKind::clamped},
      {"encastre", EndKind::clamped}, {"pinned", EndKind::simple},
      {"pin", EndKind::simple},       {"hinged", EndKind::simple},
      {"roller", EndKind::simple},    {"simplysupported", EndKind::simple},
      {"guided", EndKind::sliding}};
  std::string word = lower(written);
  std::erase_if(word, [](char c) { return c == ' ' || c == '-' || c == '_'; });
  if (other_names.contains(word)) return other_names.at(word);
  return static_cast<EndKind>(
      choose(written, {"clamped", "simple", "free", "sliding"}, "kind of end"));
}

/// Reads the values of a source with the symbols of its kind.
class Reader {
 public:
  Reader(const ProblemSource& source, Expression::Symbols symbols)
      : source_(source), symbols_(std::move(symbols)) {}

  [[nodiscard]] Expression parse(const std::string& text, const std::string& place) const {
    return at_place(place, [&] { return parse_formula(text, symbols_, source_); });
  }

  /// A datum, which may be a list of pairs from the start to the end of the domain.
  [[nodiscard]] Expression function(const std::string& key,
                                    const std::optional<Expression>& otherwise = {}) const {
    if (!source_.has(key)) return otherwise ? *otherwise : required(key);
    const Written& written = source_.values.at(key);
    const auto texts = at_place(written.place, [&] { return split_pairs(written.text); });
    if (!texts) return required(key);
    std::vector<std::array<Expression, 2>> pairs;
    for (const auto& [x, value] : *texts)
      pairs.push_back({parse(x, written.place), parse(value, written.place)});
    Expression joined = at_place(written.place, [&] { return piecewise_linear(pairs); });
    const Expression start = value_or("start", 0);
    const Expression end = start + value_or("length", 1);
    if (!end.depends_on_x() &&
        ((pairs.front()[0] - start).enclose() > 0 || (pairs.back()[0] - end).enclose() < 0)) {
      throw InputError(fmt::format("{}: the list runs from x = {} to {}, but must cover {} to {}",
                                   written.place, texts->front()[0], texts->back()[0],
                                   short_decimal(start.enclose().mid()),
                                   short_decimal(end.enclose().mid())));
    }
    return joined;
  }

  [[nodiscard]] Expression required(const std::string& key) const {
    if (!source_.has(key))
      throw InputError(fmt::format("{}: the key '{}' is missing", source_.place, key));
    return parse(source_.values.at(key).text, source_.values.at(key).place);
  }

  [[nodiscard]] Expression value_or(const std::string& key, const Expression& otherwise) const {
    return source_.has(key) ? required(key) : otherwise;
  }

  [[nodiscard]] End end(const std::string& key) const {
    End end;
    const std::vector<std::string> data = end_data(key, end.kind);
    if (!data.empty()) {
      const std::string& place = source_.values.at(key).place;
      if (source_.has("exact") ||
          (source_.has("example") && lower(source_.values.at("example").text) == "one-layer"))
        throw InputError(
            place + ": the end data come from the exact solution, so give the kind of end alone");
      end = {end.kind, parse(data[0], place), parse(data[1], place)};
    }
    if (!source_.has(key + "_moment")) return end;
    const std::string& place = source_.values.at(key + "_moment").place;
    if (end.kind != EndKind::simple && end.kind != EndKind::free) {
      throw InputError(
          fmt::format("{}: a moment can be applied at a simple or free end only; this {} end would "
                      "carry it itself",
                      place, key));
    }
    Expression& moment = end.kind == EndKind::simple ? end.second : end.first;
    if (!moment.is_zero()) throw InputError(place + ": the moment at this end is given twice");
    moment = required(key + "_moment");
    return end;
  }

  [[nodiscard]] std::vector<Ring> rings() const {
    std::vector<Ring> result;
    for (const WrittenRing& ring : source_.rings)
      result.push_back({parse(ring.at, ring.place), parse(ring.load, ring.place)});
    return result;
  }

  [[nodiscard]] std::vector<PointCondition> points() const {
    std::vector<PointCondition> result;
    result.reserve(source_.points.size());
    for (const WrittenPoint& point : source_.points) {
      const auto value = [&](const char* key) {
        return point.values.contains(key) ? std::optional(parse(point.values.at(key), point.place))
                                          : std::nullopt;
      };
      result.push_back({value("at").value(), value("force").value_or(0),
                        value("couple").value_or(0), value("spring").value_or(0),
                        value("rotational_spring").value_or(0), value("support"),
                        point.values.contains("hinge")});
    }
    return result;
  }

 private:
  std::vector<std::string> end_data(const std::string& key, EndKind& kind) const {
    if (!source_.has(key)) return {};
    const std::string& text = source_.values.at(key).text;
    return at_place(source_.values.at(key).place, [&] {
      const std::size_t colon = text.find(':');
      kind = end_kind_of(text.substr(0, colon));
      if (colon == std::string::npos) return std::vector<std::string>();
      std::vector<std::string> data = split_list(text.substr(colon + 1));
      if (data.size() != 2)
        throw InputError("an end takes two values, as in clamped:1,0, not " + excerpt(text));
      return data;
    });
  }

  const ProblemSource& source_;
  Expression::Symbols symbols_;
};

Expression read_number(const StatedProblem& stated, std::string_view text) {
  Expression::Symbols symbols = stated.symbols;
  std::erase_if(symbols, [](const auto& symbol) { return symbol.second.depends_on_x(); });
  Expression x =
      parse_formula(std::string(text), symbols, stated.source).with_eps(stated.problem.eps);
  if (!x.enclose().is_finite()) throw InputError(excerpt(text) + " is not a finite number");
  return x;
}

Expression dimensionless(const StatedProblem& stated, const Expression& x) {
  const Expression offset = x - stated.start();
  if (offset.enclose() < 0 || (offset - stated.length()).enclose() > 0)
    throw InputError(outside_text(x, stated.length(), stated.start()));
  return offset / stated.length();
}

/// The dimensionless points of FIRST:STEP:LAST, in exact arithmetic.
std::vector<Expression> read_range(const StatedProblem& stated, std::string_view text) {
  constexpr long most_steps = 1000000;
  if (std::ranges::count(text, ':') != 2)
    throw InputError("a range is written FIRST:STEP:LAST, as in 0:0.1:1, not " + excerpt(text));
  const std::size_t middle = text.find(':') + 1;
  const Expression first = read_number(stated, text.substr(0, middle - 1));
  const Expression step = read_number(stated, text.substr(middle, text.rfind(':') - middle));
  const Expression last = read_number(stated, text.substr(text.rfind(':') + 1));
  const Ball steps = ((last - first) / step).enclose();
  if (!steps.is_finite() || steps < 0 || (steps < 1 && steps > 0))
    throw InputError("the step of " + excerpt(text) +
                     " does not lead to its end; write FIRST:STEP:LAST");
  if (steps > most_steps)
    throw LimitError(fmt::format("a range is limited to {} steps", most_steps));
  const auto count = static_cast<long>(floor(steps.upper()));
  std::vector<Expression> points;
  for (long k = 0; k <= count; ++k)
    points.push_back(dimensionless(stated, steps.contains(k) ? last : first + k * step));
  return points;
}

/// Within a thin layer, points differ only after as many digits as eps has zeros; more if the
/// domain is far from 0.
long digits_of_x(const StatedProblem& stated, long digits) {
  const Ball share = 1 / (1 + abs((stated.start() / stated.length()).enclose()));
  return digits +
         digits_for_bits(bits_below_one(stated.problem.eps.enclose()) + bits_below_one(share) + 1);
}

Structure read_structure(const ProblemSource& source, const Reader& reader) {
  const Expression length = reader.required("length");
  const Expression start = reader.value_or("start", 0);
  const Supports supports{reader.end("left"), reader.end("right"), reader.rings(), reader.points()};
  if (source.kind == ProblemKind::beam) {
    return Structure(Beam{length, reader.function("stiffness"), reader.function("foundation", 0),
                          reader.function("load", 0), supports, reader.function("tension", 0),
                          start});
  }
  return Structure(Shell{length, reader.function("radius"), reader.function("thickness"),
                         reader.function("young"), reader.function("poisson"),
                         reader.function("pressure", 0), reader.function("axial", 0), supports,
                         reader.function("tension", 0), start});
}

}  // namespace

StatedProblem::StatedProblem(ProblemSource written)
    : source(std::move(written)), symbols(symbols_of(source)) {
  const Reader reader(source, symbols);
  if (source.kind != ProblemKind::dimensionless) {
    try {
      structure = read_structure(source, reader);
    } catch (const InputError& error) {
      source.rethrow_located(error);
    }
    problem = structure->problem;
    at_place(source.place, [&] { return checked_eps(problem.eps); });
    eps = {problem.eps, short_decimal(problem.eps.enclose().mid())};
    return;
  }
  std::vector<std::string> loads;
  for (const char* key : {"example", "exact", "f"}) {
    if (source.has(key)) loads.push_back(source.values.at(key).place);
  }
  if (loads.size() > 1)
    throw InputError(join(loads, " and ") +
                     ": each of example, exact and f sets the load, so give only one");
  Expression::Symbols constants = symbols;
  for (const char* variable : {"x", "eps"}) constants.erase(variable);
  problem.eps = Reader(source, constants).required("eps");
  at_place(source.values.at("eps").place, [&] { return checked_eps(problem.eps); });
  eps = eps_of(std::string(trim(source.values.at("eps").text)));
  if (source.has("example")) {
    const Written& name = source.values.at("example");
    const bool one = at_place(name.place, [&] {
                       return choose(name.text, {"one-layer", "two-layer"}, "example");
                     }) == 0;
    problem = one ? one_layer_example(problem.eps) : two_layer_example(problem.eps);
    if (one) layers = Layers::left;
  }
  if (source.has("exact")) problem.exact = reader.required("exact");
  problem.f = reader.function("f", problem.f);
  problem.a = reader.function("a", 1);
  problem.b = reader.function("b", 0);
  problem.c = reader.function("c", 1);
  problem.left = reader.end("left");
  problem.right = reader.end("right");
  problem.rings = reader.rings();
  problem.points = reader.points();
}

Parameter StatedProblem::eps_of(const std::string& item) const {
  if (!source.has_parameter_in(item)) return item;
  return {Reader(source, symbols).parse(item, source.values.at("eps").place), item};
}

int StatedProblem::least_format() const {
  const auto is_new = [](const auto& entry) {
    const auto& [key, value] = entry;
    return key == "b" || key == "tension" || key == "start" || split_pairs(value.text);
  };
  const bool is_old = source.points.empty() && source.parameters.empty() &&
                      std::ranges::none_of(source.values, is_new) && is_basic(problem);
  return is_old ? 1 : 2;
}

std::string heading(const ProblemSource& source, const Parameter& eps) {
  return source.describe() + " (eps = " + eps.text() + ")";
}

std::string StatedProblem::heading() const {
  return structure ? formats::heading(source, eps) : source.describe();
}

NamedProblem StatedProblem::named() const {
  ProblemSource without_eps = source;
  without_eps.values.erase("eps");
  return {problem, source.has("example") ? lower(source.values.at("example").text) : "given",
          layers, without_eps.describe(), structure ? std::optional(eps) : std::nullopt};
}

std::vector<StatedPoint> StatedProblem::points(const std::optional<std::string>& list,
                                               long digits) const {
  std::vector<StatedPoint> result;
  if (!list && structure) {
    constexpr int parts = 10;
    std::vector<Expression> tenths;
    for (int k = 0; k <= parts; ++k) tenths.push_back(Expression(k) / parts);
    return points_at(tenths, digits);
  }
  for (const std::string& text :
       split_list(list.value_or("0,0.1,0.2,0.3,0.4,0.5,0.6,0.7,0.8,0.9,1"))) {
    if (text.find(':') != std::string::npos) {
      std::ranges::move(points_at(read_range(*this, text), digits), std::back_inserter(result));
      continue;
    }
    const Expression x = read_number(*this, text);
    result.push_back(
        {dimensionless(*this, x), text, decimal_of(text, x, digits_of_x(*this, digits))});
  }
  return result;
}

std::vector<StatedPoint> StatedProblem::points_at(const std::vector<Expression>& x,
                                                  long digits) const {
  const long x_digits = digits_of_x(*this, digits);
  const auto guard = Precision::from_bits(Precision::bits() + bits_for_digits(x_digits));
  std::vector<Mpfr> values;
  values.reserve(x.size());
  for (const Expression& each : x) values.push_back(coordinate(each).value<Mpfr>());
  std::vector<StatedPoint> result;
  result.reserve(x.size());
  for (std::size_t i = 0; i < x.size(); ++i) {
    // A label tells its point from both neighbours.
    const std::string label =
        std::max(distinct_decimals(values[i], values[i > 0 ? i - 1 : i])[0],
                 distinct_decimals(values[i], values[std::min(i + 1, x.size() - 1)])[0],
                 [](const auto& a, const auto& b) { return a.size() < b.size(); });
    result.push_back({x[i], label, to_decimal(values[i], x_digits)});
  }
  return result;
}

std::vector<std::string> StatedProblem::quantity_names() const {
  std::vector<std::string> names = {"w",
                                    "slope",
                                    "moment",
                                    "shear",
                                    "hoop",
                                    "axial_stress_outer",
                                    "axial_stress_inner",
                                    "hoop_stress_outer",
                                    "hoop_stress_inner"};
  names.resize(structure ? structure->responses.size() : 0);
  for (const Field field : all_fields) names.emplace_back(name_of(field));
  return names;
}

std::vector<Response> StatedProblem::main_quantities() const {
  if (structure) return structure->responses;
  std::vector<Response> fields;
  std::ranges::transform(all_fields, std::back_inserter(fields), Response::of);
  return fields;
}

std::size_t StatedProblem::shown_quantities() const {
  return static_cast<std::size_t>(source.kind == ProblemKind::shell ? Quantity::hoop
                                                                    : Quantity::shear) +
         1;
}

ValueRequest StatedProblem::request(const std::vector<StatedPoint>& at) const {
  ValueRequest result{main_quantities()};
  result.reactions = structure || !source.points.empty();
  if (structure) {
    result.extremes = result.quantities;
    std::ranges::transform(all_fields, std::back_inserter(result.quantities), Response::of);
  }
  std::ranges::transform(at, std::back_inserter(result.points), &StatedPoint::x);
  return result;
}

std::string decimal_of(const std::string& typed, const Expression& value, long digits) {
  constexpr long guard_bits = 16;
  const auto guard = Precision::from_bits(bits_for_digits(digits) + guard_bits);
  Mpfr parsed;
  const bool literal = !typed.empty() && typed[0] >= '0' && typed[0] <= '9' &&
                       typed.find_first_not_of("0123456789.eE+-") == std::string::npos &&
                       mpfr_set_str(parsed.backend().data(), typed.c_str(), 10, MPFR_RNDN) == 0;
  return literal ? typed : to_decimal(value.value<Mpfr>(), digits);
}

}  // namespace balfem::formats
