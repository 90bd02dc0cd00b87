#include "particular.hpp"

#include <algorithm>

#include "expression/node.hpp"

namespace balfem::detail {

Expression regular_series(const Expression& f, const Expression& stiffness,
                          const Expression& spring, int terms) {
  Expression sum = 0;
  for (int k = 0; k < terms; ++k) sum = sum + pow(-stiffness / spring, k) * f.derivative(4 * k);
  return sum / spring;
}

std::optional<Expression> particular_solution(const Expression& f, const Expression& stiffness,
                                              const Expression& spring) {
  // A load of higher degree counts as having no closed form.
  constexpr int max_load_degree = 64;
  const Node& node = f.node();
  if (node.degree >= 0 && node.degree <= max_load_degree)
    return regular_series(f, stiffness, spring, node.degree / 4 + 1);
  const auto of = [&](std::size_t i) {
    return particular_solution(node.arguments[i], stiffness, spring);
  };
  const auto is_constant = [&](std::size_t i) { return !node.arguments[i].depends_on_x(); };
  if (node.op == Op::add) {
    const auto first = of(0);
    const auto second = of(1);
    if (first && second) return *first + *second;
  } else if ((node.op == Op::multiply || node.op == Op::divide) && is_constant(1)) {
    if (const auto first = of(0)) return make(node.op, {*first, node.arguments[1]});
  } else if (node.op == Op::multiply && is_constant(0)) {
    if (const auto second = of(1)) return node.arguments[0] * *second;
  } else if (std::ranges::count(std::array{Op::exp, Op::sin, Op::cos, Op::sinh, Op::cosh},
                                node.op) > 0) {
    if (const auto line = as_affine(node.arguments[0]))
      return f / (stiffness * pow(line->slope, 4) + spring);
  }
  return std::nullopt;
}

}  // namespace balfem::detail
