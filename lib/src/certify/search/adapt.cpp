// The search for a mesh, degree and precision whose solution can be proved to the digits asked for.
#include <numeric>

#include "balfem/fem/solve.hpp"
#include "certify/proof/reference_data.hpp"
#include "hp_mesh.hpp"
#include "tau_method.hpp"

namespace balfem {
namespace {

using detail::exponent_of;
using detail::ReferenceData;

// All of these only steer: a poor value costs time, never a false digit.

/// The limit on the work, in multiplications of short numbers.
constexpr double work_limit = 2e10;
constexpr int max_rounds = 40;
constexpr double max_affordable_elements = 1e6;
constexpr const char* too_much_work = "more digits need more work than the limit allows";
/// A request is judged against the limit by a mesh for at most so many bits, and may then exceed it
/// by this factor. Choosing the real mesh would take almost as long as solving on it.
constexpr long probe_bits = 400;
constexpr double probed_overdraft = 2;
/// A request that leaves room for so many elements is simply tried.
constexpr std::size_t ample_elements = 2000;
/// The last resort is a solve of this size and precision.
constexpr std::size_t last_resort_elements = 16;
constexpr int last_resort_digits = 10;
constexpr long last_resort_bits = 40;

/// The first guess exceeds the digits asked for by what the constants of the bound usually cost.
constexpr long bound_constant_bits = 14;
/// The search gives up at twice its first bits, four times those of eps (v' may be eps^4 below its
/// size in a layer), and so many more for a field that is merely small.
constexpr long small_field_bits = 200;
/// The solve has so many bits beyond its result, and more where rounding a position moves the data
/// by over 2^harmless_steepness roundings.
constexpr long solve_guard_bits = 24;
constexpr long harmless_steepness = 12;
/// The residual is aimed so many bits below what would just give the digits.
constexpr long goal_margin_bits = 4;
/// A shortage of bits up to the first is left to refinement; a restart adds the second.
constexpr long tolerated_shortage_bits = 12;
constexpr long restart_margin_bits = 8;
/// A residual within so many bits of its goal counts as small.
constexpr long near_goal_bits = 16;
/// A large residual has stalled once the mesh has grown by this factor without halving it; then, or
/// as soon as a small one stalls, so many bits are added.
constexpr std::size_t stalled_growth = 4;
constexpr long stalled_bits = 24;
/// Elements whose share of the residual is so many bits below the worst are not cut.
constexpr long marking_range_bits = 40;

constexpr long least_degree = 8;

/// The degree that was measured to be fastest. Variable coefficients fill an element's matrix, so
/// they favour a lower one, and more elements.
int degree_for(long bits, bool constant_coefficients) {
  constexpr long max_dense_degree = 240;
  const long digits = digits_for_bits(bits);
  return static_cast<int>(constant_coefficients
                              ? std::min<long>(digits * 4 / 5 + least_degree, limits::max_degree)
                              : std::min(digits * 3 / 5 + least_degree, max_dense_degree));
}

/// Where a layer is far wider than the domain, each degree beyond the load's own gains the bits of
/// that ratio.
int degree_in_wide_layer(const Model<Mpfr>& model, long bits) {
  const detail::ModelData<Mpfr>& data = model.data();
  if (!data.scaled.is_basic()) return limits::max_degree;
  const Ball width =
      data.scaled.eps *
      detail::Operator<Ball>{data.scaled.bounds.a.low, data.scaled.bounds.c.high}.layer_width();
  const long gain = exponent_of(width) - 1;
  if (!data.constant_coefficients || gain < 1) return limits::max_degree;
  long terms = 0;
  for (const auto& panels : data.f.sides) {
    for (const auto& panel : panels) terms = std::max(terms, std::ssize(panel.coefficients));
  }
  return static_cast<int>(std::min<long>(terms + bits / gain + least_degree, limits::max_degree));
}

/// The multiplications of the solve and the bound on one element, fitted to timings.
double work_per_element(double degree, long bits, bool constant_coefficients) {
  constexpr double fixed_work = 20000;
  // A long product costs a power of its length, as with Karatsuba's method.
  constexpr double short_bits = 500;
  constexpr double product_exponent = 1.7;
  const double product = 1 + std::pow(static_cast<double>(bits) / short_bits, product_exponent);
  const double banded = (600 + 2 * degree) * degree;
  const double dense = (80 + 3 * degree) * degree * degree;
  return (constant_coefficients ? banded : dense) * product + fixed_work;
}

/// The model with its lengths, end data and jumps at the thread's Precision, since on a short
/// element their rounding is divided by a power of its length. That of f, a and c is not, so they
/// are kept.
Model<Mpfr> sharpened(const Model<Mpfr>& model, const Problem& problem) {
  auto data = std::make_shared<detail::ModelData<Mpfr>>(problem);
  detail::round_numbers(*data);
  static_cast<detail::ModelFunctions<Mpfr>&>(*data) = model.data();
  return Model<Mpfr>(std::move(data));
}

class Search {
 public:
  Search(const Problem& problem, const ReferenceOptions& options,
         const detail::ScaledProblem& rough)
      : problem_(problem),
        options_(options),
        constant_(rough.has_constant_coefficients()),
        eps_bits_(std::abs(exponent_of(rough.eps))),
        scales_(detail::scales_of(rough)) {}

