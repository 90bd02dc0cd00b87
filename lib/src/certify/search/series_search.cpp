#include "series_search.hpp"

#include "balfem/detail/core/band_matrix.hpp"
#include "certify/proof/stability.hpp"
#include "certify/sharing.hpp"
#include "work.hpp"

namespace balfem::detail {
namespace {

constexpr int max_series_rounds = 40;
/// An element whose tail is too large is cut into at most so many parts at once.
constexpr double most_tail_parts = 8;
/// A layer is followed until it is below its tolerance by this factor of e.
constexpr double spare_decay = 2;

/// Adds to an equation of matching_factors() what an end of element e gives.
void add_end(BandMatrix<Mpfr>& matrix, std::size_t row, Mpfr& right_side,
             const NodeValues<Mpfr>& weights, const SeriesElement& element, std::size_t e,
             std::size_t end) {
  constexpr std::size_t unknowns = SeriesElement::unknowns;
  for (std::size_t i = 0; i < weights.size(); ++i) {
    if (weights[i] == 0) continue;
    for (std::size_t each = 0; each < unknowns; ++each)
      add_product(matrix(row, unknowns * e + each), weights[i],
                  element.solutions[each].ends[end][i]);
    add_product(right_side, Mpfr(-weights[i]), element.solutions[unknowns].ends[end][i]);
  }
}

/// The factors of each element's four solutions, for which the conditions hold at every node.
std::vector<Mpfr> matching_factors(const ScaledProblem& scaled,
                                   const std::vector<SeriesElement>& elements) {
  // The four rows of a node, after two of the left end, reach the factors of two elements.
  constexpr std::size_t band = 5;
  BandMatrix<Mpfr> matrix(SeriesElement::unknowns * elements.size(), band, /*equal_rows=*/true);
  std::vector<Mpfr> factors(matrix.size());
  const auto plain = NodeCondition<Mpfr>{}.equations();
  const auto rounded = [](const Expression& g) { return g.enclose().mid(); };
  std::size_t row = 0;
  std::size_t anchor = 0;
  for (std::size_t node = 0; node <= elements.size(); ++node) {
    const bool at_anchor = node == elements.size() || elements[node].stretch.side / 2 == anchor;
    for (const NodeEquation<Mpfr>& equation :
         at_anchor ? scaled.exact_conditions[anchor++].map(rounded).equations() : plain) {
      factors[row] = equation.value;
      if (node > 0)
        add_end(matrix, row, factors[row], equation.factors[0], elements[node - 1], node - 1, 1);
      if (node < elements.size())
        add_end(matrix, row, factors[row], equation.factors[1], elements[node], node, 0);
      ++row;
    }
  }
  matrix.factor();
  matrix.solve(factors.data());
  return factors;
}

class SeriesSearch {
 public:
  SeriesSearch(const ScaledProblem& scaled, const std::vector<EnergyWeights>& weights,
               const SeriesPlan& plan, const SeriesGoal& goal, const InParallel& in_parallel)
      : scaled_(scaled),
        weights_(weights),
        plan_(plan),
        goal_(goal),
        in_parallel_(in_parallel),
        vanishes_(vanishing_fields(scaled)) {
    for (const ErrorBounds& part : errors_from_residual(scaled, weights, 1)) {
      for (std::size_t i = 0; i < per_eta_.size(); ++i)
        raise_to(per_eta_[i], part.anywhere[i].upper());
    }
  }

  SeriesResult run() {
    std::vector<std::vector<Stretch>> cuts = {whole_sides(scaled_)};
    for (int round = 0; round < max_series_rounds; ++round) {
      if (!replace_elements(cuts)) return std::move(result_);
      match();
      const Mpfr eta = wanted_eta();
      if (result_.missing_bits > 0) return std::move(result_);
      cuts = cuts_for(eta);
      if (std::ranges::all_of(cuts, &std::vector<Stretch>::empty)) break;
    }
    result_.candidate = candidate();
    return std::move(result_);
  }

 private:
  [[nodiscard]] std::size_t affordable() const {
    return affordable_count(goal_.work - result_.work,
                            series_work(plan_.order, 1, Precision::bits()) / short_series_saving);
  }

