// What several commands do alike.
#pragma once

#include "commands/commands.hpp"
#include "engine/subject.hpp"

namespace balfem::cli {

struct Point {
  Expression x;  ///< dimensionless
  Cell cell;     ///< in the user's units
};

/// The points of --at, or eleven equally spaced ones.
std::vector<Point> points_of(const Setup& setup, const Case& problem, long digits);

/// The one problem of a command that takes no list of eps.
ProblemSource single_problem(const Setup& setup, bool needs_load = true);

/// reference(), with --effort, and with its progress on standard error once it has run for a while.
Reference prove_reference(const Setup& setup, const Problem& problem, int digits);

struct LoadedReference {
  std::shared_ptr<Subject> subject;
  Reference reference;
  int digits;  ///< that it was saved for
};
/// Reads the file of --load and proves its bound again.
LoadedReference load_reference(const Setup& setup);

/// A result after the format, the version, the command and its inputs.
Json with_envelope(const Setup& setup, const Json& result);

/// The problem in a sentence, with eps if it is derived.
std::string heading(const Case& problem);
/// eps, N, p, lambda and sigma.
Json parameters_json(const Case& problem, const Discretisation& choice, long digits);
std::string parameters_text(const Case& problem, const Discretisation& choice);

/// The observed order of an error that went from `before` to `now` as a step fell by `ratio`.
Cell rate_cell(const Mpfr& before, const Mpfr& now, const Mpfr& ratio, long digits);
/// One end of {"lower", "upper"}, shown with fewer digits and still a bound.
Cell bound_cell(const Json& bounds, bool upper);

/// Returns the path of an option that names a file to write, once it is known to be writable.
std::optional<std::string> output_path(const Setup& setup, const std::string& option);

}  // namespace balfem::cli