  /// Returns the reason for stopping short, or nothing on success; `best` holds what was proved.
  std::string run(int digits) {
    long bits = first_bits(digits);
    work_left_ = work_limit * options_.effort;
    if (bits > probe_bits && affordable_elements(bits) < ample_elements) {
      if (!is_affordable(digits)) return too_much_work;
      work_left_ *= probed_overdraft;
    }
    const long most_bits = 2 * bits + 4 * eps_bits_ + small_field_bits;
    while (true) {
      const long tried = bits;
      std::string reason;
      try {
        reason = refine(digits, bits);
      } catch (const LimitError&) {
        refusal_ = std::current_exception();
        return too_much_work;
      }
      if (bits == tried) return reason;
      if (tried == most_bits) {
        return best->digits < 0
                   ? "a field cannot be told from zero, so it has no digits relative to its maximum"
                   : "more working digits did not bring the residual down";
      }
      bits = std::min(bits, most_bits);
    }
  }

  /// The working precision for a result of so many bits.
  [[nodiscard]] Precision precision_for(long bits) const {
    return Precision::from_bits(bits + solve_guard_bits + scales_.cancelling +
                                std::max(0L, scales_.steepness - harmless_steepness));
  }

  /// After a request that was too much work, proves as many digits as any smaller request would.
  void settle_for_fewer(int refused) {
    const auto proved = [&] { return best ? std::max(best->digits, 0) : 0; };
    // First the most for which one solve fits the limit, as that is usually all it takes.
    int fits = proved();
    while (fits + 1 < refused) {
      const int middle = std::midpoint(fits, refused);
      (is_affordable(middle) ? fits : refused) = middle;
    }
    for (int digits = fits; digits > proved(); digits = std::midpoint(proved(), refused)) {
      tell("trying for " + std::to_string(digits) + " digits, within the limit on the work");
      if (!run(digits).empty()) refused = digits;
    }
    if (!best && refusal_) std::rethrow_exception(refusal_);
  }

  std::shared_ptr<ReferenceData> best;

 private:
  void tell(const std::string& step) const {
    if (options_.progress) options_.progress(step);
  }

  [[nodiscard]] long first_bits(int digits) const {
    // The bound integrates over a domain 1 / eps layers long.
    return bits_for_digits(digits) + eps_bits_ / 2 + bound_constant_bits + scales_.bound;
  }

  [[nodiscard]] double work_of_element(long bits) const {
    return work_per_element(degree_for(bits, constant_), bits, constant_);
  }
  [[nodiscard]] std::size_t affordable_elements(long bits) const {
    return static_cast<std::size_t>(
        std::clamp(work_left_ / work_of_element(bits), 0.0, max_affordable_elements));
  }

  /// True if one solve fits the limit. Fewer bits with a degree lower in proportion need about as
  /// many elements.
  bool is_affordable(int digits) {
    work_left_ = work_limit * options_.effort;
    const long bits = first_bits(digits);
    const std::size_t most = affordable_elements(bits);
    const long probed = std::min(bits, probe_bits);
    const auto degree =
        static_cast<int>(std::max(degree_for(bits, constant_) * probed / bits, least_degree));
    const auto guard = precision_for(probed);
    const auto mesh =
        most < 2 ? std::nullopt : detail::hp_mesh(Model<Mpfr>(problem_), degree, probed, most);
    return mesh && mesh->size() <= most;
  }

  /// The largest eta that gives the digits, judging by a solution; zero if a field looks like zero.
  static Ball goal(const ReferenceData& data, int digits) {
    Ball least = detail::magnitude(data.eta);
    for (const Field field : all_fields) {
      if (detail::is_zero(data.radius[field])) continue;
      least = detail::smaller(
          least, detail::mignitude(ldexp(data.eta * data.sampled[field] / data.radius[field],
                                         -bits_for_digits(digits) - goal_margin_bits)));
    }
    return least;
  }

  static std::vector<bool> mark(const ReferenceData& data, const Ball& goal) {
    const Ball& worst = *std::max_element(data.indicators.begin(), data.indicators.end());
    const Ball share =
        detail::magnitude(goal * goal / (2 * static_cast<long>(data.indicators.size())));
    const Ball threshold =
        detail::smaller(detail::larger(share, ldexp(worst, -marking_range_bits)), worst);
    std::vector<bool> marked;
    for (const Ball& indicator : data.indicators) marked.push_back(indicator >= threshold);
    return marked;
  }

