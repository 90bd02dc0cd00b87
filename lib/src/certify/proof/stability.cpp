#include "stability.hpp"

namespace balfem::detail {
namespace {

/// Step 4: a function and its slope anywhere, from its norm and that of its second derivative.
std::array<Ball, 2> pointwise(const Ball& norm, const Ball& second, const Ball& half_domain) {
  if (is_zero(norm) && is_zero(second)) return {};
  const Ball length = smaller(mignitude(half_domain), magnitude(2 * sqrt(norm / second)));
  const Ball root = sqrt(length);
  return {2 * norm / root + length * root * second / sqrt(Ball(105)),
          sqrt(Ball(12)) * norm / (length * root) + root * second * sqrt(Ball(13) / 35)};
}

/// Steps 2 to 4.
ErrorBounds basic_errors(const ScaledProblem& scaled, const Ball& eta) {
  std::array<Ball, 4> norms = stability_constants(scaled.bounds);
  for (Ball& norm : norms) norm *= eta;
  const Ball half_domain = 1 / (2 * scaled.eps);
  const auto [e, e_xi] = pointwise(norms[0], norms[1], half_domain);
  const auto [d, d_xi] = pointwise(norms[2], norms[3], half_domain);
  return {norms, {e, e_xi, d, d_xi}};
}

/// Steps 2 to 4 of the general bound.
ErrorBounds errors_on_piece(const ScaledProblem& scaled, const Piece& piece,
                            const EnergyWeights& weights, const Ball& eta) {
  const Operator<Bounds>& op = piece.bounds;
  const Ball& stiffest = is_zero(scaled.slack.length) ? op.a.high : scaled.bounds.a.high;
  const auto& [curvature, slope, value] = weights;
  const Ball length = piece.length / scaled.eps;
  const Ball e_norm = eta / sqrt(value);
  const Ball e_second = eta / sqrt(curvature);
  auto [e, e_xi] = pointwise(e_norm, e_second, length / 2);
  if (slope > 0) {
    const Ball e_first = eta / sqrt(slope);
    e_xi = min(e_xi, sqrt(e_first * (e_first / length + 2 * e_second)));
  }
  const Ball d_norm = stiffest * e_second + eta * sqrt(curvature);
  const Ball on_slack = 4 * scaled.bounds.c.size() * e * sqrt(scaled.slack.length / scaled.eps);
  const Ball d_second = eta * sqrt(value) + on_slack + 4 * op.c.size() * e_norm +
                        op.b.size() * e_second + piece.tension_slope * sqrt(length) * e_xi;
  const auto [d, d_xi] = pointwise(d_norm, d_second, length / 2);
  return {{e_norm, e_second, d_norm, d_second}, {e, e_xi, d, d_xi}};
}

}  // namespace

std::vector<ErrorBounds> errors_from_residual(const ScaledProblem& scaled,
                                              const std::vector<EnergyWeights>& weights,
                                              const Ball& eta) {
  if (scaled.is_basic()) return {basic_errors(scaled, eta)};
  std::vector<ErrorBounds> parts;
  parts.reserve(weights.size());
  for (std::size_t k = 0; k < weights.size(); ++k)
    parts.push_back(errors_on_piece(scaled, scaled.pieces[k], weights[k], eta));
  return parts;
}

}  // namespace balfem::detail
