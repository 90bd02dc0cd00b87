#include "support/checks.hpp"

BOOST_AUTO_TEST_SUITE(problem_suite)
using namespace balfem;
using namespace checks;

void check_anchors(const Problem& problem, const std::vector<const char*>& inner) {
  const std::vector<Mpfr> anchors = Model<Mpfr>(problem).anchors();
  BOOST_REQUIRE_EQUAL(anchors.size(), inner.size() + 2);
  for (std::size_t i = 0; i < inner.size(); ++i)
    BOOST_CHECK_LE(gap(anchors[i + 1], number(inner[i])), ulps<Mpfr>(1));
}

BOOST_AUTO_TEST_CASE(breakpoints_are_found) {
  check_anchors(
      {.f = "if(x<0.4,8,1)", .a = "1+abs(x-2/5)", .rings = {{"0.7", 1}, {"7/10", 2}, {1, 1}}},
      {"0.4", "0.7"});
  check_anchors({.f = "abs(sin(10*x))"}, {"pi/10", "pi/5", "3*pi/10"});
  check_anchors({.f = "abs(abs(x-0.5)-0.25)"}, {"0.25", "0.5", "0.75"});
  check_anchors({.f = "max(x^2,0.5)", .c = "if(x<sqrt(0.5),1,2)"}, {"sqrt(0.5)"});
  check_anchors({.f = "abs(sin(pi*x))+min(x,2)"}, {});
  check_anchors({.eps = "1e-30", .f = "if(x<eps,1,0)", .breakpoints = {"1/3"}}, {"1e-30", "1/3"});
}

BOOST_AUTO_TEST_CASE_TEMPLATE(ill_posed_problems_are_refused, Real, Scalars) {
  const std::vector<std::pair<Problem, const char*>> faults = {
      {{.eps = 0}, "eps must be positive"},
      {{.eps = "x"}, "must not depend on x"},
      {{.eps = "1e-2000"}, "from 1e-1000"},
      {{.f = "1/(x-1/3)"}, "f is not finite at x = 0.33333333"},
      {{.f = "log(x)"}, "f is not finite at x = 0"},
      {{.f = "sqrt(0.999-x)"}, "f is not finite"},
      {{.a = "x-0.5"}, "a must be positive, but is -0.25"},
      {{.a = "(x-1/3)^2"}, "a must be positive"},
      {{.c = "1/(x-1/3)"}, "c is not finite"},
      {{.a = "1-2*exp(-1e12*(x-0.37)^2)"}, "a must be positive"},
      {{.rings = {{"1.5", 1}}}, "outside [0, 1]"},
      {{.rings = {{"sin(pi/6)", 1}, {"0.5", 1}}}, "neither be told"},
      {{.left = {EndKind::free, "1/0"}}, "not a finite number"},
      {{.exact = Expression("abs(x-0.5)")}, "u' jumps at x = 0.5"},
      {{.rings = {{"0.5", 1}}, .exact = Expression("x")}, "no ring"}};
  for (const auto& fault : faults) CHECK_REFUSED(Model<Real>{fault.first}, fault.second);
}

BOOST_AUTO_TEST_CASE(what_double_cannot_hold_is_refused) {
  CHECK_REFUSED(Model<double>({.eps = "1e-400"}), "exponent range");
  CHECK_REFUSED(Model<double>({.f = "exp(1000*x)"}), "not finite in this precision");
}

BOOST_AUTO_TEST_CASE_TEMPLATE(a_point_in_the_right_layer_keeps_its_offset, Real, Scalars) {
  const Position<Real> x = Model<Real>({.eps = "1e-70"}).locate("1-3*eps");
  BOOST_CHECK_EQUAL(x.side, 1U);
  BOOST_CHECK_LE(gap(x.offset, number("-3e-70")), number("3e-70") * ulps<Real>(1));
}

