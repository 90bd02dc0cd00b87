#include "support/checks.hpp"

BOOST_AUTO_TEST_SUITE(certify_suite)
using namespace balfem;
using namespace checks;

BOOST_AUTO_TEST_CASE(a_spike_that_sampling_would_miss_is_enclosed) {
  // Far from the ends a load f gives u(x) = the integral of f times exp(-s) (cos s + sin s) / (8
  // eps), with s = |x - y| / eps; for this Gaussian that is 1 - s^2 up to a relative 1e-18.
  const Reference exact = reference({.eps = "1e-3", .f = "exp(-((x-0.37)/1e-9)^2)"}, 25);
  const Ball expected = exactly("sqrt(pi)*1e-9/8e-3*(1-0.5e-12)");
  BOOST_CHECK_GE(exact.digits(), 25);
  BOOST_CHECK(Ball(expected).widen(expected * exactly("1e-18")).contains(exact.at("0.37").u));
}

BOOST_AUTO_TEST_CASE(a_spike_narrower_than_the_rounding_of_its_place_is_enclosed) {
  const Reference exact =
      reference({.eps = "1e-3", .f = "exp(-((x-0.37)/1e-25)^2)", .breakpoints = {"0.1"}}, 10,
                {.effort = 0.01});
  BOOST_CHECK_GE(exact.digits(), 10);
  BOOST_CHECK(exact.at("0.37").u.overlaps(exactly("sqrt(pi)*1e-25/8e-3")));
}

BOOST_AUTO_TEST_CASE(a_layer_in_the_load_thinner_than_the_working_precision_is_enclosed) {
  const Expression u("exp(-x/(3*eps))+exp((x-1)/(5*eps))");
  const Reference exact = reference({.eps = "1e-60", .exact = u}, 10);
  BOOST_CHECK_GE(exact.digits(), 10);
  // Halving alone would take 200 elements to reach each layer.
  BOOST_CHECK_LT(exact.spline().runs.size(), 200U);
  BOOST_CHECK(exact.at("1-5*eps").u.contains(exactly("1/e")));
}

BOOST_AUTO_TEST_CASE(an_oscillating_load_is_enclosed) {
  const Reference exact = reference(
      {.eps = "0.01", .f = "sin(100*pi*x)", .left = {EndKind::simple}, .right = {EndKind::simple}},
      30);
  BOOST_CHECK_GE(exact.digits(), 30);
  BOOST_CHECK(exact.at("0.123").u.contains(exactly("sin(12.3*pi)/(4+pi^4)")));
}

BOOST_AUTO_TEST_CASE(a_singular_load_is_enclosed) {
  const Reference exact = reference(
      {.eps = "0.1", .f = "eps^4*945/16*sqrt(x)+4*x^4.5", .right = {EndKind::clamped, 1, "4.5"}},
      12);
  BOOST_CHECK_GE(exact.digits(), 12);
  BOOST_CHECK(exact.at("0.25").u.contains(exactly("1/512")));
}

BOOST_AUTO_TEST_CASE(a_root_at_a_breakpoint_that_is_not_binary_is_enclosed) {
  const Expression u("abs(x-1/3)^4.5+1/7");
  const Reference exact = reference({.eps = "0.1", .exact = u}, 15);
  BOOST_CHECK_GE(exact.digits(), 15);
  BOOST_CHECK(exact.at("0.5").u.contains(exactly(u.with_x("0.5"))));
  BOOST_CHECK_CLOSE(solve<double>({.eps = "1e-5", .f = "sqrt(abs(x-0.3))"}, {.N = 256})(0.55).u,
                    0.125, 1e-4);
}

BOOST_AUTO_TEST_CASE(rings_far_closer_than_a_layer_is_wide_act_as_a_couple) {
  // A ring P gives u = P exp(-s) (cos s + sin s) / (8 eps) at the depth s; this is its derivative.
  const Problem problem{.eps = "1e-3", .rings = {{"0.3", "1e20"}, {"0.3+1e-20", "-1e20"}}};
  const Reference exact = reference(problem, 25, {.effort = 1e-3});
  const Ball couple = exactly("-1e6/4*sin(1)/e");
  BOOST_CHECK_GE(exact.digits(), 25);
  BOOST_CHECK(Ball(couple).widen(couple * exactly("1e-17")).contains(exact.at("0.301").u));
  BOOST_CHECK_GE(Reference(problem, exact.spline(), 25).digits(), 25);
}

