/// @file
/// Verdicts on the statements of Heuer and Linss, and on estimates of your own. docs/verify.md has
/// the rule by which a constant counts as bounded, and what it cannot see.
#pragma once

#include <variant>

#include "balfem/verify/grid.hpp"
#include "balfem/verify/run_control.hpp"
#include "balfem/verify/verdict.hpp"

namespace balfem {

/// Pairs (t, C) with increasing t, which is N or 1 / eps, and C >= 0.
using Sequence = std::vector<std::pair<Mpfr, Mpfr>>;

/// Whether a sequence of constants is bounded.
struct Decision {
  Verdict verdict = Verdict::undecided;
  std::string reason = {};
  std::optional<Mpfr> growth = {};  ///< the last slope of ln C over ln t
  bool sharp = false;               ///< it is bounded, and does not tend to zero either
};

/// The constant error / bound at one point.
struct SampledConstant {
  Count N;
  Mpfr eps;
  std::string path;  ///< the value of eps as it was chosen, such as "1/N"
  Mpfr constant;
};

/// The constants of one inequality, for one problem and scheme.
struct SeriesEvidence {
  std::string series;
  std::string statement;
  Decision decision = {};
  std::string scheme = {};
  std::string grid = {};  ///< what was used and how far it went, in a sentence
  std::vector<SampledConstant> samples = {};
  Mpfr constant = 0;                 ///< the largest of them
  std::string worst = {};            ///< where it is; empty if none was measured
  bool is_rough = false;             ///< it comes from a far method, which has a few digits only
  std::string path = {}, part = {};  ///< of eps and of the mesh, where it grows

  /// If it is proved for all N and eps: an exact constant that no sample can exceed.
  std::optional<Ball> proved_constant = {};
  std::optional<Ball> limit =
      {};  ///< of the constant as N grows and eps ln N falls, if it is known

  /// The largest constant for each N; if there is one N only, those for each eps as it falls.
  [[nodiscard]] std::vector<SampledConstant> envelope() const;
};

/// That of the worst verdict with the largest constant.
const SeriesEvidence& worst_series(const std::vector<SeriesEvidence>& evidence);

/// The enclosure of a best constant against its bound, at one point of the grid.
struct ConstantEvidence {
  std::string point;
  Verdict verdict = Verdict::undecided;
  Ball constant = {};
  Ball bound = {};

  static constexpr int digits = 12;  ///< to which a constant is enclosed at least
};

/// The enclosure of the defect in Galerkin orthogonality, at one point of the grid.
struct DefectEvidence {
  std::string point;
  Verdict verdict = Verdict::undecided;
  Ball defect = {};
  std::string precision = {};  ///< of the solution
};

/// An identity that was checked in rational arithmetic.
struct IdentityEvidence {
  std::string identity;
  std::string tau;
  Verdict verdict = Verdict::undecided;
};

/// What a verdict covers: the points that were tried, or every N and every eps in (0, 1].
enum class Scope { grid, all };

/// "grid" or "all".
constexpr const char* name_of(Scope scope) { return scope == Scope::all ? "all" : "grid"; }

struct ClaimResult {
  Verdict verdict = Verdict::undecided;
  std::string summary = {};           ///< what exactly was found, in a sentence
  std::optional<Mpfr> constant = {};  ///< that of the worst case
  std::string worst = {};             ///< where it is attained
  std::optional<bool> sharp = {};
  std::variant<std::vector<SeriesEvidence>, std::vector<ConstantEvidence>,
               std::vector<DefectEvidence>, std::vector<IdentityEvidence>>
      evidence = {};
  std::string id = {}, paper = {}, statement = {};   ///< of the claim, or of its control
  std::vector<std::string> outside_hypotheses = {};  ///< those that the grid breaks, in words
  Scope scope = Scope::grid;
  /// With Scope::all: an exact constant that serves every problem and scheme of the run.
  std::optional<Ball> proved_constant = {};
  std::vector<std::string> theorems = {};  ///< likewise: each with its hypotheses, to be quoted
  /// Of Lemma 4: for each p, enclosures of the least C for k = 0, 1, 2.
  std::map<int, std::array<Ball, 3>> best_constants = {};

  static constexpr int proved_digits = 4;  ///< to which a proved constant is rounded up
  static constexpr int best_digits = 20;   ///< of best constants and limits
};

/// What a statement assumes, beyond eps <= 1, a = c = 1, smooth data and clamped ends.
struct Hypotheses {
  bool balanced_form = false;  ///< with lambda >= 3
  bool shishkin_mesh = false;
  std::optional<int> sigma_above_p = {};  ///< sigma >= p + this
};

class Verifier;

struct Claim {
  std::string id;
  std::string paper;  ///< where it stands there
  std::string statement;
  std::string control =
      {};  ///< a false statement, which VerifyOptions::controls checks in its place
  Hypotheses hypotheses = {};
  std::function<ClaimResult(Verifier&)> check = {};
};

/// In the order of the paper.
const std::vector<Claim>& paper_claims();
/// @throws InputError if there is none with that id
const Claim& paper_claim(const std::string& id);

/// The claim that error <= C bound, with one C for all N and eps. Both are formulas in N, p, eps,
/// lambda, sigma, the mesh's rate variable h, and the measured errors that docs/verify.md names.
/// @throws InputError whose subject is "error" or "bound"
Claim estimate(const std::string& error, const std::string& bound);

struct VerifyOptions {
  bool thorough = false;  ///< the default lists go down to eps = 1e-30 and up to p = 8
  bool controls = false;  ///< check each claim's false variant, which must be refuted
  RunControl control = {};
};

struct Verification {
  std::vector<ClaimResult> claims;
  std::vector<NamedProblem> problems;  ///< each with its description
  Grid grid;                           ///< with its lists of eps, N, p and precision filled in

  /// The worst of the claims'.
  [[nodiscard]] Verdict verdict() const;
};

/// By default for p = 3 to 5. The paper's claims are proved for every N and eps where that can be
/// done; else estimates are followed for all eps up to 1 and out to N = 2^256, and constants are
/// enclosed for eps from 1 to exp(-10) and N = 16. Claims with one id get a number behind it.
/// @param grid with one precision at most
/// @throws InputError, Cancelled; std::logic_error if a computation contradicts a proof
Verification verify(const std::vector<Claim>& claims, const std::vector<NamedProblem>& problems,
                    const Grid& grid = {}, const VerifyOptions& options = {});

/// One claim on one problem. Its eps is swept like that of the examples, unless the grid lists
/// some.
ClaimResult verify(const Claim& claim, const Problem& problem, const Grid& grid = {},
                   const VerifyOptions& options = {});

/// coercivity_constant() and continuity_constant(), on two threads.
std::array<Ball, 2> best_constants(const Problem& problem, const Discretisation& discretisation,
                                   int digits, const RunControl& control = {});

}  // namespace balfem
