// Section 2 of proofs-notes/all-n-and-eps.md.
#include "element_constants.hpp"

#include "balfem/certify/theorems.hpp"
#include "balfem/detail/element/legendre.hpp"

namespace balfem {
namespace detail {
namespace {

/// Coefficients of the orthonormal Legendre polynomials on (0, 1).
using Orthonormal = std::vector<Ball>;

Ball square_norm(const Orthonormal& series) {
  Ball sum;
  for (const Ball& term : series) add_product(sum, term, term);
  return sum;
}

/// Integrates some times, removes the degrees up to p - 2, and integrates some more times.
class ErrorOperator {
 public:
  ErrorOperator(int p, int before, int after)
      : p_(p), before_(before), after_(after), size_(3 * (before + after) + p + further_terms) {
    links_.emplace_back(0);
    for (long n = 1; n <= size_ + 2L * (before + after); ++n)
      links_.push_back(1 / (2 * sqrt(Ball(4 * n * n - 1))));
  }

  /// Contains the sum of the squares of its singular values.
  [[nodiscard]] Ball trace() const {
    Ball sum;
    for (long n = 0; n < size_; ++n) {
      Orthonormal unit(static_cast<std::size_t>(n) + 1);
      unit.back() = 1;
      sum += square_norm(applied(unit, before_, after_));
    }
    // Each integral shrinks a series that starts at degree n by 2 n - 1 at least. The other columns
    // are summed by the first of them and an integral.
    const long order = before_ + after_;
    const Ball least = 2 * (size_ - order) + 1;
    const Ball rest = arb_call(arb_pow, least, Ball(-2 * order)) * (1 + least / (4 * order - 2));
    return hull(sum, sum + rest);
  }

  /// Contains its norm, by Temple's inequality; not finite unless that outweighs the rest.
  [[nodiscard]] Ball norm() const {
    Orthonormal x(static_cast<std::size_t>(size_), 1);
    // The power method gains two bits or more in each step.
    for (long step = 0; step < Precision::bits() / 4; ++step) {
      x = normal_applied(x);
      x.resize(static_cast<std::size_t>(size_));
      const Ball length = sqrt(square_norm(x));
      for (Ball& term : x) term = midpoint_of(term / length);
    }
    const Ball rayleigh = square_norm(applied(x, before_, after_)) / square_norm(x);
    Orthonormal residual = normal_applied(x);
    for (std::size_t n = 0; n < x.size(); ++n) residual[n] -= rayleigh * x[n];
    const Ball gap = 2 * rayleigh - trace();
    const Ball excess = square_norm(residual) / square_norm(x) / (gap > 0 ? gap : Ball());
    return sqrt(hull(rayleigh, rayleigh + excess));
  }

 private:
  /// The singular vector's terms fall like 1 / n!, so these give some sixty digits.
  static constexpr long further_terms = 30;

  /// The antiderivative that vanishes at both ends, if there is one. It is skew-symmetric.
  [[nodiscard]] Orthonormal integrated(const Orthonormal& series) const {
    Orthonormal result(series.size() + 1);
    for (std::size_t n = 0; n < series.size(); ++n) {
      if (is_zero(series[n])) continue;
      add_product(result[n + 1], links_.at(n + 1), series[n]);
      if (n > 0) result[n - 1] -= links_[n] * series[n];
    }
    return result;
  }

  [[nodiscard]] Orthonormal applied(Orthonormal series, int first, int then) const {
    for (int k = 0; k < first; ++k) series = integrated(series);
    std::fill_n(series.begin(), std::min<long>(p_ - 1, std::ssize(series)), Ball());
    for (int k = 0; k < then; ++k) series = integrated(series);
    return series;
  }

  /// The operator, then its adjoint.
  [[nodiscard]] Orthonormal normal_applied(const Orthonormal& series) const {
    Orthonormal result = applied(applied(series, before_, after_), after_, before_);
    for (Ball& term : result) term *= (before_ + after_) % 2 == 0 ? 1 : -1;
    return result;
  }

  int p_;
  int before_;
  int after_;
  long size_;
  std::vector<Ball> links_;  ///< of degree n with n - 1, in an integral
};

/// The root of the sum of ||q''||^2 over an orthonormal basis.
Ball inverse_constant(int p) {
  Legendre<Ball> legendre;
  Ball sum;
  for (std::size_t n = 2; n <= static_cast<std::size_t>(p); ++n) {
    std::vector<Ball> unit(n + 1);
    unit.back() = 1;
    sum +=
        legendre.square_integral(legendre_derivative(legendre_derivative(unit))) / legendre.norm(n);
  }
  // Those integrals are over [-1, 1], where a second derivative is a quarter as large.
  return 4 * sqrt(sum);
}

}  // namespace

ElementConstants::ElementConstants(int p)
    : poincare(magnitude(sqrt(ErrorOperator(p, 0, 2).trace()))),
      inverse(magnitude(inverse_constant(p))),
      leading(1 / sqrt(Ball(2 * p - 1))) {
  for (int k = 0; k <= 2; ++k)
    interpolation.at(static_cast<std::size_t>(k)) = ErrorOperator(p, p - 1, 2 - k).norm();
  for (int factor = p; factor <= 2 * p - 2; ++factor) leading /= factor;
}

}  // namespace detail

std::array<Ball, 3> interpolation_constants(int p, int digits) {
  // Beyond these the work, which is cubic in the degree, would take minutes.
  constexpr int most_digits = 60;
  constexpr int highest_degree = 32;
  Discretisation{.p = p}.check();
  if (p > highest_degree) throw UndecidedError("p > " + std::to_string(highest_degree));
  // The terms of the adjoint cancel by a few bits in each integral.
  const auto guard = Precision::from_bits(bits_for_digits(std::clamp(digits, 1, most_digits)) +
                                          detail::spare_bits / 2 + 4L * p);
  return detail::ElementConstants(p).interpolation;
}

}  // namespace balfem
