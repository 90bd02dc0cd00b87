#include "io/problem_source.hpp"

#include <algorithm>

#include "balfem/problem/layout.hpp"
#include "io/text.hpp"

namespace balfem::cli {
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
    if (!detail::is_zero(moment))
      throw InputError(place + ": the moment at this end is given twice");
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

const std::vector<std::string>& kind_names() {
  static const std::vector<std::string> names = {"problem", "shell", "beam"};
  return names;
}

const std::vector<std::string>& keys_of(ProblemKind kind) {
  static const std::array<std::vector<std::string>, 3> keys = {
      {{"example", "exact", "eps", "f", "a", "c", "left", "right"},
       {"length", "radius", "thickness", "young", "poisson", "pressure", "axial", "left", "right",
        "left_moment", "right_moment"},
       {"length", "stiffness", "foundation", "load", "left", "right", "left_moment",
        "right_moment"}}};
  return keys[static_cast<std::size_t>(kind)];
}

bool ProblemSource::has_load() const {
  return kind != ProblemKind::dimensionless || has("f") || has("exact") || has("example");
}

ProblemSource ProblemSource::with(const std::string& key, const std::string& text) const {
  ProblemSource result = *this;
  result.values[key] = {text, has(key) ? values.at(key).place : "--" + key};
  return result;
}

InputError ProblemSource::located(const InputError& error) const {
  const std::string& subject = error.subject();
  std::string where = subject.empty() ? "" : place;
  if (has(subject)) where = values.at(subject).place;
  for (std::size_t i = 0; i < rings.size(); ++i) {
    if (subject == "ring" + std::to_string(i)) where = rings[i].place;
  }
  return where.empty() ? InputError(error.what()) : InputError(where + ": " + error.what());
}

std::string ProblemSource::describe() const {
  std::vector<std::string> parts;
  for (const std::string& key : keys_of(kind)) {
    if (has(key)) parts.push_back(key + " = " + values.at(key).text);
  }
  for (const WrittenRing& ring : rings)
    parts.push_back(fmt::format("ring {} at {}", ring.load, ring.at));
  return (kind == ProblemKind::dimensionless
              ? ""
              : kind_names()[static_cast<std::size_t>(kind)] + ": ") +
         join(parts, ", ");
}

WrittenRing split_ring(const Written& ring) {
  const std::size_t colon = ring.text.find(':');
  if (colon == std::string::npos)
    throw InputError(ring.place + ": a ring is written X:P, as in 0.5:1, not " +
                     excerpt(ring.text));
  return {ring.text.substr(0, colon), ring.text.substr(colon + 1), ring.place};
}

Json to_json(const ProblemSource& source) {
  Json json = {{"kind", kind_names()[static_cast<std::size_t>(source.kind)]}};
  for (const std::string& key : keys_of(source.kind)) {
    if (source.has(key)) json[key] = source.values.at(key).text;
  }
  for (const WrittenRing& ring : source.rings)
    json["rings"].push_back({{"at", ring.at}, {"load", ring.load}});
  return json;
}

ProblemSource source_from_json(const Json& json) {
  ProblemSource source{static_cast<ProblemKind>(choose(json.at("kind").get<std::string>(),
                                                       kind_names(), "kind of problem")),
                       "its problem"};
  for (const auto& item : json.items()) {
    if (item.key() == "kind" || item.key() == "rings") continue;
    source.values[keys_of(source.kind)[choose(item.key(), keys_of(source.kind), "key")]] = {
        item.value().get<std::string>(), "its " + item.key()};
  }
  for (const Json& ring : json.value("rings", Json::array()))
    source.rings.push_back({ring.at("at"), ring.at("load"), "its ring"});
  return source;
}

Case::Case(ProblemSource written) : source(std::move(written)) {
  if (source.kind != ProblemKind::dimensionless) {
    try {
      structure = read_structure(source);
    } catch (const InputError& error) {
      throw source.located(error);
    }
    problem = structure->problem;
    at_place(source.place, [&] { return detail::checked_eps(problem.eps); });
    eps_text = detail::quote(problem.eps.enclose().mid());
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
  at_place(source.values.at("eps").place, [&] { return detail::checked_eps(problem.eps); });
  eps_text = trim(source.values.at("eps").text);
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

Expression Case::point(const std::string& text) const {
  const Expression x =
      Expression::parse(text, structure ? Expression::Symbols{{"L", length()}}
                                        : Expression::Symbols{{"eps", problem.eps}});
  if (!x.enclose().is_finite()) throw InputError(excerpt(text) + " is not a finite number");
  if (x.enclose() < 0 || (x - length()).enclose() > 0) {
    throw InputError(
        fmt::format("x = {} is outside [0, {}]", text, detail::quote(length().enclose().mid())));
  }
  return x / length();
}

std::string decimal_of(const std::string& typed, const Expression& value, long digits) {
  const auto guard = Precision::from_bits(bits_for_digits(digits) + 16);
  Mpfr parsed;
  const bool literal = !typed.empty() && typed[0] >= '0' && typed[0] <= '9' &&
                       typed.find_first_not_of("0123456789.eE+-") == std::string::npos &&
                       mpfr_set_str(parsed.backend().data(), typed.c_str(), 10, MPFR_RNDN) == 0;
  return literal ? typed : to_decimal(value.value<Mpfr>(), digits);
}

}  // namespace balfem::cli