  /// Puts the elements of its stretches in the place of each element that has some, and solves
  /// them. Returns false if that is too much work.
  bool replace_elements(const std::vector<std::vector<Stretch>>& cuts) {
    std::vector<const Stretch*> stretches;
    for (const std::vector<Stretch>& of_element : cuts) {
      for (const Stretch& stretch : of_element) stretches.push_back(&stretch);
    }
    const std::size_t most = affordable();
    if (stretches.size() > most) return false;
    std::vector<std::vector<SeriesElement>> made(stretches.size());
    share_out(in_parallel_, stretches.size(), [&](std::size_t first, std::size_t end) {
      SeriesMesher mesher(scaled_, plan_);
      for (std::size_t i = first; i < end; ++i) mesher.cut(*stretches[i], most, made[i]);
    });
    std::vector<SeriesElement> next;
    for (std::size_t e = 0, i = 0; e < cuts.size(); ++e) {
      if (cuts[e].empty()) next.push_back(std::move(elements_[e]));
      for (const std::size_t end = i + cuts[e].size(); i < end; ++i) {
        if (made[i].size() > most) return false;
        std::ranges::move(made[i], std::back_inserter(next));
      }
    }
    elements_ = std::move(next);
    result_.elements = elements_.size();
    std::vector<SeriesElement*> unsolved;
    std::size_t numbers = 0;
    for (SeriesElement& element : elements_) {
      const auto& [a, c, b] = element.data.op;
      const std::size_t terms = std::max({a.size(), b.size(), c.size()});
      const std::size_t order = likely_order(element);
      numbers += order * (element.kind.free_terms == SeriesElement::unknowns ? 2 : terms + 6) +
                 sizeof(SeriesElement) / sizeof(Mpfr);
      if (element.series) continue;
      unsolved.push_back(&element);
      result_.work += series_work(order, terms, Precision::bits());
    }
    if (result_.work > goal_.work) return false;
    require_memory<Mpfr>(numbers);
    share_out(in_parallel_, unsolved.size(), [&](std::size_t first, std::size_t end) {
      for (std::size_t i = first; i < end; ++i) unsolved[i]->solve(plan_.order);
    });
    return true;
  }

  /// The series end early on an element far shorter than a layer, unless the data are long.
  [[nodiscard]] std::size_t likely_order(const SeriesElement& element) const {
    const bool is_short =
        element.kind.free_terms == SeriesElement::unknowns && element.kind.growth_bits == 0;
    return is_short
               ? std::clamp(element.data.f.size(), plan_.order / short_series_saving, plan_.order)
               : plan_.order;
  }

  void match() {
    wide_bits_ = std::ranges::max_element(elements_, {}, &SeriesElement::bits)->bits;
    // The rows are not scaled alike, and the solutions grow across their elements.
    const auto guard =
        Precision::from_bits(wide_bits_ + Precision::bits() / 2 + scaled_.contrast_bits());
    factors_ = matching_factors(scaled_, elements_);
    summaries_.clear();
    for (std::size_t e = 0; e < elements_.size(); ++e)
      summaries_.push_back(elements_[e].summary(factors_of(e)));
  }

  [[nodiscard]] const Mpfr* factors_of(std::size_t e) const {
    return &factors_[SeriesElement::unknowns * e];
  }

  /// Of u and m, in the layer that a phantom of an element stands for.
  [[nodiscard]] std::array<Mpfr, 2> layer_size(std::size_t e, std::size_t phantom) const {
    const SeriesElement& element = elements_[e];
    const Mpfr& rate = element.phantoms[phantom].mode.size;
    const Mpfr u = abs(factors_of(e)[element.kind.free_terms + phantom]);
    return {u, u * element.data.op.a.front().mid() * rate * rate};
  }

  /// About the share of eta that errors of these sizes in u and m bring about on an element.
  /// @param rate by which a derivative multiplies them
  /// @param length over which they act, in xi
  [[nodiscard]] Mpfr residual_of(const SeriesElement& element, const Mpfr& u, const Mpfr& m,
                                 const Mpfr& rate, const Mpfr& length) const {
    const Operator<Mpfr> op = element.data.op.map([](const Powers& g, const char* /*name*/) {
      return abs(g[0].mid()) + (g.size() > 1 ? abs(g[1].mid()) : Mpfr(0));
    });
    const Mpfr square = rate * rate;
    const Mpfr first = m + op.moment(Mpfr(u * square));
    const Mpfr second = op.load<Mpfr>(u, (m + op.b * u) * square);
    return sqrt(length * weights_[element.stretch.side / 2]
                             .residual(Ball(first * first), Ball(second * second))
                             .mid());
  }

