#include "balfem/certify/error_enclosure.hpp"

#include "reference_data.hpp"

namespace balfem {
namespace {

using detail::ExactElement;
using detail::TaylorModel;

/// Of u, u_xixi, m and m_xixi.
using FourSizes = std::array<Ball, 4>;

/// The polynomials of an element on a stretch of its piece.
struct Window {
  Ball centre;
  Ball radius;
  Ball stretch;  ///< from a second derivative in the window's own variable to that in xi
  detail::ElementPair pair;
  FourSizes left_out = {};  ///< at least what the pair lacks, within the window

  static Window of(const ExactElement& element, detail::ElementPair pair) {
    return {element.start + element.radius, element.radius, 4 / (element.length * element.length),
            std::move(pair)};
  }

  /// u, u_xixi, m or m_xixi.
  [[nodiscard]] TaylorModel model(std::size_t i) const {
    TaylorModel result = i % 2 == 0 ? pair[i / 2] : second_derivative(pair[i / 2], stretch);
    result.remainder = left_out[i];
    return result;
  }

  /// On a stretch, which must be within the window if anything is left out.
  /// @param bits for the polynomials
  [[nodiscard]] Window on(const Ball& from, const Ball& to, long bits) const {
    const Ball half = ldexp(to - from, -1);
    const detail::Subinterval part{(from + half - centre) / radius, half / radius};
    Window inner{from + half, half, stretch / (part.radius * part.radius), {}, left_out};
    const auto guard = Precision::from_bits(bits);
    inner.pair = {restrict(pair[0], part), restrict(pair[1], part)};
    return inner;
  }

  void leave_out(const FourSizes& negligible) {
    for (std::size_t i = 0; i < left_out.size(); i += 2) {
      std::vector<Ball>& terms = pair[i / 2].coefficients;
      for (long k = std::ssize(terms) - 1; k > 0; --k, terms.pop_back()) {
        const Ball size = detail::magnitude(terms.back());
        const Ball second = size * (k * (k - 1)) * detail::magnitude(stretch);
        if (!(size < negligible[i] && second < negligible[i + 1])) break;
        left_out[i] = detail::magnitude(left_out[i] + size);
        left_out[i + 1] = detail::magnitude(left_out[i + 1] + second);
      }
    }
  }
};

/// An element of the reference, to be taken on many short stretches from left to right. It is
/// restricted to ever shorter windows, on each of which fewer of its terms matter.
class NestedWindows {
 public:
  NestedWindows(Window whole, FourSizes negligible)
      : negligible_(std::move(negligible)), windows_{std::move(whole)} {
    constexpr long rounding_bits = 12;
    for (std::size_t i = 0; i < negligible_.size(); ++i) {
      const long span =
          detail::exponent_of(sup_norm(windows_[0].model(i))) - detail::exponent_of(negligible_[i]);
      bits_ = std::max(bits_, std::min(span + rounding_bits, Precision::bits()));
    }
  }

  /// Both ends must be exact, and `from` must never fall.
  Window on(const Ball& from, const Ball& to) {
    // Each window is so much shorter than the last, as a power of two.
    constexpr long step_bits = 3;
    for (; !ends_.empty() && !(to <= ends_.back()); ends_.pop_back()) windows_.pop_back();
    while (true) {
      Ball end = detail::midpoint_of(from + ldexp(windows_.back().radius, 1 - step_bits));
      if (!ends_.empty()) end = detail::smaller(end, ends_.back());
      const bool is_last = !(end - from > 3 * (to - from));
      Window inner = windows_.back().on(from, is_last ? to : end, bits_);
      inner.leave_out(negligible_);
      if (is_last) return inner;
      windows_.push_back(std::move(inner));
      ends_.push_back(std::move(end));
    }
  }

 private:
  FourSizes negligible_;
  long bits_ = detail::spare_bits;
  std::vector<Window> windows_;
  std::vector<Ball> ends_;  ///< exact, of all windows but the first
};

/// Well below what the reference itself leaves open.
FourSizes negligible_terms(const detail::ReferenceData& data) {
  constexpr long margin_bits = 5;
  const Norms<Ball> unit = detail::norms_from_squares<Ball>({1, 1, 1, 1}, data.scaled.eps);
  const Norms<Ball>& bounds = data.norm_bounds;
  FourSizes sizes = {bounds.u / unit.u, bounds.u2 / unit.u2, bounds.v / unit.v,
                     bounds.v2 / unit.v2};
  for (Ball& size : sizes) size = ldexp(detail::mignitude(size), -margin_bits);
  return sizes;
}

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
    Window whole = Window::of(element, pair);
    blur += detail::radius_of(whole.centre + whole.radius);
    for (std::size_t i = 0; i < count; ++i)
      largest[i] = detail::larger(largest[i], detail::sup_norm(whole.model(i)));
    return whole;
  };
  const FourSizes negligible = negligible_terms(data);
  std::size_t next = 0;
  Ball their_stop;
  const auto take_next = [&] {
    Window whole = take(data.elements[next], data.pairs[next]);
    their_stop = detail::midpoint_of(whole.centre + whole.radius);
    return NestedWindows(std::move(whole), negligible);
  };
  NestedWindows theirs = take_next();
  Ball from;
  for (std::size_t e = 0; e < reader.elements().size(); ++e) {
    const Window ours = take(reader.elements()[e], reader.pair(e));
    const Ball stop = detail::midpoint_of(ours.centre + ours.radius);
    const std::size_t piece = reader.elements()[e].piece();
    if (e > 0 && reader.elements()[e - 1].piece() != piece) from = 0;
    for (;; ++next, theirs = take_next()) {
      if (data.elements[next].piece() != piece) continue;
      const bool more = next + 1 < data.elements.size() && data.elements[next + 1].piece() == piece;
      const Ball& to = more ? detail::smaller(stop, their_stop) : stop;
      if (from < to) {
        Window error = theirs.on(from, to);
        const Window own = ours.on(from, to, Precision::bits());
        for (std::size_t field = 0; field < error.pair.size(); ++field)
          error.pair[field] = std::move(error.pair[field]) - own.pair[field];
        for (std::size_t i = 0; i < count; ++i)
          squares[i] += detail::square_integral(error.model(i)) * error.radius;
        from = to;
      }
      if (!more || stop <= their_stop) break;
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
