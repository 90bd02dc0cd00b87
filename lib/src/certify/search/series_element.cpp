#include "series_element.hpp"

namespace balfem::detail {
namespace {

Summary summary_of(const ElementPair& pair, const Mpfr& half, std::size_t order) {
  Summary summary;
  for (std::size_t field = 0; field < pair.size(); ++field) {
    const Powers& terms = pair[field].coefficients;
    // Of the even and of the odd terms.
    std::array<Ball, 2> values;
    std::array<Ball, 2> slopes;
    for (std::size_t k = terms.size(); k-- > 0;) {
      arf_add(arb_midref(values[k % 2].get()), arb_midref(values[k % 2].get()),
              arb_midref(terms[k].get()), Precision::bits(), ARF_RND_DOWN);
      arf_addmul_ui(arb_midref(slopes[k % 2].get()), arb_midref(terms[k].get()), k,
                    Precision::bits(), ARF_RND_DOWN);
    }
    for (std::size_t end = 0; end < 2; ++end) {
      const int sign = end == 0 ? -1 : 1;
      summary.ends[end][2 * field] = (values[0] + sign * values[1]).mid();
      summary.ends[end][2 * field + 1] = (slopes[1] + sign * slopes[0]).mid() / half;
    }
    summary.centre[2 * field] = terms[0].mid();
    summary.centre[2 * field + 1] = terms[1].mid() / half;
    NodeValues<Mpfr>& tail = summary.tails[field];
    for (std::size_t i = 0; i < tail.size(); ++i) {
      if (order - i < terms.size()) tail[i] = terms[order - i].mid();
    }
  }
  return summary;
}

/// The values of the solutions that decay into the element from one end, for frozen coefficients.
std::vector<std::pair<NodeValues<Mpfr>, Mode<Mpfr>>> decaying_modes(const Operator<Mpfr>& op,
                                                                    std::size_t count) {
  const auto modes = op.modes();
  const auto with_moment = [&](const Mpfr& y, const Mpfr& first, const Mpfr& second,
                               const Mpfr& third) {
    return NodeValues<Mpfr>{y, first, op.moment(second), op.moment(third)};
  };
  std::vector<std::pair<NodeValues<Mpfr>, Mode<Mpfr>>> result;
  if (count == 1 || modes[0].size > 2 * modes[1].size) {
    for (std::size_t i = 0; i < count; ++i) {
      const Mpfr& r = modes[i].size;
      result.emplace_back(with_moment(1, -r, r * r, -r * r * r), modes[i]);
    }
    return result;
  }
  // Two roots that are alike, or conjugate, are those of y'' + sum y' + product y = 0.
  const Mpfr sum = modes[0].decay + modes[1].decay;
  const Mpfr product = modes[0].size * modes[1].size;
  for (const auto& [y, first] :
       {std::pair<Mpfr, Mpfr>(1, 0), std::pair<Mpfr, Mpfr>(0, modes[0].size)}) {
    const Mpfr second = -sum * first - product * y;
    result.emplace_back(with_moment(y, first, second, -sum * second - product * first),
                        Mode<Mpfr>{modes[0].size, modes[1].decay});
  }
  return result;
}

}  // namespace

void Summary::add(const Summary& other, const Mpfr& factor) {
  const auto add_values = [&](NodeValues<Mpfr>& to, const NodeValues<Mpfr>& values) {
    for (std::size_t i = 0; i < to.size(); ++i) add_product(to[i], factor, values[i]);
  };
  add_values(centre, other.centre);
  for (std::size_t i = 0; i < 2; ++i) {
    add_values(ends[i], other.ends[i]);
    add_values(tails[i], other.tails[i]);
  }
}

void SeriesElement::solve(std::size_t order) {
  const auto guard = Precision::from_bits(Precision::bits() + kind.growth_bits);
  series.emplace(data, kind.free_terms, order);
  for (std::size_t i = 0; i <= kind.free_terms; ++i) {
    const bool with_load = i == kind.free_terms;
    std::vector<Ball> first(kind.free_terms);
    if (!with_load) first[i] = 1;
    const ElementPair pair = series->solution(first, with_load);
    const auto wider = Precision::from_bits(bits);
    solutions[with_load ? unknowns : i] = summary_of(pair, data.half, order);
  }
  for (std::size_t end = 0; end < 2 && kind.free_terms < unknowns; ++end) {
    for (auto& [values, mode] :
         decaying_modes(frozen_at(data.op, end == 0 ? -1 : 1), (unknowns - kind.free_terms) / 2)) {
      if (end == 1) values = {values[0], -values[1], values[2], -values[3]};
      solutions[kind.free_terms + phantoms.size()].ends[end] = values;
      phantoms.push_back({end, mode});
    }
  }
}

Summary SeriesElement::summary(const Mpfr* factors) const {
  Summary sum = solutions.back();
  for (std::size_t i = 0; i < kind.free_terms; ++i) sum.add(solutions[i], factors[i]);
  return sum;
}

ElementPair SeriesElement::polynomials(const Mpfr* factors) const {
  const auto guard = Precision::from_bits(Precision::bits() + kind.growth_bits);
  return series.value().solution(std::vector<Ball>(factors, factors + kind.free_terms), true);
}

}  // namespace balfem::detail