BOOST_AUTO_TEST_CASE_TEMPLATE(callables_give_the_solution_of_their_expressions, Real, Scalars) {
  using std::exp;
  const Problem written{.eps = "0.01", .f = "exp(x)", .a = "if(x<0.5,2+x,1)"};
  const Callables<Real> given{.f = [](const Real& x) { return Real(exp(x)); },
                              .a = [](const Real& x) { return 2 * x < 1 ? Real(2 + x) : Real(1); }};
  const Solution<Real> sampled =
      solve(Model<Real>({.eps = "0.01", .breakpoints = {"0.5"}}, given), {.N = 16});
  BOOST_CHECK_LE(
      to_mpfr(distance(sampled, solve(Model<Real>(written), sampled.mesh(), {})).balanced),
      ulps<Real>(5000));
  CHECK_REFUSED((void)enclose_errors(sampled), "can only be sampled");
  CHECK_REFUSED(Model<Real>({}, {.c = [](const Real& x) { return Real(x - 1); }}),
                "c must be positive");
}

BOOST_AUTO_TEST_CASE(callables_are_sampled_where_the_rounding_of_x_shows) {
  const auto gap_at = [](const Problem& written, const std::function<double(double)>& f,
                         const char* x) {
    const Model<double> sampled({.eps = written.eps, .breakpoints = written.breakpoints}, {.f = f});
    return std::abs(solve(sampled, {}).at(x).u / solve(Model<double>(written), {}).at(x).u - 1);
  };
  BOOST_CHECK_LE(gap_at(
                     {.eps = "1e-20", .f = "if(x<0.3,1,2)", .breakpoints = {"0.3"}},
                     [](double x) { return x < 0.3 ? 1 : 2; }, "0.3-eps"),
                 1e-12);
  // Here x is rounded by 1e-8 of the layer's width.
  BOOST_CHECK_LE(gap_at(
                     {.eps = "1e-8", .f = "exp((x-1)/eps)"},
                     [](double x) { return std::exp((x - 1) / 1e-8); }, "1-eps"),
                 1e-7);
  BOOST_CHECK_LE(gap_at(
                     {.eps = "0.01", .f = "exp(-((x-0.3)/0.001)^2)"},
                     [](double x) { return std::exp(-std::pow((x - 0.3) / 0.001, 2)); }, "0.3"),
                 1e-11);
}

BOOST_AUTO_TEST_CASE(an_example_with_other_coefficients_keeps_its_solution) {
  Problem problem = one_layer_example("0.05");
  problem.a = 3;
  BOOST_CHECK(reference(problem, 20).at("0.05").u.contains(exactly("exp(-1)*cos(1)+exp(0.05)")));
}

BOOST_AUTO_TEST_CASE(a_long_pipe_has_the_textbook_edge_forces) {
  // With beta^4 = 3 (1 - nu^2) / (R t)^2, a clamp takes the moment -p / (2 beta^2) and the shear p
  // / beta.
  const Structure pipe(Shell{.length = 9000,
                             .radius = 250,
                             .thickness = 8,
                             .young = 210000,
                             .poisson = "0.3",
                             .pressure = 4});
  const Expression beta = "(3*0.91/(250*8)^2)^0.25";
  const Reference exact = reference(pipe.problem, 30);
  const auto at = [&](Quantity quantity, const char* x) {
    return pipe.response(quantity).at(x, exact.at(x));
  };
  BOOST_CHECK(at(Quantity::moment, "0").overlaps(exactly(-2 / (beta * beta))));
  BOOST_CHECK(at(Quantity::shear, "0").overlaps(exactly(4 / beta)));
  BOOST_CHECK(at(Quantity::hoop, "0.5").overlaps(1000));
  BOOST_CHECK(at(Quantity::axial_stress_inner, "0").overlaps(exactly(12 / (64 * beta * beta))));
  BOOST_CHECK_LE(at(Quantity::moment, "0").rad(), number("1e-25"));
}

