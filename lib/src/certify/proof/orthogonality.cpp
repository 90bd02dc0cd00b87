#include "balfem/certify/orthogonality.hpp"

#include "balfem/detail/element/node_space.hpp"
#include "balfem/detail/problem/closed_form.hpp"
#include "exact_mesh.hpp"

namespace balfem {
namespace detail {
namespace {

/// The Hermite cubics of the left and the right node, then the bubbles, in powers of t.
std::vector<TaylorModel> test_functions(int degree) {
  std::vector<TaylorModel> functions;
  for (const auto& cubic : std::array<std::array<int, 4>, 4>{
           {{2, -3, 0, 1}, {1, -1, -1, 1}, {2, 3, 0, -1}, {-1, -1, 1, 1}}}) {
    functions.push_back(ldexp(Ball(1), -2) * TaylorModel{{cubic.begin(), cubic.end()}, {}});
  }
  for (std::size_t k = 2; k + 2 <= static_cast<std::size_t>(degree); ++k) {
    std::vector<Ball> series(k + 1);
    series[k] = 1;
    TaylorModel bubble{legendre_to_powers(series), {}};
    for (int integration = 0; integration < 2; ++integration) {
      for (std::size_t j = 0; j < bubble.coefficients.size(); ++j)
        bubble.coefficients[j] /= static_cast<long>(j + 1);
      bubble.coefficients.insert(bubble.coefficients.begin(), Ball());
      bubble.coefficients[0] = -value_at(bubble, -1);
    }
    functions.push_back(std::move(bubble));
  }
  return functions;
}

/// B(error, phi) and |||phi|||^2 for one basis function.
struct Tested {
  Ball form;
  Ball norm;
};

class Tester {
 public:
  Tester(const ScaledProblem& scaled, const Spline& spline, const Ball& lambda)
      : scaled_(scaled),
        form_(variational_form(usable_form(scaled, spline.form), scaled.eps, lambda,
                               Generality::general)),
        space_(scaled.conditions, spline.runs, spline.form, scaled.eps),
        reader_(scaled, spline, false),
        cover_(scaled, scaled.bits - data_relief_bits),
        functions_(test_functions(spline.degree)),
        nodes_(reader_.elements().size() + 1) {
    std::vector<Expression> loads = scaled.loads();
    const auto formula = closed_form(scaled);
    for (std::size_t k = 0; formula && k < loads.size(); ++k) {
      loads[k] = load_of(formula->u[k], scaled.pieces[k].op, scaled.problem.eps);
    }
    Ball size = scaled.load_size;
    for (const auto& node : spline.nodes)
      size = larger(size, mignitude(Ball(node[0]) * scaled.layer));
    cover_.add({loads, "f", size});
    for (const auto& [trial, test] : form_.products) {
      for (const Combination<Ball>* combination : {&trial, &test}) {
        for (const auto& term : combination->terms) add_weight(term.weight);
      }
    }
  }

  Ball run() {
    for (std::size_t e = 0; e < reader_.elements().size(); ++e) test_element(e);
    for (std::size_t n = 0; n < nodes_.size(); ++n) {
      for (std::size_t i = 0; i < 4; ++i) {
        if (space_.has_unknown(n, i)) record(nodes_[n][i]);
      }
    }
    return is_zero(most_) ? most_ : hull(least_, most_) / sqrt(solution_norm_);
  }

 private:
  void add_weight(CoefficientPower power) {
    if (power == CoefficientPower{} || vanishes(scaled_, power) ||
        std::ranges::count(weights_, power) > 0)
      return;
    weights_.push_back(power);
    cover_.add(weight_function(scaled_, power));
  }

  [[nodiscard]] Ball norm_squared(const TaylorModel& g, std::size_t field,
                                  const ExactElement& element) const {
    return ((field == 0 ? scaled_.eps : Ball(1)) * square_integral(g) +
            square_integral(second_in_xi(g, element))) *
           element.length / 2;
  }

  /// What multiplies each symbol of the test pair in B(error, phi) = F(phi) - B(spline, phi).
  /// @param data the models of f, then of the weights
  [[nodiscard]] std::array<TaylorModel, symbol_count> integrands(
      const ElementPair& pair, const ExactElement& element, const Subinterval& part,
      const std::vector<TaylorModel>& data) const {
    const TaylorModel zero{{Ball()}, {}};
    const auto weighted = [&](const Combination<Ball>::Term& term, const TaylorModel& g) {
      if (term.weight == CoefficientPower{}) return term.factor * g;
      const auto place =
          static_cast<std::size_t>(std::ranges::find(weights_, term.weight) - weights_.begin());
      return place < weights_.size() ? term.factor * (data[1 + place] * g) : TaylorModel(zero);
    };
    const auto values = symbols_on({pair[0], space_.fields() == 2 ? pair[1] : zero}, element, part);
    std::array<TaylorModel, symbol_count> result;
    result.fill(zero);
    const auto test = [&](const TaylorModel& g, const Combination<Ball>& with) {
      for (const auto& term : with.terms)
        result[term.symbol] = result[term.symbol] + weighted(term, g);
    };
    test(data[0], form_.loaded);
    for (const auto& product : form_.products) {
      TaylorModel trial = zero;
      for (const auto& term : product.trial.terms)
        trial = trial - weighted(term, term.symbol == symbol_u_xi
                                           ? slope_on(values[symbol_u], element, part)
                                           : values[term.symbol]);
      test(trial, product.test);
    }
    return result;
  }

