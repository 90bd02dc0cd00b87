#include "coefficients.hpp"

#include "breakpoints.hpp"
#include "ranges.hpp"

namespace balfem::detail {
namespace {

Bounds joined(const Bounds& first, const Bounds& second) {
  return {smaller(first.low, second.low), larger(first.high, second.high)};
}

Operator<Bounds> joined(const Operator<Bounds>& first, const Operator<Bounds>& second) {
  return {joined(first.a, second.a), joined(first.c, second.c), joined(first.b, second.b)};
}

/// Of a function of either sign. The lower one is positive if the function is proved to be.
Bounds bounds_on_side(const ScaledProblem& scaled, const Expression& g, const std::string& name,
                      std::size_t side) {
  if (g.is_zero()) return {};
  Modeller modeller(scaled.on_side(g, side), name);
  const Span span = span_of(scaled, side);
  if (modeller.jet(0, 1, 1)[0] <= 0) return signed_bounds(modeller, span, search_depth(scaled));
  try {
    return positive_bounds(modeller, span, search_depth(scaled));
  } catch (const InputError&) {
    return signed_bounds(modeller, span, search_depth(scaled));
  }
}

Operator<Bounds> operator_bounds(const ScaledProblem& scaled, std::size_t side) {
  const Operator<Expression>& op = scaled.pieces[side / 2].op;
  Modeller stiffness(scaled.on_side(op.a, side), "a");
  return {positive_bounds(stiffness, span_of(scaled, side), search_depth(scaled)),
          bounds_on_side(scaled, op.c, "c", side), bounds_on_side(scaled, op.b, "b", side)};
}

Ball tension_slope(const ScaledProblem& scaled, std::size_t side) {
  const Expression& b = scaled.pieces[side / 2].op.b;
  if (!b.depends_on_x()) return 0;
  try {
    Modeller slope(scaled.on_side(b.derivative(), side), "b has a slope that");
    return magnitude(scaled.eps *
                     signed_bounds(slope, span_of(scaled, side), search_depth(scaled)).size());
  } catch (const InputError& error) {
    error.rethrow_as(error.what(), "b");
    throw;
  }
}

/// Of a coefficient, in whichever branch, on an undecided interval.
Bounds bounds_on(const Ball& interval, const Expression& g, const std::string& name) {
  const std::string place = "x = " + short_decimal(interval.mid());
  const auto branches = possible_branches({g}, interval);
  // v' would jump somewhere in the interval, and could not be enclosed on it.
  if (name == "b" && branches.size() > 1) {
    throw InputError("b switches branches near " + place +
                         ", at a place without a formula or in too narrow a window; write the "
                         "condition as x < value",
                     name);
  }
  std::optional<Bounds> bounds;
  for (const auto& branch : branches) {
    const Ball range = branch[0].jet(interval, 1)[0];
    if (name == "a" && !(range > 0))
      throw InputError("a must be positive, but that cannot be shown at " + place, name);
    if (!range.is_finite())
      throw InputError(std::string(name).append(" is not finite at ").append(place), name);
    const Bounds here{lower_end(range), upper_end(range)};
    bounds = joined(bounds.value_or(here), here);
  }
  return bounds.value();
}

Bounds restraint_of(const Operator<Bounds>& op, const Ball& eps) {
  const Ball square = eps * eps;
  const Ball most = larger(op.c.size(), magnitude(square * op.b.size()));
  if (op.c.low > 0) return {op.c.low, most};
  const Ball of_tension = op.b.low > 0 ? mignitude(square * op.b.low) : Ball();
  return {larger(of_tension, mignitude(square * square * op.a.low)),
          larger(most, magnitude(square * square * op.a.high))};
}

bool has_no_compression(const ScaledProblem& scaled, std::size_t side) {
  constexpr int most_order = 8;
  const Piece& piece = scaled.pieces[side / 2];
  if (piece.bounds.b.low >= 0) return true;
  const Expression& anchor = scaled.anchors[(side + 1) / 2];
  int order = 0;
  while (order < most_order && piece.op.b.derivative(order).with_x(anchor).enclose().is_zero())
    ++order;
  Modeller modeller(scaled.on_side(piece.op.b, side), "b");
  return is_nowhere_negative(modeller, span_of(scaled, side), static_cast<std::size_t>(order));
}

}  // namespace

void bound_coefficients(ScaledProblem& scaled, const std::vector<Ball>& undecided) {
  for (std::size_t k = 0; k < scaled.pieces.size(); ++k) {
    Piece& piece = scaled.pieces[k];
    const Operator<Bounds> first_half = operator_bounds(scaled, 2 * k);
    piece.bounds = joined(first_half, operator_bounds(scaled, 2 * k + 1));
    piece.tension_slope = larger(tension_slope(scaled, 2 * k), tension_slope(scaled, 2 * k + 1));
    piece.restraint = restraint_of(piece.bounds, scaled.eps);
    scaled.bounds = k == 0 ? piece.bounds : joined(scaled.bounds, piece.bounds);
    scaled.restraint = k == 0 ? piece.restraint : joined(scaled.restraint, piece.restraint);
  }
  for (const Ball& interval : undecided) {
    const Operator<Bounds> here =
        operator_of(scaled.problem).map([&](const Expression& g, const char* name) {
          return bounds_on(interval, g, name);
        });
    scaled.bounds = joined(scaled.bounds, here);
    scaled.restraint = joined(scaled.restraint, restraint_of(here, scaled.eps));
  }
}

bool ScaledProblem::is_basic() const {
  return bounds.c.low > 0 && is_zero(bounds.b.size()) &&
         std::ranges::all_of(conditions, &NodeCondition<Ball>::is_basic);
}

bool ScaledProblem::suits_balanced_form() const {
  const auto guard = Precision::from_bits(bits);
  for (std::size_t side = 0; side < 2 * pieces.size(); ++side) {
    if (!(bounds.c.low > 0) || !has_no_compression(*this, side)) return false;
  }
  return std::ranges::all_of(conditions, [](const NodeCondition<Ball>& condition) {
    return condition.spring >= 0 && condition.rotational_spring >= 0;
  });
}

std::vector<Mpfr> ScaledProblem::layer_widths(std::size_t side) const {
  // Near a double root, half of the bits are lost.
  const auto guard = Precision::from_bits(2 * bits);
  const Piece& piece = pieces[side / 2];
  const Mpfr length = ((anchors[side / 2 + 1] - anchors[side / 2]) / problem.eps).enclose().mid();
  const auto decay = [&](std::size_t mode, const Mpfr& depth) {
    const Ball offset = Ball(side % 2 == 0 ? depth : -depth) * eps;
    const Operator<Mpfr> op = piece.op.map([&](const Expression& g, const char* /*name*/) {
      const Ball value = on_side(g, side).jet(offset, 1)[0];
      return value.contains(0) ? Mpfr(0) : value.mid();
    });
    return op.modes()[mode].decay;
  };
  std::vector<Mpfr> widths;
  for (std::size_t mode = 0; mode < 2; ++mode) {
    const Mpfr at_anchor = decay(mode, 0);
    Mpfr width = at_anchor * length > 1 ? Mpfr(1 / at_anchor) : length;
    // Where a coefficient vanishes at the anchor, the layer has the width of the roots within it.
    while (decay(mode, width / 2) * width > 2) width /= 2;
    if (width < length) widths.push_back(width);
  }
  std::ranges::sort(widths);
  if (widths.size() == 2 && widths[1] <= 2 * widths[0]) widths.erase(widths.begin());
  return widths.empty() ? std::vector{length} : widths;
}

long ScaledProblem::cancelling_bits() const {
  long most = 0;
  for (std::size_t side = 0; side < 2 * pieces.size(); ++side) {
    const Piece& piece = pieces[side / 2];
    const Ball width(layer_widths(side).front());
    if (!(2 * width * eps < piece.length)) continue;
    const long in_layer = exponent_of(piece.bounds.a.high) - 4 * exponent_of(width);
    most = std::max(most, std::abs(in_layer - exponent_of(piece.restraint.high)));
  }
  return most;
}

long ScaledProblem::contrast_bits() const {
  return std::max(0L, exponent_of(bounds.a.high) - exponent_of(restraint.low));
}

}  // namespace balfem::detail