  std::shared_ptr<ReferenceData> attempt(const Model<Mpfr>& model, const Mesh<Mpfr>& mesh,
                                         int degree) {
    const auto guard = Precision::from_bits(
        Precision::bits() +
        2 * detail::bits_of_refinement(model.data().scaled, detail::runs_of(mesh)));
    const std::string size = std::to_string(mesh.size()) + " elements of degree " +
                             std::to_string(degree) + " in " +
                             std::to_string(digits_for_bits(Precision::bits())) + " digits";
    tell("solving on " + size);
    const Model<Mpfr> sharp = sharpened(model, problem_);
    const Mesh<Mpfr> same(detail::same_nodes(mesh.data(), sharp.lengths()));
    Spline spline = sharp.data().scaled.is_basic()
                        ? to_spline(solve(sharp, same, {.p = degree}))
                        : detail::solve_by_tau_method(sharp, same, degree);
    tell("bounding the residuals on " + size);
    auto data = std::make_shared<ReferenceData>(sharp.data().scaled, std::move(spline));
    if (!best || data->eta < best->eta || data->digits > best->digits) best = data;
    return data;
  }

  /// Works at `bits` bits relative to the solution's size, and raises them if they prove too few.
  std::string refine(int digits, long& bits) {
    if (affordable_elements(bits) < 2) return too_much_work;
    const auto guard = precision_for(bits);
    tell("approximating the data");
    const Model<Mpfr> model(problem_);
    const int degree = std::min(degree_for(bits, constant_), degree_in_wide_layer(model, bits));
    tell("choosing a mesh");
    std::optional<Mesh<Mpfr>> mesh =
        detail::hp_mesh(model, degree, bits, affordable_elements(bits));
    Ball best_eta;
    std::size_t size_then = 0;
    for (int round = 0; round < max_rounds; ++round) {
      if (!mesh || mesh->size() > affordable_elements(bits)) return too_much_work;
      work_left_ -= work_of_element(bits) * static_cast<double>(mesh->size());
      const auto data = attempt(model, *mesh, degree);
      if (data->digits >= digits) return {};
      const Ball wanted = goal(*data, digits);
      const bool is_basic = data->scaled.is_basic();
      const Ball size =
          is_basic
              ? detail::larger(data->sampled.u, detail::mignitude(data->sampled.v / data->units.v))
              : data->largest_term;
      const long largest = is_basic ? std::max(exponent_of(size), scales_.load) : exponent_of(size);
      const long needed = largest - exponent_of(wanted) + eps_bits_ / 2;
      if (needed > bits + tolerated_shortage_bits) {
        bits = needed + restart_margin_bits;
        return {};
      }
      // A residual that cutting elements does not lower comes from the accuracy of the data, or has
      // spread from something far narrower than its element. More bits cure both.
      if (round == 0 || 2 * data->eta < best_eta)
        std::tie(best_eta, size_then) = std::pair(data->eta, mesh->size());
      const bool small =
          data->eta < ldexp(size, -bits / 2) || data->eta < ldexp(wanted, near_goal_bits);
      if (mesh->size() > (small ? 1 : stalled_growth) * size_then) {
        bits += stalled_bits;
        return {};
      }
      mesh = detail::cut_marked(*mesh, mark(*data, wanted));
    }
    return "refining the mesh " + std::to_string(max_rounds) +
           " times did not bring the residual down";
  }

  const Problem& problem_;
  const ReferenceOptions& options_;
  bool constant_;
  long eps_bits_;
  detail::DataScales scales_;
  double work_left_ = 0;
  std::exception_ptr refusal_;  ///< the last limit that a run has met
};

/// For a load that cannot be told from zero: how far the solution can be from that of no load.
Reference bound_on_zero(const detail::ScaledProblem& scaled, int digits) {
  const Problem& problem = scaled.problem;
  const Problem unloaded{.eps = problem.eps,
                         .left = {problem.left.kind},
                         .right = {problem.right.kind},
                         .breakpoints = {scaled.anchors.begin() + 1, scaled.anchors.end() - 1}};
  const auto guard = Precision::from_bits(bits_for_digits(digits) + detail::spare_bits);
  auto data = std::make_shared<ReferenceData>(
      Reference(problem, to_spline(solve<Mpfr>(unloaded, {.N = last_resort_elements})), digits)
          .data());
  data->shortfall = "the load cannot be told from zero, as its terms cancel";
  return Reference(data);
}

}  // namespace

Reference reference(const Problem& problem, int digits, const ReferenceOptions& options) {
  if (digits < 1 || digits > limits::max_digits) {
    throw LimitError("the digits must be from 1 to " + std::to_string(limits::max_digits) +
                     ", not " + std::to_string(digits));
  }
  if (!(options.effort > 0)) throw InputError("the effort must be positive");
  const detail::ScaledProblem scaled(problem, detail::spare_bits);
  if (!scaled.load_is_resolved) return bound_on_zero(scaled, digits);
  Search search(problem, options, scaled);
  const std::string reason = search.run(digits);
  if (reason == too_much_work) search.settle_for_fewer(digits);
  if (!search.best) {
    // Any conforming pair has a bound, however poor.
    const auto guard = search.precision_for(last_resort_bits);
    search.best = std::make_shared<ReferenceData>(
        Reference(problem, to_spline(solve<Mpfr>(problem, {.N = last_resort_elements})),
                  last_resort_digits)
            .data());
  }
  if (search.best->digits < digits) search.best->shortfall = reason;
  return Reference(search.best);
}

}  // namespace balfem
