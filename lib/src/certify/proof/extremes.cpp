// A quantity is offset + the sum of four factors, each times a polynomial on every element. This
// file makes its Taylor models on the elements where an extreme may be.
#include "balfem/certify/extremes.hpp"

#include <numeric>

#include "expression/node.hpp"
#include "maximum_search.hpp"
#include "problem/breakpoints.hpp"
#include "reference_data.hpp"

namespace balfem {
namespace detail {
namespace {

constexpr std::size_t term_count = all_fields.size();
/// The factors are first bounded on at most about so many blocks of elements.
constexpr std::size_t factor_blocks = 512;

/// On one element, in powers of t: u, u_xi, m and m_xi; for the standard form, u and its first
/// three derivatives in xi.
using Polynomials = std::array<TaylorModel, term_count>;

Polynomials polynomials_of(const ElementPair& pair, const ExactElement& element, Form form) {
  const TaylorModel second = form != Form::standard ? pair[1] : second_in_xi(pair[0], element);
  const Ball stretch = 2 / element.length;
  return {pair[0], derivative(pair[0], stretch), second, derivative(second, stretch)};
}

/// The factors of the four polynomials, then the offset.
std::vector<Expression> terms_of(const Response& response, const Problem& problem, Form form) {
  const Expression& eps = problem.eps;
  const Fields<Expression> units = units_of(eps);
  std::vector<Expression> terms(all_fields.size());
  for (const Field field : all_fields)
    terms[index_of(field)] = response.factors[field] * units[field];
  if (form == Form::standard) {
    // m = a u_xixi, so m_xi = a u_xixixi + eps a' u_xixi.
    const auto times = [](const Expression& factor, const Expression& g) {
      return is_zero(factor) ? factor : factor * g;
    };
    terms[2] = times(terms[2], problem.a) + times(terms[3], eps * problem.a.derivative());
    terms[3] = times(terms[3], problem.a);
  }
  terms.push_back(response.offset);
  for (Expression& term : terms) term = term.with_eps(eps);
  return terms;
}

class Curve {
 public:
  Curve(const ScaledProblem& scaled, const std::vector<ExactElement>& elements, Form form,
        bool discrete, std::function<Polynomials(std::size_t)> polynomials, long bits)
      : scaled_(scaled),
        elements_(elements),
        form_(form),
        discrete_(discrete),
        polynomials_(std::move(polynomials)),
        bits_(bits) {
    for (const Expression& anchor : scaled.anchors) anchors_.push_back(anchor.enclose());
    for (std::size_t e = 0; e < elements.size(); ++e)
      std::ranges::transform(polynomials_(e), ranges_.emplace_back().begin(), range_of);
  }

  [[nodiscard]] Extremes extremes(const Response& response) const {
    const std::vector<Expression> terms = terms_of(response, scaled_.problem, form_);
    const std::vector<std::string> names(terms.size(), "the quantity");
    Partition parts = partition(scaled_.anchors, terms, names, scaled_.closeness);
    if (parts.anchors.size() != scaled_.anchors.size()) {
      throw InputError(
          "the quantity switches branches away from the problem's breakpoints; add that point to "
          "them");
    }
    // A discrete solution has its jumps at the anchors themselves.
    if (discrete_) parts.undecided.clear();
    try {
      const std::vector<Ball> ranges = rough_ranges(parts);
      Extremes result{maximum(terms, parts, ranges, -1), maximum(terms, parts, ranges, 1)};
      result.min.value = -result.min.value;
      return result;
    } catch (const InputError& error) {
      if (error.subject() != names.front()) throw;
      // A factor has no finite enclosure, as a' in the shear of the standard form may not.
      const Extremum unbounded{Ball(1) / 0, {hull(Ball(0), Ball(1))}};
      return {unbounded, unbounded};
    }
  }

 private:
  [[nodiscard]] Ball centre_of(const ExactElement& element) const {
    return anchors_[(element.side + 1) / 2] + element.centre;
  }

  /// Contains the quantity on each element.
  [[nodiscard]] std::vector<Ball> rough_ranges(const Partition& parts) const {
    const std::size_t block_size = elements_.size() / factor_blocks + 1;
    std::vector<Ball> result;
    std::vector<Modeller> terms;
    for (std::size_t first = 0; first < elements_.size();) {
      const std::size_t side = elements_[first].side;
      if (first == 0 || elements_[first - 1].side != side) {
        terms.clear();
        for (const Expression& term : parts.functions[side / 2])
          terms.emplace_back(scaled_.on_side(term, side), "the quantity");
      }
      std::size_t end = first + 1;
      while (end < std::min(first + block_size, elements_.size()) && elements_[end].side == side)
        ++end;
      const Ball block = hull(elements_[first].centre - elements_[first].radius,
                              elements_[end - 1].centre + elements_[end - 1].radius);
      std::vector<Ball> factors;
      factors.reserve(terms.size());
      for (Modeller& term : terms)
        factors.push_back(term.range(midpoint_of(block), radius_of(block)));
      for (; first < end; ++first) result.push_back(combine(factors, ranges_[first]));
    }
    return result;
  }

  template <class T>
  static T combine(const std::vector<T>& terms, const std::array<T, term_count>& polynomials) {
    T sum = terms.back();
    for (std::size_t j = 0; j < term_count; ++j) {
      if (!is_zero(terms[j])) sum = sum + terms[j] * polynomials[j];
    }
    return sum;
  }