BOOST_AUTO_TEST_CASE(end_data_that_are_not_binary_do_not_spoil_a_short_element) {
  const Reference exact = reference({.eps = "0.01", .exact = "exp(x)/3", .breakpoints = {"1e-40"}},
                                    20, {.effort = 1e-3});
  BOOST_CHECK_GE(exact.digits(), 20);
  BOOST_CHECK(exact.at("1e-41").du.contains(exactly("exp(1e-41)/3")));
}

BOOST_AUTO_TEST_CASE(a_breakpoint_without_a_formula_gives_the_same_solution) {
  const Reference found =
      reference({.eps = "0.02", .f = "if(x^2<0.5,1,3)", .a = "if(x^2<0.5,2,1)"}, 40);
  const Reference written =
      reference({.eps = "0.02", .f = "if(x<sqrt(0.5),1,3)", .a = "if(x<sqrt(0.5),2,1)"}, 40);
  BOOST_CHECK_GE(found.digits(), 40);
  for (const Field field : all_fields)
    BOOST_CHECK(found.at("sqrt(0.5)")[field].overlaps(written.at("sqrt(0.5)")[field]));
}

BOOST_AUTO_TEST_CASE(at_a_ring_the_shear_is_the_right_limit_or_both) {
  const Reference exact = reference({.eps = "1e-3", .rings = {{"0.5", 2}}}, 20);
  const Ball half_jump = exactly("1e-3^-2.5");
  BOOST_CHECK(exact.at("0.5").dv.overlaps(half_jump) && exact.at("0.5").dv > 0);
  BOOST_CHECK(exact.at("sin(pi/6)").dv.overlaps(half_jump) &&
              exact.at("sin(pi/6)").dv.overlaps(-half_jump));
}

BOOST_AUTO_TEST_CASE(a_perturbed_solution_widens_its_bound_and_still_encloses) {
  const Problem problem = one_layer_example("0.01");
  const Reference good = reference(problem, 30);
  const Ball truth = exactly("exp(-2)*cos(2)+exp(0.02)");
  Random random(8);
  for (int i = 0; i < 24; ++i) {
    Spline spline = good.spline();
    const auto pick = [&](auto& list) -> auto& {
      return list[static_cast<std::size_t>(random.between(1, static_cast<int>(list.size()) - 2))];
    };
    Mpfr& victim = i % 3 == 0   ? pick(spline.bubbles)
                   : i % 3 == 1 ? pick(spline.nodes)[static_cast<std::size_t>(i % 4)]
                                : spline.runs[0].end.offset;
    victim += number("1e-12");
    const Reference worse(problem, spline, 30);
    BOOST_CHECK(worse.radius().u > good.radius().u * 1000000);
    BOOST_CHECK(worse.at("0.02").u.contains(truth));
  }
  BOOST_CHECK(Reference(two_layer_example("0.01"), good.spline(), 30)
                  .at("0.02")
                  .u.overlaps(reference(two_layer_example("0.01"), 20).at("0.02").u));
}

BOOST_AUTO_TEST_CASE(a_malformed_spline_is_refused) {
  const Problem problem = two_layer_example("0.01");
  const Spline good = to_spline(solve<double>(problem, {.N = 8}));
  const std::vector<std::function<void(Spline&)>> damages = {
      [](Spline& s) { s.nodes.pop_back(); },
      [](Spline& s) { s.degree = 4; },
      [](Spline& s) { s.runs.pop_back(); },
      [](Spline& s) { s.runs[0].end.offset *= -1; },
      [](Spline& s) { s.runs[0].end.offset = 2; },
      [](Spline& s) { s.runs[0].end.offset = 0; },
      [](Spline& s) { s.runs[1].end.side = 2; },
      [](Spline& s) { s.nodes[1][0] = std::numeric_limits<Mpfr>::infinity(); },
      [](Spline& s) { s.form = Form::standard; }};
  for (const auto& damage : damages) {
    Spline spline = good;
    damage(spline);
    BOOST_CHECK_THROW(Reference(problem, spline, 20), InputError);
  }
}

BOOST_AUTO_TEST_CASE_TEMPLATE(the_true_error_is_enclosed_tightly, Real, Scalars) {
  const Solution<Real> solution = solve<Real>(two_layer_example("exp(-10)"), {.N = 16, .p = 6});
  const Norms<Ball> enclosure = enclose_errors(solution);
  BOOST_CHECK_LE(gap(enclosure.v.mid(), number("5.15172546395810248531598782276e-2")),
                 std::max(ulps<Real>(200), number("1e-30")));
  BOOST_CHECK_LE(enclosure.v.rad(), ulps<Real>(1));
  const Ball residual_bound =
      Reference(two_layer_example("exp(-10)"), to_spline(solution), 20).norm_bounds().balanced;
  BOOST_CHECK(residual_bound > enclosure.balanced && residual_bound < 6 * enclosure.balanced);
}

