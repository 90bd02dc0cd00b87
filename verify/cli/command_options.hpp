// The options that the commands share, as the libraries' types.
#pragma once

#include <set>

#include "arguments.hpp"
#include "balfem/verify/formats.hpp"
#include "progress.hpp"

namespace balfem::cli {

class CommandOptions {
 public:
  /// @throws InputError that names the option or the file and line
  CommandOptions(const Arguments& given, const Console& streams);

  [[nodiscard]] bool has(const std::string& name) const { return arguments.has(name); }
  [[nodiscard]] std::string get(const std::string& name, const std::string& otherwise = {}) const {
    return arguments.get(name, otherwise);
  }

  /// The user's problem, at the first eps of a list.
  /// @param needs_load refuse a problem that nothing loads
  [[nodiscard]] formats::StatedProblem problem(bool needs_load = true) const;
  /// Its source, with a value of eps that does not depend on N.
  [[nodiscard]] formats::ProblemSource source_at_first_eps(const std::string& otherwise) const;
  /// The same problem for a command that takes no list of eps.
  [[nodiscard]] formats::StatedProblem single_problem(bool needs_load = true) const;
  /// The lists and the method, for that problem. Its eps is empty unless the user has given one.
  [[nodiscard]] Grid grid(const formats::StatedProblem& problem) const;
  /// The same without eps and nodes, which need a problem.
  [[nodiscard]] const Grid& lists() const { return grid_; }
  /// The first scheme of the grid, with N elements.
  [[nodiscard]] Discretisation discretisation(const formats::StatedProblem& problem,
                                              const Count& n) const;
  /// Those of --at: a list, or @FILE.
  [[nodiscard]] std::vector<formats::StatedPoint> points(const formats::StatedProblem& problem,
                                                         long digits) const;
  /// The threads and the progress.
  [[nodiscard]] RunControl control() const;

  /// Refuses a list in any of these options.
  void require_single(const std::vector<std::string>& names) const;
  /// Refuses any of these options, with the reason.
  void refuse(const std::vector<std::string>& names, const std::string& reason) const;
  /// An option's value as a whole number in a range.
  [[nodiscard]] long whole(const std::string& name, long otherwise, long least, long most) const;
  /// Throws the error again, with the option or the line that its subject came from in front.
  [[noreturn]] void rethrow_located(const InputError& error) const;

  /// The options as a JSON object, with the defaults that do not depend on the problem.
  [[nodiscard]] formats::Json inputs() const;
  /// A result after the format, the version, the command and its inputs.
  [[nodiscard]] formats::Json with_envelope(const formats::Json& result) const;

  const Arguments& arguments;
  const Console& console;
  formats::ProblemSource source;
  mutable Progress progress;

 private:
  [[nodiscard]] bool takes_lists() const {
    return arguments.command == "study" || arguments.command == "verify";
  }
  void read_source();
  void read_lists();
  void read_method();
  /// Tells the notes on a list, once.
  [[nodiscard]] formats::Coordinates noted(formats::Coordinates list) const;
  [[nodiscard]] formats::Coordinates nodes_in(const Expression& length,
                                              const Expression& start) const;

  Grid grid_;
  mutable Form used_form_ = Form::balanced;  ///< that of the last grid()
  std::string nodes_text_;
  mutable std::set<std::string> told_notes_;
};

/// The options that describe a scheme but for its size.
const std::vector<std::string>& scheme_option_names();

}  // namespace balfem::cli
