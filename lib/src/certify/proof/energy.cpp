// Only is_below_energy() proves anything. The rest chooses the weights that it tries.
#include "energy.hpp"

#include "least_energy.hpp"

namespace balfem::detail {
namespace {

/// An attempt: the natural weights times 2^-margin_bits, on cells of an accuracy.
struct Attempt {
  long margin_bits;
  CellAccuracy accuracy;
  int degree;
};

/// A structure near buckling needs accuracy; one near a mechanism needs only a small margin.
constexpr std::array<Attempt, 8> attempts = {{{3, {10, 1}, 5},
                                              {8, {14, 2}, 6},
                                              {16, {22, 4}, 7},
                                              {32, {38, 6}, 10},
                                              {64, {70, 8}, 15},
                                              {128, {134, 10}, 24},
                                              {512, {38, 4}, 10},
                                              {4096, {38, 4}, 10}}};

using Cells = std::vector<std::vector<EnergyCell>>;

/// What the energy would be at least if each piece were held by its neighbours.
std::vector<EnergyWeights> natural_weights(const ScaledProblem& scaled, const Cells& cells) {
  std::vector<EnergyWeights> weights;
  // How far a deflection can reach without meeting a foundation.
  Ball bare;
  Ball widest;
  for (std::size_t k = 0; k < cells.size(); ++k) {
    Ball b = cells[k].front().bounds.b.high;
    Ball c = cells[k].front().bounds.c.high;
    for (const EnergyCell& cell : cells[k]) {
      b = smaller(b, cell.bounds.b.high);
      c = smaller(c, cell.bounds.c.high);
    }
    const auto& [curvature, slope, value] = weights.emplace_back(
        EnergyWeights{scaled.pieces[k].bounds.a.low, larger(b, 0), ldexp(larger(c, 0), 2)});
    if (value > 0) {
      widest = larger(widest, magnitude(sqrt(slope / value + sqrt(curvature / value))));
    } else {
      bare += scaled.pieces[k].length / scaled.eps;
    }
  }
  const Ball reach = min(bare + widest, 1 / scaled.eps);
  for (auto& [curvature, slope, value] : weights)
    value = mignitude(value + (slope + curvature / (reach * reach)) / (reach * reach));
  return weights;
}

Ball length_of(const EnergyCell& cell, const Ball& piece_length, const Ball& eps) {
  return (cell.share * piece_length + cell.rest) / eps;
}

/// The bits by which the stiffness of the shortest cell exceeds the least weight of a rigid motion.
long stiffness_bits(const ScaledProblem& scaled, const Cells& cells,
                    const std::vector<EnergyWeights>& weights) {
  long stiffest = std::numeric_limits<int>::min();
  long weakest = std::numeric_limits<int>::max();
  for (std::size_t k = 0; k < cells.size(); ++k) {
    weakest = std::min(weakest, exponent_of(weights[k].value));
    for (const EnergyCell& cell : cells[k]) {
      const Ball rate =
          1 / length_of(cell, scaled.pieces[k].length, scaled.eps) + largest_root(cell.bounds);
      stiffest = std::max(stiffest, exponent_of(cell.bounds.a.high) + 4 * exponent_of(rate));
    }
  }
  return std::max(0L, stiffest - weakest);
}

/// All to the left of a node, minimised down to a form in (e, e') there.
class EnergyChain {
 public:
  [[nodiscard]] bool is_positive() const { return form_.has_value(); }

  void pass(const NodeCondition<Expression>& condition) {
    if (!form_) return;
    QuadraticForm& form = *form_;
    form[0][0] += condition.spring.enclose();
    form[1][1] += condition.rotational_spring.enclose();
    is_held_ = {condition.prescribed[value_u].has_value(),
                condition.prescribed[value_u_xi].has_value()};
    if (!condition.is_hinge()) return;
    // The slope on the left is minimised away, and a new one starts.
    const std::optional<QuadraticForm> value = minimised(held(form, 0), 1);
    form_ = value ? std::optional(QuadraticForm{{(*value)[0][0], 0}, {0, 0}}) : std::nullopt;
  }

