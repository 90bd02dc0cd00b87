// Asks whether an estimate holds for a problem, with one constant for all N and eps.
#include <balfem/verify.hpp>
#include <iostream>

int main() {  // NOLINT(bugprone-exception-escape)
  using namespace balfem;
  const Problem problem{.f = "cos(3*x)", .right = {EndKind::simple}};
  const Grid grid{.eps = {"1e-2", "1e-4", "1e-8"}, .N = {32, 64, 128, 256}, .p = {3}};
  const ClaimResult result = verify(estimate("u + v", "(log(N)/N)^(p+1)"), problem, grid);
  std::cout << name_of(result.verdict)
            << ", with C = " << to_decimal(result.constant.value_or(0), 3) << " at " << result.worst
            << '\n';
  return result.verdict == Verdict::observed ? 0 : 1;
}
