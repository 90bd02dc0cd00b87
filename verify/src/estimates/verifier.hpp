// The grid on which claims are checked, and the computations that they share.
#pragma once

#include "balfem/verify/claims.hpp"
#include "study/measure.hpp"

namespace balfem {

/// A problem over a range of eps.
struct EpsSweep {
  /// @param listed the values that the user has given, if any
  EpsSweep(NamedProblem swept, const std::vector<Parameter>& listed, bool thorough);

  /// Three or more fixed values of eps ask for a constant that does not depend on it.
  [[nodiscard]] bool lists_a_range() const {
    return !stands_for_all && std::ranges::count(eps, false, &Parameter::depends_on_n) >= 3;
  }

  NamedProblem problem;
  ProblemFamily family;
  std::vector<Parameter> eps;
  bool stands_for_all = false;  ///< they are only the usual samples of (0, 1]
};

/// One problem and discretisation.
struct GridPoint {
  std::string name;  ///< of the problem
  Parameter eps;
  Count N;
  std::shared_ptr<ProblemCache> cache;
  Scheme scheme;
  Discretisation discretisation;
  /// It is measured on the uniform mesh that the discretisation turns into as N grows.
  bool is_uniform = false;

  /// The discretisation that is measured.
  [[nodiscard]] Discretisation measured() const;
  [[nodiscard]] const Problem& problem() const { return cache->problem; }
  [[nodiscard]] Mpfr eps_value() const { return problem().eps.value<Mpfr>(); }
  [[nodiscard]] Expression lambda() const { return discretisation.lambda_at(problem().eps); }
  [[nodiscard]] Expression sigma() const { return discretisation.sigma_at(problem().eps); }
  [[nodiscard]] std::string describe() const;
  /// For a mesh of any size.
  [[nodiscard]] FarMeshFacts mesh_facts() const;
  /// True if every layer is thin enough for the mesh to be finer in it than elsewhere.
  [[nodiscard]] bool has_thin_layers() const;
};

inline void make_uniform(std::vector<GridPoint>& points) {
  for (GridPoint& point : points) point.is_uniform = true;
}

/// "p = 3", and lambda and sigma if they are given.
std::string describe(const Scheme& scheme);

/// The bits of the far methods where a verdict needs a few digits.
inline constexpr long verdict_bits = 60;

class Verifier {
 public:
  Verifier(const std::vector<NamedProblem>& problems, Grid given, VerifyOptions chosen);

  [[nodiscard]] const std::vector<EpsSweep>& sweeps() const { return sweeps_; }
  [[nodiscard]] std::vector<Scheme> schemes(
      const std::vector<std::optional<Parameter>>& default_lambdas = {{}}) const;
  /// The values of N at which the solver runs for rates, increasing.
  [[nodiscard]] std::vector<Count> sizes() const;
  /// How far the user's N go, if that is beyond any stored mesh.
  [[nodiscard]] std::optional<Count> far_size() const;
  [[nodiscard]] GridPoint point(const EpsSweep& sweep, const Parameter& eps, const Scheme& scheme,
                                const Count& n) const;
  [[nodiscard]] bool admits(const GridPoint& point) const;
  /// Those of the sweep that meet the grid's conditions, by falling eps.
  [[nodiscard]] std::vector<GridPoint> points(const EpsSweep& sweep, const Scheme& scheme,
                                              const Count& n) const;
  /// The whole grid of the claims that are proved case by case.
  [[nodiscard]] std::vector<GridPoint> proof_points() const;

  /// Calls work(i) for i < count on all threads, with progress.
  void in_parallel(std::size_t count, const std::function<void(std::size_t)>& work) const;

  // Each of these is computed once, and may be asked for from any thread.
  const Measurement& measurement(const GridPoint& point, ErrorGroup group);
  /// far_errors(), or local_errors() if nothing is named.
  const FarErrors& far(const GridPoint& point, std::optional<Measured> measured, long bits);
  const Ball& best_constant(const GridPoint& point, bool continuity, int digits);

  Grid grid;
  VerifyOptions options;
  ScalarChoice scalar;
  std::string stage;  ///< for the progress

 private:
  [[nodiscard]] std::vector<Count> sizes_or(std::vector<Count> defaults) const;

  /// Tells points apart. It holds their problem, whose address is then never reused.
  using Key = std::tuple<std::shared_ptr<ProblemCache>, Count, int, std::string, std::string,
                         MeshKind, Form>;
  static Key key_of(const GridPoint& point);

  Memo<std::pair<Key, ErrorGroup>, Measurement> measurements_;
  Memo<std::tuple<Key, std::optional<Measured>, long>, FarErrors> far_errors_;
  Memo<std::tuple<Key, bool, int>, Ball> constants_;
  std::vector<EpsSweep> sweeps_;
};

}  // namespace balfem
