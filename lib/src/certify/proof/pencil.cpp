// Floating point finds the eigenvalue, and balls prove the two bounds: see
// proofs-notes/constants.md.
#include "pencil.hpp"

#include <limits>
#include <optional>
#include <random>

namespace balfem::detail {
namespace {

/// If no shift up to this power of two makes the matrix definite, the precision is too low.
constexpr long max_shift_bits = 2000;
/// With a shift this close to the eigenvalue, each inverse iteration gains many digits.
constexpr int final_iterations = 3;

Profile<Mpfr> midpoints(const Profile<Ball>& matrix) {
  Profile<Mpfr> result;
  for (const auto& row : matrix.rows) {
    auto& rounded = result.rows.emplace_back();
    for (const Ball& entry : row) rounded.push_back(entry.mid() * 1);
  }
  return result;
}

template <class T>
std::vector<T> times(const Profile<T>& matrix, const std::vector<T>& x) {
  std::vector<T> y(x.size());
  for (std::size_t i = 0; i < x.size(); ++i) {
    for (std::size_t j = matrix.first(i); j <= i; ++j) {
      if (is_zero(matrix(i, j))) continue;
      add_product(y[i], matrix(i, j), x[j]);
      if (j != i) add_product(y[j], matrix(i, j), x[i]);
    }
  }
  return y;
}

template <class T>
T dot(const std::vector<T>& x, const std::vector<T>& y) {
  T sum = 0;
  for (std::size_t i = 0; i < x.size(); ++i) add_product(sum, x[i], y[i]);
  return sum;
}

template <class T>
T rayleigh(const Profile<T>& a, const Profile<T>& g, const std::vector<T>& x) {
  return dot(x, times(a, x)) / dot(x, times(g, x));
}

class Pencil {
 public:
  Pencil(const Profile<Ball>& a, const Profile<Ball>& g)
      : exact_a_(a), exact_g_(g), a_(midpoints(a)), g_(midpoints(g)), factor_(a_) {
    std::minstd_rand
        random;  // NOLINT(cert-msc32-c,cert-msc51-cpp): a fixed start makes runs repeatable
    for (std::size_t i = 0; i < a_.rows.size(); ++i) {
      x_.push_back((static_cast<long>(random() % 2001) - 1000 + Mpfr(0.5)) / sqrt(g_(i, i)));
      raise_to<Mpfr>(size_, abs(a_(i, i)) / g_(i, i));
    }
  }

  Ball enclose(long bits) {
    Mpfr high = rayleigh(a_, g_, x_);
    Mpfr low = high;
    for (Mpfr step = 1 + abs(high); !factor(low -= step); step *= 4) {
      if (exponent_of(step) > max_shift_bits) return Ball(std::numeric_limits<Mpfr>::quiet_NaN());
    }
    // Bisection, with bolder steps for as long as the Rayleigh quotient proves to be near.
    long boldness = 1;
    for (long step = 0; step < 4 * Precision::bits() && high - low > ldexp(abs(high), -bits);
         ++step) {
      const Mpfr trial =
          high - std::max<Mpfr>(ldexp(high - low, -boldness), ldexp(abs(high), -bits - 1));
      if (!factor(trial)) {
        high = trial;
        boldness = 1;
        continue;
      }
      low = trial;
      iterate();
      const Mpfr quotient = rayleigh(a_, g_, x_);
      boldness = quotient < high || boldness > 1 ? 2 * boldness : 1;
      high = std::max(low, std::min(high, quotient));
    }
    low -= ldexp(abs(high), -bits);
    if (!factor(low) || !proves_above(low)) return Ball(std::numeric_limits<Mpfr>::quiet_NaN());
    for (int step = 0; step < final_iterations; ++step) iterate();
    return hull(Ball(low), rayleigh(exact_a_, exact_g_, std::vector<Ball>(x_.begin(), x_.end())));
  }

 private:
  /// L D L' of A - shift G, less a sliver of the diagonal of G that will absorb all rounding.
  /// False if a pivot is not positive.
  bool factor(const Mpfr& shift) {
    const Mpfr minus = -shift;
    const Mpfr sliver = ldexp(size_ + abs(shift), sliver_bits - Precision::bits());
    std::vector<Mpfr> scaled;
    for (std::size_t i = 0; i < a_.rows.size(); ++i) {
      const std::size_t first = a_.first(i);
      scaled.resize(i - first);
      for (std::size_t j = first; j <= i; ++j) {
        Mpfr& entry = factor_(i, j);
        entry = a_(i, j);
        add_product(entry, minus, g_(i, j));
        for (std::size_t k = std::max(first, a_.first(j)); k < j; ++k)
          add_product(entry, scaled[k - first], factor_(j, k));
        if (j == i) break;
        scaled[j - first] = -entry;
        entry /= factor_(j, j);
      }
      factor_(i, i) -= sliver * g_(i, i);
      if (!(factor_(i, i) > 0)) return false;
    }
    return true;
  }

  /// One step of inverse iteration with the last factorisation.
  void iterate() {
    std::vector<Mpfr> y = times(g_, x_);
    const Mpfr scale = 1 / sqrt(abs(dot(x_, y)));
    for (std::size_t i = 0; i < y.size(); ++i) {
      for (std::size_t j = factor_.first(i); j < i; ++j) y[i] -= factor_(i, j) * y[j];
    }
    for (std::size_t i = 0; i < y.size(); ++i) y[i] *= scale / factor_(i, i);
    for (std::size_t i = y.size(); i-- > 0;) {
      for (std::size_t j = factor_.first(i); j < i; ++j) y[j] -= factor_(i, j) * y[i];
    }
    x_ = std::move(y);
  }

  /// A - shift G = L D L' + E with D > 0. If E, scaled by the diagonal of G, is diagonally
  /// dominant, then by Gershgorin's theorem the sum is positive definite.
  [[nodiscard]] bool proves_above(const Mpfr& shift) const {
    Profile<Ball> l;
    std::vector<Ball> scales;
    for (const auto& row : factor_.rows) {
      l.rows.emplace_back(row.begin(), row.end());
      scales.push_back(ldexp(Ball(1), -exponent_of(g_.rows[scales.size()].back()) / 2));
    }
    const Ball exact_shift(shift);
    std::vector<Ball> margins(scales.size());
    std::vector<Ball> scaled;
    for (std::size_t i = 0; i < scales.size(); ++i) {
      const std::size_t first = l.first(i);
      scaled.clear();
      for (std::size_t j = first; j <= i; ++j) {
        scaled.push_back(j == i ? -l(i, i) : -l(i, j) * l(j, j));
        Ball entry = exact_a_(i, j) - exact_shift * exact_g_(i, j) + scaled.back();
        for (std::size_t k = std::max(first, l.first(j)); k < j; ++k)
          add_product(entry, scaled[k - first], l(j, k));
        entry *= scales[i] * scales[j];
        margins[j] += j == i ? entry : -abs(entry);
        if (j != i) margins[i] -= abs(entry);
      }
    }
    return std::ranges::all_of(margins, [](const Ball& margin) { return margin > 0; });
  }

  const Profile<Ball>& exact_a_;
  const Profile<Ball>& exact_g_;
  Profile<Mpfr> a_, g_, factor_;
  std::vector<Mpfr> x_;
  Mpfr size_ = 1;
};

}  // namespace

Ball least_eigenvalue(const Profile<Ball>& a, const Profile<Ball>& g, long bits) {
  return Pencil(a, g).enclose(bits);
}

}  // namespace balfem::detail
