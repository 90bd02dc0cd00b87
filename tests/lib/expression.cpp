#include "support/checks.hpp"

BOOST_AUTO_TEST_SUITE(expression_suite)
using namespace balfem;
using namespace checks;

BOOST_AUTO_TEST_CASE(literals_and_precedence_are_exact) {
  for (const char* zero :
       {"0.1+0.2-0.3", "-2^2+4", "2^3^2-512", "2**-1-.5", "1-2-3+4", "12/3/2-2", "1e-400*1E400-1",
        "(4/9)^0.5-2/3", "abs(-3)-max(1,2,3)", "min(5,2)-2", "if(1<1,1,0)", "if(1<=1,0,1)",
        "if(2>1,0,1)", "if(1>=2,1,0)", "if(0<1<2,0,1)", "if(0<3<2,1,0)", "PI-pi", "cbrt(-8)+2"}) {
    BOOST_CHECK_MESSAGE(detail::is_zero(Expression(zero)), zero);
  }
}

BOOST_AUTO_TEST_CASE(faults_are_named_with_their_position) {
  CHECK_REFUSED(Expression("1+sinn(x)"), "unknown function 'sinn' at position 3");
  CHECK_REFUSED(Expression("epx(x)"), "did you mean 'exp'");
  CHECK_REFUSED(Expression("2*y"), "unknown name 'y' at position 3");
  CHECK_REFUSED(Expression("2x"), "operator such as '*' is missing at position 2");
  CHECK_REFUSED(Expression("(1+2"), "expected ')'");
  CHECK_REFUSED(Expression(""), "end of the expression");
  CHECK_REFUSED(Expression("if(x,1,2)"), "expected one of < <= > >=");
  CHECK_REFUSED(Expression("1e9999999"), "exponent beyond");
  CHECK_REFUSED(Expression(std::string(5000, '(')), "levels of nesting");
  CHECK_REFUSED(Expression(std::string(200000, '1')), "beyond the limit");
  std::string deep = "x";
  for (int i = 0; i < 3000; ++i) deep += "+x";
  CHECK_REFUSED(Expression{deep}, "operations deep");
  CHECK_REFUSED((void)Expression("x").enclose(), "contains x");
  CHECK_REFUSED((void)Expression("eps").enclose(), "eps has no value");
}

BOOST_AUTO_TEST_CASE(simplifying_hides_no_undefined_value) {
  for (const char* undefined :
       {"0*log(-1)", "1/0-1/0", "0/0", "sin(sqrt(-1))", "0^-1", "sqrt(-1)/sqrt(-1)"}) {
    BOOST_CHECK_MESSAGE(!Expression(undefined).enclose().is_finite(), undefined);
  }
}

/// Each function, with its derivative written by hand.
const std::vector<std::pair<const char*, const char*>> derivatives = {
    {"exp(x^2)", "2*x*exp(x^2)"},
    {"log(1+x^2)", "2*x/(1+x^2)"},
    {"sin(3*x)", "3*cos(3*x)"},
    {"cos(x^2)", "-2*x*sin(x^2)"},
    {"tan(x)", "1+tan(x)*tan(x)"},
    {"asin(x/2)", "1/sqrt(4-x^2)"},
    {"acos(x/2)", "-1/sqrt(4-x^2)"},
    {"atan(2*x)", "2/(1+4*x^2)"},
    {"sinh(x)", "(exp(x)+exp(-x))/2"},
    {"cosh(2*x)", "exp(2*x)-exp(-2*x)"},
    {"tanh(x^2)", "2*x*(1-tanh(x^2)*tanh(x^2))"},
    {"1/cosh(x)", "-2*(exp(x)-exp(-x))/(exp(x)+exp(-x))^2"},
    {"asinh(x)", "(1+x^2)^-0.5"},
    {"acosh(2+x)", "1/sqrt((2+x)^2-1)"},
    {"atanh(x/2)", "2/(4-x^2)"},
    {"erf(x)", "2/sqrt(pi)*exp(-x^2)"},
    {"(1+x+x^2)^1.5", "1.5*(1+2*x)*sqrt(1+x+x*x)"},
    {"x^x", "x^x*(1+log(x))"},
    {"log10(x)", "1/(x*log(10))"},
    {"1/(2+exp(x))", "-exp(x)*(2+exp(x))^-2"},
    {"3/(2*(1+x)^3/5)", "-22.5/((1+x)*(1+x)*(1+x)*(1+x))"},
    {"abs(x-2)^3", "-3*(2-x)^2"}};

BOOST_AUTO_TEST_CASE(jets_agree_with_derivatives_by_hand) {
  const Ball x = exactly("0.37");
  for (const auto& [function, slope] : derivatives) {
    const std::vector<Ball> jet = Expression(function).jet(x, 9);
    const std::vector<Ball> expected = Expression(slope).jet(x, 8);
    const std::vector<Ball> derived = Expression(function).derivative().jet(x, 8);
    for (std::size_t k = 0; k < 8; ++k) {
      BOOST_CHECK_MESSAGE((jet[k + 1] * static_cast<long>(k + 1)).overlaps(expected[k]) &&
                              derived[k].overlaps(expected[k]),
                          function << ", order " << k);
      BOOST_CHECK_LE(jet[k].rad(), number("1e-40"));
    }
  }
}

BOOST_AUTO_TEST_CASE(a_derivative_keeps_its_variable_under_substitution) {
  const Expression composed = Expression("sin(x)").derivative(2).with_x("x^2");
  BOOST_CHECK(composed.jet(exactly("0.7"), 4)[3].overlaps(
      Expression("-sin(x^2)").jet(exactly("0.7"), 4)[3]));
}

BOOST_AUTO_TEST_CASE(taylor_models_contain_their_functions_tightly) {
  Random random(4);
  std::vector<const char*> functions = {"exp(-((x-0.37)/1e-4)^2)", "sqrt(x-0.1)",
                                        "tanh(500*(x-0.5))", "sin(200*x)"};
  for (const auto& pair : derivatives) functions.push_back(pair.first);
  for (const char* function : functions) {
    detail::Modeller modeller(function, "g");
    detail::cover(
        {&modeller, 1}, {{60, 1, 1}}, exactly("0.5"), exactly("0.4"),
        [&](const detail::Part& part, const auto& models) {
          const Ball s = exactly(random.hundredths(-99, 99));
          const Ball truth = Expression(function).jet(
              exactly("0.5") + exactly("0.4") * (part.centre + part.radius * s), 1)[0];
          BOOST_CHECK_MESSAGE(
              detail::horner(models[0].coefficients, s).widen(models[0].remainder).overlaps(truth),
              function);
          BOOST_CHECK_LE((models[0].remainder * sqrt(part.radius)).upper(), number("1e-16"));
        });
  }
}

BOOST_AUTO_TEST_SUITE_END()
