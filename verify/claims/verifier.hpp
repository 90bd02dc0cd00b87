// The grid on which claims are checked, and the computations that they share.
#pragma once

#include "engine/measure.hpp"
#include "engine/setup.hpp"

namespace balfem::cli {

/// A problem over a range of eps.
struct Family {
  std::string name;
  ProblemSource source;
  std::vector<std::shared_ptr<Subject>> members;  ///< by falling eps
};

/// One problem and discretisation of the grid.
struct Setting {
  std::string family;
  std::shared_ptr<Subject> subject;
  Scheme scheme;
  Discretisation choice;

  [[nodiscard]] std::string describe() const;
  /// Tells settings apart.
  [[nodiscard]] std::string key() const;
  [[nodiscard]] const detail::Layout& layout() const;
  /// True if every layer is thin enough for the mesh to be finer in it than elsewhere.
  [[nodiscard]] bool has_thin_layers() const;
};

class Verifier {
 public:
  explicit Verifier(const Setup& options);

  /// The user's problem, or else both examples.
  [[nodiscard]] const std::vector<Family>& families() const { return families_; }
  [[nodiscard]] std::vector<Scheme> schemes(const std::vector<Optional>& default_lambdas = {
                                                {}}) const;
  /// The values of N for rates, increasing.
  [[nodiscard]] std::vector<std::size_t> sizes() const;
  [[nodiscard]] Setting setting(const Family& family, const std::shared_ptr<Subject>& subject,
                                const Scheme& scheme, std::size_t n) const;
  /// The whole grid, with these values of N unless the user has given some.
  [[nodiscard]] std::vector<Setting> settings(const std::vector<std::size_t>& default_sizes) const;
  /// The grid of the claims that are proved case by case.
  [[nodiscard]] std::vector<Setting> proof_settings() const;

  std::shared_ptr<Subject> subject(const ProblemSource& source);
  /// Two far smaller values of eps, on which growth that the grid suggests is confirmed or not.
  std::vector<std::shared_ptr<Subject>> probes(const Family& family, const Subject& smallest);

  /// Calls work(i) for i < count on all threads, with progress.
  void in_parallel(std::size_t count, const std::function<void(std::size_t)>& work) const;
  /// Measured once; may be called from any thread.
  const Measurement& measurement(const Setting& setting, Group group);
  /// The enclosure of a best constant, computed once; may be called from any thread.
  const Ball& best_constant(const Setting& setting, bool continuity, int digits);

  const Setup& setup;
  ScalarChoice scalar;
  bool thorough;
  bool control;       ///< claims examine their false variants
  std::string stage;  ///< for the progress line

 private:
  Memo<std::string, std::shared_ptr<Subject>> subjects_;
  Memo<std::pair<std::string, Group>, Measurement> measurements_;
  Memo<std::tuple<std::string, bool, int>, Ball> constants_;
  std::vector<Family> families_;
};

}  // namespace balfem::cli
