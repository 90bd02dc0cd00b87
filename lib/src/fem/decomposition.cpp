#include "balfem/fem/decomposition.hpp"

#include "balfem/detail/problem/closed_form.hpp"

namespace balfem {
namespace {

/// A layer is sampled to this depth, twice in each width; a regular part as often on half a piece.
constexpr int sampled_widths = 24;
constexpr long sampling_bits = 256;

/// Raises `largest` by the samples on one side; false if the part does not solve its equation.
bool sample_side(const detail::ScaledProblem& scaled, std::size_t side, const Expression& part,
                 bool is_layer, int order, Ball& largest) {
  using namespace detail;
  const Piece& piece = scaled.pieces[side / 2];
  const Expression mismatch =
      load_of(part, piece.op, scaled.problem.eps) - (is_layer ? 0 : piece.f);
  Modeller solution(scaled.on_side(part, side), "the solution");
  Modeller residual(scaled.on_side(mismatch, side), "the residual");
  const Ball width = is_layer ? scaled.eps * piece.op.layer_width().enclose() : Ball(1);
  const Ball span =
      midpoint_of(is_layer ? min(piece.length / 2, sampled_widths * width) : piece.length / 2);
  for (int i = 0; i <= 2 * sampled_widths; ++i) {
    const Ball depth = span * i / (2 * sampled_widths);
    const Ball offset = side % 2 == 0 ? depth : -depth;
    if (!residual.jet(offset, 1, 1)[0].contains(0)) return false;
    const Ball envelope = is_layer ? arb_call(arb_exp, -depth / width) : Ball(1);
    Ball factorial = 1;
    long k = 0;
    for (const Ball& term : solution.jet(offset, width, static_cast<std::size_t>(order) + 1)) {
      largest = larger(largest, mignitude(term * factorial / envelope));
      factorial *= ++k;
    }
  }
  return true;
}

}  // namespace

std::optional<DecompositionConstants> decomposition_constants(const Problem& problem, int order) {
  if (order < 0 || order > 2 * limits::max_degree)
    throw InputError("a derivative of order " + std::to_string(order) + " cannot be sampled");
  const detail::ScaledProblem scaled(problem, sampling_bits);
  const auto formula = detail::closed_form(scaled);
  if (!formula || formula->regular.empty() || !scaled.is_basic()) return std::nullopt;
  const auto guard = Precision::from_bits(scaled.bits + 2 * bits_below_one(scaled.eps));
  Ball regular;
  Ball layers;
  bool solves = true;
  for (std::size_t side = 0; side < 2 * scaled.pieces.size() && solves; ++side) {
    solves = sample_side(scaled, side, formula->regular[side / 2], false, order, regular) &&
             sample_side(scaled, side, formula->layers[side / 2], true, order, layers);
  }
  return DecompositionConstants{regular.mid(), layers.mid(), solves};
}

}  // namespace balfem
