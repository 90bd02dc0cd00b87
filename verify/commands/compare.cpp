#include "balfem/solver/solve.hpp"
#include "commands/compare_input.hpp"
#include "commands/compare_results.hpp"
#include "commands/shared.hpp"
#include "engine/parallel.hpp"
#include "io/text.hpp"

namespace balfem::cli {
namespace {

constexpr std::size_t max_own_elements = 2000;

class CompareCommand {
 public:
  explicit CompareCommand(const Setup& setup) : setup_(setup), plot_(output_path(setup, "plot")) {
    if (setup.options.has("tol")) {
      tolerance_ =
          at_place("--tol", [&] { return Expression::parse(setup.options.get("tol"), {}); });
      if (!(tolerance_->enclose() >= 0) || !tolerance_->enclose().is_finite())
        throw InputError("--tol: the tolerance must not be negative, unlike " +
                         excerpt(setup.options.get("tol")));
    }
    if (setup.options.has("load")) loaded_ = load_reference(setup);
    subject_ = loaded_ ? loaded_->subject : std::make_shared<Subject>(single_problem(setup));
  }

  Outcome run() {
    const bool own = setup_.options.operands.empty();
    std::vector<Comparison> comparisons = own ? compare_own_runs() : compare_files();
    const auto guard = Precision::from_bits(bits_);
    for (Comparison& comparison : comparisons) comparison.length = subject_->length().value<Mpfr>();
    Outcome outcome = present(comparisons, tolerance_, title_, own);
    outcome.json["problem"] = to_json(subject_->source);
    if (plot_) outcome.files.emplace_back(*plot_, plot_comparisons(comparisons));
    return outcome;
  }

 private:
  /// A reference well beyond numbers of so many digits, and beyond the tolerance.
  Reference reference_beyond(int digits) {
    const Ball tolerance = tolerance_.value_or(1).enclose();
    if (tolerance > 0)
      digits =
          std::max(digits, static_cast<int>(digits_for_bits(detail::bits_below_one(tolerance))));
    digits = std::clamp(digits + 8, 20, limits::max_digits);
    bits_ = bits_for_digits(digits) + detail::bits_below_one(subject_->problem.eps.enclose()) + 64;
    return loaded_ ? loaded_->reference : prove_reference(setup_, subject_->problem, digits);
  }

  Solution<Mpfr> solve_scheme(const Discretisation& choice) const {
    const auto guard = Precision::from_bits(bits_);
    return solve(subject_->model<Mpfr>(), choice);
  }

  [[nodiscard]] std::vector<Discretisation> file_schemes(std::size_t files) const {
    if (!setup_.options.has("N") && !setup_.options.has("nodes")) {
      setup_.refuse({"p", "lambda", "sigma", "mesh", "mesh-function", "layers", "form"},
                    "splitting a file's error needs its --N too");
      return {};
    }
    const std::vector<std::size_t> sizes = setup_.sizes({1});
    if (sizes.size() != files && sizes.size() != 1)
      throw InputError(fmt::format("--N: give one value, or one for each of the {} files, not {}",
                                   files, sizes.size()));
    std::vector<Discretisation> schemes;
    for (std::size_t i = 0; i < files; ++i)
      schemes.push_back(
          setup_.discretisation(*subject_, setup_.schemes().front(), sizes[i % sizes.size()]));
    return schemes;
  }

  std::vector<Comparison> compare_files() {
    std::vector<ResultFile> files;
    int digits = 0;
    for (const std::string& path : setup_.options.operands)
      digits = std::max(digits, files.emplace_back(setup_, *subject_, path).digits());
    const std::vector<Discretisation> schemes = file_schemes(files.size());
    const Reference exact = reference_beyond(digits);
    title_ = fmt::format("{}. Errors against a reference proved to {} digits.", heading(*subject_),
                         std::max(exact.digits(), 0));
    if (!schemes.empty()) {
      title_ += fmt::format(
          " Split by the same scheme in {} digits ({}, {}): \"round off\" is all that differs from "
          "that run, the solver's quadrature error too.",
          digits_for_bits(bits_), setup_.describe(schemes[0]),
          parameters_text(*subject_, schemes[0]));
    }
    std::vector<Comparison> comparisons(files.size());
    with_threads(setup_.threads, [&] {
      for_each_index(files.size(), [&](std::size_t i) {
        comparisons[i] = compare_file(files[i], exact, schemes.empty() ? nullptr : &schemes[i]);
      });
    });
    return comparisons;
  }

