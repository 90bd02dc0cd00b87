/// @file
/// Order: a term of an a priori bound, as a function of N and eps.
#pragma once

#include "balfem/core/ball.hpp"

namespace balfem {

/// A factor that is not negative, times whole powers of N, N^-sigma, sqrt(ln N) and sqrt(eps).
struct Order {
  Ball factor = 1;
  int n = 0;
  int tail = 0;
  int root_log = 0;
  int root_eps = 0;

  friend Order operator*(const Order& a, const Order& b) {
    return {a.factor * b.factor, a.n + b.n, a.tail + b.tail, a.root_log + b.root_log,
            a.root_eps + b.root_eps};
  }
  friend Order operator*(const Ball& factor, const Order& a) { return Order{factor} * a; }
  friend Order operator/(const Order& a, const Order& b) { return a * pow(b, -1); }
  friend Order pow(const Order& a, int power) {
    Ball factor;
    arb_pow_ui(factor.get(), a.factor.get(), static_cast<unsigned long>(std::abs(power)),
               Precision::bits());
    return {power < 0 ? 1 / factor : factor, power * a.n, power * a.tail, power * a.root_log,
            power * a.root_eps};
  }
};

/// The variables in which the paper writes its bounds, to be taken by a structured binding.
struct Orders {
  Order N{.n = 1};
  Order h{.n = -1, .root_log = 2};  ///< ln N / N
  Order tail{.tail = 1};            ///< N^-sigma
  Order root_log{.root_log = 1};
  Order root_eps{.root_eps = 1};
};

}  // namespace balfem
