// Only is_below_energy() proves anything. The rest chooses the weights that it tries.
#include "energy.hpp"

#include <numeric>

#include "least_energy.hpp"

namespace balfem::detail {
namespace {

/// Powers of two by which the natural weights are lowered.
struct Margins {
  long of_derivatives;
  long of_value;
};

struct Attempt {
  Margins margins;
  CellAccuracy accuracy;
  int degree;
};

/// A structure near buckling needs accuracy and both margins; one near a mechanism needs only that
/// of the value.
constexpr std::array<Attempt, 9> attempts = {{{{3, 3}, {10, 1}, 5},
                                              {{8, 8}, {14, 2}, 6},
                                              {{8, 256}, {14, 2}, 6},
                                              {{16, 16}, {22, 4}, 7},
                                              {{32, 32}, {38, 6}, 10},
                                              {{64, 64}, {70, 8}, 15},
                                              {{128, 128}, {134, 10}, 24},
                                              {{32, 4096}, {38, 4}, 10},
                                              {{4096, 4096}, {38, 4}, 10}}};
/// A margin that has succeeded is then lowered, by bisection, to within so many bits.
constexpr long margin_step = 8;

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
  const auto guard =
      Precision::from_bits(stiffness_bits(scaled, cells, weights) + 4L * degree + spare_bits);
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

std::optional<EnergyBound> bound_with(const Margins& margins, const ScaledProblem& scaled,
                                      const Cells& cells, int degree) {
  EnergyBound bound{natural_weights(scaled, cells),
                    (margins.of_derivatives + margins.of_value) / 2};
  for (auto& [curvature, slope, value] : bound.weights) {
    curvature = ldexp(mignitude(curvature), -margins.of_derivatives);
    slope = ldexp(mignitude(slope), -margins.of_derivatives);
    value = ldexp(value, -margins.of_value);
  }
  return is_below_energy(bound.weights, scaled, cells, degree) ? std::optional(bound)
                                                               : std::nullopt;
}

/// True if even a stiffer structure fails, so that more accuracy would be wasted.
bool looks_indefinite(const ScaledProblem& scaled, Cells cells, const Attempt& attempt) {
  // A little less than the cells themselves are off.
  const long stiffening_bits = attempt.accuracy.level_bits + 4;
  std::vector<EnergyWeights> weights = natural_weights(scaled, cells);
  for (auto& [curvature, slope, value] : weights) {
    for (Ball* weight : {&curvature, &slope, &value}) *weight = -ldexp(*weight, -stiffening_bits);
  }
  for (std::vector<EnergyCell>& piece : cells) {
    for (EnergyCell& cell : piece)
      cell.below =
          cell.bounds.map([](const Bounds& g, const char* /*name*/) { return Minorant{g.high}; });
  }
  return !is_below_energy(weights, scaled, cells, attempt.degree);
}

/// True if no term of the energy is negative anywhere, and c is positive.
bool is_positive_by_terms(const ScaledProblem& scaled) {
  return scaled.bounds.b.low >= 0 && is_zero(scaled.slack.length) && scaled.suits_balanced_form();
}

}  // namespace

EnergyBound bound_energy(const ScaledProblem& scaled) {
  if (scaled.is_basic() || is_positive_by_terms(scaled)) {
    EnergyBound bound;
    for (const Piece& piece : scaled.pieces)
      bound.weights.push_back(EnergyWeights::of(piece.bounds));
    return bound;
  }
  for (const Attempt& attempt : attempts) {
    const auto& [margins, accuracy, degree] = attempt;
    const auto guard = Precision::from_bits(accuracy.bits + 2 * spare_bits);
    const std::optional<Cells> cells = energy_cells(scaled, accuracy);
    if (!cells) continue;
    std::optional<EnergyBound> bound = bound_with(margins, scaled, *cells, degree);
    if (!bound && looks_indefinite(scaled, *cells, attempt)) break;
    for (long low = 0, high = margins.of_value; bound && high - low > margin_step;) {
      const long middle = std::midpoint(low, high);
      auto better =
          bound_with({std::min(margins.of_derivatives, middle), middle}, scaled, *cells, degree);
      (better ? high : low) = middle;
      if (better) bound = std::move(better);
    }
    if (bound) return *bound;
  }
  throw UndecidedError(
      "the energy could not be proved positive, so no solution is enclosed: the structure is at or "
      "beyond buckling, or too close to it");
}

}  // namespace balfem::detail
