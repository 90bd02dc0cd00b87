// Candidates from Taylor series, which cost little more than unproved digits.
#include "search_state.hpp"
#include "series_search.hpp"
#include "work.hpp"

namespace balfem::detail {
namespace {

/// That of the data's Taylor models, which was measured to be about the fastest too. A Spline must
/// be able to hold it.
std::size_t order_for(long bits) {
  constexpr long further_terms = 24;
  return static_cast<std::size_t>(std::min<long>(bits / 2 + further_terms, limits::max_degree));
}

class TaylorSeries : public CandidateSource {
 public:
  explicit TaylorSeries(SearchState& state) : state_(state) {}

  std::string refine(int digits, long& bits, long most_bits) override {
    if (affordable_elements(bits) < 2) return too_much_work;
    const auto guard = Precision::from_bits(working_bits(bits));
    const std::string precision =
        " in " + std::to_string(digits_for_bits(Precision::bits())) + " digits";
    state_.tell("solving by Taylor series" + precision);
    ScaledProblem scaled(state_.problem,
                         Precision::bits() + ModelData<Mpfr>::guard_bits + usual_refinement_bits);
    const auto shortage = bits < most_bits ? std::optional(tolerated_shortage_bits) : std::nullopt;
    SeriesResult found =
        find(scaled, bits, order_for(bits), {goal_bits(digits), shortage, state_.work_left});
    state_.work_left -= found.work;
    if (found.missing_bits > 0) {
      bits += found.missing_bits + restart_margin_bits;
      return {};
    }
    if (!found.candidate) return too_much_work;
    state_.tell("bounding the residuals on " + std::to_string(found.elements) + " elements" +
                precision);
    const long refinement = 2 * bits_of_refinement(scaled, found.candidate->spline.runs);
    if (refinement > usual_refinement_bits)
      scaled = ScaledProblem(state_.problem,
                             Precision::bits() + ModelData<Mpfr>::guard_bits + refinement,
                             scaled.pieces.size());
    const auto data = state_.prove(std::move(scaled), std::move(*found.candidate));
    if (data->digits >= digits) return {};
    const long missing = exponent_of(data->eta) - exponent_of(eta_for(*data, digits));
    const long raise = std::clamp(missing + restart_margin_bits, stalled_bits, most_bits);
    tighter_bits_ += raise;
    bits += raise;
    return {};
  }

  [[nodiscard]] std::size_t affordable_elements(long bits) const override {
    const std::size_t by_work =
        affordable_count(state_.work_left, series_work(order_for(bits), 1, working_bits(bits)));
    // The two polynomials are kept, at more bits, with the rows that give them.
    constexpr std::size_t copies = 8;
    return std::min(
        by_work,
        limits::max_bytes / (copies * order_for(bits) *
                             (sizeof(Ball) + static_cast<std::size_t>(working_bits(bits)) / 8)));
  }

  bool is_affordable(int digits) override {
    const long bits = state_.first_bits(digits);
    const std::size_t most = affordable_elements(bits);
    const long probed = std::min(bits, probe_bits);
    constexpr std::size_t least_order = 12;
    const std::size_t order = std::max(
        order_for(bits) * static_cast<std::size_t>(probed) / static_cast<std::size_t>(bits),
        least_order);
    if (most < 2) return false;
    const auto guard = Precision::from_bits(working_bits(probed));
    const double work = static_cast<double>(most) * series_work(order, 1, Precision::bits());
    const SeriesResult found = find(ScaledProblem(state_.problem, Precision::bits()), probed, order,
                                    {goal_bits(digits) * probed / bits, std::nullopt, work});
    return found.candidate && found.elements <= most;
  }

 private:
  /// What most meshes need at most, for which the problem need not be analysed again.
  static constexpr long usual_refinement_bits = 8;

  [[nodiscard]] long working_bits(long bits) const {
    return bits + solve_guard_bits + state_.cancelling_bits;
  }
  [[nodiscard]] long goal_bits(int digits) const {
    return bits_for_digits(digits) + goal_margin_bits + tighter_bits_;
  }

  [[nodiscard]] SeriesResult find(const ScaledProblem& scaled, long bits, std::size_t order,
                                  const SeriesGoal& goal) const {
    // The proof has its own models of the data, so these must differ from them by less than the
    // goal.
    const long data_bits =
        bits + tolerated_shortage_bits + goal_margin_bits + state_.cancelling_bits;
    const bool is_same = scaled.pieces.size() == state_.rough.pieces.size();
    return find_series(scaled, is_same ? state_.energy.weights : bound_energy(scaled).weights,
                       {bits, data_bits, order}, goal, state_.options.in_parallel);
  }

  SearchState& state_;
  long tighter_bits_ = 0;  ///< by which the search's own estimates have proved too hopeful
};

}  // namespace

std::unique_ptr<CandidateSource> taylor_series(SearchState& state) {
  return std::make_unique<TaylorSeries>(state);
}

}  // namespace balfem::detail
