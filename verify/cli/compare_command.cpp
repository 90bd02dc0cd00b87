#include "balfem/verify/formats/text.hpp"
#include "commands.hpp"
#include "references.hpp"

namespace balfem::cli {
namespace {

constexpr std::size_t default_own_size = 64;

std::vector<formats::ResultTable> read_tables(const CommandOptions& options,
                                              const formats::StatedProblem& problem) {
  formats::TableHints hints;
  if (options.has("columns"))
    hints.columns =
        formats::at_place("--columns", [&] { return formats::split_list(options.get("columns")); });
  constexpr long most = std::numeric_limits<int>::max();
  if (options.has("skip")) hints.skip = options.whole("skip", 0, 0, most);
  if (options.has("block")) hints.block = options.whole("block", 0, 1, most);
  std::vector<Expression> x;
  if (options.has("at"))
    std::ranges::transform(options.points(problem, 1), std::back_inserter(x),
                           &formats::StatedPoint::x);
  std::vector<formats::ResultTable> tables;
  tables.reserve(options.arguments.operands.size());
  for (const std::string& path : options.arguments.operands) {
    tables.emplace_back(problem, formats::read_table_text(path, options.console.in),
                        formats::input_name(path), hints, x);
  }
  return tables;
}

/// The scheme of each table, if the options name one; without tables, that of our own runs.
std::vector<Discretisation> schemes_of(const CommandOptions& options,
                                       const formats::StatedProblem& problem, std::size_t tables) {
  if (tables == 0) {
    options.require_single({"N"});
    options.refuse({"columns", "skip", "block", "at"}, "there is no file");
  } else if (!options.has("N") && !options.has("nodes")) {
    options.refuse(scheme_option_names(), "splitting a file's error needs its --N too");
    return {};
  }
  const std::vector<Count> sizes = options.grid(problem).sizes({default_own_size});
  if (sizes.size() != tables && sizes.size() != 1) {
    throw InputError(fmt::format("--N: give one value, or one for each of the {} files, not {}",
                                 tables, sizes.size()));
  }
  std::vector<Discretisation> schemes;
  for (std::size_t i = 0; i < std::max<std::size_t>(tables, 1); ++i)
    schemes.push_back(options.discretisation(problem, sizes[i % sizes.size()]));
  return schemes;
}

}  // namespace

CommandResult run_compare(const CommandOptions& options) {
  options.require_single({"p", "lambda", "sigma"});

  std::optional<Expression> tolerance;
  if (options.has("tol")) tolerance = Parameter(options.get("tol")).at({}, "tol");
  const auto loaded = loaded_reference(options);
  const formats::StatedProblem problem = loaded ? loaded->problem : options.single_problem();
  const std::vector<formats::ResultTable> tables = read_tables(options, problem);
  const std::vector<Discretisation> schemes = schemes_of(options, problem, tables.size());

  int printed_digits = tables.empty() ? ScalarChoice{}.printed_digits() : 0;
  std::vector<std::function<SampleSource()>> samples;
  for (const formats::ResultTable& table : tables) {
    printed_digits = std::max(printed_digits, table.digits());
    samples.emplace_back([&table] { return table.source(); });
  }
  const TableComparer comparer(problem.problem, printed_digits, tolerance, [&](int digits) {
    return loaded ? loaded->reference : prove_reference(options, problem.problem, digits);
  });
  const formats::Comparison comparison{
      problem, comparer, tables, schemes,
      tables.empty() ? comparer.compare_own_runs(schemes.front(), formats::blank_samples(problem))
                     : comparer.compare_in_parts(samples, schemes, options.control())};
  CommandResult result{formats::comparison_document(comparison), status_of(comparison.verdict())};
  if (options.has("plot"))
    result.files.push_back({options.get("plot"), formats::comparison_plot(comparison)});
  return result;
}

}  // namespace balfem::cli
