// Many digits without a proof:  taylor_peer two-layer|tank|bump EPS DIGITS
// It solves eps^4 (a u'')'' + 4 c u = f by Taylor series in MPFR, for the problems of bench.py, and
// prints u'' at the clamped left end, times eps^(3/2).
//
// Where the layers meet, it shoots across the domain with enough further digits to outlast the
// growing modes. Where they are thin, it adds to the slowly varying solution two modes at each end,
// which are followed from where they are negligible towards the wall.
#include <array>
#include <boost/multiprecision/mpfr.hpp>
#include <cmath>
#include <iostream>
#include <numbers>
#include <string>
#include <vector>

namespace taylor {

using Real = boost::multiprecision::mpfr_float;
using Powers = std::vector<Real>;
/// u, u', w = a u'' and w'.
using State = std::array<Real, 4>;

struct Wall {
  std::string name;
  Real eps;

  [[nodiscard]] bool is_tank() const { return name == "tank"; }
  /// In no more digits than are in use, as a result has those of its longest operand.
  [[nodiscard]] Real eps4() const {
    const Real width(eps, Real::default_precision());
    return width * width * width * width;
  }
  /// Of a layer at x.
  [[nodiscard]] double width(double x) const {
    return static_cast<double>(eps) * (is_tank() ? std::sqrt(1 - 5 * x / 7) : 1);
  }
  /// From x to the nearest singularity of the data, or a length that suits exp.
  [[nodiscard]] double reach(double x) const {
    return is_tank() ? 7.0 / 5 - x : name == "bump" ? std::hypot(x - 1.0 / 2, 1.0 / 5) : 3;
  }

