#include "waves.hpp"

#include "expression/node.hpp"

namespace balfem::detail {
namespace {

/// The work on a level grows with the cube of the number of amplitudes.
constexpr std::size_t max_waves = 32;
constexpr int max_wave_degree = 32;
/// A wave below e to this power on a whole zone is left out there. No error that is measured, of
/// order N^-p or eps^p at the limits of each, comes near it.
constexpr long negligible_gain = -(1L << 24);

/// polynomial * exp(exponent) * cos(angle), the last two affine in x.
struct Term {
  Expression polynomial = 1;
  Expression exponent = 0;
  Expression angle = 0;
};
using Terms = std::optional<std::vector<Term>>;

Terms product_of(const Terms& first, const Terms& second) {
  if (!first || !second || first->size() * second->size() > max_waves) return std::nullopt;
  std::vector<Term> result;
  for (const Term& a : *first) {
    for (const Term& b : *second) {
      const Expression polynomial = a.polynomial * b.polynomial;
      const Expression exponent = a.exponent + b.exponent;
      if (a.angle.is_zero() || b.angle.is_zero()) {
        result.push_back({polynomial, exponent, a.angle + b.angle});
      } else {
        result.push_back({polynomial / 2, exponent, a.angle + b.angle});
        result.push_back({polynomial / 2, exponent, a.angle - b.angle});
      }
    }
  }
  return result;
}

/// Of a function whose argument is affine.
Terms terms_of_call(Op op, const Expression& argument) {
  const Expression half = Expression(1) / 2;
  switch (op) {
    case Op::exp:
      return {{{.exponent = argument}}};
    case Op::cos:
      return {{{.angle = argument}}};
    case Op::sin:
      return {{{.angle = argument - make(Op::pi) / 2}}};
    case Op::cosh:
      return {{{half, argument}, {half, -argument}}};
    case Op::sinh:
      return {{{half, argument}, {-half, -argument}}};
    default:
      return std::nullopt;
  }
}

Terms terms_of(const Expression& g) {
  const Node& node = g.node();
  if (node.degree >= 0) return {{{g}}};
  const std::vector<Expression>& of = node.arguments;
  if (node.op == Op::add) {
    Terms sum = terms_of(of[0]);
    const Terms second = terms_of(of[1]);
    if (!sum || !second) return std::nullopt;
    sum->insert(sum->end(), second->begin(), second->end());
    return sum;
  }
  if (node.op == Op::multiply) return product_of(terms_of(of[0]), terms_of(of[1]));
  if (node.op == Op::divide) {
    const Terms below = terms_of(of[1]);
    if (!below || below->size() != 1) return std::nullopt;
    const Term& only = below->front();
    if (only.polynomial.depends_on_x() || !only.angle.is_zero()) return std::nullopt;
    return product_of(terms_of(of[0]), {{{1 / only.polynomial, -only.exponent}}});
  }
  if (node.op == Op::power) {
    if (!of[0].depends_on_x()) return terms_of(make(Op::exp, {of[1] * make(Op::log, {of[0]})}));
    const mpq_class* power = as_number(of[1]);
    if (power == nullptr || power->get_den() != 1 || *power < 0 || *power > max_wave_degree)
      return std::nullopt;
    Terms result = {{Term{}}};
    for (long k = 0; k < power->get_num(); ++k) result = product_of(result, terms_of(of[0]));
    return result;
  }
  return as_affine(of[0]) ? terms_of_call(node.op, of[0]) : std::nullopt;
}

/// The midpoint, or zero if the constant cannot be told from it.
Mpfr value_of(const Ball& constant) {
  return constant.contains(0) ? Mpfr(0) : from_ball<Mpfr>(constant);
}

std::optional<Wave> wave_of(const Term& term, const Expression& anchor, const Expression& eps) {
  const auto exponent = as_affine(term.exponent);
  const auto angle = as_affine(term.angle);
  const int degree = term.polynomial.node().degree;
  if (!exponent || !angle || degree < 0 || degree > max_wave_degree) return std::nullopt;
  Wave wave{.rate = value_of((exponent->slope * eps).enclose()),
            .gain = value_of(term.exponent.with_x(anchor).enclose()),
            .frequency = value_of((angle->slope * eps).enclose()),
            .phase = value_of(term.angle.with_x(anchor).enclose())};
  if (wave.frequency < 0) {
    wave.frequency = -wave.frequency;
    wave.phase = -wave.phase;
  }
  const Expression in_xi = term.polynomial.with_x(anchor + eps * Expression::x());
  for (const Ball& coefficient : in_xi.jet(0, static_cast<std::size_t>(degree) + 1))
    wave.polynomial.push_back(value_of(coefficient));
  return wave;
}

/// From the amplitudes of a family about one point to those about the point `by` further right.
void write_shift(Dense& map, const Family& family, const Mpfr& by) {
  const Mpfr decay = exp(family.rate * by);
  if (is_zero(decay)) return;
  // The angle of a wave that does not decay must keep its bits behind the point.
  const auto [cosine, sine] = [&] {
    const auto guard = Precision::from_bits(Precision::bits() +
                                            std::max(0L, exponent_of(Mpfr(family.frequency * by))));
    const Mpfr angle = family.frequency * by;
    return std::pair<Mpfr, Mpfr>(cos(angle), sin(angle));
  }();
  for (Index from = 0; from <= family.degree; ++from) {
    Mpfr binomial = decay;
    for (Index to = from; to >= 0; --to) {
      map(family.index(to, 0), family.index(from, 0)) = binomial * cosine;
      if (family.phases() == 2) {
        map(family.index(to, 1), family.index(from, 1)) = binomial * cosine;
        map(family.index(to, 0), family.index(from, 1)) = binomial * sine;
        map(family.index(to, 1), family.index(from, 0)) = -binomial * sine;
      }
      binomial *= by * to / (from - to + 1);
    }
  }
}

void add_amplitudes(Dense& column, const Family& family, const Wave& wave, const Mpfr& offset) {
  const Mpfr size = exp(wave.rate * offset + wave.gain);
  if (is_zero(size)) return;
  std::vector<Mpfr> shifted = wave.polynomial;
  for (std::size_t k = 0; k < shifted.size(); ++k) {
    for (std::size_t j = shifted.size() - 1; j > k; --j) shifted[j - 1] += offset * shifted[j];
  }
  const Mpfr angle = wave.frequency * offset + wave.phase;
  const std::array<Mpfr, 2> by_phase = {size * cos(angle), -size * sin(angle)};
  for (std::size_t k = 0; k < shifted.size(); ++k) {
    for (std::size_t phase = 0; phase < static_cast<std::size_t>(family.phases()); ++phase)
      column(family.index(static_cast<Index>(k), static_cast<Index>(phase)), 0) +=
          shifted[k] * by_phase[phase];
  }
}

}  // namespace

bool append_waves(PieceWaves& waves, const ScaledProblem& scaled, std::size_t piece,
                  const Expression& g, Role role) {
  const Terms terms = terms_of(g);
  if (!terms || terms->size() > max_waves) return false;
  for (const Term& term : *terms) {
    for (std::size_t end = 0; end < waves.size(); ++end) {
      std::optional<Wave> wave = wave_of(term, scaled.anchors[piece + end], scaled.problem.eps);
      if (!wave) return false;
      wave->role = role;
      waves[end].push_back(std::move(*wave));
    }
  }
  return true;
}

SortedTerms sort_terms(const Expression& g) {
  const Node& node = g.node();
  if (node.op != Op::add) return terms_of(g) ? SortedTerms{g, 0} : SortedTerms{0, g};
  const SortedTerms first = sort_terms(node.arguments[0]);
  const SortedTerms second = sort_terms(node.arguments[1]);
  return {first.waves + second.waves, first.rest + second.rest};
}

WaveSpace::WaveSpace(PieceWaves waves, const WavePoint& start, const WavePoint& end)
    : waves_(std::move(waves)) {
  for (const WavePoint& point : {start, end}) {
    for (const Wave& wave : waves_[point.from]) {
      if (wave.rate * point.offset + wave.gain < negligible_gain) continue;
      auto family =
          std::ranges::find_if(families_, [&](const Family& each) { return each.holds(wave); });
      if (family == families_.end())
        family = families_.insert(family, {wave.role, wave.rate, wave.frequency});
      family->degree = std::max(family->degree, std::ssize(wave.polynomial) - 1);
    }
  }
  for (Family& family : families_) family.first = std::exchange(size_, size_ + family.size());
}

void WaveSpace::add_smooth_family(SmoothDegree degree_on, const Mpfr& longest_stretch) {
  smooth_degree_ = std::move(degree_on);
  families_.push_back({Role::smooth, 0, 0, smooth_degree_(longest_stretch), size_});
  size_ += families_.back().size();
}

Dense WaveSpace::amplitudes(const WavePoint& start, const WavePoint& end) const {
  Dense column(size_, 1);
  for (const Family& family : families_) {
    const WavePoint& origin = family.starts_right() ? end : start;
    for (const Wave& wave : waves_[origin.from]) {
      if (family.holds(wave) && std::ssize(wave.polynomial) <= family.degree + 1)
        add_amplitudes(column, family, wave, origin.offset);
    }
  }
  return column;
}

std::array<Dense, 2> WaveSpace::halving(const Mpfr& half) const {
  std::array<Dense, 2> maps = {Dense(size_, size_), Dense(size_, size_)};
  for (Family family : families_) {
    // Shorter runs need fewer terms, and the zeros that are left cost no work.
    if (family.role == Role::smooth)
      family.degree = std::min(family.degree, smooth_degree_(2 * half));
    const std::size_t same = family.starts_right() ? 1 : 0;
    for (Index i = family.first; i < family.first + family.size(); ++i) maps[same](i, i) = 1;
    write_shift(maps[1 - same], family, family.starts_right() ? Mpfr(-half) : half);
  }
  return maps;
}

Dense WaveSpace::derivative() const {
  Dense map(size_, size_);
  for (const Family& family : families_) {
    for (Index k = 0; k <= family.degree; ++k) {
      for (Index phase = 0; phase < family.phases(); ++phase) {
        const Index from = family.index(k, phase);
        map(from, from) = family.rate;
        if (k > 0) map(family.index(k - 1, phase), from) = k;
        if (family.phases() == 2)
          map(family.index(k, 1 - phase), from) =
              phase == 0 ? Mpfr(-family.frequency) : family.frequency;
      }
    }
  }
  return map;
}

}  // namespace balfem::detail