BOOST_AUTO_TEST_CASE(the_enclosed_error_of_a_double_run_is_its_round_off) {
  const Problem problem{.eps = "0.1", .exact = Expression("x^3/3")};
  const Ball error = enclose_errors(solve<double>(problem, {.N = 12})).u;
  BOOST_CHECK(error > exactly("1e-20") && error < exactly("1e-15"));
}

BOOST_AUTO_TEST_CASE(fields_that_vanish_are_exactly_zero) {
  const Reference exact =
      reference({.f = "4*x+1", .left = {EndKind::free}, .right = {EndKind::simple, "1.25"}}, 30);
  BOOST_CHECK(detail::is_zero(exact.at("0.3").v) && exact.at("0.3").u.contains(exactly("0.55")));
  BOOST_CHECK_GE(exact.digits(), 30);
  BOOST_CHECK(!reference({.f = "4*x+1", .left = {EndKind::free}, .right = {EndKind::simple, 1}}, 10)
                   .at("0.3")
                   .v.contains(0));
}

BOOST_AUTO_TEST_CASE(a_straight_solution_is_found_under_a_variable_foundation) {
  Problem problem{
      .f = "8*x^2+12*x+4", .c = "1+x", .left = {EndKind::free}, .right = {EndKind::free}};
  const Reference exact = reference(problem, 30);
  BOOST_CHECK(detail::is_zero(exact.at("0.3").v) && exact.at("0.3").u.contains(exactly("1.6")));
  BOOST_CHECK_GE(exact.digits(), 30);
  problem.f = problem.f + "x*(x-1)*(x-2)";
  BOOST_CHECK(!reference(problem, 10).at("0.3").v.contains(0));
}

BOOST_AUTO_TEST_CASE(digits_out_of_reach_give_what_was_proved_and_why) {
  const Reference exact = reference(one_layer_example("1e-3"), 2000, {.effort = 1e-4});
  CHECK_CONTAINS(exact.shortfall(), "more work");
  BOOST_CHECK(exact.digits() > 10 && exact.digits() < 2000);
  BOOST_CHECK(exact.at("0.001").u.overlaps(exactly("cos(1)/e+exp(0.001)")));
}

BOOST_AUTO_TEST_CASE_TEMPLATE(the_orthogonality_defect_is_round_off, Real, Scalars) {
  for (const Form form : {Form::balanced, Form::standard}) {
    const Problem problem{"0.01",
                          "1/(1+x)",
                          "1+x^2",
                          "if(x<0.5,1,2)",
                          {EndKind::free, 1, 2},
                          {EndKind::simple, 1, 3},
                          {{"0.25", "0.1"}}};
    const Spline spline = to_spline(solve<Real>(problem, {.N = 8, .p = 5, .form = form}));
    BOOST_CHECK_LE(orthogonality_defect(problem, spline, 4, 55).upper(), ulps<Real>(2000));
    Problem other = problem;
    other.f = "1/(1+x)+1e-6";
    BOOST_CHECK_GE(orthogonality_defect(other, spline, 4, 20).lower(), 1e-10);
  }
}

BOOST_AUTO_TEST_CASE(constants_of_variable_coefficients_are_enclosed) {
  // The first case of tests/data/constants.json, with a 1 that only Taylor models can see through.
  const Problem problem{.eps = "exp(-10)", .a = "sin(x)^2+cos(x)^2", .c = "cosh(x)^2-sinh(x)^2"};
  const Ball alpha = coercivity_constant(problem, {.N = 16}, 25);
  BOOST_CHECK(alpha.overlaps(exactly("1.04227308018966446405564131010").widen(exactly("1e-29"))));
  BOOST_CHECK_LE(alpha.rad(), number("1e-25"));
}

BOOST_AUTO_TEST_CASE(the_sharper_coercivity_bound_holds_for_all_ends) {
  Random random(9);
  for (int i = 0; i < 16; ++i) {
    const Expression eps = pow(Expression(10), random.between(-20, -6));
    const Problem problem{
        .eps = eps, .left = {static_cast<EndKind>(i % 4)}, .right = {static_cast<EndKind>(i / 4)}};
    const Ball alpha = coercivity_constant(problem, {.N = 32, .lambda = "1.25" + eps}, 10);
    BOOST_CHECK(alpha > exactly("0.5") && alpha < exactly("0.6"));
  }
}

