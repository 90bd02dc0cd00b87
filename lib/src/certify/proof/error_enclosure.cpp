#include "balfem/certify/error_enclosure.hpp"

#include "reference_data.hpp"

namespace balfem {
namespace {

using detail::ExactElement;
using detail::TaylorModel;

/// u, u_xixi, m and m_xixi on an element.
struct Terms {
  Terms(const ExactElement& on, const detail::ElementPair& pair)
      : element(&on),
        end(on.start + 2 * on.radius),
        polynomials{pair[0], detail::second_in_xi(pair[0], on), pair[1],
                    detail::second_in_xi(pair[1], on)} {}

  [[nodiscard]] TaylorModel on(std::size_t i, const Ball& from, const Ball& to) const {
    const Ball radius = (to - from) / (2 * element->radius);
    return detail::restrict(polynomials[i],
                            {(from - element->start) / element->radius + radius - 1, radius});
  }

  const ExactElement* element;
  Ball end;
  std::array<TaylorModel, 4> polynomials;
};

}  // namespace

Norms<Ball> enclose_errors(const Spline& spline, const Reference& exact) {
  const detail::ReferenceData& data = exact.data();
  const detail::ScaledProblem& scaled = data.scaled;
  detail::check_shape(spline, scaled.pieces.size());
  const auto guard = Precision::from_bits(
      data.bits + 2 * detail::bits_of_refinement(scaled, spline.runs) + 2L * spline.degree);
  const detail::SplineReader reader(scaled, spline, false);
  const std::size_t count = spline.form != Form::standard ? 4 : 2;

  // Both meshes are cut at the midpoints of the balls around their nodes. Between such a midpoint
  // and the true node the wrong polynomial is used, which `blur` and `largest` account for.
  std::array<Ball, 4> squares;
  std::array<Ball, 4> largest;
  Ball blur;
  const auto take = [&](const ExactElement& element, const detail::ElementPair& pair) {
    Terms terms(element, pair);
    blur += detail::radius_of(terms.end);
    for (std::size_t i = 0; i < count; ++i)
      largest[i] = detail::larger(largest[i], detail::sup_norm(terms.polynomials[i]));
    return terms;
  };
  std::size_t next = 0;
  Terms theirs = take(data.elements[0], data.pairs[0]);
  Ball from;
  for (std::size_t e = 0; e < reader.elements().size(); ++e) {
    const Terms ours = take(reader.elements()[e], reader.pair(e));
    const std::size_t piece = ours.element->piece();
    if (e > 0 && reader.elements()[e - 1].piece() != piece) from = 0;
    while (true) {
      const bool more = next + 1 < data.elements.size() && data.elements[next + 1].piece() <= piece;
      const Ball stop = detail::midpoint_of(ours.end);
      const Ball their_stop = detail::midpoint_of(theirs.end);
      if (theirs.element->piece() == piece) {
        const Ball& to = more ? detail::smaller(stop, their_stop) : stop;
        for (std::size_t i = 0; i < count && from < to; ++i) {
          squares[i] += detail::square_integral(theirs.on(i, from, to) - ours.on(i, from, to)) *
                        (to - from) / 2;
        }
        from = detail::larger(from, to);
        if (!more || stop <= their_stop) break;
      }
      ++next;
      theirs = take(data.elements[next], data.pairs[next]);
    }
  }
  // Either difference is at most 2 largest, on a length of at most 2 blur; the rest is a margin for
  // polynomials taken a hair beyond their elements.
  constexpr long blur_factor = 64;
  for (std::size_t i = 0; i < count; ++i)
    squares[i].widen(blur_factor * blur * largest[i] * largest[i]);

  Norms<Ball> norms = detail::norms_from_squares(squares, scaled.eps);
  norms.u.widen(data.norm_bounds.u);
  norms.u2.widen(data.norm_bounds.u2);
  norms.balanced.widen(data.norm_bounds.balanced);
  if (count == 4) {
    norms.v.widen(data.norm_bounds.v);
    norms.v2.widen(data.norm_bounds.v2);
  }
  return norms;
}

}  // namespace balfem
