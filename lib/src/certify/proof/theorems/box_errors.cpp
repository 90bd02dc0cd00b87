// Sections 5 to 7 of proofs-notes/all-n-and-eps.md; the numbers are those of its equations.
#include "box_errors.hpp"

namespace balfem::detail {
namespace {

template <class... Sizes>
Ball root_sum_of_squares(const Sizes&... sizes) {
  return sqrt((... + (magnitude(sizes) * magnitude(sizes))));
}

/// Each derivative of a layer multiplies its amplitude by sqrt 2.
Ball growth(int order) { return sqrt(ldexp(Ball(1), order)); }

/// The norm of a Hermite cubic, or of its second derivative, is the sum of two terms: factor times
/// the root of its length to a power, for the value and for the slope at its end.
struct CubicTerm {
  Ball factor;
  int root_length;
};

/// For a cubic with the end data of a layer's derivative, of amplitude 1. Equation (7) of the
/// paper.
std::array<CubicTerm, 2> cubic_terms(const BoxErrors::Term& term) {
  const Ball value = growth(term.field);
  const Ball slope = growth(term.field + 1);
  if (term.order == 0) return {{{value * sqrt(Ball(13) / 35), 1}, {slope / sqrt(Ball(105)), 3}}};
  return {{{value * sqrt(Ball(12)), -3}, {2 * slope, -1}}};
}

}  // namespace

BoxErrors::BoxErrors(const ShishkinScheme& scheme, const SolutionParts& parts, const Box& box,
                     bool is_uniform, const std::vector<Order>& bound)
    : scheme_(scheme),
      parts_(parts),
      box_(box),
      is_uniform_(is_uniform),
      bound_(bound),
      of_difference_(scheme.lambda - 1 - box.eps),
      of_sum_(1 + box.eps) {}

std::array<BoxErrors::Term, 4> BoxErrors::terms() {
  return {{{0, 0, Orders().root_eps}, {0, 2}, {2, 0}, {2, 2}}};
}

Order BoxErrors::layers_norm(int order) const { return {parts_.layers_norm(order)}; }

Order BoxErrors::regular_norm(int order) const {
  return {.factor = parts_.regular_norms.at(static_cast<std::size_t>(order)),
          .root_eps = 2 * order - 1};
}

Order BoxErrors::whole_norm(int order) const {
  const std::vector<Ball>& norms = parts_.whole_norms;
  return {.factor = norms.empty() ? unbounded() : norms.at(static_cast<std::size_t>(order)),
          .root_eps = -1};
}

/// (4): by Lemma 4, or as the error of a projection, which serves better on a long element.
Ball BoxErrors::interpolation(const Term& term, const Order& step, NormOf norm) const {
  const ElementConstants& element = scheme_.element;
  const int p = scheme_.p;
  const Order by_lemma = element.interpolation.at(static_cast<std::size_t>(term.order)) *
                         pow(step, p + 1 - term.order) * (this->*norm)(term.field + p + 1);
  const Order by_projection =
      (term.order == 0 ? element.poincare * pow(step, 2) : Order()) * (this->*norm)(term.field + 2);
  return better_of(relative(term.weight * by_lemma), relative(term.weight * by_projection));
}

Ball BoxErrors::fine_interpolation(const Term& term) const {
  const auto [N, h, tail, root_log, root_eps] = Orders();
  // The step is the smaller of these.
  const Order layer_step = scheme_.share() * scheme_.sigma * h;
  const Order uniform_step = pow(root_eps, -2) / N;
  const auto of = [&](NormOf norm) {
    return better_of(interpolation(term, layer_step, norm),
                     interpolation(term, uniform_step, norm));
  };
  return better_of(of(&BoxErrors::layers_norm) + of(&BoxErrors::regular_norm),
                   of(&BoxErrors::whole_norm));
}

Ball BoxErrors::coarse_interpolation(const Term& term) const {
  const auto [N, h, tail, root_log, root_eps] = Orders();
  if (is_uniform_) return 0;
  const Ball in_layers = scheme_.share() / 2 * scheme_.sigma * parts_.low * box_.log_n.low;
  return interpolation(term, 2 * magnitude(1 - in_layers) * pow(root_eps, -2) / N,
                       &BoxErrors::regular_norm);
}

/// (5): the multiples of chi_0 and chi_1.
Ball BoxErrors::transition_cubics(const Term& term) const {
  if (is_uniform_) return 0;
  const auto [N, h, tail, root_log, root_eps] = Orders();
  // With two layer meshes, the other end is at least three times as far.
  const Ball further = box_.largest(pow(tail, 2));
  std::array<Ball, 2> sizes;
  for (const std::size_t end : {0U, 1U}) {
    if (scheme_.has_layer_mesh[end])
      sizes[end] = parts_.amplitude(end) + further * parts_.amplitude(1 - end);
  }
  const Order amplitude = root_sum_of_squares(sizes[0], sizes[1]) * tail;
  const Order root_depth = sqrt(scheme_.sigma) * root_log;
  Ball sum;
  for (const auto& [factor, root_length] : cubic_terms(term))
    sum += relative(factor * term.weight * amplitude * pow(root_depth, root_length));
  return sum;
}

/// (7): the cubic on the coarse elements that gives u~ the data of an end without a layer mesh.
Ball BoxErrors::far_end_cubic(const Term& term) const {
  if (is_uniform_ || term.field != 0 || scheme_.share() == 4) return 0;
  const Ball shortest = lower_end(max(1 / parts_.high, 2 * scheme_.sigma * box_.log_n.low));
  const Order amplitude = (parts_.amplitude(0) + parts_.amplitude(1)) * Orders().tail;
  Ball sum;
  for (const auto& [factor, root_length] : cubic_terms(term)) {
    // The cubic's length is between L / 2 and L, and L^(k/2) exp(-L/2) falls from L = k on.
    const Ball length = max(shortest, root_length);
    const Order size = pow(Order{sqrt(root_length > 0 ? length : length / 2)}, root_length);
    sum += relative(factor * arb_call(arb_exp, -length / 2) * size * term.weight * amplitude);
  }
  return sum;
}

Ball BoxErrors::fine(const Term& term) const {
  return fine_interpolation(term) + transition_cubics(term);
}

/// (6)
Ball BoxErrors::coarse(const Term& term) const {
  if (is_uniform_) return 0;
  const Ball layers =
      (parts_.amplitude(0) + parts_.amplitude(1)) * growth(term.field + term.order - 1);
  return coarse_interpolation(term) + relative(layers * term.weight * Orders().tail);
}

/// Of the solution less the spline that has its end data.
Ball BoxErrors::approximation(const Term& term) const {
  return root_sum_of_squares(fine(term), coarse(term) + far_end_cubic(term));
}

/// Of the solution less zero, if that has its end data.
Ball BoxErrors::solution_size(const Term& term) const {
  if (parts_.whole_norms.empty()) return unbounded();
  const int order = term.field + term.order;
  return better_of(
      relative(term.weight * layers_norm(order)) + relative(term.weight * regular_norm(order)),
      relative(term.weight * whole_norm(order)));
}

/// (8): Cea's lemma, for the error in the norm of the symmetric part.
Ball BoxErrors::cea(SizeOf distance) const {
  const auto [u, u2, v, v2] = terms();
  const Ball curvature = (this->*distance)(u2);
  const Ball moment = (this->*distance)(v);
  const Ball coupled = scheme_.lambda * (curvature * curvature + moment * moment) +
                       2 * magnitude(of_difference_ - of_sum_) * curvature * moment;
  const Ball skew = magnitude(1 - box_.eps);
  return sqrt(1 + skew * skew / mignitude(of_difference_) / mignitude(of_sum_)) *
         root_sum_of_squares(4 * (this->*distance)(u), sqrt(coupled), (this->*distance)(v2));
}

Ball BoxErrors::by_cea() const {
  return better_of(cea(&BoxErrors::approximation), cea(&BoxErrors::solution_size));
}

/// (10): the distance of that spline from the discrete solution, in the norm of the symmetric part.
Ball BoxErrors::discrete_gap() const {
  const auto [N, h, tail, root_log, root_eps] = Orders();
  const auto [u, u2, v, v2] = terms();
  const auto interpolated = [&](const Term& term) {
    return root_sum_of_squares(fine_interpolation(term), coarse_interpolation(term));
  };
  const auto cubics = [&](const Term& term) {
    return root_sum_of_squares(transition_cubics(term), far_end_cubic(term));
  };
  const Ball& lambda = scheme_.lambda;
  const Ball moment = interpolated(v);
  const Ball load_of_cubics = cubics(v2) + 4 * cubics({0, 0});
  const Ball on_difference =
      magnitude(lambda - 2 * box_.eps) * moment + lambda * (cubics(v) + cubics(u2));
  const Ball on_sum = 2 * magnitude(box_.eps) * moment;
  const Ball on_u = 4 * interpolated(u) + sqrt(magnitude(box_.eps)) * load_of_cubics;
  const auto dual_norm = [&](const Ball& on_m, const Ball& on_m_xixi) {
    return root_sum_of_squares((on_difference + on_m / 2) / sqrt(mignitude(of_difference_)),
                               (on_sum + on_m / 2) / sqrt(mignitude(of_sum_)),
                               on_m_xixi + load_of_cubics, on_u);
  };
  // The term with 4 - lambda meets m*'', or on the coarse elements m* by the inverse inequality.
  const Term off_four{0, 0, {magnitude(lambda - 4)}};
  const Term inverted{0, 0,
                      scheme_.element.inverse * off_four.weight * pow(root_eps, 4) * pow(N, 2)};
  return better_of(dual_norm(0, interpolated(off_four)),
                   dual_norm(coarse_interpolation(inverted), fine_interpolation(off_four)));
}

Ball BoxErrors::balanced() const {
  const auto [u, u2, v, v2] = terms();
  const Ball of_spline =
      root_sum_of_squares(approximation(u), approximation(u2), approximation(v), approximation(v2));
  return better_of(by_cea(), of_spline + discrete_gap());
}

Ball BoxErrors::close() const {
  const auto [u, u2, v, v2] = terms();
  return discrete_gap() + root_sum_of_squares(far_end_cubic(u), far_end_cubic(u2));
}

/// (11)

Ball BoxErrors::u_plus_v() const {
  const auto [u, u2, v, v2] = terms();
  const Ball share = sqrt(Ball(1) / 4 + 1 / mignitude(of_difference_) + 1 / mignitude(of_sum_)) / 2;
  return better_of(approximation(u) + approximation(v) + share * discrete_gap(), share * by_cea());
}

}  // namespace balfem::detail
