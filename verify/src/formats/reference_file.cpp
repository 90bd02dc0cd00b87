#include "balfem/verify/formats/reference_file.hpp"

#include "balfem/verify/formats/files.hpp"
#include "balfem/verify/formats/text.hpp"

namespace balfem::formats {
namespace {

constexpr const char* reference_kind = "balfem reference";

std::size_t whole_number(const Json& json, std::size_t most) {
  if (!json.is_number_unsigned() || json.get<std::size_t>() > most)
    throw InputError(excerpt(dump(json)) + " is not a count within the limits");
  return json.get<std::size_t>();
}

Mpfr stored_real(const Json& json) {
  Mpfr x = from_hex(json.get<std::string>());
  constexpr long max_exponent = 1000000;
  if (abs(x) >= ldexp(Mpfr(1), max_exponent))
    throw InputError(excerpt(dump(json)) + " is too large for a coefficient");
  return x;
}

Spline read_spline(const Json& json) {
  Spline spline;
  spline.degree = static_cast<int>(whole_number(json.at("degree"), limits::max_degree));
  for (const Json& run : json.at("runs")) {
    spline.runs.push_back(
        {{whole_number(run.at("side"), 4 * limits::max_breakpoints), stored_real(run.at("offset"))},
         whole_number(run.at("count"), limits::max_elements)});
  }
  for (const Json& node : json.at("nodes")) {
    if (node.size() != 4) throw InputError("a node does not have four values");
    spline.nodes.push_back({stored_real(node.at(0)), stored_real(node.at(1)),
                            stored_real(node.at(2)), stored_real(node.at(3))});
  }
  for (const Json& bubble : json.at("bubbles")) spline.bubbles.push_back(stored_real(bubble));
  return spline;
}

/// Of the contents, whatever their layout and the order of their keys.
std::string checksum_of(const Json& json) {
  return checksum(
      nlohmann::json::array({json.at("problem"), json.at("digits"), json.at("solution")}).dump());
}

}  // namespace

std::string write_reference(const SavedReference& saved) {
  Json solution = {{"degree", saved.spline.degree},
                   {"runs", Json::array()},
                   {"nodes", Json::array()},
                   {"bubbles", Json::array()}};
  for (const Spline::Run& run : saved.spline.runs)
    solution["runs"].push_back(
        {{"side", run.end.side}, {"offset", to_hex(run.end.offset)}, {"count", run.count}});
  for (const auto& node : saved.spline.nodes)
    solution["nodes"].push_back(
        {to_hex(node[0]), to_hex(node[1]), to_hex(node[2]), to_hex(node[3])});
  for (const Mpfr& bubble : saved.spline.bubbles) solution["bubbles"].push_back(to_hex(bubble));
  Json json = {{"format", StatedProblem(saved.source).least_format()},
               {"kind", reference_kind},
               {"version", version()},
               {"problem", to_json(saved.source)},
               {"digits", saved.digits},
               {"solution", std::move(solution)}};
  json["checksum"] = checksum_of(json);
  return dump(json, 1) + "\n";
}

SavedReference parse_reference(std::string_view text) {
  const Json json = parse_json(text);
  try {
    if (!json.is_object() || json.value("kind", "") != reference_kind)
      throw InputError("it is not a file that 'balfem reference --save' wrote");
    if (json.at("format") != 1 && json.at("format") != 2)
      throw InputError("its format is " + excerpt(dump(json.at("format"))) +
                       ", and this version of balfem reads formats 1 and 2");
    if (json.at("checksum") != checksum_of(json))
      throw InputError("it was damaged or altered: its checksum does not match");
    return {source_from_json(json.at("problem")),
            static_cast<int>(whole_number(json.at("digits"), limits::max_digits)),
            read_spline(json.at("solution"))};
  } catch (const Json::exception& error) {
    throw InputError(std::string("it is damaged: ") + error.what());
  }
}

LoadedReference load_reference(std::string_view text) {
  SavedReference saved = parse_reference(text);
  const StatedProblem stated(saved.source);
  return {stated, Reference(stated.problem, std::move(saved.spline), saved.digits), saved.digits};
}

}  // namespace balfem::formats