  /// The largest eta that meets the goal, or that the plan can reach. Notes if that is too large.
  Mpfr wanted_eta() {
    const auto guard = Precision::from_bits(spare_bits);
    NodeValues<Mpfr> maxima;
    Mpfr largest = 0;
    for (std::size_t e = 0; e < elements_.size(); ++e) {
      const SeriesElement& element = elements_[e];
      NodeValues<Mpfr> own;
      const Summary& whole = summaries_[e];
      for (std::size_t i = 0; i < own.size(); ++i)
        own[i] = std::max({abs(whole.ends[0][i]), abs(whole.ends[1][i]), abs(whole.centre[i])});
      for (std::size_t i = 0; i < element.phantoms.size(); ++i) {
        // A layer may be zero at its start in one field, and reach a share of its size within.
        const auto& [size, decay] = element.phantoms[i].mode;
        const auto [u, m] = layer_size(e, i);
        const NodeValues<Mpfr> sizes = {u, u * size, m, m * size};
        for (std::size_t j = 0; j < maxima.size(); ++j) raise_to<Mpfr>(maxima[j], sizes[j] / 4);
        raise_to(largest, residual_of(element, u, m, 0, 1 / decay));
      }
      for (std::size_t i = 0; i < own.size(); ++i) raise_to(maxima[i], own[i]);
      // What the rounding of the data leaves, and the load's own.
      const Mpfr length = 2 * element.data.half;
      raise_to(largest, residual_of(element, own[value_u], own[value_m], 0, length));
      const Ball load = larger(magnitude(element.data.f.front()), scaled_.load_size);
      raise_to<Mpfr>(
          largest,
          sqrt(length * weights_[element.stretch.side / 2].residual(0, load * load).mid()));
    }
    const Mpfr least = ldexp(largest, -plan_.bits);
    std::optional<Mpfr> wanted;
    for (const Field field : all_fields) {
      const Mpfr eta = ldexp(maxima[index_of(field)] / per_eta_[index_of(field)], -goal_.bits);
      if (!vanishes_[field]) wanted = std::min(eta, wanted.value_or(eta));
    }
    if (!wanted || !(*wanted < least)) return wanted.value_or(least);
    const long shortage =
        *wanted == 0 ? std::numeric_limits<int>::max() : exponent_of(least) - exponent_of(*wanted);
    if (goal_.tolerated_shortage && shortage > *goal_.tolerated_shortage)
      result_.missing_bits = shortage;
    return std::max<Mpfr>(*wanted, ldexp(least, -goal_.tolerated_shortage.value_or(0)));
  }

  /// For each element, the stretches that should take its place; none if it is good.
  std::vector<std::vector<Stretch>> cuts_for(const Mpfr& eta) {
    const auto guard = Precision::from_bits(spare_bits);
    // Several elements at least are to come.
    constexpr std::size_t least_count = 64;
    const Mpfr tolerance = eta / sqrt(Mpfr(std::max(elements_.size(), least_count)));
    SeriesMesher mesher(scaled_, plan_);
    std::vector<std::vector<Stretch>> cuts;
    for (std::size_t e = 0; e < elements_.size(); ++e) {
      const SeriesElement& element = elements_[e];
      const auto size = [](const NodeValues<Mpfr>& terms) {
        return Mpfr(abs(terms[0]) + abs(terms[1]) + abs(terms[2]) + abs(terms[3]));
      };
      const auto& [u, m] = summaries_[e].tails;
      const Mpfr tail = residual_of(element, size(u), size(m), plan_.order / element.data.half,
                                    element.data.half);
      if (tail > tolerance) {
        const double excess =
            std::exp(static_cast<double>(log(tail / tolerance)) / static_cast<double>(plan_.order));
        cuts.push_back(equal_parts(
            element.stretch, static_cast<std::size_t>(std::min(excess, most_tail_parts)) + 1));
      } else {
        cuts.push_back(layers_of(e, tolerance, mesher));
      }
    }
    return cuts;
  }

