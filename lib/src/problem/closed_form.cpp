#include "balfem/problem/closed_form.hpp"

#include <algorithm>

#include "../expression/node.hpp"

#include "balfem/scalar/band_matrix.hpp"

namespace balfem::detail {
namespace {

/// A solution of stiffness u'''' + spring u = f, both factors constant.
std::optional<Expression> particular(const Expression& f, const Expression& stiffness,
                                     const Expression& spring) {
  const Node& node = f.node();
  if (node.degree >= 0 && node.degree <= 64) {
    Expression sum = 0;
    for (int k = 0; 4 * k <= node.degree; ++k)
      sum = sum + pow(-stiffness / spring, k) * f.derivative(4 * k);
    return sum / spring;
  }
  const auto of = [&](std::size_t i) { return particular(node.arguments[i], stiffness, spring); };
  const auto is_constant = [&](std::size_t i) { return !node.arguments[i].depends_on_x(); };
  if (node.op == Op::add) {
    const auto first = of(0);
    const auto second = of(1);
    if (first && second) return *first + *second;
  } else if ((node.op == Op::multiply || node.op == Op::divide) && is_constant(1)) {
    if (const auto first = of(0)) return make(node.op, {*first, node.arguments[1]});
  } else if (node.op == Op::multiply && is_constant(0)) {
    if (const auto second = of(1)) return node.arguments[0] * *second;
  } else if (std::ranges::count(std::array{Op::exp, Op::sin, Op::cos, Op::sinh, Op::cosh},
                                node.op) > 0) {
    if (const auto line = as_affine(node.arguments[0]))
      return f / (stiffness * pow(line->slope, 4) + spring);
  }
  return std::nullopt;
}

/// The solution without load that decays from the start or the end of a piece:
/// exp(-s) (cosine cos s + sine sin s) at the depth s.
Expression layer_function(const Layout& layout, std::size_t k, bool from_end,
                          const Expression& cosine, const Expression& sine) {
  const Piece& piece = layout.pieces[k];
  const Expression width = layout.problem.eps * pow(piece.a / piece.c, Expression(1) / 4);
  const Expression depth =
      (from_end ? layout.anchors[k + 1] - Expression::x() : Expression::x() - layout.anchors[k]) /
      width;
  return make(Op::exp, {-depth}) *
         (cosine * make(Op::cos, {depth}) + sine * make(Op::sin, {depth}));
}

std::vector<Expression> combine(const Layout& layout, const std::vector<Mpfr>& amplitudes) {
  // An amplitude that only a far layer feeds can be too small to write down, and to matter.
  const auto amplitude = [&](std::size_t i) {
    return exponent_of(amplitudes[i]) > -(1L << 19) ? Expression::exactly(amplitudes[i]) : 0;
  };
  std::vector<Expression> layers;
  for (std::size_t k = 0; k < layout.pieces.size(); ++k) {
    layers.push_back(layer_function(layout, k, false, amplitude(4 * k), amplitude(4 * k + 1)) +
                     layer_function(layout, k, true, amplitude(4 * k + 2), amplitude(4 * k + 3)));
  }
  return layers;
}

/// The layers that make particular solutions u meet the conditions at the ends and breakpoints.
std::vector<Expression> matching_layers(const Layout& layout, const std::vector<Expression>& u) {
  const std::size_t count = layout.pieces.size();
  long short_bits = 0;
  for (const Piece& piece : layout.pieces) {
    short_bits =
        std::max(short_bits, bits_below_one(piece.length / layout.eps *
                                            sqrt(sqrt(piece.c_bounds.low / piece.a_bounds.high))));
  }
  // On a piece much shorter than a layer the four functions are nearly dependent.
  const auto guard = Precision::from_bits(layout.bits + 8 * short_bits + 32);
  const Fields<Ball> units = layout.units();
  BandMatrix<Mpfr> matrix(4 * count, 5, true);
  std::vector<Mpfr> amplitudes(4 * count);
  std::size_t row = 0;
  const auto add_side = [&](std::size_t k, std::size_t anchor, Field field, long sign) {
    const auto value = [&](const Expression& g) {
      const Expression at =
          field_of(g, field, layout.pieces[k].a, layout.problem.eps).with_x(layout.anchors[anchor]);
      return Mpfr((at.enclose() / midpoint_of(units[field])).mid() * sign);
    };
    for (std::size_t i = 0; i < 4; ++i) {
      const int sine = i % 2 == 1 ? 1 : 0;
      matrix(row, 4 * k + i) = value(layer_function(layout, k, i >= 2, 1 - sine, sine));
    }
    amplitudes[row] -= value(u[k]);
  };
  for (std::size_t anchor = 0; anchor <= count; ++anchor) {
    const bool inside = anchor > 0 && anchor < count;
    for (const Field field : all_fields) {
      const auto& datum = layout.ends[anchor == 0 ? 0 : 1][index_of(field)];
      if (!inside && !datum) continue;
      if (!inside) amplitudes[row] = datum->mid();
      if (inside && field == Field::dv) amplitudes[row] = layout.pieces[anchor].jump.mid();
      if (anchor < count) add_side(anchor, anchor, field, 1);
      if (anchor > 0) add_side(anchor - 1, anchor, field, inside ? -1 : 1);
      ++row;
    }
  }
  matrix.factor();
  matrix.solve(amplitudes.data());
  return combine(layout, amplitudes);
}

std::vector<Expression> particular_solutions(const Layout& layout) {
  if (!layout.has_constant_coefficients()) return {};
  std::vector<Expression> result;
  for (const Piece& piece : layout.pieces) {
    const auto u = particular(piece.f, pow(layout.problem.eps, 4) * piece.a, 4 * piece.c);
    if (!u) return {};
    result.push_back(*u);
  }
  return result;
}

}  // namespace

std::optional<ClosedForm> closed_form(const Layout& layout) {
  const auto guard = Precision::from_bits(layout.bits);
  ClosedForm result;
  if (layout.problem.exact) {
    for (const Piece& piece : layout.pieces) result.u.push_back(piece.exact.value());
    if (!layout.problem.regular) return result;
    result.regular.assign(result.u.size(), *layout.problem.regular);
    for (const Expression& u : result.u) result.layers.push_back(u - *layout.problem.regular);
    return result;
  }
  result.regular = particular_solutions(layout);
  if (result.regular.empty()) return std::nullopt;
  result.layers = matching_layers(layout, result.regular);
  for (std::size_t k = 0; k < result.layers.size(); ++k)
    result.u.push_back(result.regular[k] + result.layers[k]);
  return result;
}

}  // namespace balfem::detail
