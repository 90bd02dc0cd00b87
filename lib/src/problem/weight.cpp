#include "balfem/detail/problem/weight.hpp"

namespace balfem::detail {
namespace {

/// A power of two about as large as the foundation whose layer would be the widest on a piece.
Ball least_foundation(const ScaledProblem& scaled, std::size_t k) {
  const Piece& piece = scaled.pieces[k];
  const Ball square = scaled.eps * scaled.eps;
  std::optional<Ball> of_c;
  for (const std::size_t side : {2 * k, 2 * k + 1}) {
    const Ball depth = Ball(scaled.layer_widths(side).back()) * scaled.eps / 2;
    const Ball c = scaled.on_side(piece.op.c, side).jet(side % 2 == 0 ? depth : -depth, 1)[0];
    of_c = smaller(of_c.value_or(magnitude(c)), magnitude(c));
  }
  const Ball of_others = magnitude(square * (piece.bounds.b.size() + square * piece.bounds.a.low));
  // Rounded at about sqrt(2), where no round number lies.
  return ldexp(Ball(1), exponent_of(larger(of_c.value(), of_others) * 10 / 7) - 1);
}

/// A factor of a weight.
struct Factor {
  std::vector<Expression> pieces;
  Bounds sizes;  ///< the lower one is zero unless the factor is positive
};

Factor coefficient(const ScaledProblem& scaled, Expression Operator<Expression>::*member,
                   const Bounds& bounds) {
  Factor factor{{}, {larger(bounds.low, 0), bounds.size()}};
  for (const Piece& piece : scaled.pieces) factor.pieces.push_back(piece.op.*member);
  return factor;
}

Factor slope_of_tension(const ScaledProblem& scaled) {
  Factor factor;
  for (const Piece& piece : scaled.pieces) {
    const Expression& b = piece.op.b;
    factor.pieces.push_back(b.depends_on_x() ? scaled.problem.eps * b.derivative() : 0);
    factor.sizes.high = larger(factor.sizes.high, piece.tension_slope);
  }
  return factor;
}

Factor stand_in_foundation(const ScaledProblem& scaled) {
  Factor factor;
  for (std::size_t k = 0; k < scaled.pieces.size(); ++k) {
    const Expression& c = scaled.pieces[k].op.c;
    const Bounds& bounds = scaled.pieces[k].bounds.c;
    const Ball least = bounds.low > 0 ? bounds.low : least_foundation(scaled, k);
    const Expression floor = Expression::exactly(least.mid());
    factor.pieces.push_back(bounds.low > 0 ? c : sqrt(c * c + floor * floor));
    factor.sizes = {k == 0 ? least : smaller(factor.sizes.low, least),
                    larger(factor.sizes.high, magnitude(bounds.size() + least))};
  }
  return factor;
}

void multiply(DataFunction& product, const Factor& factor, int power) {
  const auto& [low, high] = factor.sizes;
  for (int i = 0; i < std::abs(power); ++i) {
    for (std::size_t k = 0; k < factor.pieces.size(); ++k) {
      Expression& g = product.pieces[k];
      const Expression& by = factor.pieces[k];
      g = g.is_zero() || by.is_zero() ? 0 : power > 0 ? g * by : g / by;
    }
    const Ball& typical = low > 0 ? low : high;
    product.floor = mignitude(power > 0 ? product.floor * typical : product.floor / high);
    product.ceiling = magnitude(power > 0 ? product.ceiling * high : product.ceiling / low);
  }
}

DataFunction times(DataFunction product, const ScaledProblem& scaled, CoefficientPower power) {
  using Coefficients = Operator<Expression>;
  const auto guard = Precision::from_bits(scaled.bits);
  multiply(product, coefficient(scaled, &Coefficients::a, scaled.bounds.a), power.of_a);
  multiply(product, coefficient(scaled, &Coefficients::c, scaled.bounds.c), power.of_c);
  multiply(product, coefficient(scaled, &Coefficients::b, scaled.bounds.b), power.of_b);
  if (power.of_b_xi != 0) multiply(product, slope_of_tension(scaled), power.of_b_xi);
  if (power.of_k != 0) multiply(product, stand_in_foundation(scaled), power.of_k);
  return product;
}

}  // namespace

bool vanishes(const ScaledProblem& scaled, CoefficientPower power) {
  return std::ranges::all_of(scaled.pieces, [&](const Piece& piece) {
    return (power.of_c > 0 && piece.op.c.is_zero()) || (power.of_b > 0 && piece.op.b.is_zero()) ||
           (power.of_b_xi > 0 && !piece.op.b.depends_on_x());
  });
}

DataFunction weight_function(const ScaledProblem& scaled, CoefficientPower power) {
  const char* name = power.of_b + power.of_b_xi != 0 ? "b" : power.of_a != 0 ? "a" : "c";
  return times({std::vector<Expression>(scaled.pieces.size(), 1), name, 1, 1}, scaled, power);
}

DataFunction weighted_load(const ScaledProblem& scaled, CoefficientPower power) {
  return times({scaled.loads(), "f", scaled.load_size}, scaled, power);
}

}  // namespace balfem::detail