  // The data at x + h t, in powers of t.
  [[nodiscard]] Powers c(double x, double h) const {
    return is_tank() ? Powers{1 - Real(x) * 5 / 7, Real(h) * -5 / 7} : Powers{1};
  }
  [[nodiscard]] Powers a(double x, double h) const {
    if (!is_tank()) return {1};
    const Powers t = c(x, h);
    return {t[0] * t[0] * t[0], 3 * t[0] * t[0] * t[1], 3 * t[0] * t[1] * t[1], t[1] * t[1] * t[1]};
  }
  /// Appends the next term of factor * f, unless f has ended.
  void extend_load(Powers& f, double x, double h, const Real& factor) const {
    const std::size_t k = f.size();
    if (is_tank()) {
      if (k < 2) f.emplace_back(factor * 4 * (k == 0 ? x - 1 : h));
    } else if (name == "bump") {
      // (1 + 25 (y + h t)^2) f = 1. The nodes are so short that these products of doubles are
      // exact.
      const double y = x - 1.0 / 2;
      Real term = k == 0 ? factor : Real(f[k - 1] * (-50 * y * h));
      if (k > 1) term -= f[k - 2] * (25 * h * h);
      f.emplace_back(term / (1 + 25 * y * y));
    } else {
      f.emplace_back(k == 0 ? Real(factor * (eps4() + 4) * exp(Real(x))) : Real(f[k - 1] * h / k));
    }
  }
};

long binary_exponent(const Real& x) {
  return x == 0 ? std::numeric_limits<int>::min() : mpfr_get_exp(x.backend().data());
}

void set_bits(double bits) {
  Real::default_precision(static_cast<unsigned>(bits * std::log10(2.0)) + 1);
}

/// A step of about this length, on a grid on which sums and products of two nodes are exact.
double short_step(double length) {
  constexpr int grid_bits = 20;
  return std::ldexp(std::ceil(std::ldexp(length, grid_bits)), -grid_bits);
}

/// The value and the slope of a series at t = 1.
std::array<Real, 2> at_end(const Powers& series) {
  std::array<Real, 2> result;
  for (std::size_t k = series.size(); k-- > 0;) {
    result[1] += result[0];
    result[0] += series[k];
  }
  return result;
}

/// The state at x + h, from that at x.
State advance(const Wall& wall, const State& y, double x, double h, bool is_loaded, double bits) {
  Powers a = wall.a(x, h);
  Powers c = wall.c(x, h);
  // With W = h^2 w / a(x), the equations in t are (a / a(x)) u'' = W and W'' = load (f - 4 c u).
  const Real unit = Real(h) * h / a[0];
  const Real load = unit * h * h / wall.eps4();
  for (std::size_t j = a.size(); j-- > 0;) a[j] /= a[0];
  for (Real& term : c) term *= -4 * load;
  Powers u = {y[0] * 1, y[1] * h};
  Powers w = {y[2] * unit, y[3] * unit * h};
  Powers second;
  Powers f;
  Real part;
  long largest = std::numeric_limits<int>::min();
  constexpr int small_terms_to_end = 6;
  for (std::size_t k = 0, small = 0; small < small_terms_to_end; ++k) {
    if (is_loaded) wall.extend_load(f, x, h, load);
    Real force = k < f.size() ? f[k] : Real();
    for (std::size_t j = 0; j < c.size() && j <= k; ++j) force += part = c[j] * u[k - j];
    second.push_back(w[k]);
    for (std::size_t j = 1; j < a.size() && j <= k; ++j) second[k] -= part = a[j] * second[k - j];
    u.emplace_back(second[k] / ((k + 1) * (k + 2)));
    w.push_back(std::move(force /= (k + 1) * (k + 2)));
    const long size = std::max(binary_exponent(u.back()), binary_exponent(w.back()));
    largest = std::max(largest, size);
    small = static_cast<double>(largest - size) > bits ? small + 1 : 0;
  }
  const auto [value, slope] = at_end(u);
  const auto [moment, shear] = at_end(w);
  return {value, slope / h, moment / unit, shear / (unit * h)};
}

/// The solution without layers at x: its series, cut off where the terms stop falling, is solved
/// for from the top down.
State slow_solution(const Wall& wall, double x, double bits) {
  const double fall = std::log(wall.width(x) / wall.reach(x));
  std::size_t count = 4;
  for (double size = 0; size > -bits * std::numbers::ln2; ++count)
    size += fall + std::log(static_cast<double>(count));
  const Powers a = wall.a(x, 1);
  Powers c = wall.c(x, 1);
  c.resize(2);
  Powers f;
  for (std::size_t k = 0; k < count; ++k) wall.extend_load(f, x, 1, 1);
  f.resize(count);
  // u_k = known[k] + follows[k] u_(k-1)
  Powers known(count + 4);
  Powers follows(count + 4);
  const Real eps4 = wall.eps4();
  for (std::size_t k = count; k-- > 0;) {
    Real rest = f[k];
    Real diagonal = 4 * c[0];
    Real constant = 0;
    Real multiple = 1;
    for (std::size_t n = k + 1; n <= k + 4; ++n) {
      // u_n = constant + multiple u_k
      constant = known[n] + follows[n] * constant;
      multiple *= follows[n];
      if (k + 4 - n >= a.size()) continue;
      const Real factor = eps4 * a[k + 4 - n] * ((k + 1) * (k + 2)) * (n * (n - 1));
      rest -= factor * constant;
      diagonal += factor * multiple;
    }
    known[k] = rest / diagonal;
    follows[k] = -4 * c[1] / diagonal;
  }
  for (std::size_t k = 1; k < 4; ++k) known[k] += follows[k] * known[k - 1];
  const Real a_slope = a.size() > 1 ? a[1] : Real();
  return {known[0], known[1], 2 * a[0] * known[2], 6 * a[0] * known[3] + 2 * a_slope * known[2]};
}

/// The factors of two modes that cancel two values of `rest`, from the given one on.
std::array<Real, 2> cancelling(const std::array<State, 2>& modes, const State& rest,
                               std::size_t i) {
  const auto minor = [i](const State& p, const State& q) -> Real {
    return p[i] * q[i + 1] - p[i + 1] * q[i];
  };
  const Real whole = minor(modes[0], modes[1]);
  return {minor(modes[1], rest) / whole, minor(rest, modes[0]) / whole};
}

/// A step spans at most so many layer widths.
double longest_step(double bits) { return std::max(16.0, bits / 12); }

/// w at the left end.
Real by_shooting(const Wall& wall, double bits) {
  bits += (1 / wall.width(1.0 / 2) + longest_step(bits) / 2) * 3 / 2;
  set_bits(bits);
  std::array<State, 2> modes = {State{0, 0, 1, 0}, State{0, 0, 0, 1}};
  State loaded;
  for (double x = 0; x < 1;) {
    const double h = std::min(
        1 - x, short_step(std::min(longest_step(bits) * wall.width(x), wall.reach(x) / 3)));
    for (State& mode : modes) mode = advance(wall, mode, x, h, false, bits);
    loaded = advance(wall, loaded, x, h, true, bits);
    x += h;
  }
  return cancelling(modes, loaded, wall.is_tank() ? 2 : 0)[0];
}

/// w at one end.
Real by_layers(const Wall& wall, double end, double bits) {
  const double inwards = end == 0 ? 1 : -1;
  // Each with the bits by which the layer has fallen there, and which need not be carried.
  std::vector<std::array<double, 2>> nodes = {{end, 0}};
  while (nodes.back()[1] < bits) {
    const auto [x, fallen] = nodes.back();
    const double h = short_step(longest_step(bits) * wall.width(x));
    nodes.push_back(
        {x + inwards * h, fallen + h / wall.width(x + inwards * h / 2) / std::numbers::ln2});
  }
  std::array<State, 2> modes = {State{1, 0, 0, 0}, State{0, 1 / wall.eps, 0, 0}};
  for (std::size_t i = nodes.size() - 1; i > 0; --i) {
    const double needed = bits - nodes[i - 1][1] + longest_step(bits);
    set_bits(needed);
    for (State& mode : modes) {
      for (Real& value : mode) value.precision(Real::default_precision());
      mode = advance(wall, mode, nodes[i][0], nodes[i - 1][0] - nodes[i][0], false, needed);
    }
  }
  const State slow = slow_solution(wall, end, bits);
  const auto factors = cancelling(modes, slow, end == 1 && wall.is_tank() ? 2 : 0);
  return slow[2] + factors[0] * modes[0][2] + factors[1] * modes[1][2];
}

}  // namespace taylor

