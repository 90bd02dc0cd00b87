// Scalars that the library was not compiled for work from its headers.
#include <boost/multiprecision/cpp_bin_float.hpp>
#include <iostream>

#include "balfem/balfem.hpp"

/// Against the first case of tests/data/discrete.json.
template <class Real>
bool matches(const char* tolerance) {
  const balfem::Model<Real> model(balfem::one_layer_example("0.01"));
  const auto solution = solve(model, {.N = 4, .layers = balfem::Layers::left});
  const balfem::Mpfr error =
      balfem::to_mpfr(errors(solution, balfem::ExactSolution<Real>::of(model).value()).balanced);
  std::cout << error.str(32) << '\n';
  return abs(error - balfem::Mpfr("9.35077141397929570626387209814e-1")) < balfem::Mpfr(tolerance);
}

/// With the type that Quad is where there is no libquadmath.
bool keeps_to_its_range() {
  const auto rounded = [](long exponent) {
    return balfem::from_mpfr<boost::multiprecision::cpp_bin_float_quad>(
        ldexp(balfem::Mpfr(1), exponent));
  };
  return rounded(-44000) == 0 && rounded(-65536) == 0 && isinf(rounded(65536)) &&
         rounded(-16000) * rounded(16000) == 1;
}

int main() try {
  return keeps_to_its_range() && matches<long double>("1e-14") &&
                 matches<boost::multiprecision::cpp_bin_float_50>("1e-29")
             ? 0
             : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
