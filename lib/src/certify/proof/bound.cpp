// The guaranteed bound. The steps are numbered as in proofs-notes/guaranteed-bound.md, and in
// general-bound.md for what a problem that is not basic changes.
#include <numeric>

#include "certify/sharing.hpp"
#include "reference_data.hpp"
#include "stability.hpp"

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

/// Step 1 on some elements: each one's share of eta^2.
class ResidualBounder {
 public:
  ResidualBounder(const ReferenceData& data, const std::vector<DataFunction>& functions,
                  long accuracy)
      : data_(data), cover_(data.scaled, accuracy) {
    for (const DataFunction& g : functions) cover_.add(g);
  }

  /// f, a and c; then b and its slope, unless they vanish.
  static std::vector<DataFunction> functions_of(const ScaledProblem& scaled) {
    const auto [a, c, b] = symbolic_operator;
    std::vector functions = {weighted_load(scaled, {}), weight_function(scaled, a),
                             weight_function(scaled, c)};
    if (!vanishes(scaled, b))
      functions.insert(functions.end(),
                       {weight_function(scaled, b), weight_function(scaled, symbolic_b_xi)});
    return functions;
  }

  Ball share_of(std::size_t e) {
    const ExactElement& element = data_.elements[e];
    const EnergyWeights& weights = data_.weights[element.piece()];
    // The residual of a Taylor series is small term by term; that of a finite element only in sum.
    const auto square = data_.is_series ? termwise_square_integral : square_integral;
    Ball sum;
    cover_.visit(element, [&](const Subinterval& part, const std::vector<TaylorModel>& models) {
      const bool has_tension = models.size() > 3;
      const Operator<TaylorModel> op{models[1], models[2], has_tension ? models[3] : TaylorModel{}};
      auto [u, u_xixi, m, q_xi] = symbols_on(data_.pairs[e], element, part);
      if (has_tension) q_xi = op.shear_slope(slope_on(u, element, part), u_xixi, q_xi, models[4]);
      sum += part.radius * weights.residual(magnitude(square(op.moment(u_xixi) - m)),
                                            magnitude(square(op.load(u, q_xi) - models[0])));
    });
    return magnitude(sum * element.length / 2);
  }

 private:
  const ReferenceData& data_;
  ElementCover cover_;
};

void bound_residuals(ReferenceData& data, const InParallel& in_parallel) {
  const long accuracy =
      data.scaled.bits - 2 * bits_of_refinement(data.scaled, data.outline.runs) - data_relief_bits;
  const std::vector<DataFunction> functions = ResidualBounder::functions_of(data.scaled);
  data.indicators.resize(data.elements.size());
  share_out(in_parallel, data.elements.size(), [&](std::size_t first, std::size_t end) {
    ResidualBounder bounder(data, functions, accuracy);
    for (std::size_t e = first; e < end; ++e) data.indicators[e] = bounder.share_of(e);
  });
  data.eta = magnitude(
      sqrt(std::accumulate(data.indicators.begin(), data.indicators.end(), slack_share(data))));
}

void bound_errors(ReferenceData& data) {
  const ScaledProblem& scaled = data.scaled;
  std::array<Ball, 4> squares;
  for (const auto& [norms, anywhere] : errors_from_residual(scaled, data.weights, data.eta)) {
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
  constexpr long leading_bits = 30;
  constexpr std::size_t long_polynomial = 64;
  constexpr int halvings = 13;
  const Ball bound = sup_norm(polynomial);
  if (bound <= known) return known;
  const Ball size = larger(known, mignitude(polynomial.coefficients[0]));
  const long cancelled =
      std::min(exponent_of(bound) - exponent_of(size), 2 * std::ssize(polynomial.coefficients));
  const auto guard = Precision::from_bits(std::max(cancelled, 0L) + spare_bits);
  // Terms that cannot reach the leading digits count as a remainder, and the others are rounded.
  TaylorModel leading = without_small_terms(polynomial, ldexp(size, -leading_bits));
  for (Ball& term : leading.coefficients) term *= 1;
  const int sample_level = leading.coefficients.size() > long_polynomial ? 6 : 4;
  return sampled_maximum([&](const Ball& t) { return mignitude(value_at(leading, t)); },
                         sample_level, halvings, known);
}

/// @param nodes the values of the pairs at their nodes
void count_digits(ReferenceData& data, const std::vector<NodeValues<Ball>>& nodes) {
  // The values at the nodes save the search of most elements.
  Fields<Ball> values;
  for (const auto& node : nodes) {
    for (const Field field : all_fields)
      values[field] = larger(values[field], mignitude(node[index_of(field)]));
  }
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

ReferenceData::ReferenceData(ScaledProblem analysed, Candidate candidate,
                             const InParallel& in_parallel)
    : scaled(std::move(analysed)),
      outline(std::move(candidate.spline)),
      is_series(!candidate.higher_terms.empty()),
      degree(outline.degree) {
  check_shape(outline, scaled.pieces.size());
  if (is_series && outline.degree != 3) throw std::logic_error("higher terms need a cubic spline");
  if (outline.form == Form::standard)
    throw InputError("the standard form gives no conforming v_h, so its residual bounds nothing");
  for (const ElementPair& pair : candidate.higher_terms) {
    for (const TaylorModel& terms : pair)
      degree = std::max(degree, static_cast<int>(terms.coefficients.size()) - 1);
  }
  // The terms of a Taylor series cancel far less than those of Legendre polynomials.
  bits = scaled.bits + bits_below_one(scaled.eps) +
         (is_series ? degree / 4 : power_basis_bits(degree)) + spare_bits / 2;
  const auto guard = Precision::from_bits(bits);
  if (!is_series)
    require_memory<Mpfr>(outline.nodes.size() * (2 * static_cast<std::size_t>(degree) + 8));
  const SplineReader reader(scaled, outline, true);
  elements = reader.elements();
  std::vector<NodeValues<Ball>> nodes;
  for (std::size_t e = 0; e < elements.size(); ++e) {
    ElementPair& pair = pairs.emplace_back(reader.pair(e));
    for (std::size_t field = 0; is_series && field < pair.size(); ++field)
      pair[field] = with_higher_terms(pair[field], std::move(candidate.higher_terms.at(e)[field]));
    nodes.insert(nodes.end(), {reader.node(e, false), reader.node(e, true)});
  }
  units = scaled.units();
  weights = bound_energy(scaled).weights;
  vanishes = vanishing_fields(scaled);
  bound_residuals(*this, in_parallel);
  bound_errors(*this);
  count_digits(*this, nodes);
}

}  // namespace balfem::detail
