// Section 4 of proofs-notes/all-n-and-eps.md. How the boxes are cut decides how good a constant is,
// never whether it holds.
#include "boxes.hpp"

namespace balfem::detail {
namespace {

Ball logarithm(const Ball& x) { return arb_call(arb_log, x); }

}  // namespace

std::vector<Ball> ends_of_eps_intervals() {
  struct Stretch {
    long down_to;     ///< 1 / eps
    long sixteenths;  ///< of eps that each step keeps
  };
  // The amplitudes are ill-conditioned where the two layers overlap, and then change less and less.
  constexpr std::array<Stretch, 3> stretches = {{{3, 15}, {32, 12}, {8192, 4}}};
  std::vector<Ball> ends = {1};
  for (const auto& [down_to, sixteenths] : stretches) {
    while (ends.back() * down_to > 1) ends.push_back(mignitude(ends.back() * sixteenths / 16));
  }
  ends.emplace_back(0);
  return ends;
}

std::vector<LogInterval> log_intervals(long share) {
  constexpr long counted_up_to = 1024;
  constexpr int squarings = 3;
  std::vector<LogInterval> intervals;
  long first = 1;
  for (long last = 1; first <= counted_up_to; first = last + 1, last = first * 7 / 5)
    intervals.push_back({logarithm(first * share), logarithm(last * share)});
  Ball low = logarithm(first * share);
  for (int i = 0; i < squarings; ++i, low *= 2) intervals.push_back({low, 2 * low});
  intervals.push_back({low, std::nullopt});
  return intervals;
}

Ball unbounded() { return magnitude(1 / Ball()); }

Ball better_of(const Ball& first, const Ball& second) {
  return smaller(magnitude(first), magnitude(second));
}

Box::Box(LogInterval log_n_range, const Ball& eps_low, const Ball& eps_high, Ball sigma)
    : log_n(std::move(log_n_range)),
      eps(hull(eps_low, eps_high)),
      sigma_(std::move(sigma)),
      log_log_n_{logarithm(log_n.low), std::nullopt},
      log_eps_high_(logarithm(eps_high)) {
  if (log_n.high) log_log_n_.high = logarithm(*log_n.high);
  if (!is_zero(eps_low)) log_eps_low_ = logarithm(eps_low);
}

Ball Box::largest_log_in_n(const Order& order) const {
  // With t = ln N, this is the maximum of power * t + log_power * ln t.
  const Ball power = upper_end(order.n - order.tail * sigma_);
  const Ball log_power = ldexp(Ball(order.root_log), -1);
  if (!log_n.high && (power > 0 || (is_zero(power) && log_power > 0))) return unbounded();
  if (power < 0 && log_power > 0) {
    const Ball peak = log_power / -power;
    if (!(peak < log_n.low) && !(log_n.high && peak > *log_n.high))
      return log_power * (logarithm(peak) - 1);
  }
  // Else it is monotone or convex, and falls towards an infinite end.
  const Ball at_low = power * log_n.low + log_power * log_log_n_.low;
  return log_n.high ? max(at_low, power * *log_n.high + log_power * log_log_n_.high.value())
                    : at_low;
}

Ball Box::largest(const Order& order) const {
  if (is_zero(order.factor)) return 0;
  if (order.root_eps < 0 && !log_eps_low_) return unbounded();
  const Ball& log_eps = order.root_eps < 0 ? log_eps_low_.value() : log_eps_high_;
  const Ball exponent = largest_log_in_n(order) + ldexp(order.root_eps * log_eps, -1);
  return exponent.is_finite() ? magnitude(order.factor * arb_call(arb_exp, exponent)) : unbounded();
}

Ball Box::largest(const Order& order, const std::vector<Order>& over) const {
  if (is_zero(order.factor)) return 0;
  // Each term of the sum is at least the order, divided by their largest quotient.
  Ball least_sum;
  for (const Order& term : over) {
    const Ball quotient = term.factor > 0 ? largest(order / term) : unbounded();
    if (quotient.is_finite()) least_sum += 1 / quotient;
  }
  return magnitude(1 / least_sum);
}

}  // namespace balfem::detail
