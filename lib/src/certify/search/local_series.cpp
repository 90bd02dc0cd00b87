// Doubles here are lengths in layers and rates of convergence, which only steer.
#include "local_series.hpp"

#include <numbers>

#include "expression/jet.hpp"

namespace balfem::detail {
namespace {

/// An element is cut into at most so many parts at once; one that needs more is halved.
constexpr double most_equal_parts = 6;
/// Two modes count as a fast and a slow one from this ratio on.
constexpr double least_separation = 4;
/// A series ends after so many negligible terms in a row: the period of the recurrence.
constexpr std::size_t quiet_terms = 4;

std::size_t parts_for(double excess) {
  return excess <= most_equal_parts ? static_cast<std::size_t>(std::max(std::ceil(excess), 1.0))
                                    : 2;
}

/// By which an element is too long for the series of 1 / g to gain so many bits a term.
double excess_for_quotient(const Powers& g, double bits_per_term) {
  constexpr std::size_t terms = 24;
  if (g.size() == 1) return 0;
  const auto guard = Precision::from_bits(spare_bits);
  Powers rounded;
  for (std::size_t k = 0; k < std::min(g.size(), terms); ++k) rounded.push_back(g[k] / g[0]);
  const Powers quotient = jet_divide({1}, rounded, terms);
  const long level = std::max(exponent_of(quotient[terms - 1]), exponent_of(quotient[terms - 2]));
  return std::exp2(static_cast<double>(level) / terms + bits_per_term);
}

/// The least and the largest of a mode over an element, times half its length.
struct Reach {
  double least = HUGE_VAL;
  double most = 0;
  double least_decay = HUGE_VAL;

