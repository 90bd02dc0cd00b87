// Finitely many boxes that cover all N and eps, and the supremum of an Order on each.
#pragma once

#include "balfem/certify/order.hpp"
#include "balfem/detail/core/ball_bounds.hpp"

namespace balfem::detail {

/// The ends of intervals that cover eps in (0, 1]; they are exact, and fall from 1 to 0.
std::vector<Ball> ends_of_eps_intervals();

/// An interval of ln N.
struct LogInterval {
  Ball low;
  std::optional<Ball> high;  ///< nothing for infinity
};
/// They cover the multiples of `share`.
std::vector<LogInterval> log_intervals(long share);

/// An exact infinity.
Ball unbounded();
/// The smaller of two upper bounds, of which either may be none.
Ball better_of(const Ball& first, const Ball& second);

class Box {
 public:
  /// @param eps_low may be zero
  Box(LogInterval log_n, const Ball& eps_low, const Ball& eps_high, Ball sigma);

  /// At least the order everywhere in the box; not finite if it has no bound.
  [[nodiscard]] Ball largest(const Order& order) const;
  /// The same for an order over a sum of others.
  [[nodiscard]] Ball largest(const Order& order, const std::vector<Order>& over) const;

  LogInterval log_n;
  Ball eps;

 private:
  [[nodiscard]] Ball largest_log_in_n(const Order& order) const;

  Ball sigma_;
  LogInterval log_log_n_;
  std::optional<Ball> log_eps_low_;
  Ball log_eps_high_;
};

}  // namespace balfem::detail
