// The search for a candidate that can be proved to the digits asked for: by Taylor series, and by
// finite elements where those fail.
#include <numeric>

#include "balfem/fem/solve.hpp"
#include "search_state.hpp"

namespace balfem {
namespace detail {
namespace {

/// The limit on the work, in multiplications of short numbers.
constexpr double work_limit = 2e10;
/// A request whose probe fits the limit may exceed it by this factor. Choosing the real mesh would
/// take almost as long as solving on it.
constexpr double probed_overdraft = 2;
/// A request that leaves room for so many elements is simply tried.
constexpr std::size_t ample_elements = 2000;
/// The last resort is a solve of this size and precision.
constexpr std::size_t last_resort_elements = 16;
constexpr int last_resort_digits = 10;
/// The search gives up at twice its first bits, four times those of eps (v' may be eps^4 below its
/// size in a layer), and so many more for a field that is merely small.
constexpr long small_field_bits = 200;

constexpr const char* field_is_zero =
    "a field cannot be told from zero, so it has no digits relative to its maximum";

/// The search with one source of candidates.
class Search {
 public:
  Search(SearchState& state, std::unique_ptr<CandidateSource> source)
      : state_(state), source_(std::move(source)) {}

  /// Returns the reason for stopping short, or nothing on success.
  std::string run(int digits) {
    try {
      return raise_bits(digits);
    } catch (const LimitError&) {
      refusal = std::current_exception();
      return too_much_work;
    }
  }

  /// After a request that was too much work, proves as many digits as any smaller request would.
  void settle_for_fewer(int refused) {
    const auto proved = [&] { return state_.best ? std::max(state_.best->digits, 0) : 0; };
    // First the most for which one solve fits the limit, as that is usually all it takes.
    int fits = proved();
    while (fits + 1 < refused) {
      const int middle = std::midpoint(fits, refused);
      (is_affordable(middle) ? fits : refused) = middle;
    }
    for (int digits = fits; digits > proved(); digits = std::midpoint(proved(), refused)) {
      state_.tell("trying for " + std::to_string(digits) + " digits, within the limit on the work");
      if (!run(digits).empty()) refused = digits;
    }
  }

  std::exception_ptr refusal;  ///< the last limit that a run has met

 private:
  bool is_affordable(int digits) {
    state_.work_left = work_limit * state_.options.effort;
    return source_->is_affordable(digits);
  }

  std::string raise_bits(int digits) {
    long bits = state_.first_bits(digits);
    state_.work_left = work_limit * state_.options.effort;
    if (bits > probe_bits && source_->affordable_elements(bits) < ample_elements) {
      if (!is_affordable(digits)) return too_much_work;
      state_.work_left *= probed_overdraft;
    }
    const long most_bits = 2 * bits + 4 * state_.eps_bits + small_field_bits;
    while (true) {
      const long tried = bits;
      std::string reason = source_->refine(digits, bits, most_bits);
      if (bits == tried) return reason;
      if (tried == most_bits)
        return state_.best->digits < 0 ? field_is_zero
                                       : "more working digits did not bring the residual down";
      bits = std::min(bits, most_bits);
    }
  }

  SearchState& state_;
  std::unique_ptr<CandidateSource> source_;
};

/// Any conforming pair has a bound, however poor.
/// @param solved the problem whose discrete solution is taken
std::shared_ptr<ReferenceData> rough_bound(const Problem& problem, const Problem& solved,
                                           int digits) {
  const auto guard = Precision::from_bits(bits_for_digits(digits) + spare_bits);
  return std::make_shared<ReferenceData>(
      Reference(problem, to_spline(solve<Mpfr>(solved, {.N = last_resort_elements})), digits)
          .data());
}

/// For a load that cannot be told from zero: how far the solution can be from that of no load.
Reference bound_on_zero(const ScaledProblem& scaled, int digits) {
  const Problem& problem = scaled.problem;
  const Problem unloaded{.eps = problem.eps,
                         .left = {problem.left.kind},
                         .right = {problem.right.kind},
                         .breakpoints = {scaled.anchors.begin() + 1, scaled.anchors.end() - 1}};
  const auto data = rough_bound(problem, unloaded, digits);
  data->shortfall = "the load cannot be told from zero, as its terms cancel";
  return Reference(data);
}

using SourceMaker = std::unique_ptr<CandidateSource> (*)(SearchState&);

/// Each source is tried only if those before it fail for a reason that another might not have.
Reference search_with(const std::vector<SourceMaker>& sources, const Problem& problem, int digits,
                      const ReferenceOptions& options) {
  if (digits < 1 || digits > limits::max_digits) {
    throw LimitError("the digits must be from 1 to " + std::to_string(limits::max_digits) +
                     ", not " + std::to_string(digits));
  }
  if (!(options.effort > 0)) throw InputError("the effort must be positive");
  ScaledProblem scaled(problem, spare_bits);
  if (!scaled.load_is_resolved) return bound_on_zero(scaled, digits);
  SearchState state(problem, options, std::move(scaled));
  std::string reason;
  std::exception_ptr refusal;
  for (const SourceMaker make_source : sources) {
    Search search(state, make_source(state));
    try {
      reason = search.run(digits);
      if (reason == too_much_work) search.settle_for_fewer(digits);
    } catch (const SingularError&) {
      if (make_source == sources.back()) throw;
      continue;
    }
    refusal = search.refusal;
    if (reason.empty() || reason == field_is_zero || (reason == too_much_work && state.best)) break;
  }
  if (!state.best && refusal) std::rethrow_exception(refusal);
  if (!state.best) state.best = rough_bound(problem, problem, last_resort_digits);
  if (state.best->digits < digits) state.best->shortfall = reason;
  return Reference(state.best);
}

}  // namespace

Reference reference_by_elements(const Problem& problem, int digits) {
  return search_with({finite_elements}, problem, digits, {});
}

}  // namespace detail

Reference reference(const Problem& problem, int digits, const ReferenceOptions& options) {
  return detail::search_with({detail::taylor_series, detail::finite_elements}, problem, digits,
                             options);
}

}  // namespace balfem