  /// The mode is so fast that derivatives of this order are slow beside it.
  [[nodiscard]] bool is_beyond(std::size_t order) const {
    return least >= static_cast<double>(order) && least_decay >= 1;
  }
};

std::array<Reach, 2> reaches_of(const LocalData& data) {
  const auto guard = Precision::from_bits(spare_bits);
  std::array<Reach, 2> reaches;
  for (const int t : {-1, 0, 1}) {
    const auto modes = frozen_at(data.op, t).modes();
    for (std::size_t i = 0; i < modes.size(); ++i) {
      const auto size = static_cast<double>(modes[i].size * data.half);
      reaches[i] = {
          std::min(reaches[i].least, size), std::max(reaches[i].most, size),
          std::min(reaches[i].least_decay, static_cast<double>(modes[i].decay * data.half))};
    }
  }
  return reaches;
}

long level_of(const Ball& term) { return arf_abs_bound_lt_2exp_si(arb_midref(term.get())); }

Powers times(const Powers& g, const Ball& factor) {
  Powers result;
  result.reserve(g.size());
  for (const Ball& term : g) result.push_back(midpoint_of(term * factor));
  return result;
}

/// result = start + sign * the sum of g[j] y[k - j] over j >= first, for the terms that exist.
void add_convolution(Ball& result, const Ball* start, int sign, const Powers& g, std::size_t first,
                     const Powers& y, std::size_t k) {
  const auto count = static_cast<long>(std::min(g.size(), k + 1)) - static_cast<long>(first);
  arb_approx_dot(result.get(), start == nullptr ? nullptr : start->get(), sign < 0 ? 1 : 0,
                 as_array(g) + std::min(first, g.size() - 1), 1,
                 as_array(y) + k - std::min(first, k), -1, std::max(count, 0L), Precision::bits());
}

void divide(Ball& result, const Ball& x, std::size_t divisor) {
  arf_div_ui(arb_midref(result.get()), arb_midref(x.get()), divisor, Precision::bits(),
             ARF_RND_DOWN);
}

void multiply(Ball& result, const Ball& x, std::size_t factor) {
  arf_mul_ui(arb_midref(result.get()), arb_midref(x.get()), factor, Precision::bits(),
             ARF_RND_DOWN);
}

}  // namespace

Operator<Mpfr> frozen_at(const Operator<Powers>& op, int t) {
  return op.map([&](const Powers& g, const char* /*name*/) {
    // A coefficient that nearly vanishes at an end is a difference of its terms.
    const auto guard = Precision::from_bits(std::max<long>(arb_bits(g.front().get()), spare_bits));
    Ball value;
    _arb_poly_evaluate(value.get(), as_array(g), ssize(g), Ball(t).get(), Precision::bits());
    return value.mid();
  });
}

Suitability suitability(const LocalData& data, std::size_t order, long bits) {
  const auto& [a, c, b] = data.op;
  const std::size_t data_terms = std::max({data.f.size(), a.size(), b.size(), c.size()});
  if (data_terms > order) return {2};
  const auto [fast, slow] = reaches_of(data);
  const double longest = longest_reach(order);
  const auto dividing_by = [&](const Powers& g, std::size_t free_terms, double reach) {
    const double excess =
        excess_for_quotient(g, static_cast<double>(bits) / static_cast<double>(order));
    return Suitability{parts_for(excess), free_terms, std::lround(reach / std::numbers::ln2)};
  };
  if (fast.most <= longest) return dividing_by(a, 4, fast.most);
  const bool is_constant = a.size() == 1 && b.size() == 1 && c.size() == 1;
  if (slow.is_beyond(is_constant ? data_terms : order)) return dividing_by(c, 0, 0);
  if (!fast.is_beyond(order) || fast.least < least_separation * slow.most)
    return {std::max<std::size_t>(parts_for(fast.most / longest), 2)};
  return slow.most <= longest ? dividing_by(b, 2, slow.most)
                              : Suitability{parts_for(slow.most / longest)};
}

LocalSeries::LocalSeries(const LocalData& data, std::size_t free_terms, std::size_t order)
    : free_terms_(free_terms), order_(order) {
  const Ball square = Ball(data.half) * Ball(data.half);
  const Ball& stiffness = data.op.a.front();
  moment_unit_ = midpoint_of(stiffness / square);
  const Ball load_unit = square / moment_unit_;
  op_ = {times(data.op.a, 1 / stiffness), times(data.op.c, 4 * load_unit),
         times(data.op.b, 1 / moment_unit_)};
  f_ = times(data.f, load_unit);
  if (free_terms == 4) return;
  // With constant coefficients, a polynomial load has a polynomial solution.
  if (free_terms == 0 && op_.a.size() + op_.b.size() + op_.c.size() == 3) order_ = f_.size() - 1;
  eliminate();
}

std::array<Powers, 2> LocalSeries::marched(const std::vector<Ball>& first, bool with_load) const {
  Powers u = {first[0], first[1]};
  Powers mu = {midpoint_of(first[2] / moment_unit_), midpoint_of(first[3] / moment_unit_)};
  Powers u_t = {first[1]};
  Powers u_tt;
  for (Powers* series : {&u, &mu, &u_t, &u_tt}) series->reserve(order_ + 1);
  const bool has_tension = op_.b.size() > 1 || !is_zero(op_.b.front());
  const std::size_t least = std::max({with_load ? f_.size() : 0, op_.b.size(), op_.c.size()});
  std::array largest = {std::max(level_of(u[0]), level_of(u[1])),
                        std::max(level_of(mu[0]), level_of(mu[1]))};
  Ball mu_tt;
  Ball pull;
  for (std::size_t k = 0, quiet = 0; k + 2 <= order_ && (k < least || quiet < quiet_terms); ++k) {
    add_convolution(u_tt.emplace_back(), &mu[k], -1, op_.a, 1, u_tt, k);
    divide(u.emplace_back(), u_tt[k], (k + 1) * (k + 2));
    add_convolution(mu_tt, with_load && k < f_.size() ? &f_[k] : nullptr, -1, op_.c, 0, u, k);
    if (has_tension) {
      multiply(u_t.emplace_back(), u.back(), k + 2);
      add_convolution(pull, nullptr, 1, op_.b, 0, u_t, k + 1);
      arf_addmul_ui(arb_midref(mu_tt.get()), arb_midref(pull.get()), k + 1, Precision::bits(),
                    ARF_RND_DOWN);
    }
    divide(mu.emplace_back(), mu_tt, (k + 1) * (k + 2));
    ++quiet;
    for (std::size_t field = 0; field < largest.size(); ++field) {
      const Ball& term = (field == 0 ? u : mu).back();
      if (is_zero(term)) continue;
      largest[field] = std::max(largest[field], level_of(term));
      if (level_of(term) > largest[field] - Precision::bits()) quiet = 0;
    }
  }
  return {std::move(u), std::move(mu)};
}

LocalSeries::Row LocalSeries::row(std::size_t k) const {
  const std::size_t width = std::max({op_.a.size(), op_.b.size() + 2, op_.c.size() + 4}) - 1;
  Row result{k + 4 - std::min(width, k + 4), {}, k < f_.size() ? f_[k] : Ball()};
  for (std::size_t j = result.first; j <= std::min(k + 4, order_); ++j) {
    Ball& factor = result.factors.emplace_back();
    // The term of g that takes term j of u, differentiated so often, to term k.
    const auto add = [&](const Powers& g, std::size_t derivatives, long times) {
      if (j <= k + derivatives && k + derivatives - j < g.size())
        arf_addmul_si(arb_midref(factor.get()), arb_midref(g[k + derivatives - j].get()), times,
                      Precision::bits(), ARF_RND_DOWN);
    };
    const auto outer = static_cast<long>(k + 1);
    const auto inner = static_cast<long>(j);
    add(op_.a, 4, outer * (outer + 1) * inner * (inner - 1));
    add(op_.b, 2, -outer * inner);
    add(op_.c, 0, 1);
  }
  return result;
}

void LocalSeries::eliminate() {
  for (std::size_t k = 0; k + free_terms_ <= order_; ++k) rows_.push_back(row(k));
  Ball factor;
  for (std::size_t k = rows_.size(); k-- > 0;) {
    Row& pivot = rows_[k];
    const Ball inverse = midpoint_of(-1 / pivot.factors.back());
    pivot.factors.pop_back();
    for (Ball& entry : pivot.factors) entry = midpoint_of(entry * inverse);
    pivot.load = midpoint_of(-pivot.load * inverse);
    // The row now gives its pivot's term: the load plus its factors times the lower terms.
    for (std::size_t i = k - std::min(k, 4 - free_terms_); i < k; ++i) {
      Row& above = rows_[i];
      factor = std::move(above.factors.back());
      above.factors.pop_back();
      if (is_zero(factor)) continue;
      const auto add = [&](auto operation, Ball& to, const Ball& x) {
        operation(arb_midref(to.get()), arb_midref(factor.get()), arb_midref(x.get()),
                  Precision::bits(), ARF_RND_DOWN);
      };
      for (std::size_t j = 0; j < pivot.factors.size(); ++j)
        add(arf_addmul, above.factors[pivot.first - above.first + j], pivot.factors[j]);
      add(arf_submul, above.load, pivot.load);
    }
  }
}

std::array<Powers, 2> LocalSeries::substituted(const std::vector<Ball>& first,
                                               bool with_load) const {
  Powers u = first;
  u.reserve(order_ + 1);
  for (const Row& row : rows_) {
    Ball& term = u.emplace_back();
    arb_approx_dot(term.get(), with_load ? row.load.get() : nullptr, 0,
                   row.factors.empty() ? term.get() : as_array(row.factors), 1,
                   as_array(u) + row.first, 1, ssize(row.factors), Precision::bits());
  }
  u.resize(std::max<std::size_t>(u.size(), 4));
  Powers u_tt(u.size() - 2);
  Powers mu(u_tt.size());
  for (std::size_t k = 0; k < u_tt.size(); ++k) {
    multiply(u_tt[k], u[k + 2], (k + 1) * (k + 2));
    add_convolution(mu[k], nullptr, 1, op_.a, 0, u_tt, k);
  }
  return {std::move(u), std::move(mu)};
}

ElementPair LocalSeries::solution(const std::vector<Ball>& first, bool with_load) const {
  auto [u, m] = free_terms_ == 4 ? marched(first, with_load) : substituted(first, with_load);
  for (Ball& term : m)
    arf_mul(arb_midref(term.get()), arb_midref(term.get()), arb_midref(moment_unit_.get()),
            Precision::bits(), ARF_RND_DOWN);
  if (free_terms_ == 4) std::copy(first.begin() + 2, first.end(), m.begin());
  return {TaylorModel{std::move(u), {}}, TaylorModel{std::move(m), {}}};
}

}  // namespace balfem::detail
