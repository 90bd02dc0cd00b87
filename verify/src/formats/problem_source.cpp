#include "balfem/verify/formats/problem_source.hpp"

#include <algorithm>

#include "balfem/verify/formats/text.hpp"
#include "balfem/verify/grid.hpp"

namespace balfem::formats {
const std::vector<std::string>& kind_names() {
  static const std::vector<std::string> names = {"problem", "shell", "beam"};
  return names;
}

const std::vector<std::string>& keys_of(ProblemKind kind) {
  static const std::array<std::vector<std::string>, 3> keys = {
      {{"example", "exact", "eps", "f", "a", "b", "c", "left", "right"},
       {"start", "length", "radius", "thickness", "young", "poisson", "pressure", "axial",
        "tension", "left", "right", "left_moment", "right_moment"},
       {"start", "length", "stiffness", "tension", "foundation", "load", "left", "right",
        "left_moment", "right_moment"}}};
  return keys[static_cast<std::size_t>(kind)];
}

bool ProblemSource::has_load() const {
  return kind != ProblemKind::dimensionless || has("f") || has("exact") || has("example");
}

bool ProblemSource::has_point_load() const {
  return !rings.empty() || std::ranges::any_of(points, [](const WrittenPoint& point) {
    return point.values.contains("force") || point.values.contains("couple") ||
           point.values.contains("support");
  });
}

bool ProblemSource::has_parameter_in(const std::string& formula) const {
  return std::ranges::any_of(exact_names_in(formula),
                             [&](const std::string& name) { return parameters.contains(name); });
}

ProblemSource ProblemSource::with(const std::string& key, const std::string& text) const {
  ProblemSource result = *this;
  result.values[key] = {text, has(key) ? values.at(key).place : "--" + key};
  return result;
}

std::vector<std::string> ProblemSource::eps_list() const {
  if (!has("eps")) return {};
  return at_place(values.at("eps").place, [&] { return split_list(values.at("eps").text); });
}

ProblemSource ProblemSource::at_first_eps(const std::string& otherwise) const {
  if (kind != ProblemKind::dimensionless) return *this;
  return with("eps", has("eps") ? eps_list().front() : otherwise);
}

void ProblemSource::rethrow_located(const InputError& error) const {
  const std::string& subject = error.subject();
  std::string where = subject.empty() ? "" : place;
  if (has(subject)) where = values.at(subject).place;
  for (std::size_t i = 0; i < rings.size(); ++i) {
    if (subject == "ring" + std::to_string(i)) where = rings[i].place;
  }
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (subject == "point" + std::to_string(i)) where = points[i].place;
  }
  error.rethrow_as(where.empty() ? error.what() : where + ": " + error.what(), "");
  std::terminate();
}

std::string ProblemSource::describe() const {
  std::vector<std::string> parts;
  for (const auto& [name, value] : parameters) parts.push_back(name + " = " + value.text);
  for (const std::string& key : keys_of(kind)) {
    if (has(key)) parts.push_back(key + " = " + values.at(key).text);
  }
  for (const WrittenRing& ring : rings)
    parts.push_back(fmt::format("ring {} at {}", ring.load, ring.at));
  for (const WrittenPoint& point : points) {
    std::vector<std::string> items;
    for (const auto& [key, text] : point.values) {
      if (key != "at") items.push_back(key == "hinge" ? key : fmt::format("{} {}", key, text));
    }
    parts.push_back(fmt::format("{} at {}", items.empty() ? "breakpoint" : join(items, " and "),
                                point.values.at("at")));
  }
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

const std::vector<std::string>& point_keys() {
  static const std::vector<std::string> keys = {
      "at", "force", "couple", "spring", "rotational_spring", "support", "hinge"};
  return keys;
}

WrittenPoint point_from(const std::vector<std::pair<std::string, std::string>>& entries,
                        const std::string& place) {
  WrittenPoint point{{}, place};
  at_place(place, [&] {
    for (const auto& [written, text] : entries) {
      const std::string& key =
          point_keys()[choose(replace_all(written, "-", "_"), point_keys(), "key of a point")];
      if (!point.values.emplace(key, text).second)
        throw InputError(fmt::format("the key '{}' of a point is given twice", key));
    }
    if (!point.values.contains("at")) throw InputError("a point needs the key 'at'");
    if (!point.values.contains("hinge")) return;
    if (choose(point.values.at("hinge"), {"false", "true"}, "value of hinge") == 0)
      point.values.erase("hinge");
  });
  return point;
}

WrittenPoint split_point(const Written& point) {
  std::vector<std::pair<std::string, std::string>> entries;
  for (const std::string& item : at_place(point.place, [&] { return split_list(point.text); })) {
    const std::size_t sign = item.find('=');
    if (sign == std::string::npos && lower(item) != "hinge")
      throw InputError(point.place + ": a point is written as in at=0.5,spring=2,hinge, not " +
                       excerpt(point.text));
    entries.emplace_back(item.substr(0, sign), sign == std::string::npos
                                                   ? "true"
                                                   : trim(std::string_view(item).substr(sign + 1)));
  }
  return point_from(entries, point.place);
}

Json to_json(const ProblemSource& source) {
  Json json = {{"kind", kind_names()[static_cast<std::size_t>(source.kind)]}};
  for (const std::string& key : keys_of(source.kind)) {
    if (source.has(key)) json[key] = source.values.at(key).text;
  }
  for (const WrittenRing& ring : source.rings)
    json["rings"].push_back({{"at", ring.at}, {"load", ring.load}});
  for (const WrittenPoint& point : source.points) json["points"].push_back(point.values);
  for (const auto& [name, value] : source.parameters) json["parameters"][name] = value.text;
  return json;
}

ProblemSource source_from_json(const Json& json) {
  ProblemSource source{static_cast<ProblemKind>(choose(json.at("kind").get<std::string>(),
                                                       kind_names(), "kind of problem")),
                       "its problem"};
  for (const auto& item : json.items()) {
    if (item.key() == "kind" || item.key() == "rings" || item.key() == "points" ||
        item.key() == "parameters")
      continue;
    source.values[keys_of(source.kind)[choose(item.key(), keys_of(source.kind), "key")]] = {
        item.value().get<std::string>(), "its " + item.key()};
  }
  for (const Json& ring : json.value("rings", Json::array()))
    source.rings.push_back({ring.at("at"), ring.at("load"), "its ring"});
  using Texts = std::map<std::string, std::string>;
  for (const Json& point : json.value("points", Json::array())) {
    const auto entries = point.get<Texts>();
    source.points.push_back(point_from({entries.begin(), entries.end()}, "its point"));
  }
  for (const auto& [name, text] : json.value("parameters", Texts()))
    source.parameters[name] = {text, "its parameter " + name};
  return source;
}

}  // namespace balfem::formats
