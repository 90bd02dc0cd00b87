// The guaranteed bound. The steps are numbered as in proofs-notes/guaranteed-bound.md.
#include "reference_data.hpp"

namespace balfem::detail {
namespace {

/// Step 5: the residuals on the intervals where the branch of the data is not known.
Ball slack_share(const ReferenceData& data) {
  const Layout& layout = data.layout;
  if (is_zero(layout.slack.length)) return 0;
  Ball size = layout.slack.f;
  for (std::size_t e = 0; e < data.elements.size(); ++e) {
    for (const TaylorModel& polynomial : data.pairs[e]) {
      size = larger(
          size, larger(sup_norm(polynomial), sup_norm(second_in_xi(polynomial, data.elements[e]))));
    }
  }
  const Ball first = (layout.a_bounds.high + 1) * size;
  const Ball second = (4 * layout.c_bounds.high + 2) * size;
  return layout.slack.length / layout.eps *
         (first * first / layout.a_bounds.low + second * second / (4 * layout.c_bounds.low));
}

/// Step 1: eta^2 = ||r1||^2 with weight 1/a, plus a quarter of ||r2||^2 with weight 1/c.
void bound_residuals(ReferenceData& data, long accuracy) {
  const Layout& layout = data.layout;
  ElementCover cover(layout, accuracy);
  cover.add(layout.each(&Piece::f), "f", layout.load_size);
  cover.add(layout.each(&Piece::a), "a", 0);
  cover.add(layout.each(&Piece::c), "c", 0);
  Ball total = slack_share(data);
  for (std::size_t e = 0; e < data.elements.size(); ++e) {
    const ExactElement& element = data.elements[e];
    const Piece& piece = layout.pieces[element.piece()];
    Ball sum;
    cover.visit(element, [&](const Part& part, const std::vector<TaylorModel>& models) {
      const auto [first, second] = residuals(data.pairs[e], element, part, models);
      sum += part.radius * (magnitude(square_integral(first)) / piece.a_bounds.low +
                            magnitude(square_integral(second)) / (4 * piece.c_bounds.low));
    });
    data.indicators.push_back(magnitude(sum * element.length / 2));
    total += data.indicators.back();
  }
  data.eta = magnitude(sqrt(total));
}

/// Step 4: a function and its slope anywhere, from its norm and that of its second derivative.
std::array<Ball, 2> pointwise(const Ball& norm, const Ball& second, const Ball& half_domain) {
  if (is_zero(norm) && is_zero(second)) return {};
  const Ball length = smaller(mignitude(half_domain), magnitude(2 * sqrt(norm / second)));
  const Ball root = sqrt(length);
  return {2 * norm / root + length * root * second / sqrt(Ball(105)),
          sqrt(Ball(12)) * norm / (length * root) + root * second * sqrt(Ball(13) / 35)};
}

void bound_errors(ReferenceData& data) {
  const Layout& layout = data.layout;
  // Steps 2 and 3: the norms over xi of e, e'', d and d''.
  const std::array<Ball, 4> norms = {
      data.eta / (2 * sqrt(layout.c_bounds.low)), 2 * data.eta / sqrt(layout.a_bounds.low),
      data.eta * sqrt(layout.a_bounds.high), 4 * data.eta * sqrt(layout.c_bounds.high)};
  std::array<Ball, 4> squares;
  for (std::size_t i = 0; i < 4; ++i) squares[i] = norms[i] * norms[i] * layout.eps;
  const Norms<Ball> in_x = norms_from_squares(squares, layout.eps);
  data.norm_bounds = {magnitude(in_x.u), magnitude(in_x.u2), magnitude(in_x.v), magnitude(in_x.v2),
                      magnitude(in_x.balanced)};
  for (const Field field : all_fields) {
    const std::size_t i = index_of(field);
    const Ball scaled =
        pointwise(norms[i / 2 * 2], norms[i / 2 * 2 + 1], 1 / (2 * layout.eps))[i % 2];
    data.radius[field] = data.vanishes[field] ? Ball() : magnitude(scaled * data.units[field]);
  }
}

/// At most the maximum of |polynomial| on [-1, 1], and close to it unless that is below `known`.
Ball least_maximum(const TaylorModel& polynomial, const Ball& known) {
  const Ball bound = sup_norm(polynomial);
  if (bound <= known) return known;
  const auto guard =
      Precision::from_bits(2 * static_cast<long>(polynomial.coefficients.size()) + 64);
  // Terms that cannot reach the leading digits count as a remainder.
  TaylorModel leading = polynomial;
  while (leading.coefficients.size() > 4 &&
         magnitude(leading.coefficients.back()) <
             ldexp(larger(known, mignitude(leading.coefficients[0])), -50)) {
    leading.remainder = magnitude(leading.remainder + magnitude(leading.coefficients.back()));
    leading.coefficients.pop_back();
  }
  return sampled_maximum([&](const Ball& t) { return mignitude(value_at(leading, t)); },
                         leading.coefficients.size() > 64 ? 7 : 4, 13, known);
}

void count_digits(ReferenceData& data) {
  Fields<Ball> scaled;
  for (std::size_t e = 0; e < data.elements.size(); ++e) {
    const ExactElement& element = data.elements[e];
    for (const Field field : all_fields) {
      const TaylorModel& polynomial = data.pairs[e][index_of(field) / 2];
      scaled[field] = least_maximum(
          index_of(field) % 2 == 0 ? polynomial : derivative(polynomial, 2 / element.length),
          scaled[field]);
    }
    data.curvature_maximum =
        least_maximum(second_in_xi(data.pairs[e][0], element), data.curvature_maximum);
  }
  data.curvature_maximum = mignitude(data.curvature_maximum / (data.layout.eps * data.layout.eps));
  data.digits = limits::max_digits;
  for (const Field field : all_fields) {
    data.sampled[field] = mignitude(scaled[field] * data.units[field]);
    const Ball least = data.sampled[field] - data.radius[field];
    data.maximum[field] = least > 0 && !data.vanishes[field] ? mignitude(least) : Ball();
    if (is_zero(data.radius[field])) continue;
    const Ball ratio = data.maximum[field] / (2 * data.radius[field]);
    const long bits = ratio > 1 ? exponent_of(mignitude(ratio)) - 1 : -1;
    data.digits = std::min(data.digits, bits < 0 ? -1 : static_cast<int>(bits * 30102 / 100000));
  }
}

}  // namespace

ReferenceData::ReferenceData(Layout analysed, Spline given)
    : layout(std::move(analysed)), spline(std::move(given)) {
  check_shape(spline, layout.pieces.size());
  if (spline.form != Form::balanced)
    throw InputError("the standard form gives no conforming v_h, so its residual bounds nothing");
  bits = layout.bits + bits_below_one(layout.eps) + 3L * spline.degree / 2 + 32;
  const auto guard = Precision::from_bits(bits);
  require_memory<Mpfr>(spline.nodes.size() * (2 * static_cast<std::size_t>(spline.degree) + 8));
  const SplineReader reader(layout, spline, true);
  elements = reader.elements();
  for (std::size_t e = 0; e < elements.size(); ++e) pairs.push_back(reader.pair(e));
  units = layout.units();
  vanishes = vanishing_fields(layout);
  bound_residuals(*this, layout.bits - 2 * bits_of_refinement(layout, spline.runs) - 24);
  bound_errors(*this);
  count_digits(*this);
}

}  // namespace balfem::detail