BOOST_AUTO_TEST_CASE(loads_with_huge_terms_are_those_of_their_tame_forms) {
  for (const auto& [eps, huge, tame] :
       {std::array{"1e-5", "exp(x/eps)/(1+exp(x/eps))", "(1+tanh(x/eps/2))/2"},
        std::array{"2e-3", "sinh(x/eps)/cosh(x/eps)", "tanh(x/eps)"},
        std::array{"1e-25", "sinh(x/eps)/sinh(1/eps)", "exp((x-1)/eps)"},
        std::array{"1e-40", "exp(x/eps)*exp(-1/eps)", "exp((x-1)/eps)"}}) {
    const Solution<double> first = solve<double>({.eps = eps, .f = huge}, {.N = 16});
    const Solution<double> second = solve<double>({.eps = eps, .f = tame}, {.N = 16});
    BOOST_CHECK_LE(distance(first, second).balanced, 1e-13);
  }
}

BOOST_AUTO_TEST_CASE(a_spike_that_a_precision_cannot_place_is_refused_and_not_dropped) {
  const Problem problem{.eps = "0.1", .f = "1e20*exp(-(1e20*(x-0.37))^2)"};
  CHECK_REFUSED(Model<double>{problem}, "too narrow");
  const Problem ring{.eps = "0.1", .rings = {{"0.37", "sqrt(pi)"}}};
  BOOST_CHECK_LE(gap(solve<Quad>(problem, {.N = 400, .mesh = MeshKind::uniform}).at("0.7").u,
                     solve<Quad>(ring, {.N = 400}).at("0.7").u),
                 1e-4);
}

BOOST_AUTO_TEST_CASE(branches_that_touch_at_an_end_make_no_breakpoint) {
  BOOST_CHECK_EQUAL(Model<double>({.f = "max(tanh(x),x)", .breakpoints = {"0.1"}}).anchors().size(),
                    3U);
}

BOOST_AUTO_TEST_CASE(a_switch_is_found_beyond_a_layer) {
  const Model<double> model({.eps = "1e-16", .f = "abs(exp(-x/eps)*(x^2-0.25))"});
  BOOST_CHECK(model.anchors() == std::vector({0.0, 0.5, 1.0}));
}

BOOST_AUTO_TEST_CASE(enclosures_that_overrate_a_load_do_not_set_its_tolerance) {
  const detail::ScaledProblem scaled({.eps = "1e-5", .f = "sinh(x/eps)/cosh(x/eps)"}, 64);
  BOOST_CHECK(2 * scaled.load_size > 1 && scaled.load_size < 2);
}

BOOST_AUTO_TEST_CASE_TEMPLATE(a_position_may_leave_its_piece_by_rounding_only, Real, Scalars) {
  const Solution<Real> solution = solve<Real>({.eps = "1e-30", .f = 4}, {.N = 8});
  const Real ulp = std::numeric_limits<Real>::epsilon();
  for (const Real& offset : {Real(-ulp), Real(1 + ulp)})
    BOOST_CHECK_EQUAL(solution.at(Position<Real>{0, offset}).u, 0);
  for (const Real& offset : {Real(-64 * ulp), Real(1 + 64 * ulp)})
    CHECK_REFUSED((void)solution.at(Position<Real>{0, offset}), "outside its piece");
}

BOOST_AUTO_TEST_CASE(a_discrete_solution_does_not_guess_the_side_of_a_ring) {
  const Solution<double> solution = solve<double>({.eps = "0.01", .rings = {{"0.5", 1}}}, {});
  BOOST_CHECK(solution.model().straddles("sin(pi/6)") && !solution.model().straddles("pi/(2*pi)"));
  CHECK_REFUSED((void)solution.at("sin(pi/6)"), "can neither be told from the ring");
  BOOST_CHECK_CLOSE(solution.at("sin(pi/6)", Limit::left).dv, -5e4, 1e-9);
  BOOST_CHECK_CLOSE(solution.at("0.5", Limit::right).dv, 5e4, 1e-9);
}

BOOST_AUTO_TEST_SUITE_END()
