// The guaranteed bound. The steps are numbered as in proofs-notes/guaranteed-bound.md, and in
// general-bound.md for what a problem that is not basic changes.
#include "reference_data.hpp"

namespace balfem::detail {
namespace {

/// Step 5: the residuals on the intervals where the branch of the data is not known.
Ball slack_share(const ReferenceData& data) {
  const ScaledProblem& scaled = data.scaled;
  if (is_zero(scaled.slack.length)) return 0;
  Ball size = scaled.slack.f;
  Ball slope;
  for (std::size_t e = 0; e < data.elements.size(); ++e) {
    const ExactElement& element = data.elements[e];
    for (const TaylorModel& polynomial : data.pairs[e])
      size =
          larger(size, larger(sup_norm(polynomial), sup_norm(second_in_xi(polynomial, element))));
    slope = larger(slope, magnitude(scaled.pieces[element.piece()].tension_slope *
                                    sup_norm(derivative(data.pairs[e][0], 2 / element.length))));
  }
  const Operator<Ball> largest =
      scaled.bounds.map([](const Bounds& bounds, const char* /*name*/) { return bounds.size(); });
  const Ball first = largest.moment(size) + size;
  const Ball second = largest.load(size, size + largest.b * size + slope) + size;
  EnergyWeights least = scaled.is_basic() ? EnergyWeights::of(scaled.bounds) : data.weights.front();
  for (const EnergyWeights& weights : data.weights) {
    least.curvature = smaller(least.curvature, weights.curvature);
    least.value = smaller(least.value, weights.value);
  }
  return scaled.slack.length / scaled.eps * least.residual(first * first, second * second);
}

/// Step 1: eta^2 is the sum of the squares of the two residuals' norms, each with its weight.
void bound_residuals(ReferenceData& data, long accuracy) {
  const ScaledProblem& scaled = data.scaled;
  const bool is_basic = scaled.is_basic();
  const bool has_tension = !vanishes(scaled, symbolic_operator.b);
  ElementCover cover(scaled, accuracy);
  cover.add(weighted_load(scaled, {}));
  cover.add(weight_function(scaled, symbolic_operator.a));
  cover.add(weight_function(scaled, symbolic_operator.c));
  if (has_tension) {
    cover.add(weight_function(scaled, symbolic_operator.b));
    cover.add(weight_function(scaled, symbolic_b_xi));
  }
  Ball total = slack_share(data);
  for (std::size_t e = 0; e < data.elements.size(); ++e) {
    const ExactElement& element = data.elements[e];
    const EnergyWeights& weights = data.weights[element.piece()];
    Ball sum;
    cover.visit(element, [&](const Subinterval& part, const std::vector<TaylorModel>& models) {
      const TaylorModel& f = models[0];
      const Operator<TaylorModel> op{models[1], models[2], has_tension ? models[3] : TaylorModel{}};
      const auto [u, u_xixi, m, m_xixi, u_xi] = symbols_on(data.pairs[e], element, part);
      const TaylorModel q_xi =
          has_tension ? op.shear_slope(u_xi, u_xixi, m_xixi, models[4]) : m_xixi;
      sum += part.radius * weights.residual(magnitude(square_integral(op.moment(u_xixi) - m)),
                                            magnitude(square_integral(f - op.load(u, q_xi))));
      if (is_basic) return;
      const Ball first = sup_norm(m);
      const Ball second = sup_norm(f) + sup_norm(q_xi);
      data.largest_term = larger(data.largest_term,
                                 magnitude(sqrt(weights.residual(first * first, second * second))));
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

/// What is known of the errors (e, d) of (u, m), on a piece or on the whole domain.
struct ErrorBounds {
  std::array<Ball, 4> norms;  ///< over xi, of e, e'', d and d''
  NodeValues<Ball> anywhere;  ///< of e, e', d and d'
};

/// Steps 2 to 4.
ErrorBounds basic_errors(const ReferenceData& data) {
  std::array<Ball, 4> norms = stability_constants(data.scaled.bounds);
  for (Ball& norm : norms) norm *= data.eta;
  const Ball half_domain = 1 / (2 * data.scaled.eps);
  const auto [e, e_xi] = pointwise(norms[0], norms[1], half_domain);
  const auto [d, d_xi] = pointwise(norms[2], norms[3], half_domain);
  return {norms, {e, e_xi, d, d_xi}};
}

/// Steps 2 to 4 of the general bound.
ErrorBounds errors_on_piece(const ReferenceData& data, std::size_t k) {
  const ScaledProblem& scaled = data.scaled;
  const Piece& piece = scaled.pieces[k];
  const Operator<Bounds>& op = piece.bounds;
  const Ball& stiffest = is_zero(scaled.slack.length) ? op.a.high : scaled.bounds.a.high;
  const auto& [curvature, slope, value] = data.weights[k];
  const Ball length = piece.length / scaled.eps;
  const Ball e_norm = data.eta / sqrt(value);
  const Ball e_second = data.eta / sqrt(curvature);
  auto [e, e_xi] = pointwise(e_norm, e_second, length / 2);
  if (slope > 0) {
    const Ball e_first = data.eta / sqrt(slope);
    e_xi = min(e_xi, sqrt(e_first * (e_first / length + 2 * e_second)));
  }
  const Ball d_norm = stiffest * e_second + data.eta * sqrt(curvature);
  const Ball on_slack = 4 * scaled.bounds.c.size() * e * sqrt(scaled.slack.length / scaled.eps);
  const Ball d_second = data.eta * sqrt(value) + on_slack + 4 * op.c.size() * e_norm +
                        op.b.size() * e_second + piece.tension_slope * sqrt(length) * e_xi;
  const auto [d, d_xi] = pointwise(d_norm, d_second, length / 2);
  return {{e_norm, e_second, d_norm, d_second}, {e, e_xi, d, d_xi}};
}

void bound_errors(ReferenceData& data) {
  const ScaledProblem& scaled = data.scaled;
  std::vector<ErrorBounds> parts;
  if (scaled.is_basic()) {
    parts.push_back(basic_errors(data));
  } else {
    for (std::size_t k = 0; k < scaled.pieces.size(); ++k)
      parts.push_back(errors_on_piece(data, k));
  }
  std::array<Ball, 4> squares;
  for (const auto& [norms, anywhere] : parts) {
    for (const Field field : all_fields) {
      const std::size_t i = index_of(field);
      squares[i] += norms[i] * norms[i] * scaled.eps;
      if (!data.vanishes[field])
        data.radius[field] = larger(data.radius[field], magnitude(anywhere[i] * data.units[field]));
    }
  }
  const Norms<Ball> in_x = norms_from_squares(squares, scaled.eps);
  data.norm_bounds = {magnitude(in_x.u), magnitude(in_x.u2), magnitude(in_x.v), magnitude(in_x.v2),
                      magnitude(in_x.balanced)};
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
  if (spline.form == Form::standard)
    throw InputError("the standard form gives no conforming v_h, so its residual bounds nothing");
  bits =
      scaled.bits + bits_below_one(scaled.eps) + power_basis_bits(spline.degree) + spare_bits / 2;
  const auto guard = Precision::from_bits(bits);
  require_memory<Mpfr>(spline.nodes.size() * (2 * static_cast<std::size_t>(spline.degree) + 8));
  const SplineReader reader(scaled, spline, true);
  elements = reader.elements();
  for (std::size_t e = 0; e < elements.size(); ++e) pairs.push_back(reader.pair(e));
  units = scaled.units();
  weights = bound_energy(scaled).weights;
  vanishes = vanishing_fields(scaled);
  bound_residuals(*this,
                  scaled.bits - 2 * bits_of_refinement(scaled, spline.runs) - data_relief_bits);
  bound_errors(*this);
  count_digits(*this);
}

}  // namespace balfem::detail
