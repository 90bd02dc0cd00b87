#include "engine/setup.hpp"

#include <algorithm>
#include <set>

#include "io/data_table.hpp"
#include "io/files.hpp"
#include "io/problem_file.hpp"
#include "io/text.hpp"

namespace balfem::cli {
namespace {

const std::vector<std::string>& layer_names() {
  static const std::vector<std::string> names = {"both", "left", "right"};
  return names;
}

long parse_whole(const std::string& text, long least, long most) {
  const Ball value = Expression::parse(text, {}).enclose();
  if (arb_is_int(value.get()) == 0) throw InputError(excerpt(text) + " is not a whole number");
  if (value < least || value > most)
    throw InputError(fmt::format("{} is not from {} to {}", text, least, most));
  return static_cast<long>(value.mid());
}

/// A list of whole numbers, in which a..b stands for a, a + 1, ... or, if `doubling`, a, 2a, ...
std::vector<long> parse_wholes(const std::string& text, long least, long most, bool doubling) {
  std::vector<long> result;
  for (const std::string& item : split_list(text)) {
    const std::size_t dots = item.find("..");
    const long first = parse_whole(item.substr(0, dots), least, most);
    const long last =
        dots == std::string::npos ? first : parse_whole(item.substr(dots + 2), least, most);
    if (last < first) throw InputError("the range " + excerpt(item) + " is empty");
    for (long value = first; value <= last; value += doubling ? value : 1) {
      if (std::ranges::count(result, value) == 0) result.push_back(value);
    }
  }
  return result;
}

ScalarChoice parse_scalar(const std::string& text) {
  if (text.find_first_of("0123456789") != std::string::npos)
    return ScalarChoice::mpfr(static_cast<int>(parse_whole(text, 10, limits::max_digits)));
  return choose(text, {"double", "quad"}, "precision (or give a number of digits)") == 0
             ? ScalarChoice::binary64()
             : ScalarChoice{};
}

std::vector<Optional> optional_list(const Options& options, const std::string& name,
                                    std::vector<Optional> defaults) {
  if (!options.has(name)) return defaults;
  const std::vector<std::string> items =
      at_place("--" + name, [&] { return split_list(options.get(name)); });
  return {items.begin(), items.end()};
}

std::optional<Expression> parameter(const Optional& text, const std::string& name,
                                    const Discretisation& choice) {
  if (!text) return std::nullopt;
  return at_place("--" + name, [&] {
    return Expression::parse(*text, {{"eps", Expression::eps()}, {"p", choice.p}});
  });
}

}  // namespace

const std::vector<std::string>& mesh_names() {
  static const std::vector<std::string> names = {"shishkin",  "uniform",    "bakhvalov-shishkin",
                                                 "vulanovic", "polynomial", "generated",
                                                 "bakhvalov", "nodes"};
  return names;
}

Setup::Setup(const Options& given, const Console& streams) : options(given), console(streams) {
  read_source();
  read_mesh();
  at_place("--precision", [&] {
    for (const std::string& item : split_list(options.get("precision", "quad")))
      scalars.push_back(parse_scalar(item));
  });
  form = static_cast<Form>(at_place("--form", [&] {
    return choose(options.get("form", "balanced"), {"balanced", "standard"}, "form");
  }));
  threads = static_cast<std::size_t>(whole("threads", 0, 1, 4096));
}

void Setup::read_source() {
  if (options.has("problem"))
    source =
        parse_problem_file(read_text(options.get("problem"), console.in), options.get("problem"));
  if (source.kind != ProblemKind::dimensionless) {
    refuse({"eps", "f", "a", "c", "exact", "example"},
           "a physical problem derives it from its file");
  } else if (options.has("f") || options.has("exact") || options.has("example")) {
    for (const char* key : {"f", "exact", "example"}) source.values.erase(key);
  }
  for (const std::string& key : keys_of(ProblemKind::dimensionless)) {
    if (options.has(key)) source.values[key] = {options.get(key), "--" + key};
  }
  for (const std::string& list : options.rings) {
    for (const std::string& ring : at_place("--ring", [&] { return split_list(list); }))
      source.rings.push_back(split_ring({ring, "--ring " + ring}));
  }
}

void Setup::read_mesh() {
  const char* implied = options.has("nodes")           ? "nodes"
                        : options.has("mesh-function") ? "generated"
                                                       : "shishkin";
  mesh = static_cast<MeshKind>(at_place(
      "--mesh", [&] { return choose(options.get("mesh", implied), mesh_names(), "mesh"); }));
  if ((mesh == MeshKind::nodes) != options.has("nodes"))
    throw InputError("--mesh nodes and --nodes FILE go together, and with no other mesh");
  if ((mesh == MeshKind::generated) != options.has("mesh-function"))
    throw InputError(
        "--mesh generated and --mesh-function EXPR go together, and with no other mesh");
  if (mesh != MeshKind::nodes) return;
  const std::string path = options.get("nodes");
  const DataTable table = parse_table(read_text(path, console.in), path, {{"x"}, 1});
  const std::vector<Numeral>& x = table.columns.at("x");
  for (std::size_t i = 0; i < x.size(); ++i) {
    nodes_.push_back(x[i].literal());
    if (i > 0 && !((Expression(nodes_[i]) - Expression(nodes_[i - 1])).enclose() > 0)) {
      throw InputError(fmt::format("{}:{}: the nodes must increase", path, table.lines[i]));
    }
  }
  if (nodes_.size() < 2) throw InputError(path + ": a mesh needs at least two nodes");
}

std::vector<ProblemSource> Setup::each_eps(const ProblemSource& problem,
                                           const std::vector<std::string>& defaults) const {
  if (problem.kind != ProblemKind::dimensionless) return {problem};
  const auto written = [&] {
    return at_place(problem.values.at("eps").place,
                    [&] { return split_list(problem.values.at("eps").text); });
  };
  std::vector<ProblemSource> result;
  for (const std::string& eps : problem.has("eps") ? written() : defaults)
    result.push_back(problem.with("eps", eps));
  return result;
}

std::vector<ProblemSource> Setup::problems(bool needs_load) const {
  const auto has_data = [&](const char* end) {
    return source.has(end) && source.values.at(end).text.find(':') != std::string::npos;
  };
  if (needs_load && !source.has_load() && source.rings.empty() && !has_data("left") &&
      !has_data("right")) {
    throw InputError(
        options.has("problem")
            ? source.place + ": nothing loads this problem; give f, exact, example or rings"
            : "there is no problem to work on; give --f, --exact, --example or --problem");
  }
  if (source.kind == ProblemKind::dimensionless && !source.has("eps") && options.has("problem")) {
    throw InputError(source.place + ": the key 'eps' is missing");
  }
  return each_eps(source, {"0.01"});
}

std::vector<Scheme> Setup::schemes(const std::vector<int>& default_degrees,
                                   const std::vector<Optional>& default_lambdas) const {
  std::vector<long> degrees(default_degrees.begin(), default_degrees.end());
  if (options.has("p"))
    degrees = at_place("--p: the degree p", [&] {
      return parse_wholes(options.get("p"), 3, limits::max_degree, false);
    });
  std::vector<Scheme> result;
  for (const long p : degrees) {
    for (const Optional& lambda : optional_list(options, "lambda", default_lambdas)) {
      for (const Optional& sigma : optional_list(options, "sigma", {{}}))
        result.push_back({static_cast<int>(p), lambda, sigma});
    }
  }
  return result;
}

std::vector<std::size_t> Setup::sizes(std::vector<std::size_t> defaults) const {
  if (!options.has("N")) {
    for (std::size_t i = 0; i < defaults.size() && mesh == MeshKind::nodes; ++i)
      defaults[i] = (nodes_.size() - 1) << i;
    return defaults;
  }
  const std::vector<long> given = at_place(
      "--N", [&] { return parse_wholes(options.get("N"), 1, limits::max_elements, true); });
  return {given.begin(), given.end()};
}

Discretisation Setup::discretisation(const Case& problem, const Scheme& scheme,
                                     std::size_t n) const {
  Discretisation choice{
      .N = n, .p = scheme.p, .mesh = mesh, .layers = problem.layers, .form = form};
  choice.lambda = parameter(scheme.lambda, "lambda", choice);
  choice.sigma = parameter(scheme.sigma, "sigma", choice);
  if (options.has("layers"))
    choice.layers = static_cast<Layers>(at_place("--layers", [&] {
      return choose(options.get("layers"), layer_names(), "choice of layers");
    }));
  if (mesh == MeshKind::generated) {
    choice.generator = at_place("--mesh-function", [&] {
      return Expression::parse(options.get("mesh-function"),
                               {{"s", Expression::x()}, {"N", static_cast<long>(n)}});
    });
  }
  for (const std::string& node : nodes_)
    choice.nodes.push_back(Expression(node) / problem.length());
  if (!nodes_.empty() &&
      !(detail::is_zero(choice.nodes.front()) && detail::is_zero(choice.nodes.back() - 1))) {
    throw InputError(fmt::format("{}: the nodes must start at 0 and end at {}",
                                 options.get("nodes"),
                                 detail::quote(problem.length().enclose().mid())));
  }
  return choice;
}

void Setup::require_single(const std::vector<std::string>& names) const {
  for (const std::string& name : names) {
    const std::string text =
        name == "eps" && source.has(name) ? source.values.at(name).text : options.get(name, "1");
    if (at_place("--" + name, [&] { return split_list(text); }).size() > 1 ||
        ((name == "N" || name == "p") && text.find("..") != std::string::npos)) {
      throw InputError(fmt::format("--{}: {} takes one value, not the list {}; study takes lists",
                                   name, options.command, excerpt(text)));
    }
  }
}

void Setup::refuse(const std::vector<std::string>& names, const std::string& reason) const {
  for (const std::string& name : names) {
    if (options.has(name) || (name == "ring" && !options.rings.empty()))
      throw InputError(fmt::format("--{} cannot be used here: {}", name, reason));
  }
}

long Setup::whole(const std::string& name, long otherwise, long least, long most) const {
  return options.has(name)
             ? at_place("--" + name, [&] { return parse_whole(options.get(name), least, most); })
             : otherwise;
}

Json Setup::inputs() const {
  Json json = Json::object();
  if (!options.has("load")) json["problem"] = to_json(source);
  if (options.command != "reference") {
    json["mesh"] = mesh_names()[static_cast<std::size_t>(mesh)];
    json["form"] = form == Form::balanced ? "balanced" : "standard";
    if (options.command != "compare") json["precision"] = lower(options.get("precision", "quad"));
  }
  for (const char* name : {"N", "p", "lambda", "sigma", "layers", "mesh-function", "digits", "at",
                           "tol", "columns", "error", "bound", "load", "effort"}) {
    if (options.has(name)) json[name] = options.get(name);
  }
  for (const char* flag : {"certify", "thorough", "controls"}) {
    if (options.has(flag)) json[flag] = true;
  }
  if (!nodes_.empty())
    json["nodes"] = {{"count", nodes_.size()}, {"checksum", checksum(join(nodes_, " "))}};
  return json;
}

std::string Setup::describe(const Discretisation& choice) const {
  const bool sided =
      choice.layers != Layers::both && mesh != MeshKind::uniform && mesh != MeshKind::nodes;
  return fmt::format(
      "{} form, {} mesh{}", form == Form::balanced ? "balanced" : "standard",
      mesh_names()[static_cast<std::size_t>(mesh)],
      sided ? " (layer " + layer_names()[static_cast<std::size_t>(choice.layers)] + ")" : "");
}

}  // namespace balfem::cli
