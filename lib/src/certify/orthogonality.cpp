#include "balfem/certify/orthogonality.hpp"

#include "balfem/problem/closed_form.hpp"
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
  Tester(const Layout& layout, const Spline& spline, Ball lambda)
      : layout_(layout),
        balanced_(spline.form == Form::balanced),
        lambda_(std::move(lambda)),
        reader_(layout, spline, false),
        cover_(layout, layout.bits - 24),
        functions_(test_functions(spline.degree)),
        nodes_(reader_.elements().size() + 1) {
    std::vector<Expression> loads = layout.each(&Piece::f);
    const auto formula = closed_form(layout);
    for (std::size_t k = 0; formula && k < loads.size(); ++k) {
      loads[k] = load_of(formula->u[k], layout.pieces[k].a, layout.pieces[k].c, layout.problem.eps);
    }
    Ball size = layout.load_size;
    for (const auto& node : spline.nodes)
      size = larger(size, mignitude(Ball(node[0]) * layout.layer));
    cover_.add(loads, "f", size);
    cover_.add(layout.each(&Piece::a), "a", 0);
    cover_.add(layout.each(&Piece::c), "c", 0);
    cover_.add(reciprocals(layout.each(&Piece::a)), "a", 0);
    cover_.add(reciprocals(layout.each(&Piece::c)), "c", 0);
  }

  Ball run() {
    for (std::size_t e = 0; e < reader_.elements().size(); ++e) test_element(e);
    if (!balanced_) add_natural_conditions();
    for (std::size_t n = 0; n < nodes_.size(); ++n) {
      for (std::size_t i = 0; i < (balanced_ ? 4U : 2U); ++i) {
        const bool prescribed =
            (n == 0 && layout_.ends[0][i]) || (n + 1 == nodes_.size() && layout_.ends[1][i]);
        if (!prescribed) record(nodes_[n][i]);
      }
    }
    return is_zero(most_) ? most_ : hull(least_, most_) / sqrt(solution_norm_);
  }

 private:
  [[nodiscard]] Ball norm_squared(const TaylorModel& g, std::size_t field,
                                  const ExactElement& element) const {
    return ((field == 0 ? layout_.eps : Ball(1)) * square_integral(g) +
            square_integral(second_in_xi(g, element))) *
           element.length / 2;
  }

  /// What multiplies the test function of each field, and its second derivative, in B(error, phi).
  [[nodiscard]] std::array<TaylorModel, 4> integrands(const ElementPair& pair,
                                                      const ExactElement& element, const Part& part,
                                                      const std::vector<TaylorModel>& data) const {
    const TaylorModel zero{{Ball()}, {}};
    const auto [first, second] =
        residuals({pair[0], balanced_ ? pair[1] : zero}, element, part, data);
    if (!balanced_) return {layout_.eps * second, -layout_.eps * first, zero, zero};
    return {4 * layout_.eps * second, -lambda_ * first, lambda_ * (first * data[3]),
            second * data[4]};
  }

  void test_element(std::size_t e) {
    const ExactElement& element = reader_.elements()[e];
    const ElementPair pair = reader_.pair(e);
    const std::size_t fields = balanced_ ? 2 : 1;
    std::vector<std::array<Ball, 2>> forms(functions_.size());
    cover_.visit(element, [&](const Part& part, const std::vector<TaylorModel>& data) {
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
    const auto& elements = reader_.elements();
    for (std::size_t e = 1; e < elements.size(); ++e) {
      if (elements[e].piece() != elements[e - 1].piece())
        nodes_[e][0].form += layout_.eps * layout_.pieces[elements[e].piece()].jump;
    }
    for (std::size_t end = 0; end < 2; ++end) {
      auto& node = end == 0 ? nodes_.front() : nodes_.back();
      const Ball factor = end == 0 ? layout_.eps : -layout_.eps;
      node[0].form += factor * layout_.ends[end][3].value_or(0);
      node[1].form -= factor * layout_.ends[end][2].value_or(0);
    }
  }

  void record(const Tested& tested) {
    const Ball defect = tested.form / sqrt(tested.norm);
    least_ = larger(least_, mignitude(defect));
    most_ = larger(most_, magnitude(defect));
  }

  const Layout& layout_;
  bool balanced_;
  Ball lambda_;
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
  const detail::Layout layout(problem, bits_for_digits(digits) + 32);
  detail::check_shape(spline, layout.pieces.size());
  const auto guard = Precision::from_bits(layout.bits + detail::bits_below_one(layout.eps) +
                                          2 * detail::bits_of_refinement(layout, spline.runs) +
                                          3L * spline.degree + 32);
  return detail::Tester(layout, spline, lambda.with_eps(problem.eps).enclose()).run();
}

}  // namespace balfem