int main(int argc, char** argv) try {
  using namespace taylor;
  const std::vector<std::string> words(argv + 1, argv + argc);
  const int digits = std::stoi(words.at(2));
  const bool is_exponential = words[1] == "exp(-10)";
  const double rough_eps = is_exponential ? std::exp(-10.0) : std::stod(words[1]);
  constexpr double guard_bits = 32;
  const double bits = digits * std::log2(10.0) + guard_bits;
  const bool is_thin = 1 / rough_eps > 2 * bits;
  set_bits(is_thin ? bits + longest_step(bits) : 2 * (bits + 1 / rough_eps));
  const Wall wall{words[0], is_exponential ? Real(exp(Real(-10))) : Real(words[1])};
  // The layer at the right end is found too, as by any solver for the whole domain.
  if (is_thin) (void)by_layers(wall, 1, bits);
  const Real moment = is_thin ? by_layers(wall, 0, bits) : by_shooting(wall, bits);
  Real root_eps;
  mpfr_sqrt(root_eps.backend().data(), wall.eps.backend().data(), MPFR_RNDN);
  std::cout << Real(moment * wall.eps * root_eps).str(digits + 2, std::ios::scientific) << '\n';
  return 0;
} catch (const std::exception& error) {
  std::cerr << "usage: taylor_peer two-layer|tank|bump EPS DIGITS (" << error.what() << ")\n";
  return 2;
}
