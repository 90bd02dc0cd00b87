#include "balfem/certify/orthogonality.hpp"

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
        balanced_(spline.form == Form::balanced),
        form_(variational_form(spline.form, scaled.eps, lambda)),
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
    cover_.add(loads, "f", size);
    cover_.add_weights(weight_names.size());
  }

  Ball run() {
    for (std::size_t e = 0; e < reader_.elements().size(); ++e) test_element(e);
    if (!balanced_) add_natural_conditions();
    for (std::size_t n = 0; n < nodes_.size(); ++n) {
      for (std::size_t i = 0; i < (balanced_ ? 4U : 2U); ++i) {
        const bool prescribed = (n == 0 && scaled_.conditions.front().prescribed[i]) ||
                                (n + 1 == nodes_.size() && scaled_.conditions.back().prescribed[i]);
        if (!prescribed) record(nodes_[n][i]);
      }
    }
    return is_zero(most_) ? most_ : hull(least_, most_) / sqrt(solution_norm_);
  }

 private:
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
    const auto weighted = [&](const Combination<Ball>::Term& term, const TaylorModel& g) {
      const std::optional<std::size_t> weight = weight_index(term.weight);
      return term.factor * (weight ? data[1 + *weight] * g : g);
    };
    const TaylorModel zero{{Ball()}, {}};
    const auto values = symbols_on({pair[0], balanced_ ? pair[1] : zero}, element, part);
    std::array<TaylorModel, symbol_count> result = {zero, zero, zero, zero};
    const auto test = [&](const TaylorModel& g, const Combination<Ball>& with) {
      for (const auto& term : with.terms)
        result[term.symbol] = result[term.symbol] + weighted(term, g);
    };
    test(data[0], form_.loaded);
    for (const auto& product : form_.products) {
      TaylorModel trial = zero;
      for (const auto& term : product.trial.terms)
        trial = trial - weighted(term, values[term.symbol]);
      test(trial, product.test);
    }
    return result;
  }

  void test_element(std::size_t e) {
    const ExactElement& element = reader_.elements()[e];
    const ElementPair pair = reader_.pair(e);
    const std::size_t fields = balanced_ ? 2 : 1;
    std::vector<std::array<Ball, 2>> forms(functions_.size());
    cover_.visit(element, [&](const Subinterval& part, const std::vector<TaylorModel>& data) {
      const auto factors = integrands(pair, element, part, data);
      for (std::size_t m = 0; m < functions_.size(); ++m) {
        const TaylorModel value = restrict(functions_[m], part);
        const TaylorModel second = restrict(second_in_xi(functions_[m], element), part);
        for (std::size_t field = 0; field < fields; ++field) {
          forms[m][field] +=
              integral(factors[2 * field] * value + factors[2 * field + 1] * second) * part.radius *
              element.length / 2;
        }
      }
    });
    for (std::size_t field = 0; field < fields; ++field) {
      solution_norm_ += norm_squared(pair[field], field, element);
      for (std::size_t m = 0; m < functions_.size(); ++m) {
        const Ball scale = m == 1 || m == 3 ? element.length / 2 : Ball(1);
        const Tested here{forms[m][field] * scale,
                          norm_squared(functions_[m], field, element) * scale * scale};
        if (m >= 4) {
          record(here);
          continue;
        }
        Tested& node = nodes_[e + m / 2][2 * field + m % 2];
        node = {node.form + here.form, node.norm + here.norm};
      }
    }
  }

  /// The terms that integration by parts leaves at the ends and rings in the standard form.
  void add_natural_conditions() {
    std::vector<NodeCondition<Ball>> conditions = scaled_.conditions;
    const std::vector<NodeValues<Ball>> loads = take_natural_loads(conditions);
    const auto& elements = reader_.elements();
    for (std::size_t n = 0; n < nodes_.size(); ++n) {
      const std::size_t anchor = n < elements.size() ? elements[n].piece() : scaled_.pieces.size();
      if (n > 0 && elements[n - 1].piece() == anchor) continue;
      for (std::size_t i = 0; i < 2; ++i)
        nodes_[n][i].form += form_.loaded.terms.front().factor * loads[anchor][i];
    }
  }

  void record(const Tested& tested) {
    const Ball defect = tested.form / sqrt(tested.norm);
    least_ = larger(least_, mignitude(defect));
    most_ = larger(most_, magnitude(defect));
  }

  const ScaledProblem& scaled_;
  bool balanced_;
  VariationalForm<Ball> form_;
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
