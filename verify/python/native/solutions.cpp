// Discrete solutions, references and linear systems.
#include "points.hpp"

namespace balfem::python {
namespace {

using Function = std::function<double(double)>;
using Functions = std::map<std::string, Function>;
using Columns = std::variant<std::vector<Buffer<double>>, std::vector<Balls>>;

/// A user's functions as the data of the dimensionless problem.
Callables<double> callables_of(const GivenProblem& problem, const Functions& functions) {
  const auto named = [&](const char* key) {
    return functions.contains(key) ? functions.at(key) : Function();
  };
  const formats::StatedProblem& stated = problem.stated;
  if (!stated.structure || functions.empty()) return {named("f"), named("a"), named("c")};
  // The problem has no load of its own, and f is affine in the load.
  const auto& [key, load] = *functions.begin();
  const Expression unloaded = stated.problem.f.with_eps(stated.problem.eps);
  const Expression per_load =
      formats::StatedProblem(stated.source.with(key, "1")).problem.f.with_eps(stated.problem.eps) -
      unloaded;
  return {[=, &stated, &load = load](const double& x) {
    const Expression at = Expression::exactly(to_mpfr(x));
    return unloaded.with_x(at).value<double>() +
           per_load.with_x(at).value<double>() * load(stated.coordinate(at).value<double>());
  }};
}

/// Those of StatedProblem::quantity_names() with these indices.
std::vector<Response> responses_of(const GivenProblem& problem,
                                   const std::vector<std::size_t>& indices) {
  const std::vector<Response> all = problem.stated.request({}).quantities;
  std::vector<Response> result;
  std::ranges::transform(indices, std::back_inserter(result),
                         [&](std::size_t i) { return all.at(i); });
  return result;
}

class DiscreteSolution {
 public:
  DiscreteSolution(GivenProblem problem, const Options& options, const Functions& functions)
      : problem_(std::move(problem)),
        scalar_(grid_of(options).scalars().front()),
        solution_(solved(options, functions)) {}

  /// u, du, v and dv; or with an index, that one quantity.
  [[nodiscard]] Columns at(const Points& points, std::optional<std::size_t> quantity,
                           const Control& control) const {
    const std::optional<Response> response =
        quantity ? std::optional(responses_of(problem_, {*quantity})[0]) : std::nullopt;
    return visit([&]<class Real>(const Solution<Real>& solution) -> Columns {
      std::vector<std::conditional_t<std::is_same_v<Real, double>, Buffer<double>, Balls>> columns(
          response ? 1 : all_fields.size());
      const auto put = [&](std::size_t column, const Real& value) {
        if constexpr (std::is_same_v<Real, double>) {
          columns[column].values.push_back(value);
        } else {
          columns[column].values.emplace_back(to_mpfr(value));
        }
      };
      for (auto& column : columns) column.values.reserve(points.size());
      const RunControl run = control.run();
      for (std::size_t i = 0; i < points.size(); ++i) {
        run.throw_if_stopped();
        const Fields<Real> fields = fields_at(solution, points, i);
        for (std::size_t k = 0; k < columns.size(); ++k)
          put(k, response ? response->at(points[i], fields) : fields[all_fields[k]]);
      }
      return columns;
    });
  }

  [[nodiscard]] SolutionValues values(const ValueRequest& request) const {
    return visit([&](const auto& solution) {
      return solution_values(problem_.stated.problem, solution, scalar_.printed_digits(), request);
    });
  }

  [[nodiscard]] Buffer<double> nodes() const {
    return visit([&](const auto& solution) {
      const auto place = [&](const auto& position) {
        return problem_.stated.coordinate(solution.model().point(position))
            .template value<double>();
      };
      Buffer<double> result{{place(solution.mesh().element(0).start)}};
      for (std::size_t e = 0; e < solution.mesh().size(); ++e)
        result.values.push_back(place(solution.mesh().element(e).end));
      return result;
    });
  }

  [[nodiscard]] Page page() const {
    const std::vector<formats::StatedPoint> points = problem_.stated.points(std::nullopt, digits());
    SolutionValues found = values(problem_.stated.request(points));
    found.discretisation = method_;
    return {formats::solution_document(problem_.stated, points, found, scalar_)};
  }

  [[nodiscard]] const GivenProblem& problem() const { return problem_; }
  [[nodiscard]] int digits() const { return scalar_.printed_digits(); }
  [[nodiscard]] std::string form() const {
    return formats::word_for(method_.form, formats::form_names());
  }

 private:
  using AnySolution = std::variant<Solution<double>, Solution<Quad>, Solution<Mpfr>>;