BOOST_AUTO_TEST_CASE(compare_finds_a_planted_error) {
  const Reference exact = reference(one_layer_example("0.01"), 25);
  Samples samples;
  for (int i = 0; i <= 100; ++i) {
    const double x = i / 100.0;
    samples.x.emplace_back(x);
    samples.u.emplace_back(std::exp(-100 * x) * std::cos(100 * x) + std::exp(x) +
                           (i == 40 ? 1e-6 : 0));
  }
  const ColumnErrors errors = compare(samples, exact).at(0);
  BOOST_CHECK_EQUAL(errors.worst_row, 40U);
  BOOST_CHECK_LE(gap(errors.rms_error.mid(), number("1e-6/sqrt(101)")), 1e-15);
  BOOST_CHECK(errors.layer_error.value() < exactly("1e-14"));
  BOOST_CHECK(errors.within("1e-6/2.7") && errors.beyond("1e-6/2.72"));
  samples.u[3] = Reading(std::nan(""));
  BOOST_CHECK(compare(samples, exact).at(0).beyond(1));
  samples.x[3] = Reading(1.5);
  CHECK_REFUSED(compare(samples, exact), "outside [0, 1]");
}

BOOST_AUTO_TEST_CASE(series_and_finite_elements_give_overlapping_enclosures) {
  const std::vector<Problem> problems = {
      two_layer_example("exp(-10)"),
      {"0.05", "4*(x-1)", "(1-5*x/7)^3", "1-5*x/7", {}, {EndKind::free}},
      {"1e-30", "1/(1+25*(x-1/2)^2)", "exp(x)", "2+sin(x)"},
      {.eps = "1e-3", .rings = {{"0.5", 2}}},
      {.eps = "1e-4", .f = "exp(x)", .b = "(1+x)/eps"}};
  for (const Problem& problem : problems) {
    BOOST_TEST_INFO_SCOPE(to_string(problem));
    std::string steps;
    const Reference series =
        reference(problem, 20, {.progress = [&](const std::string& step) { steps += step; }});
    const Reference elements = detail::reference_by_elements(problem, 20);
    BOOST_CHECK(series.digits() >= 20 && elements.digits() >= 20);
    BOOST_CHECK(steps.starts_with("solving by Taylor series") &&
                steps.find("degree") == std::string::npos);
    for (const Expression x : {"0", "eps", "0.3", "0.5+eps", "1-2*eps", "1"}) {
      for (const Field field : all_fields)
        BOOST_CHECK(series.at(x)[field].overlaps(elements.at(x)[field]));
    }
  }
}

BOOST_AUTO_TEST_CASE(a_layer_of_the_load_is_followed_next_to_a_breakpoint_that_is_not_binary) {
  const Expression u = "exp(-2*(1-x)/eps)+x";
  const Reference exact = reference({.eps = "1e-12", .exact = u, .breakpoints = {"0.37"}}, 12);
  BOOST_CHECK(exact.digits() >= 12 && exact.at("1-eps").u.overlaps(exactly("exp(-2)+1-1e-12")));
}

BOOST_AUTO_TEST_CASE(errors_on_a_fine_mesh_are_enclosed_as_closely_as_the_reference_allows) {
  const Problem problem = two_layer_example("1e-6");
  const Model<Mpfr> model(problem);
  const Solution<Mpfr> solution = solve(model, {.N = 600});
  const Norms<Mpfr> found = errors(solution, ExactSolution<Mpfr>::of(model).value());
  const Reference exact = reference(problem, 25);
  const Norms<Ball> enclosed = enclose_errors(to_spline(solution), exact);
  const Norms<Ball>& bound = exact.norm_bounds();
  BOOST_CHECK(enclosed.u.contains(Ball(found.u)) && enclosed.u2.contains(Ball(found.u2)));
  BOOST_CHECK(enclosed.v.contains(Ball(found.v)) && enclosed.v2.contains(Ball(found.v2)));
  BOOST_CHECK_LE(enclosed.v2.rad(), 2 * bound.v2.upper());
}

BOOST_AUTO_TEST_CASE(a_faint_layer_of_the_load_is_followed_where_its_argument_cancels) {
  for (const char* f : {"1+eps*tanh((x-1)/eps)", "1+eps/cosh(cos(pi*x/2)/eps)"}) {
    const Reference exact = reference({.eps = "1e-33", .f = f}, 30);
    BOOST_CHECK_GE(exact.digits(), 30);
    BOOST_CHECK_LT(exact.elements(), 200U);
  }
}

BOOST_AUTO_TEST_SUITE_END()
