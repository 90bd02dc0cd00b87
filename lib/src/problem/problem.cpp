#include "balfem/problem/problem.hpp"

namespace balfem {

Problem one_layer_example(const Expression& eps) {
  return {.eps = eps,
          .exact = Expression("exp(-x/eps)*cos(x/eps) + exp(x)"),
          .regular = Expression("exp(x)")};
}

Problem two_layer_example(const Expression& eps) { return {.eps = eps, .f = "(eps^4 + 4)*exp(x)"}; }

}  // namespace balfem
