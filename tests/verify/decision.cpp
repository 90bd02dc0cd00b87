#include "estimates/decision.hpp"

#include "support/cli.hpp"

BOOST_AUTO_TEST_SUITE(decision_suite)
using namespace balfem;
using namespace checks;

/// The verdict on a constant given as a formula in N, over N = first, 2 first, ..., last.
std::string over_n(const char* formula, long first, long last) {
  Sequence constants;
  for (long n = first; n <= last; n *= 2)
    constants.emplace_back(n, number(Expression::parse(formula, {{"N", n}})));
  return name_of(decide_in_n(constants).verdict);
}

std::string over_eps(const char* formula) {
  Sequence constants;
  for (const char* eps : {"1", "1e-2", "1e-4", "1e-6"})
    constants.emplace_back(1 / number(eps), number(Expression(formula).with_eps(eps)));
  return name_of(decide_in_eps(constants).verdict);
}

BOOST_AUTO_TEST_CASE(bounded_constants_are_observed) {
  for (const char* formula : {"7", "0", "1/N", "1/log(N)", "1+100/N", "1-8/N", "1/(1+(30/N)^2)",
                              "1+0.01*sin(N)", "1/(1+(8*log(N)/N)^2)"}) {
    BOOST_CHECK_MESSAGE(over_n(formula, 16, 256) == "observed", formula);
  }
}

BOOST_AUTO_TEST_CASE(growing_constants_are_refuted) {
  for (const char* formula :
       {"N", "N^0.25", "log(N)", "log(N)^4", "N/log(N)", "1e-9*N^2", "N/(1+(10/N)^2)"}) {
    BOOST_CHECK_MESSAGE(over_n(formula, 16, 256) == "refuted", formula);
  }
}

BOOST_AUTO_TEST_CASE(a_bounded_constant_is_not_refuted_once_it_has_begun_to_settle) {
  for (const char* formula : {"1/(1+(100/N)^2)", "1/(1+(200/N)^2)^2", "exp(-100/N)", "exp(-400/N)",
                              "1/(1+100/N)", "min(N,128)", "1/(1+300/N)", "2+sin(N)"}) {
    BOOST_CHECK_MESSAGE(over_n(formula, 16, 256) != "refuted", formula);
    BOOST_CHECK_MESSAGE(
        std::string(formula) == "2+sin(N)" || over_n(formula, 16, 16384) == "observed", formula);
  }
}

BOOST_AUTO_TEST_CASE(growth_that_has_only_begun_is_not_observed) {
  for (const char* formula : {"1+N/200", "1/N+N/10000"})
    BOOST_CHECK_MESSAGE(over_n(formula, 16, 256) != "observed", formula);
}

BOOST_AUTO_TEST_CASE(too_few_or_too_coarse_values_are_undecided) {
  BOOST_CHECK_EQUAL(over_n("1", 64, 128), "undecided");
  BOOST_CHECK_EQUAL(over_n("N", 64, 256), "undecided");
  BOOST_CHECK_EQUAL(over_n("N", 4, 32), "undecided");
  BOOST_CHECK(decide_in_n({{100, 1}, {104, 1}, {108, 1}, {112, 1}}).verdict == Verdict::undecided);
}

BOOST_AUTO_TEST_CASE(uniformity_in_eps_is_judged) {
  for (const char* formula : {"3", "sqrt(eps)", "1/(1+100*eps)"})
    BOOST_CHECK_EQUAL(over_eps(formula), "observed");
  for (const char* formula : {"1/eps", "eps^-0.25"})
    BOOST_CHECK_EQUAL(over_eps(formula), "refuted");
  for (const char* formula : {"1-log(eps)", "1/(1e-4+eps)"})
    BOOST_CHECK_EQUAL(over_eps(formula), "undecided");
}

BOOST_AUTO_TEST_SUITE_END()