  void cross(const std::optional<QuadraticForm>& cell) {
    if (!form_ || !cell) return form_.reset();
    // The left node comes last.
    QuadraticForm both(4, std::vector<Ball>(4));
    for (std::size_t i = 0; i < 4; ++i) {
      for (std::size_t j = 0; j < 4; ++j)
        both[(i + 2) % 4][(j + 2) % 4] = (*cell)[i][j] + (i < 2 && j < 2 ? (*form_)[i][j] : Ball());
    }
    form_ = minimised(held(both, 2), 2);
    is_held_ = {};
  }

  void finish() {
    if (form_) form_ = minimised(held(*form_, 0), 0);
  }

 private:
  /// The form with the node's held values set to zero. Their variables stay, apart from the rest.
  [[nodiscard]] QuadraticForm held(QuadraticForm form, std::size_t first) const {
    for (std::size_t i = first; i < first + is_held_.size(); ++i) {
      for (std::size_t j = 0; is_held_[i - first] && j < form.size(); ++j)
        form[i][j] = form[j][i] = i == j ? 1 : 0;
    }
    return form;
  }

  std::optional<QuadraticForm> form_ = QuadraticForm{{0, 0}, {0, 0}};
  std::array<bool, 2> is_held_ = {};
};

/// True if the energy, less the integral with these weights, is proved not to be negative.
bool is_below_energy(const std::vector<EnergyWeights>& weights, const ScaledProblem& scaled,
                     const Cells& cells, int degree) {
  const Ball eps = scaled.problem.eps.enclose();
  EnergyChain chain;
  for (std::size_t k = 0; k < cells.size() && chain.is_positive(); ++k) {
    chain.pass(scaled.exact_conditions[k]);
    const Ball piece_length = (scaled.anchors[k + 1] - scaled.anchors[k]).enclose();
    for (std::size_t i = 0; i < cells[k].size() && chain.is_positive(); ++i) {
      Operator<Minorant> op = cells[k][i].below;
      op.a.front() = lower_end(op.a.front() - weights[k].curvature);
      op.b.front() = lower_end(op.b.front() - weights[k].slope);
      op.c.front() = lower_end(op.c.front() - ldexp(weights[k].value, -2));
      chain.cross(least_energy(op, length_of(cells[k][i], piece_length, eps), degree));
    }
  }
  chain.pass(scaled.exact_conditions.back());
  chain.finish();
  return chain.is_positive();
}

/// True if no term of the energy is negative anywhere, and c is positive.
bool is_positive_by_terms(const ScaledProblem& scaled) {
  return scaled.bounds.b.low >= 0 && is_zero(scaled.slack.length) && scaled.suits_balanced_form();
}

}  // namespace

std::vector<EnergyWeights> energy_weights(const ScaledProblem& scaled) {
  std::vector<EnergyWeights> weights;
  if (scaled.is_basic() || is_positive_by_terms(scaled)) {
    for (const Piece& piece : scaled.pieces) weights.push_back(EnergyWeights::of(piece.bounds));
    return weights;
  }
  for (const auto& [margin_bits, accuracy, degree] : attempts) {
    const auto guard = Precision::from_bits(accuracy.bits + 2 * spare_bits);
    const std::optional<Cells> cells = energy_cells(scaled, accuracy);
    if (!cells) continue;
    weights = natural_weights(scaled, *cells);
    for (auto& [curvature, slope, value] : weights) {
      for (Ball* weight : {&curvature, &slope, &value})
        *weight = ldexp(mignitude(*weight), -margin_bits);
    }
    const auto wider =
        Precision::from_bits(stiffness_bits(scaled, *cells, weights) + 4L * degree + spare_bits);
    if (is_below_energy(weights, scaled, *cells, degree)) return weights;
  }
  throw UndecidedError(
      "the energy could not be proved positive, so no solution is enclosed: the structure is at or "
      "beyond buckling, or too close to it");
}

}  // namespace balfem::detail
