// Solves the two-layer example in quad precision and measures its error.
#include <balfem/balfem.hpp>
#include <iostream>

int main() {  // NOLINT(bugprone-exception-escape)
  using namespace balfem;
  const Model<Quad> model({.eps = "exp(-10)", .f = "(eps^4 + 4)*exp(x)"});
  const Solution<Quad> solution = solve(model, {.N = 64, .p = 3});
  std::cout << "u_h(1 - eps) = " << to_decimal(solution.at("1 - eps").u) << '\n';

  const Norms<Quad> error = errors(solution, ExactSolution<Quad>::of(model).value());
  std::cout << "balanced error " << to_decimal(error.balanced, 6) << '\n';
}