  /// The element with the layers cut off that its phantoms stand for; none if they are negligible.
  std::vector<Stretch> layers_of(std::size_t e, const Mpfr& tolerance, SeriesMesher& mesher) const {
    const SeriesElement& element = elements_[e];
    Stretch rest = element.stretch;
    std::array<std::vector<Stretch>, 2> layers;
    bool has_layer = false;
    // The slower mode comes later. Its elements are cut again for the faster one, in the next
    // round.
    for (std::size_t i = element.phantoms.size(); i-- > 0;) {
      const auto& [end, mode] = element.phantoms[i];
      const auto [u, m] = layer_size(e, i);
      const Mpfr in_layer = residual_of(element, u, m, mode.size, 1 / mode.decay);
      // At an anchor, the element itself has to bend to meet the conditions.
      const Mpfr lever = mode.size * element.data.half;
      const bool at_anchor = (end == 0 ? element.stretch.from : element.stretch.to) == 0;
      const Mpfr now = at_anchor ? residual_of(element, u * lever, m * lever, 1 / element.data.half,
                                               element.data.half)
                                 : Mpfr(0);
      if (!layers[end].empty() || !(std::max(in_layer, now) > tolerance)) continue;
      has_layer = true;
      const double decay =
          std::max(static_cast<double>(log(in_layer / tolerance)), 0.0) + spare_decay;
      layers[end] = mesher.cut_layer(rest, end, element.kind.free_terms == 0 ? i % 2 : 0, decay,
                                     affordable());
    }
    if (layers[0].empty() && layers[1].empty()) return has_layer ? equal_parts(rest, 2) : layers[0];
    layers[0].push_back(rest);
    layers[0].insert(layers[0].end(), layers[1].rbegin(), layers[1].rend());
    return std::move(layers[0]);
  }

  Candidate candidate() {
    Candidate found{{}, std::vector<ElementPair>(elements_.size())};
    share_out(in_parallel_, elements_.size(), [&](std::size_t first, std::size_t end) {
      for (std::size_t e = first; e < end; ++e) {
        found.higher_terms[e] = elements_[e].polynomials(factors_of(e));
        elements_[e].series.reset();
      }
    });
    const auto guard = Precision::from_bits(wide_bits_);
    const auto add_node = [&](const NodeValues<Mpfr>& values) {
      found.spline.nodes.push_back({values[0] * 1, values[1] * 1, values[2] * 1, values[3] * 1});
    };
    for (std::size_t e = 0; e < elements_.size(); ++e) {
      const Stretch& stretch = elements_[e].stretch;
      found.spline.runs.push_back({{stretch.side, stretch.to}, 1});
      if (stretch.from == 0) add_node(summaries_[e].ends[0]);
      // Where two elements differ by a phantom, the shorter one bends.
      const bool takes_next =
          stretch.to != 0 && elements_[e + 1].data.half > elements_[e].data.half;
      add_node(takes_next ? summaries_[e + 1].ends[0] : summaries_[e].ends[1]);
    }
    return found;
  }

  /// The most by which the series of a short element are taken to be shorter than the order.
  static constexpr std::size_t short_series_saving = 4;

  const ScaledProblem& scaled_;
  const std::vector<EnergyWeights>& weights_;
  SeriesPlan plan_;
  SeriesGoal goal_;
  const InParallel& in_parallel_;
  Fields<bool> vanishes_;
  NodeValues<Mpfr> per_eta_;  ///< the bound on each scaled value for eta = 1
  std::vector<SeriesElement> elements_;
  long wide_bits_ = 0;
  std::vector<Mpfr> factors_;
  std::vector<Summary> summaries_;
  SeriesResult result_;
};

}  // namespace

double series_work(std::size_t order, std::size_t coefficient_terms, long bits) {
  constexpr double per_term = 60;
  constexpr double per_coefficient = 4;
  constexpr double fixed_work = 5000;
  return static_cast<double>(order) *
             (per_term + per_coefficient * static_cast<double>(coefficient_terms)) *
             product_work(bits) +
         fixed_work;
}

SeriesResult find_series(const ScaledProblem& scaled, const std::vector<EnergyWeights>& weights,
                         const SeriesPlan& plan, const SeriesGoal& goal,
                         const InParallel& in_parallel) {
  return SeriesSearch(scaled, weights, plan, goal, in_parallel).run();
}

}  // namespace balfem::detail
