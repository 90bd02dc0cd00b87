// Proves 40 digits of the solution for a tapered wall, and bounds the error of a run in double.
#include <balfem/balfem.hpp>
#include <iostream>

int main() {  // NOLINT(bugprone-exception-escape)
  using namespace balfem;
  const Problem wall{.eps = "0.05",
                     .f = "4*(1 - x)",
                     .a = "(1 - x/2)^3",
                     .c = "1 - x/2",
                     .right = {EndKind::free}};

  const Reference exact = reference(wall, 40);
  if (exact.digits() < 40) std::cout << "stopped short: " << exact.shortfall() << '\n';
  std::cout << "u(0.05) = " << certain_decimal(exact.at("0.05").u, 30) << '\n';

  const Ball error = enclose_errors(to_spline(solve<double>(wall, {.N = 64})), exact).balanced;
  std::cout << lower_decimal(error, 12) << " <= balanced error <= " << upper_decimal(error, 12)
            << '\n';
}