  void test_element(std::size_t e) {
    const ExactElement& element = reader_.elements()[e];
    const ElementPair pair = reader_.pair(e);
    std::vector<std::array<Ball, 2>> forms(functions_.size());
    cover_.visit(element, [&](const Subinterval& part, const std::vector<TaylorModel>& data) {
      const auto factors = integrands(pair, element, part, data);
      for (std::size_t m = 0; m < functions_.size(); ++m) {
        const TaylorModel value = restrict(functions_[m], part);
        const TaylorModel slope = restrict(derivative(functions_[m], 2 / element.length), part);
        const TaylorModel second = restrict(second_in_xi(functions_[m], element), part);
        const Ball length = part.radius * element.length / 2;
        forms[m][0] += integral(factors[symbol_u_xi] * slope) * length;
        for (std::size_t field = 0; field < space_.fields(); ++field)
          forms[m][field] +=
              integral(factors[2 * field] * value + factors[2 * field + 1] * second) * length;
      }
    });
    for (std::size_t field = 0; field < space_.fields(); ++field) {
      solution_norm_ += norm_squared(pair[field], field, element);
      for (std::size_t m = 4; m < functions_.size(); ++m)
        record({forms[m][field], norm_squared(functions_[m], field, element)});
    }
    for (std::size_t end = 0; end < 2; ++end) test_node(e, end, forms);
    // The terms that integration by parts leaves at the anchors, in the standard form.
    for (std::size_t end = 0; end < (e + 1 == space_.elements() ? 2U : 1U); ++end) {
      const Ball t = end == 0 ? -1 : 1;
      const std::array values = {value_at(pair[0], t),
                                 value_at(derivative(pair[0], 2 / element.length), t)};
      for (std::size_t i = 0; i < values.size(); ++i) {
        const auto [load, spring] = space_.point_terms(e + end, i);
        nodes_[e + end][i].form += load - spring * values[i];
      }
    }
  }

  /// Adds element e's share to the basis functions of its left (0) or its right (1) node.
  /// @param forms B(error, phi) for the element's own functions phi, by field
  void test_node(std::size_t e, std::size_t end, const std::vector<std::array<Ball, 2>>& forms) {
    const ExactElement& element = reader_.elements()[e];
    for (std::size_t i = 0; i < 4; ++i) {
      const NodeValues<Ball> shape = space_.shape(e + end, 1 - end, i);
      Tested& node = nodes_[e + end][i];
      for (std::size_t field = 0; field < space_.fields(); ++field) {
        const Ball& value = shape[2 * field];
        const Ball slope = shape[2 * field + 1] * element.length / 2;
        if (is_zero(value) && is_zero(slope)) continue;
        node.form += value * forms[2 * end][field] + slope * forms[2 * end + 1][field];
        node.norm += norm_squared(value * functions_[2 * end] + slope * functions_[2 * end + 1],
                                  field, element);
      }
    }
  }

  void record(const Tested& tested) {
    const Ball defect = tested.form / sqrt(tested.norm);
    least_ = larger(least_, mignitude(defect));
    most_ = larger(most_, magnitude(defect));
  }

  const ScaledProblem& scaled_;
  VariationalForm<Ball> form_;
  NodeSpace<Ball> space_;
  std::vector<CoefficientPower> weights_;  ///< those that are neither 1 nor 0
  SplineReader reader_;
  ElementCover cover_;
  std::vector<TaylorModel> functions_;
  std::vector<std::array<Tested, 4>> nodes_;
  Ball solution_norm_, least_, most_;
};

}  // namespace
}  // namespace detail

Ball orthogonality_defect(const Problem& problem, const Spline& spline, const Expression& lambda,
                          int digits) {
  const Precision checked(digits);
  const detail::ScaledProblem scaled(problem, bits_for_digits(digits) + detail::spare_bits / 2);
  detail::check_shape(spline, scaled.pieces.size());
  const auto guard =
      Precision::from_bits(scaled.bits + bits_below_one(scaled.eps) +
                           2 * detail::bits_of_refinement(scaled, spline.runs) +
                           2 * detail::power_basis_bits(spline.degree) + detail::spare_bits / 2);
  return detail::Tester(scaled, spline, lambda.with_eps(problem.eps).enclose()).run();
}

}  // namespace balfem
