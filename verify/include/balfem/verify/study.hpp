/// @file
/// Errors and their rates over a grid. Every row is computed in a second precision too, which shows
/// its round-off.
#pragma once

#include <map>
#include <memory>

#include "balfem/fem/norms.hpp"
#include "balfem/verify/grid.hpp"
#include "balfem/verify/run_control.hpp"

namespace balfem {

/// By the names of docs/verify.md. What the form or the problem does not have is left out.
using NamedValues = std::map<std::string, Mpfr>;

/// "u", "u2", "v", "v2" and "balanced".
const std::vector<std::string>& norm_names();

struct Interval {
  Mpfr lower;
  Mpfr upper;
};

/// Enclosures of norms by their names, as bounds that are not negative.
std::map<std::string, Interval> norm_bounds(const Norms<Ball>& norms, Form form);

/// The errors of one discrete solution.
struct Measurement {
  NamedValues values = {};
  NamedValues checks = {};  ///< the same in a higher precision, or in double if that agrees
  Mpfr resolution = 0;      ///< the mesh's rate variable
  Count elements = 0;
  std::string against = {};                        ///< what stood for the exact solution, in words
  std::map<std::string, Interval> certified = {};  ///< proved bounds on the values, if asked for
  /// The values are those of local_errors(): the errors are at least of their order.
  bool is_order_only = false;

  /// The largest relative difference between a value and its check.
  [[nodiscard]] Mpfr round_off() const;
  /// True if that is above 0.1%.
  [[nodiscard]] bool polluted() const;
};

struct StudyRow {
  Count N;
  Parameter eps;
  Discretisation discretisation;
  Measurement errors;
  NamedValues rates = {};           ///< against the row above, in the mesh's rate variable
  NamedValues rates_in_n = {};      ///< the same in N
  NamedValues expected_rates = {};  ///< by Theorems 7 and 9, in the rate variable
};

/// One problem, scheme and precision, over the list of N.
struct ConvergenceTable {
  Parameter eps;    ///< which may depend on N
  Problem problem;  ///< with the eps of the first row
  ScalarChoice scalar;
  std::size_t sweep;  ///< the same for tables that differ in eps alone
  std::vector<StudyRow> rows;
};

struct Study {
  /// For each precision, each scheme, and each eps.
  std::vector<ConvergenceTable> tables;
  /// With several eps: for each precision and scheme, the largest errors over them. Their other
  /// members are those of the last eps.
  std::vector<ConvergenceTable> maxima_over_eps;
};

struct StudyOptions {
  bool certify = false;  ///< prove two-sided bounds on the errors
  RunControl control = {};
};

/// By default at the problem's own eps, for p = 3 and N = 16 to 256, in quad. Beyond
/// limits::max_elements the rows come from far_errors(), to the digits of the precision, or
/// else from local_errors().
/// @throws InputError, before any work, for a row that cannot be computed; Cancelled
Study study(const NamedProblem& problem, const Grid& grid = {}, const StudyOptions& options = {});
inline Study study(const Problem& problem, const Grid& grid = {},
                   const StudyOptions& options = {}) {
  return study(NamedProblem{problem}, grid, options);
}

/// The order of an error that went from `before` to `now` as a step fell by `ratio`, if it has one.
std::optional<Mpfr> observed_rate(const Mpfr& before, const Mpfr& now, const Mpfr& ratio);

struct StudyJob;

/// A study in steps, for a caller who keeps finished rows or shares them out between processes.
class StudyPlan {
 public:
  using Collect = std::function<void(std::size_t row, const Measurement&)>;

  StudyPlan(const NamedProblem& problem, const Grid& grid, bool certify);

  /// The numbers of all rows, the longest first, so that no core is left alone with one at the end.
  [[nodiscard]] std::vector<std::size_t> rows() const;
  /// Starts the rows in the given order; `collect` gets them one at a time, as they finish.
  void measure(const std::vector<std::size_t>& rows, const RunControl& control,
               const Collect& collect) const;
  /// @param measurements of every row, by its number
  [[nodiscard]] Study finish(const std::vector<Measurement>& measurements) const;

 private:
  std::shared_ptr<const std::vector<StudyJob>> jobs_;
};

}  // namespace balfem
