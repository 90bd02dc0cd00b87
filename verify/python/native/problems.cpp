// Problems and the options of a method, from text.
#include "bindings.hpp"

namespace balfem::python {
namespace {

using formats::ProblemSource;

/// With the names of Python's arguments as the places.
ProblemSource source_of(const std::string& json) {
  ProblemSource source = formats::source_from_json(formats::Json::parse(json));
  source.place = "";
  for (auto& [key, value] : source.values) value.place = key;
  for (auto& [name, value] : source.parameters) value.place = "the parameter " + name;
  for (std::size_t i = 0; i < source.rings.size(); ++i)
    source.rings[i].place = fmt::format("rings[{}]", i);
  for (std::size_t i = 0; i < source.points.size(); ++i)
    source.points[i].place = fmt::format("points[{}]", i);
  return source;
}

const std::vector<std::string>& texts_of(const Options& options, const std::string& name) {
  static const std::vector<std::string> none;
  return options.contains(name) ? options.at(name) : none;
}

template <class Enumeration>
std::optional<Enumeration> chosen(const Options& options, const std::string& name,
                                  const std::vector<std::string>& words) {
  if (!options.contains(name)) return std::nullopt;
  return static_cast<Enumeration>(formats::choose(options.at(name).at(0), words, name));
}

/// Python has checked that it is a whole number that is not negative.
Count whole_of(const std::string& text, const char* name, const Count& least, const Count& most) {
  Count value(text);
  if (value < least || value > most)
    throw InputError(fmt::format("{} must be from {} to {}, not {}", name, least.str(),
                                 size_text(most), formats::excerpt(text)));
  return value;
}

ScalarChoice scalar_of(const std::string& text) {
  if (!text.empty() && text.find_first_not_of("0123456789") == std::string::npos)
    return ScalarChoice::mpfr(static_cast<int>(
        whole_of(text, "precision", ScalarChoice::least_digits, limits::max_digits)));
  const bool is_double =
      formats::choose(text, {"double", "quad"}, "precision (or give a number of digits)") == 0;
  return is_double ? ScalarChoice::binary64() : ScalarChoice{};
}

}  // namespace

Grid grid_of(const Options& options, int least_degree) {
  using namespace formats;
  Grid grid;
  for (const std::string& text : texts_of(options, "eps")) grid.eps.emplace_back(text);
  for (const std::string& text : texts_of(options, "N"))
    grid.N.push_back(whole_of(text, "N", 1, Count(1) << limits::max_far_exponent));
  for (const std::string& text : texts_of(options, "p"))
    grid.p.push_back(static_cast<int>(whole_of(text, "p", least_degree, limits::max_degree)));
  for (const std::string& text : texts_of(options, "lambda")) grid.lambda.emplace_back(text);
  for (const std::string& text : texts_of(options, "sigma")) grid.sigma.emplace_back(text);
  for (const std::string& text : texts_of(options, "precision"))
    grid.precision.push_back(scalar_of(text));
  if (options.contains("mesh_function")) grid.mesh_function = options.at("mesh_function").at(0);
  const MeshKind implied = options.contains("nodes") ? MeshKind::nodes
                           : grid.mesh_function      ? MeshKind::generated
                                                     : grid.mesh;
  grid.mesh = chosen<MeshKind>(options, "mesh", mesh_names()).value_or(implied);
  grid.layers = chosen<Layers>(options, "layers", layer_names());
  grid.form = chosen<Form>(options, "form", form_names()).value_or(grid.form);
  grid.solver = chosen<Solver>(options, "solver", solver_names()).value_or(grid.solver);
  grid.where = texts_of(options, "where");
  return grid;
}

GivenProblem::GivenProblem(ProblemSource given)
    : source(std::move(given)), stated(source.at_first_eps("1")) {}

Grid GivenProblem::grid(const Options& options) const {
  Grid result = grid_of(options);
  if (stated.structure && !result.eps.empty())
    throw InputError("a shell or beam derives its eps from its data");
  for (Parameter& eps : result.eps) eps = stated.eps_of(eps.text());
  const Form asked = std::exchange(result.form, usable_form(stated.problem, result.form));
  if (options.contains("form") && result.form != asked)
    throw InputError(
        "the balanced form is not proved coercive for this problem; use least-squares or standard");
  if (options.contains("nodes"))
    result.nodes =
        formats::Coordinates(options.at("nodes").at(0), "nodes", stated.length(), stated.start())
            .nodes();
  result.check();
  return result;
}

Discretisation GivenProblem::discretisation(const Options& options) const {
  const Grid whole = grid(options);
  const Count n = whole.sizes({Discretisation{}.N}).front();
  if (n > limits::max_elements)
    throw LimitError(
        fmt::format("N must be at most {} for a solution that is stored", limits::max_elements));
  return whole.discretisation(whole.schemes().front(), n, stated.layers);
}

void bind_problems(py::module_& module) {
  py::class_<GivenProblem>(module, "Problem")
      .def(py::init([](const std::string& json) { return GivenProblem(source_of(json)); }))
      .def_static(
          "read",
          [](const std::string& path) {
            return GivenProblem(formats::parse_problem_file(formats::read_text(path), path));
          })
      .def("json", [](const GivenProblem& given) { return to_json(given.source).dump(); })
      .def("eps",
           [](const GivenProblem& given) {
             return from_mpfr<double>(given.stated.problem.eps.enclose().mid());
           })
      .def("eps_list", [](const GivenProblem& given) { return given.source.eps_list(); })
      .def("quantities", [](const GivenProblem& given) { return given.stated.quantity_names(); });
}

}  // namespace balfem::python
