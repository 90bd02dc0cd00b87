// What the options shared by all commands ask for.
#pragma once

#include "engine/options.hpp"
#include "engine/scalar_choice.hpp"
#include "io/problem_source.hpp"

namespace balfem::cli {

/// An option's value that may be left to its default.
using Optional = std::optional<std::string>;

/// One point of the options' lists, but for N.
struct Scheme {
  int p = 3;
  Optional lambda = {};
  Optional sigma = {};
};

class Setup {
 public:
  /// @throws InputError that names the option or the file and line
  Setup(const Options& given, const Console& streams);

  /// The source once for each eps of the list, or of `defaults` if it names none.
  [[nodiscard]] std::vector<ProblemSource> each_eps(const ProblemSource& problem,
                                                    const std::vector<std::string>& defaults) const;
  /// The user's problem for each eps.
  /// @param needs_load refuse a problem that nothing loads
  [[nodiscard]] std::vector<ProblemSource> problems(bool needs_load = true) const;
  [[nodiscard]] std::vector<Scheme> schemes(const std::vector<int>& default_degrees = {3},
                                            const std::vector<Optional>& default_lambdas = {
                                                {}}) const;
  /// The list of --N; without it, the given nodes' own count and its doublings, or `defaults`.
  [[nodiscard]] std::vector<std::size_t> sizes(std::vector<std::size_t> defaults) const;
  [[nodiscard]] Discretisation discretisation(const Case& problem, const Scheme& scheme,
                                              std::size_t n) const;

  /// Refuses a list in any of these options.
  void require_single(const std::vector<std::string>& names) const;
  /// Refuses any of these options, with the reason.
  void refuse(const std::vector<std::string>& names, const std::string& reason) const;
  /// An option's value as a whole number in a range.
  [[nodiscard]] long whole(const std::string& name, long otherwise, long least, long most) const;

  /// The options as a JSON object, with the defaults that do not depend on the problem.
  [[nodiscard]] Json inputs() const;
  /// The mesh and form in a few words.
  [[nodiscard]] std::string describe(const Discretisation& choice) const;

  const Options& options;
  const Console& console;
  ProblemSource source;
  std::vector<ScalarChoice> scalars;
  MeshKind mesh = MeshKind::shishkin;
  Form form = Form::balanced;
  std::size_t threads = 0;  ///< zero for all cores

 private:
  void read_source();
  void read_mesh();

  std::vector<std::string> nodes_;
};

const std::vector<std::string>& mesh_names();

}  // namespace balfem::cli
