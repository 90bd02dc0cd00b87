// The guaranteed bound. The steps are numbered as in proofs-notes/guaranteed-bound.md.
#include "reference_data.hpp"

namespace balfem::detail {
namespace {

/// Step 5: the residuals on the intervals where the branch of the data is not known.
Ball slack_share(const ReferenceData& data) {
  const ScaledProblem& scaled = data.scaled;
  if (is_zero(scaled.slack.length)) return 0;
  Ball size = scaled.slack.f;
  for (std::size_t e = 0; e < data.elements.size(); ++e) {
    for (const TaylorModel& polynomial : data.pairs[e]) {
      size = larger(
          size, larger(sup_norm(polynomial), sup_norm(second_in_xi(polynomial, data.elements[e]))));
    }
  }
  const Operator<Ball> largest{scaled.bounds.a.high, scaled.bounds.c.high};
  const Ball first = largest.moment(size) + size;
  const Ball second = largest.load(size, size) + size;
  return scaled.slack.length / scaled.eps *
         weighted_residual(scaled.bounds, first * first, second * second);
}

/// Step 1: eta^2 = ||r1||^2 with weight 1/a, plus a quarter of ||r2||^2 with weight 1/c.
void bound_residuals(ReferenceData& data, long accuracy) {
  const ScaledProblem& scaled = data.scaled;
  ElementCover cover(scaled, accuracy);
  cover.add(scaled.loads(), "f", scaled.load_size);
  cover.add_weights(2);
  Ball total = slack_share(data);
  for (std::size_t e = 0; e < data.elements.size(); ++e) {
    const ExactElement& element = data.elements[e];
    const Piece& piece = scaled.pieces[element.piece()];
    Ball sum;
    cover.visit(element, [&](const Subinterval& part, const std::vector<TaylorModel>& models) {
      const TaylorModel& f = models[0];
      const Operator<TaylorModel> op{models[1 + weight_a], models[1 + weight_c]};
      const auto [u, u_xixi, m, m_xixi] = symbols_on(data.pairs[e], element, part);
      sum += part.radius * weighted_residual(piece.bounds,
                                             magnitude(square_integral(op.moment(u_xixi) - m)),
                                             magnitude(square_integral(f - op.load(u, m_xixi))));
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
  const ScaledProblem& scaled = data.scaled;
  // Steps 2 and 3: the norms over xi of e, e'', d and d''.
  std::array<Ball, 4> norms = stability_constants(scaled.bounds);
  for (Ball& norm : norms) norm *= data.eta;
  std::array<Ball, 4> squares;
  for (std::size_t i = 0; i < 4; ++i) squares[i] = norms[i] * norms[i] * scaled.eps;
  const Norms<Ball> in_x = norms_from_squares(squares, scaled.eps);
  data.norm_bounds = {magnitude(in_x.u), magnitude(in_x.u2), magnitude(in_x.v), magnitude(in_x.v2),
                      magnitude(in_x.balanced)};
  for (const Field field : all_fields) {
    const std::size_t i = index_of(field);
    const Ball scaled_error =
        pointwise(norms[i / 2 * 2], norms[i / 2 * 2 + 1], 1 / (2 * scaled.eps))[i % 2];
    data.radius[field] =
        data.vanishes[field] ? Ball() : magnitude(scaled_error * data.units[field]);
  }
}

/// At most the maximum of |polynomial| on [-1, 1], and close to it unless that is below `known`.
Ball least_maximum(const TaylorModel& polynomial, const Ball& known) {
  // The samples only have to come within a few digits of the maximum.
  constexpr long leading_bits = 50;
  constexpr std::size_t long_polynomial = 64;
  constexpr int halvings = 13;
  const Ball bound = sup_norm(polynomial);
  if (bound <= known) return known;
  const auto guard =
      Precision::from_bits(2 * static_cast<long>(polynomial.coefficients.size()) + spare_bits);
  // Terms that cannot reach the leading digits count as a remainder.
  TaylorModel leading = polynomial;
  while (leading.coefficients.size() > 4 &&
         magnitude(leading.coefficients.back()) <
             ldexp(larger(known, mignitude(leading.coefficients[0])), -leading_bits)) {
    leading.remainder = magnitude(leading.remainder + magnitude(leading.coefficients.back()));
    leading.coefficients.pop_back();
  }
  const int sample_level = leading.coefficients.size() > long_polynomial ? 7 : 4;
  return sampled_maximum([&](const Ball& t) { return mignitude(value_at(leading, t)); },
                         sample_level, halvings, known);
}

void count_digits(ReferenceData& data) {
  Fields<Ball> values;
  for (std::size_t e = 0; e < data.elements.size(); ++e) {
    const ExactElement& element = data.elements[e];
    for (const Field field : all_fields) {
      const TaylorModel& polynomial = data.pairs[e][index_of(field) / 2];
      values[field] = least_maximum(
          index_of(field) % 2 == 0 ? polynomial : derivative(polynomial, 2 / element.length),
          values[field]);
    }
  }
  data.digits = limits::max_digits;
  for (const Field field : all_fields) {
    data.sampled[field] = mignitude(values[field] * data.units[field]);
    const Ball least = data.sampled[field] - data.radius[field];
    data.maximum[field] = least > 0 && !data.vanishes[field] ? mignitude(least) : Ball();
    if (is_zero(data.radius[field])) continue;
    const Ball ratio = data.maximum[field] / (2 * data.radius[field]);
    const long bits = ratio > 1 ? exponent_of(mignitude(ratio)) - 1 : -1;
    // log10(2) > 0.30102.
    data.digits = std::min(data.digits, bits < 0 ? -1 : static_cast<int>(bits * 30102 / 100000));
  }
}

}  // namespace

ReferenceData::ReferenceData(ScaledProblem analysed, Spline given)
    : scaled(std::move(analysed)), spline(std::move(given)) {
  check_shape(spline, scaled.pieces.size());
  if (spline.form != Form::balanced)
    throw InputError("the standard form gives no conforming v_h, so its residual bounds nothing");
  bits =
      scaled.bits + bits_below_one(scaled.eps) + power_basis_bits(spline.degree) + spare_bits / 2;
  const auto guard = Precision::from_bits(bits);
  require_memory<Mpfr>(spline.nodes.size() * (2 * static_cast<std::size_t>(spline.degree) + 8));
  const SplineReader reader(scaled, spline, true);
  elements = reader.elements();
  for (std::size_t e = 0; e < elements.size(); ++e) pairs.push_back(reader.pair(e));
  units = scaled.units();
  vanishes = vanishing_fields(scaled);
  bound_residuals(*this,
                  scaled.bits - 2 * bits_of_refinement(scaled, spline.runs) - data_relief_bits);
  bound_errors(*this);
  count_digits(*this);
}

}  // namespace balfem::detail
