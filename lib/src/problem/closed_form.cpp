#include "balfem/detail/problem/closed_form.hpp"

#include <algorithm>

#include "expression/node.hpp"
#include "particular.hpp"

#include "balfem/detail/core/band_matrix.hpp"

namespace balfem::detail {
namespace {

/// An amplitude below this power of two is too small to write down as a fraction, and to matter.
constexpr long least_amplitude = -(1L << 19);

/// The solution without load that decays from the start or the end of a piece:
/// exp(-s) (cosine cos s + sine sin s) at the depth s.
Expression layer_function(const ScaledProblem& scaled, std::size_t k, bool from_end,
                          const Expression& cosine, const Expression& sine) {
  const Expression& anchor = scaled.anchors[from_end ? k + 1 : k];
  const Expression width = scaled.problem.eps * scaled.pieces[k].op.layer_width().with_x(anchor);
  const Expression depth = (from_end ? anchor - Expression::x() : Expression::x() - anchor) / width;
  return make(Op::exp, {-depth}) *
         (cosine * make(Op::cos, {depth}) + sine * make(Op::sin, {depth}));
}

std::vector<Expression> combine(const ScaledProblem& scaled, const std::vector<Mpfr>& amplitudes) {
  const auto amplitude = [&](std::size_t i) {
    return exponent_of(amplitudes[i]) > least_amplitude ? Expression::exactly(amplitudes[i]) : 0;
  };
  std::vector<Expression> layers;
  for (std::size_t k = 0; k < scaled.pieces.size(); ++k) {
    layers.push_back(layer_function(scaled, k, false, amplitude(4 * k), amplitude(4 * k + 1)) +
                     layer_function(scaled, k, true, amplitude(4 * k + 2), amplitude(4 * k + 3)));
  }
  return layers;
}

/// The layers that make particular solutions u meet the conditions at the ends and breakpoints.
std::vector<Expression> matching_layers(const ScaledProblem& scaled,
                                        const std::vector<Expression>& u) {
  const std::size_t count = scaled.pieces.size();
  long short_bits = 0;
  for (const Piece& piece : scaled.pieces) {
    const Ball widest = Operator<Ball>{piece.bounds.a.high, piece.bounds.c.low}.layer_width();
    short_bits = std::max(short_bits, bits_below_one(piece.length / (scaled.eps * widest)));
  }
  // On a piece much shorter than a layer the four functions are nearly dependent: to third order
  // in its length, at each of its two ends.
  const auto guard = Precision::from_bits(scaled.bits + 8 * short_bits + spare_bits / 2);
  const Fields<Ball> units = scaled.units();
  // The four rows of a breakpoint, after two of the left end, reach the amplitudes of two pieces.
  constexpr std::size_t band = 5;
  BandMatrix<Mpfr> matrix(4 * count, band, /*equal_rows=*/true);
  std::vector<Mpfr> amplitudes(4 * count);
  std::size_t row = 0;
  const auto add_side = [&](std::size_t k, std::size_t anchor, Field field, long sign) {
    const auto value = [&](const Expression& g) {
      const Expression function = field_of(g, field, scaled.pieces[k].op, scaled.problem.eps);
      Ball at = function.with_x(scaled.anchors[anchor]).enclose();
      if (!at.is_finite()) {
        // The equation smooths a singularity of the data over about eps.
        const Ball inside = smaller(scaled.layer, mignitude(scaled.pieces[k].length / 2));
        const Expression step = Expression::exactly(inside.mid());
        at = function.with_x(scaled.anchors[anchor] + (anchor == k ? step : -step)).enclose();
      }
      return Mpfr((at / midpoint_of(units[field])).mid() * sign);
    };
    for (std::size_t i = 0; i < 4; ++i) {
      const int sine = i % 2 == 1 ? 1 : 0;
      matrix(row, 4 * k + i) = value(layer_function(scaled, k, i >= 2, 1 - sine, sine));
    }
    amplitudes[row] -= value(u[k]);
  };
  for (std::size_t anchor = 0; anchor <= count; ++anchor) {
    const bool inside = !scaled.is_end(anchor);
    const NodeCondition<Ball>& condition = scaled.conditions[anchor];
    for (const Field field : all_fields) {
      const auto& datum = condition.prescribed[index_of(field)];
      if (!inside && !datum) continue;
      amplitudes[row] = datum.value_or(condition.jump[index_of(field)]).mid();
      if (anchor < count) add_side(anchor, anchor, field, 1);
      if (anchor > 0) add_side(anchor - 1, anchor, field, inside ? -1 : 1);
      ++row;
    }
  }
  matrix.factor();
  matrix.solve(amplitudes.data());
  return combine(scaled, amplitudes);
}

std::vector<Expression> particular_solutions(const ScaledProblem& scaled) {
  if (!scaled.has_constant_coefficients() || !scaled.is_basic()) return {};
  std::vector<Expression> result;
  for (const Piece& piece : scaled.pieces) {
    const Expression stiffness = piece.op.moment(pow(scaled.problem.eps, 4));
    const auto u = particular_solution(piece.f, stiffness, piece.op.load<Expression>(1, 0));
    if (!u) return {};
    result.push_back(*u);
  }
  return result;
}

ClosedForm with_matching_layers(const ScaledProblem& scaled,
                                const std::vector<Expression>& regular) {
  ClosedForm result{{}, regular, matching_layers(scaled, regular)};
  for (std::size_t k = 0; k < regular.size(); ++k)
    result.u.push_back(regular[k] + result.layers[k]);
  return result;
}

}  // namespace

ClosedForm asymptotic_form(const ScaledProblem& scaled, int terms) {
  const auto guard = Precision::from_bits(scaled.bits);
  std::vector<Expression> regular;
  regular.reserve(scaled.pieces.size());
  for (const Piece& piece : scaled.pieces) {
    regular.push_back(regular_series(piece.f, piece.op.moment(pow(scaled.problem.eps, 4)),
                                     piece.op.load<Expression>(1, 0), terms));
  }
  return with_matching_layers(scaled, regular);
}

std::optional<ClosedForm> closed_form(const ScaledProblem& scaled) {
  const auto guard = Precision::from_bits(scaled.bits);
  ClosedForm result;
  if (scaled.problem.exact) {
    for (const Piece& piece : scaled.pieces) result.u.push_back(piece.exact.value());
    if (!scaled.problem.regular) return result;
    result.regular.assign(result.u.size(), *scaled.problem.regular);
    for (const Expression& u : result.u) result.layers.push_back(u - *scaled.problem.regular);
    return result;
  }
  const std::vector<Expression> regular = particular_solutions(scaled);
  return regular.empty() ? std::nullopt : std::optional(with_matching_layers(scaled, regular));
}

}  // namespace balfem::detail
