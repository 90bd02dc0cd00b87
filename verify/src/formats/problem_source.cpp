#include "balfem/verify/formats/problem_source.hpp"

#include <algorithm>

#include "balfem/verify/formats/text.hpp"

namespace balfem::formats {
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
  error.rethrow_as(where.empty() ? error.what() : where + ": " + error.what(), "");
  std::terminate();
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

}  // namespace balfem::formats
