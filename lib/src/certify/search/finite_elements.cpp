// Candidates from finite elements of high degree, refined where their residuals are large.
#include "balfem/fem/solve.hpp"
#include "hp_mesh.hpp"
#include "search_state.hpp"
#include "work.hpp"

namespace balfem::detail {
namespace {

constexpr int max_rounds = 40;
/// The solve has more bits where rounding a position moves the data by over 2^this roundings.
constexpr long harmless_steepness = 12;
/// A residual within so many bits of its goal counts as small.
constexpr long near_goal_bits = 16;
/// A large residual has stalled once the mesh has grown by this factor without halving it; a small
/// one, as soon as it grows.
constexpr std::size_t stalled_growth = 4;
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
  const ModelData<Mpfr>& data = model.data();
  if (!data.scaled.is_basic()) return limits::max_degree;
  const Ball width =
      data.scaled.eps *
      Operator<Ball>{data.scaled.bounds.a.low, data.scaled.bounds.c.high}.layer_width();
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
  const double banded = (600 + 2 * degree) * degree;
  const double dense = (80 + 3 * degree) * degree * degree;
  return (constant_coefficients ? banded : dense) * product_work(bits) + fixed_work;
}

/// The model with its lengths, end data and jumps at the thread's Precision, since on a short
/// element their rounding is divided by a power of its length. That of f, a and c is not, so they
/// are kept.
Model<Mpfr> sharpened(const Model<Mpfr>& model, const Problem& problem) {
  auto data = std::make_shared<ModelData<Mpfr>>(problem);
  round_numbers(*data);
  static_cast<ModelFunctions<Mpfr>&>(*data) = model.data();
  return Model<Mpfr>(std::move(data));
}

std::vector<bool> mark(const ReferenceData& data, const Ball& goal) {
  const Ball& worst = *std::max_element(data.indicators.begin(), data.indicators.end());
  const Ball share = magnitude(goal * goal / (2 * static_cast<long>(data.indicators.size())));
  const Ball threshold = smaller(larger(share, ldexp(worst, -marking_range_bits)), worst);
  std::vector<bool> marked;
  for (const Ball& indicator : data.indicators) marked.push_back(indicator >= threshold);
  return marked;
}

class FiniteElements : public CandidateSource {
 public:
  explicit FiniteElements(SearchState& state)
      : state_(state),
        is_banded_(state.rough.has_constant_coefficients() && state.rough.is_basic()),
        scales_(scales_of(state.rough)) {}

  std::string refine(int digits, long& bits, long /*most_bits*/) override {
    if (affordable_elements(bits) < 2) return too_much_work;
    const auto guard = precision_for(bits);
    state_.tell("approximating the data");
    const Model<Mpfr> model(state_.problem);
    const int degree = std::min(degree_for(bits, is_banded_), degree_in_wide_layer(model, bits));
    state_.tell("choosing a mesh");
    std::optional<Mesh<Mpfr>> mesh = hp_mesh(model, degree, bits, affordable_elements(bits));
    Ball best_eta;
    std::size_t size_then = 0;
    for (int round = 0; round < max_rounds; ++round) {
      if (!mesh || mesh->size() > affordable_elements(bits)) return too_much_work;
      state_.work_left -= work_of_element(bits) * static_cast<double>(mesh->size());
      const auto data = attempt(model, *mesh, degree);
      if (data->digits >= digits) return {};
      const Ball wanted = eta_for(*data, digits);
      const Ball size = larger(data->sampled.u, mignitude(data->sampled.v / data->units.v));
      const long needed =
          std::max(exponent_of(size), scales_.load) - exponent_of(wanted) + state_.eps_bits / 2;
      if (data->scaled.is_basic() && needed > bits + tolerated_shortage_bits) {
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
      mesh = cut_marked(*mesh, mark(*data, wanted));
    }
    return "refining the mesh " + std::to_string(max_rounds) +
           " times did not bring the residual down";
  }

  [[nodiscard]] std::size_t affordable_elements(long bits) const override {
    return affordable_count(state_.work_left, work_of_element(bits));
  }

  bool is_affordable(int digits) override {
    const long bits = state_.first_bits(digits);
    const std::size_t most = affordable_elements(bits);
    const long probed = std::min(bits, probe_bits);
    const auto degree =
        static_cast<int>(std::max(degree_for(bits, is_banded_) * probed / bits, least_degree));
    const auto guard = precision_for(probed);
    const auto mesh =
        most < 2 ? std::nullopt : hp_mesh(Model<Mpfr>(state_.problem), degree, probed, most);
    return mesh && mesh->size() <= most;
  }

 private:
  /// The working precision for a result of so many bits.
  [[nodiscard]] Precision precision_for(long bits) const {
    return Precision::from_bits(bits + solve_guard_bits + state_.cancelling_bits +
                                std::max(0L, scales_.steepness - harmless_steepness));
  }

  [[nodiscard]] double work_of_element(long bits) const {
    return work_per_element(degree_for(bits, is_banded_), bits, is_banded_);
  }

  std::shared_ptr<ReferenceData> attempt(const Model<Mpfr>& model, const Mesh<Mpfr>& mesh,
                                         int degree) {
    const auto guard = Precision::from_bits(
        Precision::bits() + 2 * bits_of_refinement(model.data().scaled, runs_of(mesh)));
    const std::string size = std::to_string(mesh.size()) + " elements of degree " +
                             std::to_string(degree) + " in " +
                             std::to_string(digits_for_bits(Precision::bits())) + " digits";
    state_.tell("solving on " + size);
    const Model<Mpfr> sharp = sharpened(model, state_.problem);
    Spline spline = to_spline(
        solve(sharp, Mesh<Mpfr>(same_nodes(mesh.data(), sharp.lengths())), {.p = degree}));
    state_.tell("bounding the residuals on " + size);
    return state_.prove(sharp.data().scaled, {std::move(spline)});
  }

  SearchState& state_;
  bool is_banded_;  ///< an element's matrix is
  DataScales scales_;
};

}  // namespace

std::unique_ptr<CandidateSource> finite_elements(SearchState& state) {
  return std::make_unique<FiniteElements>(state);
}

}  // namespace balfem::detail