  AnySolution solved(const Options& options, const Functions& functions) {
    return problem_.located([&] {
      method_ = problem_.discretisation(options);
      return with_scalar(scalar_, [&]<class Real>(std::type_identity<Real>) -> AnySolution {
        Callables<Real> callables;
        if constexpr (std::is_same_v<Real, double>) {
          callables = callables_of(problem_, functions);
        } else if (!functions.empty()) {
          throw InputError(
              "a callable is sampled in double; for more digits, give a formula or a SymPy "
              "expression");
        }
        return solve(Model<Real>(problem_.stated.problem, callables), method_);
      });
    });
  }

  template <class Work>
  std::invoke_result_t<Work, const Solution<double>&> visit(const Work& work) const {
    return with_scalar(scalar_, [&]<class Real>(std::type_identity<Real>) {
      return work(std::get<Solution<Real>>(solution_));
    });
  }

  template <class Real>
  static Fields<Real> fields_at(const Solution<Real>& solution, const Points& points,
                                std::size_t i) {
    const std::optional<double> x = points.plain(i);
    if (!x || solution.model().lengths().size() > 1) return solution.at(points[i]);
    // From the middle on, x - 1 is a double too.
    const bool is_right = 2 * *x > 1;
    return solution.at(Position<Real>{is_right ? 1U : 0U, Real(is_right ? *x - 1 : *x)});
  }

