// Holds a solver of your own to a proved reference, in Boost.Test.
#define BOOST_TEST_MODULE regression
#include <balfem/balfem.hpp>
#include <boost/test/unit_test.hpp>
#include <cmath>

/// The solver under test: here the leading terms of the asymptotic expansion, for f = 4 exp(x).
double asymptotic_solution(double x, double eps) {
  const auto layer = [](double s) { return std::exp(-s) * (std::cos(s) + std::sin(s)); };
  return std::exp(x) - layer(x / eps) - std::exp(1.0) * layer((1 - x) / eps);
}

BOOST_AUTO_TEST_CASE(the_expansion_is_right_to_order_eps) {
  const balfem::Reference exact = balfem::reference({.eps = "1e-3", .f = "4*exp(x)"}, 20);
  balfem::Samples samples;
  for (int i = 0; i <= 2000; ++i) {
    const double x = i / 2000.0;
    samples.x.emplace_back(x);
    samples.u.emplace_back(asymptotic_solution(x, 1e-3));
  }
  const balfem::ColumnErrors errors = compare(samples, exact).front();
  BOOST_TEST_MESSAGE("largest error " << certain_decimal(errors.max_error, 3) << " in row "
                                      << errors.worst_row);
  BOOST_CHECK(errors.within("1e-3"));
  BOOST_CHECK(errors.beyond("1e-4"));
}
