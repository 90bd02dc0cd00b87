// solve, reference and constants.
#include "balfem/certify/constants.hpp"
#include "balfem/verify/formats/text.hpp"
#include "commands.hpp"
#include "references.hpp"

namespace balfem::cli {
namespace {

constexpr int default_reference_digits = 30;
constexpr std::size_t default_constants_size = 16;

ValueRequest request_of(const CommandOptions& options, const formats::StatedProblem& problem,
                        const std::vector<formats::StatedPoint>& points) {
  ValueRequest request = problem.request(points);
  if (options.has("extremes")) request.extremes = problem.main_quantities();
  request.profile = options.has("plot");
  request.certify = options.has("certify");
  return request;
}

SolutionValues solve_as_asked(const CommandOptions& options, const formats::StatedProblem& stated,
                              const ScalarChoice& scalar, const ValueRequest& request) {
  const Problem& problem = stated.problem;
  const auto of_size = [&](const Count& n) { return options.discretisation(stated, n); };
  if (options.has("N") || options.has("nodes"))
    return discrete_values(problem, of_size(options.grid(stated).sizes({1}).front()), scalar,
                           request);
  if (options.grid(stated).solver == Solver::lu)
    throw InputError(
        "--solver lu needs --N: its round-off would keep a search for N from settling");
  const auto is_given = [&](const std::string& name) { return options.has(name); };
  if (std::ranges::any_of(scheme_option_names(), is_given)) {
    // One digit more than a table shows, if round-off leaves room for that.
    const int digits = std::min(formats::table_digits + 1, scalar.digits - 2);
    return settled_values(problem, of_size, scalar, digits, request);
  }
  const int digits = scalar.printed_digits();
  return reference_values(problem,
                          prove_reference(options, problem, digits_for_values(problem, digits)),
                          digits, request);
}

}  // namespace

CommandResult run_solve(const CommandOptions& options) {
  options.require_single({"N", "p", "lambda", "sigma", "precision"});
  const formats::StatedProblem problem = options.single_problem();
  const ScalarChoice scalar = options.grid(problem).scalars().front();
  const auto points = options.points(problem, scalar.printed_digits());

  const SolutionValues values =
      solve_as_asked(options, problem, scalar, request_of(options, problem, points));
  CommandResult result{formats::solution_document(problem, points, values, scalar),
                       values.short_of_digits ? some_undecided : all_hold};
  if (options.has("plot"))
    result.files.push_back(
        {options.get("plot"), formats::profile_plot(problem, values.profile.value())});
  return result;
}

CommandResult run_reference(const CommandOptions& options) {
  const auto loaded = loaded_reference(options);
  const formats::StatedProblem problem = loaded ? loaded->problem : options.single_problem();
  const auto digits = static_cast<int>(options.whole(
      "digits", loaded ? loaded->digits : default_reference_digits, 1, limits::max_digits));
  const int printed = digits + formats::midpoint_margin;
  const auto points = options.points(problem, printed);
  const Reference exact =
      loaded ? loaded->reference : prove_reference(options, problem.problem, digits);
  const SolutionValues values =
      reference_values(problem.problem, exact, printed, request_of(options, problem, points));
  const std::string shortfall =
      loaded ? "the saved solution is no more accurate" : exact.shortfall();
  CommandResult result{formats::reference_document(problem, points, values, digits, shortfall),
                       exact.digits() >= digits ? all_hold : some_undecided};
  if (options.has("save"))
    result.files.push_back(
        {options.get("save"), formats::write_reference({problem.source, digits, exact.spline()})});
  return result;
}

CommandResult run_constants(const CommandOptions& options) {
  options.require_single({"N", "p", "lambda", "sigma", "precision"});
  const formats::StatedProblem problem = options.single_problem(false);
  const Grid grid = options.grid(problem);
  const Discretisation choice =
      options.discretisation(problem, grid.sizes({default_constants_size}).front());
  const int digits = grid.scalars().front().digits;
  const std::array<Ball, 2> constants =
      best_constants(problem.problem, choice, digits, options.control());
  return {formats::constants_document(problem, choice, constants, digits),
          std::ranges::all_of(constants, &Ball::is_finite) ? all_hold : some_undecided};
}

}  // namespace balfem::cli