  GivenProblem problem_;
  ScalarChoice scalar_;
  Discretisation method_;
  AnySolution solution_;
};

SolutionValues values_for(const DiscreteSolution& solution, const ValueRequest& request) {
  return solution.values(request);
}
SolutionValues values_for(const ProvedSolution& proved, const ValueRequest& request) {
  return reference_values(proved.problem.stated.problem, proved.reference,
                          proved.digits + formats::midpoint_margin, request);
}
const GivenProblem& problem_of(const DiscreteSolution& solution) { return solution.problem(); }
const GivenProblem& problem_of(const ProvedSolution& proved) { return proved.problem; }

std::vector<Balls> enclosures(const ProvedSolution& proved, const Points& points,
                              const std::vector<std::size_t>& quantities, const Control& control) {
  constexpr std::size_t points_at_once = 256;
  ValueRequest request{responses_of(proved.problem, quantities)};
  std::vector<Balls> columns(quantities.size());
  for (std::size_t first = 0; first < points.size(); first += points_at_once) {
    control.run().throw_if_stopped();
    request.points.clear();
    for (std::size_t i = first; i < std::min(first + points_at_once, points.size()); ++i)
      request.points.push_back(points[i]);
    for (PointValues& found : values_for(proved, request).points) {
      for (std::size_t k = 0; k < columns.size(); ++k)
        columns[k].values.push_back(std::move(found.values[k]));
    }
  }
  return columns;
}

/// The bits in which the user's units are applied to a result of so many digits.
long bits_for_units(int digits) { return bits_for_digits(digits + default_digits); }

/// The value and the places of the minimum, then of the maximum.
template <class Solved>
std::vector<Balls> extremes_of(const Solved& solved, std::size_t quantity, int digits) {
  const GivenProblem& problem = problem_of(solved);
  const Extremes found =
      values_for(solved, {.quantities = {}, .extremes = responses_of(problem, {quantity})})
          .extremes.at(0);
  const auto guard = Precision::from_bits(bits_for_units(digits));
  std::vector<Balls> result;
  for (Extremum each : {found.min, found.max}) {
    for (Ball& place : each.places)
      place = problem.stated.start().enclose() + problem.stated.length().enclose() * place;
    result.insert(result.end(), {Balls{{each.value}}, Balls{each.places}});
  }
  return result;
}

/// The places, the forces and the couples; zero where nothing is held.
template <class Solved>
std::array<Balls, 3> reactions_of(const Solved& solved, int digits) {
  const formats::StatedProblem& stated = problem_of(solved).stated;
  const std::vector<Reaction> found =
      values_for(solved, {.quantities = {}, .reactions = true}).reactions;
  const auto guard = Precision::from_bits(bits_for_units(digits));
  const Ball unit = stated.structure ? stated.structure->force_unit.enclose() : 1;
  std::array<Balls, 3> result;
  for (const auto& [at, force, couple] : found) {
    result[0].values.push_back(stated.coordinate(at).enclose());
    result[1].values.push_back(force.value_or(0) * unit);
    result[2].values.push_back(couple.value_or(0) * unit * stated.length().enclose());
  }
  return result;
}

template <class Solved>
std::string plot_of(const Solved& solved) {
  const formats::StatedProblem& stated = problem_of(solved).stated;
  return formats::profile_plot(
      stated, values_for(solved, {.quantities = stated.request({}).quantities, .profile = true})
                  .profile.value());
}

template <class Solved>
py::class_<Solved> bind_solved(py::module_& module, const char* name) {
  return py::class_<Solved>(module, name)
      .def("extremes", extremes_of<Solved>, WithoutGil())
      .def("reactions", reactions_of<Solved>, WithoutGil())
      .def("plot", plot_of<Solved>, WithoutGil());
}

Page page_of(const ProvedSolution& proved) {
  const formats::StatedProblem& stated = proved.problem.stated;
  const auto points = stated.points(std::nullopt, proved.digits + formats::midpoint_margin);
  return {formats::reference_document(stated, points, values_for(proved, stated.request(points)),
                                      proved.digits, proved.reference.shortfall())};
}

/// The values, their rows, and where each column starts.
using Sparse = std::tuple<Buffer<double>, Buffer<int>, Buffer<int>>;

Sparse by_columns(Eigen::SparseMatrix<double>& matrix) {
  matrix.makeCompressed();
  return {Buffer<double>{{matrix.valuePtr(), matrix.valuePtr() + matrix.nonZeros()}},
          Buffer<int>{{matrix.innerIndexPtr(), matrix.innerIndexPtr() + matrix.nonZeros()}},
          Buffer<int>{{matrix.outerIndexPtr(), matrix.outerIndexPtr() + matrix.cols() + 1}}};
}

std::tuple<Sparse, Sparse, Buffer<double>> assembled(const GivenProblem& problem,
                                                     const Options& options,
                                                     const Functions& functions) {
  LinearSystem<double> system = problem.located([&] {
    return assemble(Model<double>(problem.stated.problem, callables_of(problem, functions)),
                    problem.discretisation(options));
  });
  return {by_columns(system.matrix), by_columns(system.gram),
          Buffer<double>{{system.load.begin(), system.load.end()}}};
}

}  // namespace

Reference prove(const Problem& problem, int digits, double effort, const Control& control) {
  const RunControl run = control.run();
  const auto in_parallel = [&](std::size_t count, const std::function<void(std::size_t)>& work) {
    run_on_threads(run.threads, count, [&](std::size_t i) {
      run.throw_if_stopped();
      work(i);
    });
  };
  return reference(
      problem, digits,
      {effort, [&](const std::string& /*step*/) { run.throw_if_stopped(); }, in_parallel});
}

void bind_solutions(py::module_& module) {
  py::class_<Points>(module, "Points")
      .def_static("doubles",
                  [](const GivenProblem& problem, const py::buffer& x) {
                    return Points(problem, values_of<double>(x));
                  })
      .def_static("formulas", [](const GivenProblem& problem, const std::vector<std::string>& x) {
        return Points(problem, x);
      });

  bind_solved<DiscreteSolution>(module, "Solution")
      .def_static(
          "solve",
          [](const GivenProblem& problem, const Options& options, const Functions& functions) {
            return DiscreteSolution(problem, options, functions);
          },
          WithoutGil())
      .def("at", &DiscreteSolution::at, WithoutGil())
      .def("nodes", &DiscreteSolution::nodes, WithoutGil())
      .def("page", &DiscreteSolution::page, WithoutGil())
      .def("digits", &DiscreteSolution::digits)
      .def("form", &DiscreteSolution::form);

  bind_solved<ProvedSolution>(module, "Reference")
      .def_static(
          "prove",
          [](const GivenProblem& problem, int digits, double effort, const Control& control) {
            return ProvedSolution{problem, problem.located([&] {
                                    return prove(problem.stated.problem, digits, effort, control);
                                  }),
                                  digits};
          },
          WithoutGil())
      .def_static(
          "load",
          [](const std::string& bytes, const std::string& name) {
            formats::LoadedReference loaded = formats::at_place(
                name, [&] { return formats::load_reference(formats::decode(bytes)); });
            return ProvedSolution{GivenProblem(loaded.problem.source), loaded.reference,
                                  loaded.digits};
          },
          WithoutGil())
      .def(
          "saved",
          [](const ProvedSolution& proved) {
            return formats::write_reference(
                {proved.problem.stated.source, proved.digits, proved.reference.spline()});
          },
          WithoutGil())
      .def("at", enclosures, WithoutGil())
      .def("page", page_of, WithoutGil())
      .def_readonly("problem", &ProvedSolution::problem)
      .def_readonly("asked", &ProvedSolution::digits)
      .def("digits", [](const ProvedSolution& proved) { return proved.reference.digits(); })
      .def("shortfall", [](const ProvedSolution& proved) { return proved.reference.shortfall(); });

  module.def("assemble", assembled, WithoutGil());
  module.def(
      "write_file",
      [](const std::string& path, const std::string& contents) {
        formats::write_atomically(path, contents);
      },
      WithoutGil());
}

}  // namespace balfem::python
