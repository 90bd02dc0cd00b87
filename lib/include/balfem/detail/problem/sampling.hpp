/// @file
/// Piecewise approximation of a function that can only be sampled.
#pragma once

#include <functional>
#include <limits>

#include "balfem/detail/problem/piecewise.hpp"

namespace balfem::detail {

/// Interpolates at Chebyshev points, on panels that start graded towards every anchor and are
/// halved until the coefficients have decayed. A feature between the samples goes unseen.
template <class Real>
class Sampler {
 public:
  Sampler(const ScaledProblem& scaled, std::function<Real(const Real&)> g, std::string name)
      : scaled_(scaled),
        g_(std::move(g)),
        name_(std::move(name)),
        size_(static_cast<std::size_t>(precision_bits<Real>() / 5 + 8)) {
    std::vector<Mpfr> exact;
    {
      const auto guard = Precision::from_bits(precision_bits<Real>() + rounding_guard_bits);
      const Ball angle = arb_call(arb_const_pi) / static_cast<long>(2 * size_);
      for (std::size_t k = 0; k < 4 * size_; ++k)
        exact.push_back(arb_call(arb_cos, angle * static_cast<long>(k)).mid());
    }
    for (const Mpfr& cosine : exact) cosines_.push_back(from_mpfr<Real>(cosine));
  }

  Piecewise<Real> run() {
    Piecewise<Real> result;
    // Values that are about to underflow have lost their relative accuracy.
    floor_ = std::numeric_limits<Real>::min() * power_of_two<Real>(precision_bits<Real>());
    for (const bool measuring : {true, false}) {
      result.sides.assign(2 * scaled_.pieces.size(), {});
      for (std::size_t side = 0; side < result.sides.size(); ++side) {
        anchor_ = from_ball<Real>(scaled_.anchor_values[(side + 1) / 2]);
        const std::vector<Real> cuts = graded_cuts(side);
        for (std::size_t i = 1; i < cuts.size(); ++i) {
          const Panel<Real> panel{cuts[i - 1], cuts[i], {}};
          if (measuring) {
            floor_ += abs(sample(panel.centre())) * panel.radius();
          } else {
            refine(panel, Real(-1), result.sides[side]);
          }
        }
      }
    }
    return result;
  }

 private:
  [[nodiscard]] std::vector<Real> graded_cuts(std::size_t side) const {
    const Real layer = from_ball<Real>(scaled_.layer);
    std::vector<Real> cuts = {from_ball<Real>(scaled_.pieces[side / 2].length) / 2};
    while (cuts.back() > layer) cuts.push_back(cuts.back() / 2);
    cuts.emplace_back(0);
    if (side % 2 == 0) {
      std::reverse(cuts.begin(), cuts.end());
    } else {
      for (Real& cut : cuts) cut = -cut;
    }
    return cuts;
  }

  /// So near to an anchor, x may be rounded onto it or across it.
  [[nodiscard]] Real rounding_at(const Real& x) const {
    return abs(x) * power_of_two<Real>(2 - precision_bits<Real>());
  }

  /// Always on the offset's side of the anchor, where the function may jump.
  [[nodiscard]] Real sample(const Real& offset) const {
    const Real gap = rounding_at(anchor_);
    const Real x = anchor_ + (offset < 0 ? std::min<Real>(offset, -gap) : std::max(offset, gap));
    Real value = g_(x);
    if (!is_finite(value))
      throw InputError(name_ + " is not finite at x = " + short_decimal(to_mpfr(x)), name_);
    return value;
  }

  [[nodiscard]] std::vector<Real> chebyshev_coefficients(const Panel<Real>& panel) const {
    std::vector<Real> coefficients(size_, Real(0));
    for (std::size_t j = 0; j < size_; ++j) {
      const Real value = sample(panel.centre() + panel.radius() * cosines_[2 * j + 1]) * 2 /
                         from_count<Real>(size_);
      std::size_t angle = 0;
      for (Real& coefficient : coefficients) {
        add_product(coefficient, value, cosines_[angle]);
        angle += 2 * j + 1;
        if (angle >= cosines_.size()) angle -= cosines_.size();
      }
    }
    coefficients[0] /= 2;
    return coefficients;
  }

  /// Clenshaw's recurrence on polynomials.
  static std::vector<Real> to_powers(const std::vector<Real>& chebyshev) {
    std::vector<Real> next(chebyshev.size(), Real(0));
    std::vector<Real> after = next;
    for (std::size_t k = chebyshev.size(); k-- > 0;) {
      for (std::size_t j = 0; j < next.size(); ++j) {
        after[j] = (j == 0 ? chebyshev[k] : Real((k == 0 ? 1 : 2) * next[j - 1])) - after[j];
      }
      std::swap(next, after);
    }
    return next;
  }

  void refine(Panel<Real> panel, const Real& parent_tail, std::vector<Panel<Real>>& out) {
    std::vector<Real> coefficients = chebyshev_coefficients(panel);
    Real scale = floor_;
    Real tail = 0;
    for (std::size_t k = 0; k < size_; ++k)
      raise_to<Real>(k + 4 < size_ ? scale : tail, abs(coefficients[k]));
    const long bits = precision_bits<Real>();
    const Real unit = scale * power_of_two<Real>(2 - bits);
    // A small tail that halving the panel did not shrink is the noise of the samples.
    // It is larger where a steep function sees the rounding of x.
    const Real of_rounded_x = scale * rounding_at(anchor_ + panel.centre()) / panel.radius();
    const bool noise =
        parent_tail >= 0 && 4 * tail > parent_tail &&
        tail <= std::clamp<Real>(of_rounded_x, scale * power_of_two<Real>(-2 * bits / 3),
                                 scale * power_of_two<Real>(-bits / 3));
    const bool point = panel.radius() <= power_of_two<Real>(4 - bits) *
                                             (abs(panel.centre()) + from_ball<Real>(scaled_.layer));
    if (tail <= unit || noise || point) {
      const Real level = std::max<Real>(unit, 2 * tail);
      while (coefficients.size() > 1 && abs(coefficients.back()) <= level) coefficients.pop_back();
      panel.coefficients = to_powers(coefficients);
      Real sum = 0;
      for (const Real& term : panel.coefficients) sum += abs(term);
      if (sum <= max_power_sum * scale || point) return out.push_back(std::move(panel));
    }
    if (++splits_ > limits::max_panels) {
      throw LimitError(name_ + " is too rough or noisy to be resolved by " +
                           std::to_string(limits::max_panels) +
                           " polynomials; give a formula instead",
                       name_);
    }
    refine({panel.start, panel.centre(), {}}, tail, out);
    refine({panel.centre(), panel.end, {}}, tail, out);
  }

  const ScaledProblem& scaled_;
  std::function<Real(const Real&)> g_;
  std::string name_;
  std::size_t size_;
  std::vector<Real> cosines_;  ///< cos(k pi / (2 size))
  Real anchor_ = 0;
  Real floor_ = 0;
  std::size_t splits_ = 0;
};

}  // namespace balfem::detail
