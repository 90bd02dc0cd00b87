#include "command_options.hpp"

#include <algorithm>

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
  const auto is_one_of = [word = lower(text)](std::initializer_list<std::string_view> words) {
    return std::ranges::count(words, word) > 0;
  };
  if (is_one_of({"float64", "binary64", "fp64", "f64", "real64", "real*8"}))
    return ScalarChoice::binary64();
  if (is_one_of({"float128", "__float128", "binary128", "fp128", "f128", "real128", "real*16",
                 "quadruple"}))
    return {};
  if (std::isalpha(static_cast<unsigned char>(text[0])) == 0 || text.ends_with(')'))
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
    : arguments(given), console(streams), progress(streams) {
  read_source();
  read_method();
  read_lists();
  (void)control();
}

void CommandOptions::read_source() {
  if (has("problem"))
    source = parse_problem_file(read_text(get("problem"), console.in), get("problem"));
  if (source.kind != ProblemKind::dimensionless) {
    refuse({"eps", "f", "a", "b", "c", "exact", "example"},
           "a physical problem derives it from its file");
  } else if (has("f") || has("exact") || has("example")) {
    for (const char* key : {"f", "exact", "example"}) source.values.erase(key);
  }
  for (const std::string& key : keys_of(ProblemKind::dimensionless)) {
    if (has(key)) source.values[key] = {get(key), "--" + key};
  }
  for (const std::string& list : arguments.all("ring")) {
    for (const std::string& ring : at_place("--ring", [&] { return split_list(list); }))
      source.rings.push_back(split_ring({ring, "--ring " + ring}));
  }
  for (const std::string& point : arguments.all("point"))
    source.points.push_back(split_point({point, "--point " + point}));
  std::set<std::string> named;
  for (const std::string& definition : arguments.all("let")) {
    const std::size_t sign = definition.find('=');
    if (sign == std::string::npos)
      throw InputError("--let: a parameter is written NAME=EXPR, as in E=210e9, not " +
                       excerpt(definition));
    const std::string name(trim(std::string_view(definition).substr(0, sign)));
    if (!named.insert(name).second)
      throw InputError("--let: the parameter " + excerpt(name) + " is given twice");
    source.parameters[name] = {definition.substr(sign + 1), "--let " + name};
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
  used_form_ = grid_.form = static_cast<Form>(chosen("form", "balanced", form_names(), "form"));
  grid_.solver = static_cast<Solver>(chosen("solver", "structured", solver_names(), "solver"));
  if (has("layers"))
    grid_.layers = static_cast<Layers>(chosen("layers", "", layer_names(), "choice of layers"));
  if (has("mesh-function")) grid_.mesh_function = get("mesh-function");
  if (has("nodes")) nodes_text_ = read_table_text(get("nodes"), console.in);
}

StatedProblem CommandOptions::problem(bool needs_load) const {
  const auto has_data = [&](const char* end) {
    return source.has(end) && source.values.at(end).text.find(':') != std::string::npos;
  };
  if (needs_load && !source.has_load() && !source.has_point_load() && !has_data("left") &&
      !has_data("right")) {
    throw InputError(
        has("problem")
            ? source.place + ": nothing loads this problem; give f, exact, example, rings or points"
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
  if (source.has_parameter_in(eps.text()) || !eps.depends_on_n()) return first;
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
  for (const std::string& item : source.eps_list()) result.eps.push_back(problem.eps_of(item));
  result.form = used_form_ = usable_form(problem.problem, grid_.form);
  if (has("form") && result.form != grid_.form) {
    throw InputError(
        "--form: the balanced form is proved coercive only if c > 0, b >= 0 and no spring is "
        "negative; use least-squares or standard");
  }
  if (has("nodes")) result.nodes = nodes_in(problem.length(), problem.start()).nodes();
  return result;
}

Coordinates CommandOptions::nodes_in(const Expression& length, const Expression& start) const {
  return noted({nodes_text_, get("nodes"), length, start});
}

Coordinates CommandOptions::noted(Coordinates list) const {
  for (const std::string& note : list.notes()) {
    if (told_notes_.insert(note).second) progress.tell(note);
  }
  return list;
}

std::vector<StatedPoint> CommandOptions::points(const StatedProblem& problem, long digits) const {
  return at_place("--at", [&] {
    if (!get("at").starts_with('@'))
      return problem.points(has("at") ? std::optional(get("at")) : std::nullopt, digits);
    const std::string path = get("at").substr(1);
    const Coordinates listed = noted(
        {read_table_text(path, console.in), input_name(path), problem.length(), problem.start()});
    return problem.points_at(listed.points(), digits);
  });
}

Discretisation CommandOptions::discretisation(const StatedProblem& problem, const Count& n) const {
  const Grid whole_grid = grid(problem);
  return whole_grid.discretisation(whole_grid.schemes().front(), n, problem.layers);
}

RunControl CommandOptions::control() const {
  return {static_cast<std::size_t>(whole("threads", 0, 1, RunControl::max_threads)),
          [this](const std::string& stage, std::size_t done, std::size_t total) {
            progress.count(stage, done, total);
          }};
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
    if (has(name) || !arguments.all(name).empty())
      throw InputError(fmt::format("--{} cannot be used here: {}", name, reason));
  }
}

long CommandOptions::whole(const std::string& name, long otherwise, long least, long most) const {
  return has(name)
             ? at_place("--" + name,
                        [&] { return static_cast<long>(parse_whole(get(name), least, most)); })
             : otherwise;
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
    json["form"] = word_for(used_form_, form_names());
    if (arguments.command != "compare") json["precision"] = lower(get("precision", "quad"));
  }
  for (const char* name :
       {"N", "p", "lambda", "sigma", "layers", "mesh-function", "digits", "at", "tol", "columns",
        "error", "bound", "load", "effort", "where", "data", "skip", "block"}) {
    if (has(name)) json[name] = get(name);
  }
  if (grid_.solver != Solver::structured) json["solver"] = word_for(grid_.solver, solver_names());
  for (const char* flag : {"certify", "extremes", "thorough", "controls"}) {
    if (has(flag)) json[flag] = true;
  }
  if (has("nodes")) {
    const auto stated = source.kind == ProblemKind::dimensionless
                            ? std::nullopt
                            : std::optional(StatedProblem(source));
    const std::vector<std::string> nodes =
        (stated ? nodes_in(stated->length(), stated->start()) : nodes_in(1, 0)).literals();
    json["nodes"] = {{"count", nodes.size()}, {"checksum", checksum(join(nodes, " "))}};
  }
  return json;
}

Json CommandOptions::with_envelope(const Json& result) const {
  Json json = {
      {"format", 1}, {"version", version()}, {"command", arguments.command}, {"inputs", inputs()}};
  json.update(result);
  return json;
}

}  // namespace balfem::cli
