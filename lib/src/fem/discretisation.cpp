#include "balfem/fem/discretisation.hpp"

#include "balfem/detail/element/forms.hpp"
#include "balfem/fem/make_mesh.hpp"

namespace balfem {
namespace {

Expression positive(const Expression& g, const Expression& eps, const std::string& name) {
  if (g.depends_on_x()) throw InputError(name + " must not depend on x");
  Expression result = g.with_eps(eps);
  const Ball value = detail::resolved(result, name);
  // Above 1e120, so that its square is still a double.
  constexpr long max_exponent = 400;
  if (!(value > 0) || !(value < ldexp(Ball(1), max_exponent))) {
    throw InputError(name + " must be positive and below 1e120, not " + short_decimal(value.mid()));
  }
  return result;
}

}  // namespace

Form usable_form(const Problem& problem, Form asked) {
  if (asked != Form::balanced || is_basic(problem)) return asked;
  const auto guard = Precision::from_bits(detail::spare_bits);
  return detail::usable_form(detail::ScaledProblem(problem, detail::spare_bits), asked);
}

Expression Discretisation::lambda_at(const Expression& eps) const {
  if (lambda) return positive(*lambda, eps, "lambda");
  return (eps - 1).enclose() > 0 ? 2 + 2 * eps : Expression(4);
}

Expression Discretisation::sigma_at(const Expression& eps) const {
  return positive(sigma.value_or(p + 1), eps, "sigma");
}

void Discretisation::check() const {
  if (p < 3 || p > limits::max_degree) {
    const std::string message = "the degree p must be from 3, which C1 elements need, to " +
                                std::to_string(limits::max_degree) + ", not " + std::to_string(p);
    if (p < 3) throw InputError(message, "p");
    throw LimitError(message, "p");
  }
  if (N < 1 || N > limits::max_elements) {
    const std::string message = "N must be from 1 to " + std::to_string(limits::max_elements) +
                                ", not " + std::to_string(N);
    if (N < 1) throw InputError(message, "N");
    throw LimitError(message, "N");
  }
}

namespace detail {

std::vector<std::vector<Position<Ball>>> locate_nodes(const ScaledProblem& scaled,
                                                      const std::vector<Expression>& nodes) {
  const auto guard = Precision::from_bits(scaled.bits);
  if (nodes.size() < 2 || !is_zero(nodes.front()) || !is_zero(nodes.back() - 1)) {
    throw InputError("the nodes of a mesh must start at 0 and end at 1");
  }
  constexpr long merged_share = 1000000000;
  std::vector<Ball> steps;
  for (std::size_t i = 1; i < nodes.size(); ++i) {
    steps.push_back((nodes[i] - nodes[i - 1]).with_eps(scaled.problem.eps).enclose());
    if (!(steps.back() > 0))
      throw InputError("the nodes of a mesh must increase, but node " + std::to_string(i + 1) +
                       " does not");
  }
  std::vector<std::vector<Position<Ball>>> inside(scaled.pieces.size());
  for (std::size_t i = 1; i + 1 < nodes.size(); ++i) {
    const Position<Ball> x = scaled.place(nodes[i], Limit::right);
    const Ball near = smaller(magnitude(steps[i - 1]), magnitude(steps[i])) / merged_share;
    if (abs(x.offset) > near) inside[x.piece()].push_back(x);
  }
  return inside;
}

std::vector<Mpfr> generator_values(const Expression& phi, std::size_t count, long bits) {
  const auto guard = Precision::from_bits(bits + spare_bits);
  Modeller modeller(phi, "the generating function");
  Ball previous = modeller.jet(0, 1, 1)[0];
  if (!previous.is_finite() || !previous.contains(0)) {
    throw InputError("the generating function must be 0 at 0, not " +
                     short_decimal(previous.mid()));
  }
  std::vector<Mpfr> values;
  for (std::size_t i = 1; i <= count; ++i) {
    const Ball s = Ball(static_cast<long>(i)) / static_cast<long>(count);
    Ball value = modeller.jet(s, 1, 1)[0];
    if (!value.is_accurate(bits)) {
      value = resolved(phi.with_x(Expression(static_cast<long>(i)) / static_cast<long>(count)),
                       modeller.name());
    }
    if (!(value > previous) || !value.is_finite()) {
      throw InputError("the generating function must be finite and increasing, but is " +
                       short_decimal(value.mid()) + " at " + short_decimal(s.mid()));
    }
    values.push_back(value.mid());
    previous = value;
  }
  return values;
}

}  // namespace detail
}  // namespace balfem
