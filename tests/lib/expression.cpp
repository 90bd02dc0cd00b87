#include "support/checks.hpp"

BOOST_AUTO_TEST_SUITE(expression_suite)
using namespace balfem;
using namespace checks;

BOOST_AUTO_TEST_CASE(literals_and_precedence_are_exact) {
  for (const char* zero : {"0.1+0.2-0.3",
                           "-2^2+4",
                           "2^3^2-512",
                           "2**-1-.5",
                           "1-2-3+4",
                           "12/3/2-2",
                           "1e-400*1E400-1",
                           "(4/9)^0.5-2/3",
                           "abs(-3)-max(1,2,3)",
                           "min(5,2)-2",
                           "if(1<1,1,0)",
                           "if(1<=1,0,1)",
                           "if(2>1,0,1)",
                           "if(1>=2,1,0)",
                           "if(0<1<2,0,1)",
                           "if(0<3<2,1,0)",
                           "PI-pi",
                           "cbrt(-8)+2",
                           "1d-3-0.001",
                           "2.^3./4.*5-10",
                           "π−np.pi",
                           "3²×2÷6-3",
                           "sign(-2)+sign(0)+sgn(5)",
                           "heaviside(0)-np.heaviside(0,0.5)",
                           "np.where(1≤2,0,1)",
                           "arctan(1)-atan(1)"}) {
    BOOST_CHECK_MESSAGE(detail::is_zero(Expression(zero)), zero);
  }
}

BOOST_AUTO_TEST_CASE(faults_are_named_with_their_position) {
  CHECK_REFUSED(Expression("1+sinn(x)"), "unknown function 'sinn' at position 3");
  CHECK_REFUSED(Expression("epx(x)"), "did you mean 'exp'");
  CHECK_REFUSED(Expression("2*y"), "unknown name 'y' at position 3");
  CHECK_REFUSED(Expression("2x"), "operator such as '*' is missing at position 2");
  CHECK_REFUSED(Expression("x²3"), "operator such as '*' is missing");
  CHECK_REFUSED(Expression("x²³"), "unexpected");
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

/// Each function, with its derivative written out.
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
        [&](const detail::Subinterval& part, const auto& models) {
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

Expression random_expression(Random& random, int depth) {
  const std::array<Expression, 6> leaves = {"x", "eps", "pi", "-3", "1e-30", "-2/7"};
  if (depth == 0) return leaves[static_cast<std::size_t>(random.between(0, 5))];
  const std::array<const char*, 11> forms = {
      "a+b",        "a-b",     "a*b",           "a/(1+b^2)", "-a", "a^3", "(2+a^2)^sin(b)",
      "abs(a)^0.5", "atan(a)", "if(a<=b,b,-a)", "max(a,b)"};
  const Expression a = random_expression(random, depth - 1);
  const Expression b = random_expression(random, depth - 1);
  return Expression::parse(forms[static_cast<std::size_t>(random.between(0, 10))],
                           {{"a", a}, {"b", b}});
}

BOOST_AUTO_TEST_CASE(a_printed_expression_reads_back) {
  Random random(11);
  for (int i = 0; i < 300; ++i) {
    const Expression written = random_expression(random, 3);
    const std::string text = to_string(written);
    const auto value = [](const Expression& g) { return exactly(g.with_eps("0.3").with_x("0.7")); };
    BOOST_CHECK_MESSAGE(value(written).is_finite() && value(text).overlaps(value(written)), text);
  }
  BOOST_CHECK_EQUAL(to_string(Expression("2*(x-(eps-1))^2")), "2*(x - (eps - 1))^2");
}

BOOST_AUTO_TEST_CASE(constants_that_cancel_are_exactly_zero) {
  for (const char* zero :
       {"sqrt(2)/2-1/sqrt(2)", "0.3*(2*pi)/(2*pi)-3/10", "sqrt(12)-2*sqrt(3)", "exp(-10)*e^10-1",
        "1/(1+sqrt(2))-sqrt(2)+1", "(pi^2/4)^0.5-pi/2", "sin(3*pi)+cos(pi)+1",
        "log(2*pi)-log(pi+pi)", "(1+pi)^3-1-3*pi*(1+pi)-pi^3", "sqrt(1+pi)/(pi+1)^0.5-1",
        "sqrt(pi-pi/2-pi/2)", "if(sqrt(2)^2<2,1,0)"})
    BOOST_CHECK_MESSAGE(detail::is_zero(Expression(zero).enclose()), zero);
}

BOOST_AUTO_TEST_CASE(a_constant_that_only_looks_like_zero_is_not_called_so) {
  // Each is too small for a first evaluation to tell, and an unsound rule would cancel it.
  for (const std::string rest :
       {"sqrt(sin(4)^2)-sin(4)", "((1-pi)^2)^0.5-(1-pi)", "((-2)^2)^0.25*sqrt(2)+2",
        "exp(2*pi)-2*exp(pi)", "cos(pi/2)-sin(pi/2)", "sin(-pi/2)-1",
        "sqrt(1009*1013)-sqrt(1009)*sqrt(1019)", "(sin(4)*cos(4))^0.5+1-sqrt(-sin(4))", "2^pi-pi^2",
        "exp(1/(1+pi))-exp(1)"}) {
    const Ball value = Expression("pi+1e-200*(" + rest + ")-pi*sqrt(2)/2^0.5").enclose();
    BOOST_CHECK_MESSAGE(value.is_finite() && !value.contains(0), rest);
  }
}

BOOST_AUTO_TEST_CASE(a_value_is_resolved_or_refused) {
  BOOST_CHECK_CLOSE(Expression("sin(10^6000)").value<double>(), -0.72493, 1e-3);
  BOOST_CHECK_EQUAL(Expression("sin(pi/6)-1/2").value<double>(), 0);
  BOOST_CHECK(std::isnan(Expression("1/(sqrt(2)^2-2)").value<double>()));
  for (const char* wide : {"sin(10^60000)", "1e-2000*sin(10^60000)", "if(sin(pi/6)<0.5,1,2)",
                           "exp(1e6)+1-exp(1e6)*sin(pi/6)*2"})
    CHECK_REFUSED((void)Expression(wide).value<double>(), "only known to be");
}

BOOST_AUTO_TEST_SUITE_END()
