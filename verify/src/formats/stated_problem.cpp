#include "balfem/verify/formats/stated_problem.hpp"

#include "balfem/verify/formats/text.hpp"

namespace balfem::formats {
namespace {

/// Reads the values of a source with the symbols of its kind.
class Reader {
 public:
  Reader(const ProblemSource& source, Expression::Symbols symbols)
      : source_(source), symbols_(std::move(symbols)) {}

  [[nodiscard]] Expression parse(const std::string& text, const std::string& place) const {
    return at_place(place, [&] { return Expression::parse(text, symbols_); });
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

 private:
  std::vector<std::string> end_data(const std::string& key, EndKind& kind) const {
    if (!source_.has(key)) return {};
    const std::string& text = source_.values.at(key).text;
    return at_place(source_.values.at(key).place, [&] {
      const std::size_t colon = text.find(':');
      kind = static_cast<EndKind>(
          choose(text.substr(0, colon), {"clamped", "simple", "free", "sliding"}, "kind of end"));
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

/// The dimensionless x of a point that the user names.
Expression read_point(const StatedProblem& stated, const std::string& text) {
  const Expression x =
      Expression::parse(text, stated.structure ? Expression::Symbols{{"L", stated.length()}}
                                               : Expression::Symbols{{"eps", stated.problem.eps}});
  if (!x.enclose().is_finite()) throw InputError(excerpt(text) + " is not a finite number");
  if (x.enclose() < 0 || (x - stated.length()).enclose() > 0) {
    throw InputError(fmt::format("x = {} is outside [0, {}]", text,
                                 short_decimal(stated.length().enclose().mid())));
  }
  return x / stated.length();
}

Structure read_structure(const ProblemSource& source) {
  const Expression length = Reader(source, {}).required("length");
  const Reader reader(source, {{"x", Expression::x()}, {"L", length}});
  const Supports supports{reader.end("left"), reader.end("right"), reader.rings()};
  if (source.kind == ProblemKind::beam) {
    return Structure(Beam{length, reader.required("stiffness"), reader.required("foundation"),
                          reader.value_or("load", 0), supports});
  }
  return Structure(Shell{length, reader.required("radius"), reader.required("thickness"),
                         reader.required("young"), reader.required("poisson"),
                         reader.value_or("pressure", 0), reader.value_or("axial", 0), supports});
}

}  // namespace

StatedProblem::StatedProblem(ProblemSource written) : source(std::move(written)) {
  if (source.kind != ProblemKind::dimensionless) {
    try {
      structure = read_structure(source);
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
  problem.eps = Reader(source, {}).required("eps");
  at_place(source.values.at("eps").place, [&] { return checked_eps(problem.eps); });
  eps = std::string(trim(source.values.at("eps").text));
  if (source.has("example")) {
    const Written& name = source.values.at("example");
    const bool one = at_place(name.place, [&] {
                       return choose(name.text, {"one-layer", "two-layer"}, "example");
                     }) == 0;
    problem = one ? one_layer_example(problem.eps) : two_layer_example(problem.eps);
    if (one) layers = Layers::left;
  }
  const Reader reader(source, {{"x", Expression::x()}, {"eps", Expression::eps()}});
  if (source.has("exact")) problem.exact = reader.required("exact");
  problem.f = reader.value_or("f", problem.f);
  problem.a = reader.value_or("a", 1);
  problem.c = reader.value_or("c", 1);
  problem.left = reader.end("left");
  problem.right = reader.end("right");
  problem.rings = reader.rings();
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
  const char* tenths = structure ? "0,L/10,L/5,3*L/10,2*L/5,L/2,3*L/5,7*L/10,4*L/5,9*L/10,L"
                                 : "0,0.1,0.2,0.3,0.4,0.5,0.6,0.7,0.8,0.9,1";
  // Within a thin layer, points differ only after as many digits as eps has zeros.
  const long x_digits = digits + digits_for_bits(bits_below_one(problem.eps.enclose()) + 1);
  std::vector<StatedPoint> result;
  for (const std::string& text : split_list(list.value_or(tenths))) {
    const Expression x = read_point(*this, text);
    const Expression physical = x * length();
    result.push_back({x, list ? text : short_decimal(physical.value<Mpfr>()),
                      decimal_of(text, physical, x_digits)});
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
