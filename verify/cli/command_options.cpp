#include "command_options.hpp"

#include <algorithm>
#include <filesystem>

#include "balfem/verify/formats/text.hpp"

namespace balfem::cli {

using namespace formats;

namespace {

constexpr const char* default_eps = "0.01";
Count parse_whole(const std::string& text, const Count& least, const Count& most) {
  const auto guard = Precision::from_bits(2 * bit_length(most) + bits_for_digits(default_digits));
  const Ball value = Expression::parse(text, {}).enclose();
  if (value < Ball(to_mpfr(least)) || value > Ball(to_mpfr(most)))
    throw InputError(fmt::format("{} is not from {} to {}", text, least.str(), size_text(most)));
  if (arb_is_int(value.get()) == 0) throw InputError(excerpt(text) + " is not a whole number");
  return to_count(value.mid());
}

/// A list of whole numbers, in which a..b stands for a, a + 1, ... or, if `doubling`, a, 2a, ...
std::vector<Count> parse_wholes(const std::string& text, const Count& least, const Count& most,
                                bool doubling) {
  std::vector<Count> result;
  for (const std::string& item : split_list(text)) {
    const std::size_t dots = item.find("..");
    const Count first = parse_whole(item.substr(0, dots), least, most);
    const Count last =
        dots == std::string::npos ? first : parse_whole(item.substr(dots + 2), least, most);
    if (last < first) throw InputError("the range " + excerpt(item) + " is empty");
    for (Count value = first; value <= last; value += doubling ? value : 1) {
      if (std::ranges::count(result, value) == 0) result.push_back(value);
    }
  }
  return result;
}

ScalarChoice parse_scalar(const std::string& text) {
  if (text.find_first_of("0123456789") != std::string::npos)
    return ScalarChoice::mpfr(
        static_cast<int>(parse_whole(text, ScalarChoice::least_digits, limits::max_digits)));
  return choose(text, {"double", "quad"}, "precision (or give a number of digits)") == 0
             ? ScalarChoice::binary64()
             : ScalarChoice{};
}

}  // namespace

const std::vector<std::string>& scheme_option_names() {
  static const std::vector<std::string> names = {
      "p", "lambda", "sigma", "mesh", "mesh-function", "layers", "form", "solver"};
  return names;
}

CommandOptions::CommandOptions(const Arguments& given, const Console& streams)
    : arguments(given), console(streams) {
  read_source();
  read_method();
  read_lists();
  (void)control();
}

void CommandOptions::read_source() {
  if (has("problem"))
    source = parse_problem_file(read_text(get("problem"), console.in), get("problem"));
  if (source.kind != ProblemKind::dimensionless) {
    refuse({"eps", "f", "a", "c", "exact", "example"},
           "a physical problem derives it from its file");
  } else if (has("f") || has("exact") || has("example")) {
    for (const char* key : {"f", "exact", "example"}) source.values.erase(key);
  }
  for (const std::string& key : keys_of(ProblemKind::dimensionless)) {
    if (has(key)) source.values[key] = {get(key), "--" + key};
  }
  for (const std::string& list : arguments.rings) {
    for (const std::string& ring : at_place("--ring", [&] { return split_list(list); }))
      source.rings.push_back(split_ring({ring, "--ring " + ring}));
  }
}

void CommandOptions::read_lists() {
  const auto items = [&](const std::string& name) {
    return has(name) ? split_list(get(name)) : std::vector<std::string>();
  };
  at_place("--precision", [&] {
    std::ranges::transform(items("precision"), std::back_inserter(grid_.precision), parse_scalar);
  });
  at_place("--lambda",
           [&] { std::ranges::copy(items("lambda"), std::back_inserter(grid_.lambda)); });
  at_place("--sigma", [&] { std::ranges::copy(items("sigma"), std::back_inserter(grid_.sigma)); });
  if (has("p")) {
    const auto degrees = at_place(
        "--p: the degree p", [&] { return parse_wholes(get("p"), 3, limits::max_degree, false); });
    for (const Count& degree : degrees) grid_.p.push_back(static_cast<int>(degree));
  }
  if (has("N")) {
    const Count most =
        takes_lists() ? Count(1) << limits::max_far_exponent : Count(limits::max_elements);
    grid_.N = at_place("--N", [&] { return parse_wholes(get("N"), 1, most, true); });
  }
  if (has("where")) {
    const std::string conditions = replace_all(replace_all(get("where"), " and ", ","), "&&", ",");
    grid_.where = at_place("--where", [&] { return split_list(conditions); });
  }
}

void CommandOptions::read_method() {
  const auto chosen = [&](const std::string& name, const std::string& otherwise,
                          const std::vector<std::string>& words, const char* what) {
    return at_place("--" + name, [&] { return choose(get(name, otherwise), words, what); });
  };
  const char* implied = has("nodes") ? "nodes" : has("mesh-function") ? "generated" : "shishkin";
  grid_.mesh = static_cast<MeshKind>(chosen("mesh", implied, mesh_names(), "mesh"));
  if ((grid_.mesh == MeshKind::nodes) != has("nodes"))
    throw InputError("--mesh nodes and --nodes FILE go together, and with no other mesh");
  if ((grid_.mesh == MeshKind::generated) != has("mesh-function"))
    throw InputError(
        "--mesh generated and --mesh-function EXPR go together, and with no other mesh");
  grid_.form = static_cast<Form>(chosen("form", "balanced", form_names(), "form"));
  grid_.solver = static_cast<Solver>(chosen("solver", "structured", solver_names(), "solver"));
  if (has("layers"))
    grid_.layers = static_cast<Layers>(chosen("layers", "", layer_names(), "choice of layers"));
  if (has("mesh-function")) grid_.mesh_function = get("mesh-function");
  if (has("nodes")) nodes_ = parse_nodes(read_text(get("nodes"), console.in), get("nodes"));
}

StatedProblem CommandOptions::problem(bool needs_load) const {
  const auto has_data = [&](const char* end) {
    return source.has(end) && source.values.at(end).text.find(':') != std::string::npos;
  };
  if (needs_load && !source.has_load() && source.rings.empty() && !has_data("left") &&
      !has_data("right")) {
    throw InputError(
        has("problem")
            ? source.place + ": nothing loads this problem; give f, exact, example or rings"
            : "there is no problem to work on; give --f, --exact, --example or --problem");
  }
  if (source.kind == ProblemKind::dimensionless && !source.has("eps") && has("problem"))
    throw InputError(source.place + ": the key 'eps' is missing");
  return StatedProblem(source_at_first_eps(default_eps));
}

ProblemSource CommandOptions::source_at_first_eps(const std::string& otherwise) const {
  ProblemSource first = source.at_first_eps(otherwise);
  if (first.kind != ProblemKind::dimensionless || !(has("N") || takes_lists())) return first;
  const Parameter eps = first.values.at("eps").text;
  if (!eps.depends_on_n()) return first;
  // The libraries take the list itself; here any of its values will do.
  constexpr int usual_size = 16;
  return first.with("eps",
                    to_string(eps.for_size(grid_.sizes({usual_size}).front()).at({}, "eps")));
}

StatedProblem CommandOptions::single_problem(bool needs_load) const {
  require_single({"eps"});
  return problem(needs_load);
}

Grid CommandOptions::grid(const StatedProblem& problem) const {
  Grid result = grid_;
  std::ranges::copy(source.eps_list(), std::back_inserter(result.eps));

  for (const std::string& node : nodes_)
    result.nodes.push_back(Expression(node) / problem.length());
  if (!nodes_.empty() && !(result.nodes.front().is_zero() && (result.nodes.back() - 1).is_zero())) {
    throw InputError(fmt::format("{}: the nodes must start at 0 and end at {}", get("nodes"),
                                 short_decimal(problem.length().enclose().mid())));
  }
  return result;
}

Discretisation CommandOptions::discretisation(const StatedProblem& problem, const Count& n) const {
  const Grid whole_grid = grid(problem);
  return whole_grid.discretisation(whole_grid.schemes().front(), n, problem.layers);
}

RunControl CommandOptions::control() const {
  RunControl result{static_cast<std::size_t>(whole("threads", 0, 1, RunControl::max_threads))};
  if (!console.terminal) return result;
  result.progress = [this](const std::string& stage, std::size_t done, std::size_t total) {
    console.err << Console::clear_line << stage << ": " << done << " of " << total
                << (done == total ? Console::clear_line : "") << std::flush;
  };
  return result;
}

void CommandOptions::require_single(const std::vector<std::string>& names) const {
  for (const std::string& name : names) {
    const std::string text =
        name == "eps" && source.has(name) ? source.values.at(name).text : get(name, "1");
    if (at_place("--" + name, [&] { return split_list(text); }).size() > 1 ||
        ((name == "N" || name == "p") && text.find("..") != std::string::npos)) {
      throw InputError(fmt::format("--{}: {} takes one value, not the list {}; study takes lists",
                                   name, arguments.command, excerpt(text)));
    }
  }
}

void CommandOptions::refuse(const std::vector<std::string>& names,
                            const std::string& reason) const {
  for (const std::string& name : names) {
    if (has(name) || (name == "ring" && !arguments.rings.empty()))
      throw InputError(fmt::format("--{} cannot be used here: {}", name, reason));
  }
}

long CommandOptions::whole(const std::string& name, long otherwise, long least, long most) const {
  return has(name)
             ? at_place("--" + name,
                        [&] { return static_cast<long>(parse_whole(get(name), least, most)); })
             : otherwise;
}

std::optional<std::string> CommandOptions::output_path(const std::string& name) const {
  if (!has(name)) return std::nullopt;
  const std::string path = get(name);
  if (name == "plot" && !lower(path).ends_with(".svg"))
    throw InputError("--plot: plots are SVG, so the name must end in .svg, unlike " +
                     excerpt(path));
  std::vector<std::string> inputs = arguments.operands;
  inputs.insert(inputs.end(), {get("problem"), get("nodes"), get("journal"), get("data")});
  for (const std::string& input : inputs) {
    std::error_code missing;
    if (std::filesystem::equivalent(path, input, missing))
      throw InputError(
          fmt::format("--{}: {} is an input of this run, and would be overwritten", name, path));
  }
  require_writable(path);
  return path;
}

void CommandOptions::rethrow_located(const InputError& error) const {
  const std::string& subject = error.subject();
  if (has(subject) && !source.has(subject))
    error.rethrow_as("--" + subject + ": " + error.what(), "");
  source.rethrow_located(error);
}

Json CommandOptions::inputs() const {
  Json json = Json::object();
  if (!has("load")) json["problem"] = to_json(source);
  if (arguments.command != "reference") {
    json["mesh"] = word_for(grid_.mesh, mesh_names());
    json["form"] = word_for(grid_.form, form_names());
    if (arguments.command != "compare") json["precision"] = lower(get("precision", "quad"));
  }
  for (const char* name : {"N", "p", "lambda", "sigma", "layers", "mesh-function", "digits", "at",
                           "tol", "columns", "error", "bound", "load", "effort", "where", "data"}) {
    if (has(name)) json[name] = get(name);
  }
  if (grid_.solver != Solver::structured) json["solver"] = word_for(grid_.solver, solver_names());
  for (const char* flag : {"certify", "extremes", "thorough", "controls"}) {
    if (has(flag)) json[flag] = true;
  }
  if (!nodes_.empty())
    json["nodes"] = {{"count", nodes_.size()}, {"checksum", checksum(join(nodes_, " "))}};
  return json;
}

Json CommandOptions::with_envelope(const Json& result) const {
  Json json = {
      {"format", 1}, {"version", version()}, {"command", arguments.command}, {"inputs", inputs()}};
  json.update(result);
  return json;
}

}  // namespace balfem::cli