  /// The maximum of sign times the quantity.
  [[nodiscard]] Extremum maximum(const std::vector<Expression>& terms, const Partition& parts,
                                 const std::vector<Ball>& ranges, int sign) const {
    ElementCover cover(scaled_, bits_);
    for (std::size_t j = 0; j < terms.size(); ++j) {
      std::vector<Expression> by_piece;
      by_piece.reserve(parts.functions.size());
      for (const auto& resolved : parts.functions) by_piece.push_back(resolved[j]);
      cover.add({by_piece, "the quantity", scaled_.size_of(by_piece, "the quantity").value_or(0)});
    }
    std::vector<Ball> ceilings;
    ceilings.reserve(ranges.size());
    for (const Ball& range : ranges) ceilings.push_back(upper_end(sign * range));
    const auto lower = [&](std::size_t a, std::size_t b) { return ceilings[a] < ceilings[b]; };
    std::vector<std::size_t> heap(elements_.size());
    std::iota(heap.begin(), heap.end(), 0);
    std::ranges::make_heap(heap, lower);

    MaximumSearch search(bits_, parts.undecided);
    for (; !heap.empty() && ceilings[heap.front()] >= search.reached(); heap.pop_back()) {
      std::ranges::pop_heap(heap, lower);
      const ExactElement& element = elements_[heap.back()];
      const Polynomials whole = polynomials_(heap.back());
      cover.visit(element, [&](const Subinterval& part, const std::vector<TaylorModel>& factors) {
        Polynomials here;
        for (std::size_t j = 0; j < term_count; ++j) {
          if (!is_zero(factors[j])) here[j] = restrict(whole[j], part);
        }
        search.add(
            Ball(sign) * combine(factors, here),
            {centre_of(element) + element.radius * part.centre, element.radius * part.radius});
      });
    }
    for (const Ball& x : parts.undecided) {
      for (const Ball& value : possible_values(terms, x)) search.add_possible(sign * value, x);
    }
    return search.finish();
  }

  /// The quantity on an undecided interval, in each branch and on each element that may hold there.
  [[nodiscard]] std::vector<Ball> possible_values(const std::vector<Expression>& terms,
                                                  const Ball& x) const {
    const auto local = [&](const ExactElement& element) {
      return (x - centre_of(element)) / element.radius;
    };
    std::vector<Ball> result;
    for (const std::vector<Expression>& branch : possible_branches(terms, x)) {
      std::vector<Ball> factors;
      factors.reserve(branch.size());
      for (const Expression& term : branch) factors.push_back(term.jet(x, 1)[0]);
      for (std::size_t e = 0; e < elements_.size(); ++e) {
        const Ball t = local(elements_[e]);
        if (abs(t) > 1) continue;
        std::array<Ball, term_count> values;
        std::ranges::transform(polynomials_(e), values.begin(),
                               [&](const TaylorModel& model) { return value_at(model, t); });
        result.push_back(combine(factors, values));
      }
    }
    return result;
  }

  const ScaledProblem& scaled_;
  const std::vector<ExactElement>& elements_;
  Form form_;
  bool discrete_;
  std::function<Polynomials(std::size_t)> polynomials_;
  long bits_;
  std::vector<Ball> anchors_;
  std::vector<std::array<Ball, term_count>> ranges_;  ///< of the polynomials on each element
};

std::vector<Extremes> extremes_of(const Curve& curve, const std::vector<Response>& responses) {
  std::vector<Extremes> result;
  result.reserve(responses.size());
  for (const Response& response : responses) result.push_back(curve.extremes(response));
  return result;
}

}  // namespace

std::vector<Extremes> reference_extremes(const ReferenceData& data,
                                         const std::vector<Response>& responses, long bits) {
  const auto guard = Precision::from_bits(data.bits);
  const auto enclosures = [&](std::size_t e) {
    Polynomials result = polynomials_of(data.pairs[e], data.elements[e], Form::balanced);
    for (const Field field : all_fields) {
      TaylorModel& model = result[index_of(field)];
      if (data.vanishes[field]) model.coefficients = {0};
      model.remainder = magnitude(data.radius[field] / data.units[field]);
    }
    return result;
  };
  return extremes_of({data.scaled, data.elements, Form::balanced, false, enclosures, bits},
                     responses);
}

std::vector<Extremes> spline_extremes(const ScaledProblem& scaled, const Spline& spline,
                                      const std::vector<Response>& responses) {
  // Powers of t lose (1 + sqrt 2)^p, and each of three derivatives the shortness of an element.
  const auto guard =
      Precision::from_bits(scaled.bits + bits_below_one(scaled.eps) + 2L * spline.degree +
                           3 * bits_of_refinement(scaled, spline.runs));
  const SplineReader reader(scaled, spline, false);
  const auto polynomials = [&](std::size_t e) {
    return polynomials_of(reader.pair(e), reader.elements()[e], spline.form);
  };
  return extremes_of({scaled, reader.elements(), spline.form, true, polynomials, scaled.bits},
                     responses);
}

}  // namespace detail

std::vector<Extremes> extremes(const Reference& exact, const std::vector<Response>& responses) {
  // A few digits more than the best field has, so that the search adds nothing to the radius.
  constexpr long further_bits = 16;
  const detail::ReferenceData& data = exact.data();
  long bits = 0;
  for (const Field field : all_fields) {
    if (!(data.maximum[field] > 0)) continue;
    bits = std::max(bits, bits_below_one(data.radius[field] / data.maximum[field]));
  }
  return detail::reference_extremes(data, responses,
                                    std::min(bits, data.scaled.bits) + further_bits);
}

}  // namespace balfem
