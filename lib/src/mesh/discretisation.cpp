#include "balfem/mesh/discretisation.hpp"

#include "balfem/mesh/make_mesh.hpp"

namespace balfem {
namespace {

Expression positive(const Expression& g, const Expression& eps, const std::string& name) {
  if (g.depends_on_x()) throw InputError(name + " must not depend on x");
  Expression result = g.with_eps(eps);
  const Ball value = result.enclose();
  if (!(value > 0) || !(value < ldexp(Ball(1), 400))) {
    throw InputError(name + " must be positive and below 1e120, not " + detail::quote(value.mid()));
  }
  return result;
}

}  // namespace

Expression Discretisation::lambda_at(const Expression& eps) const {
  if (lambda) return positive(*lambda, eps, "lambda");
  return (eps - 1).enclose() > 0 ? 2 + 2 * eps : Expression(4);
}

Expression Discretisation::sigma_at(const Expression& eps) const {
  return positive(sigma.value_or(p + 1), eps, "sigma");
}

void Discretisation::check() const {
  if (p < 3 || p > limits::max_degree) {
    throw InputError("the degree p must be from 3, which C1 elements need, to " +
                     std::to_string(limits::max_degree) + ", not " + std::to_string(p));
  }
  if (N < 1 || N > limits::max_elements) {
    throw InputError("N must be from 1 to " + std::to_string(limits::max_elements) + ", not " +
                     std::to_string(N));
  }
}

namespace detail {

std::vector<std::vector<Position<Ball>>> locate_nodes(const Layout& layout,
                                                      const std::vector<Expression>& nodes) {
  const auto guard = Precision::from_bits(layout.bits);
  if (nodes.size() < 2 || !is_zero(nodes.front()) || !is_zero(nodes.back() - 1)) {
    throw InputError("the nodes of a mesh must start at 0 and end at 1");
  }
  std::vector<Ball> steps;
  for (std::size_t i = 1; i < nodes.size(); ++i) {
    steps.push_back((nodes[i] - nodes[i - 1]).with_eps(layout.problem.eps).enclose());
    if (!(steps.back() > 0))
      throw InputError("the nodes of a mesh must increase, but node " + std::to_string(i + 1) +
                       " does not");
  }
  std::vector<std::vector<Position<Ball>>> inside(layout.pieces.size());
  for (std::size_t i = 1; i + 1 < nodes.size(); ++i) {
    const Position<Ball> x = layout.locate(nodes[i]);
    const Ball near = smaller(magnitude(steps[i - 1]), magnitude(steps[i])) / 1000000000;
    if (abs(x.offset) > near) inside[x.piece()].push_back(x);
  }
  return inside;
}

std::vector<Mpfr> generator_values(const Expression& phi, std::size_t count, long bits) {
  const auto guard = Precision::from_bits(bits + 64);
  Modeller modeller(phi, "the generating function");
  Ball previous = modeller.jet(0, 1, 1)[0];
  if (!previous.is_finite() || !previous.contains(0)) {
    throw InputError("the generating function must be 0 at 0, not " + quote(previous.mid()));
  }
  std::vector<Mpfr> values;
  for (std::size_t i = 1; i <= count; ++i) {
    const Ball s = Ball(static_cast<long>(i)) / static_cast<long>(count);
    const Ball value = modeller.jet(s, 1, 1)[0];
    if (!(value > previous) || !value.is_finite()) {
      throw InputError("the generating function must be finite and increasing, but is " +
                       quote(value.mid()) + " at " + quote(s.mid()));
    }
    values.push_back(value.mid());
    previous = value;
  }
  return values;
}

}  // namespace detail
}  // namespace balfem