  Comparison compare_file(const ResultFile& file, const Reference& exact,
                          const Discretisation* choice) const {
    const auto guard = Precision::from_bits(bits_);
    const Samples samples = file.samples();
    Comparison result;
    result.name = file.name;
    result.lines = file.table.lines;
    result.notes = file.table.notes;
    for (const Numeral& x : file.table.columns.at("x")) result.x.push_back(x.value().mid());
    result.errors = compare(samples, exact);
    for (const ColumnErrors& errors : result.errors)
      result.units.push_back(column_unit(*subject_, errors.column));
    if (choice != nullptr) {
      const Solution<Mpfr> scheme = solve_scheme(*choice);
      result.split = split_errors(samples, exact, scheme);
      result.resolution = scheme.mesh().resolution();
    }
    if (setup_.options.operands.size() > 1)
      result.size =
          choice != nullptr ? choice->N : std::max<std::size_t>(file.distinct_points(), 2) - 1;
    return result;
  }

  /// A run's values at the start and the middle of its elements, and at the right end.
  template <class Real>
  Samples sample_run(const Discretisation& choice) const {
    const Solution<Real> solution = solve(subject_->model<Real>(), choice);
    const Mesh<Real>& mesh = solution.mesh();
    std::vector<Position<Real>> points;
    for (std::size_t e = 0; e < mesh.size(); e += mesh.size() / max_own_elements + 1) {
      const Element<Real> element = mesh.element(e);
      const Position<Real> middle{element.start.side, element.start.offset + element.length / 2};
      points.insert(
          points.end(),
          {element.start, detail::from_nearer_anchor(middle, mesh.data().lengths[middle.piece()])});
    }
    points.push_back(mesh.element(mesh.size() - 1).end);
    Samples samples;
    for (const Position<Real>& point : points) {
      const Fields<Real> values = solution.at(point);
      samples.x.emplace_back(solution.model().data().layout.anchors[point.anchor()].enclose() +
                                 detail::to_ball(point.offset),
                             0);
      for (const Field field : all_fields)
        samples[static_cast<Column>(field)].emplace_back(values[field]);
    }
    return samples;
  }

  std::vector<Comparison> compare_own_runs() {
    setup_.require_single({"N"});
    setup_.refuse({"columns"}, "there is no file");
    const Discretisation choice =
        setup_.discretisation(*subject_, setup_.schemes().front(), setup_.sizes({64}).front());
    const Reference exact = reference_beyond(ScalarChoice{}.printed_digits());
    const Solution<Mpfr> scheme = solve_scheme(choice);
    title_ = fmt::format(
        "{}; {}, N = {}, {}. The round-off of our own runs, against the same scheme in {} digits.",
        heading(*subject_), setup_.describe(choice), choice.N, parameters_text(*subject_, choice),
        digits_for_bits(bits_));
    const auto guard = Precision::from_bits(bits_);
    std::vector<Comparison> comparisons;
    for (const Samples& samples : {sample_run<double>(choice), sample_run<Quad>(choice)}) {
      Comparison& result = comparisons.emplace_back();
      result.name = comparisons.size() == 1 ? "double" : "quad";
      for (const Reading& x : samples.x)
        result.x.push_back((x.value * subject_->length().enclose()).mid());
      result.errors = result.split.emplace(split_errors(samples, exact, scheme)).round_off;
      for (const ColumnErrors& errors : result.errors)
        result.units.push_back(column_unit(*subject_, errors.column));
    }
    return comparisons;
  }

  const Setup& setup_;
  std::optional<std::string> plot_;
  std::optional<Expression> tolerance_;
  std::optional<LoadedReference> loaded_;
  std::shared_ptr<Subject> subject_;
  long bits_ = 0;
  std::string title_;
};

}  // namespace

Outcome run_compare(const Setup& setup) {
  setup.require_single({"p", "lambda", "sigma"});
  return CompareCommand(setup).run();
}

}  // namespace balfem::cli
