#include "support/checks.hpp"

BOOST_AUTO_TEST_SUITE(analysis_suite)
using namespace balfem;
using namespace checks;

BOOST_AUTO_TEST_CASE_TEMPLATE(errors_match_the_independent_values, Real, Scalars) {
  // The case eps = exp(-10), N = 32, p = 4 of tests/data/discrete.json.
  const Model<Real> model(two_layer_example("exp(-10)"));
  const Solution<Real> solution = solve(model, {.N = 32, .p = 4});
  const auto exact = ExactSolution<Real>::of(model).value();
  const Mpfr tolerance = std::max(ulps<Real>(200), number("1e-29"));
  BOOST_CHECK_LE(
      gap(errors(solution, exact).balanced, number("5.51175554902275568181512254567e-1")),
      tolerance);
  const Solution<Real> tilde = layer_interpolant(
      exact, ExactSolution<Real>::regular_part_of(model).value(), solution.mesh(), 4);
  BOOST_CHECK_LE(
      gap(distance(tilde, solution).balanced, number("2.73300124428127701632858979738e-2")),
      tolerance);
}

BOOST_AUTO_TEST_CASE_TEMPLATE(norms_of_a_layer_are_those_by_hand, Real, Scalars) {
  const Norms<Real> size =
      norms(ExactSolution<Real>::layer_part_of(Model<Real>(one_layer_example("1e-4"))).value());
  BOOST_CHECK_LE(gap(size.u, number("sqrt(3e-4/8)")), ulps<Real>(1));
  BOOST_CHECK_LE(gap(size.v, number("sqrt(1/2)")), ulps<Real>(50));
  BOOST_CHECK_LE(gap(size.v2, number("sqrt(6)")), ulps<Real>(50));
}

BOOST_AUTO_TEST_CASE_TEMPLATE(the_interpolation_error_of_a_quartic_is_exact, Real, Scalars) {
  // On an element of length h, x^4 less its Hermite cubic is x^2 (h - x)^2.
  const Model<Real> model({.exact = Expression("x^4")});
  const auto exact = ExactSolution<Real>::of(model).value();
  const Solution<Real> spline =
      interpolant(exact, make_mesh(model, {.N = 2, .mesh = MeshKind::uniform}), 3);
  BOOST_CHECK_LE(gap(errors(spline, exact).u, number("1/(16*sqrt(630))")), ulps<Real>(5));
  BOOST_CHECK_LE(gap(maximum_errors(spline, exact).u, number("1/256")), 1e-12);
  BOOST_CHECK_LE(to_mpfr(maximum_errors(spline, exact).u_nodal), ulps<Real>(5));
}

BOOST_AUTO_TEST_CASE_TEMPLATE(errors_on_long_runs_of_equal_elements_are_those_proved, Real,
                              Scalars) {
  const Model<Real> model({.eps = "0.02", .f = "x^7+cos(9*x)", .right = {EndKind::free}});
  const auto exact = ExactSolution<Real>::of(model).value();
  for (const int p : {3, 6}) {
    const Solution<Real> solution = solve(model, {.N = 1000, .p = p, .mesh = MeshKind::uniform});
    const Norms<Real> found = errors(solution, exact);
    const Norms<Ball> proved = enclose_errors(solution);
    BOOST_CHECK_LE(gap(found.u, proved.u.mid()), ulps<Real>(2));
    BOOST_CHECK_LE(gap(found.v, proved.v.mid()), ulps<Real>(10));
    // A second derivative carries (eps / h)^2 = 400 units of round-off.
    BOOST_CHECK_LE(gap(found.u2, proved.u2.mid()), ulps<Real>(400));
    BOOST_CHECK_LE(gap(found.v2, proved.v2.mid()), ulps<Real>(400));
  }
}

BOOST_AUTO_TEST_CASE(a_layer_too_thin_for_any_exponent_has_the_norms_by_hand) {
  // Away from it, exp(-x / eps) has an exponent of hundreds of bits.
  const Norms<Quad> size =
      norms(ExactSolution<Quad>::layer_part_of(Model<Quad>({.eps = "1e-60", .f = 4})).value());
  BOOST_CHECK_LE(gap(size.u, number("sqrt(1.5e-60)")), number("1e-30") * ulps<Quad>(10));
  BOOST_CHECK_LE(gap(size.v, number("sqrt(2)")), ulps<Quad>(50));
}

BOOST_AUTO_TEST_CASE_TEMPLATE(the_best_approximation_satisfies_pythagoras, Real, Scalars) {
  const Model<Real> model(
      {.eps = "0.01", .f = "x^5+cos(3*x)", .left = {EndKind::simple}, .rings = {{"0.4", "0.1"}}});
  const auto exact = ExactSolution<Real>::of(model).value();
  const Solution<Real> solution = solve(model, {.N = 8, .p = 4});
  const Solution<Real> best = best_approximation(exact, solution.mesh(), 4);
  const Real whole = errors(solution, exact).balanced;
  const Real least = errors(best, exact).balanced;
  const Real apart = distance(best, solution).balanced;
  BOOST_CHECK(apart > whole / 100);
  BOOST_CHECK_LE(gap(Real(whole * whole), Real(least * least + apart * apart)), ulps<Real>(500));
}

BOOST_AUTO_TEST_CASE(the_closed_form_is_inside_the_proved_enclosure) {
  for (const char* eps : {"1e-12", "0.05", "100"}) {
    const Problem problem{eps,
                          "x^6-2*sin(3*x+1)+cosh(x)/2",
                          "if(x<0.5,3,1)",
                          2,
                          {EndKind::sliding, 1, 2},
                          {EndKind::simple},
                          {{"0.75", "eps"}}};
    const auto formula = ExactSolution<Quad>::of(Model<Quad>(problem)).value();
    const Reference proved = reference(problem, 40);
    for (const char* x : {"0", "0.5", "0.75", "0.9"}) {
      for (const Field field : all_fields)
        BOOST_CHECK_LE(gap(formula.at(x)[field], proved.at(x)[field].mid()),
                       proved.maximum()[field].mid() * ulps<Quad>(100));
    }
  }
  BOOST_CHECK(!ExactSolution<double>::of(Model<double>({.f = "1/(1+x)"})));
}

BOOST_AUTO_TEST_CASE(solutions_that_do_not_belong_together_are_refused) {
  const Solution<double> solution = solve<double>(two_layer_example("0.1"), {});
  CHECK_REFUSED(
      errors(solution, ExactSolution<double>::of(Model<double>(two_layer_example("0.2"))).value()),
      "different eps");
  CHECK_REFUSED(ExactSolution<double>(solution.model(), solve<Mpfr>(two_layer_example("0.2"), {})),
                "different eps");
  CHECK_REFUSED(distance(solution, solve(solution.model(), {.N = 8})), "different meshes");
}

BOOST_AUTO_TEST_CASE(a_position_outside_its_piece_is_refused) {
  const Solution<double> solution = solve<double>(two_layer_example("0.1"), {});
  const auto exact = ExactSolution<double>::of(solution.model()).value();
  using At = Position<double>;
  for (const At& x : {At{0, -0.1}, At{1, 0.1}, At{0, 1.5}, At{0, std::nan("")}}) {
    CHECK_REFUSED((void)solution.at(x), "outside its piece");
    CHECK_REFUSED((void)exact.at(x), "outside its piece");
  }
  CHECK_REFUSED((void)solution.model().layer_width(2), "no side 2");
  CHECK_REFUSED((void)solution.model().coordinate({7, 0}), "no side 7");
  BOOST_CHECK_LE(gap(exact.at(At{0, 0.875}).u, exact.at("7/8").u), ulps<double>(4));
}

BOOST_AUTO_TEST_CASE(a_model_is_refused_at_more_digits_than_it_has) {
  const Model<Mpfr> model(two_layer_example("0.1"));
  const Precision more(80);
  CHECK_REFUSED(solve(model, {}), "made at 50 digits, fewer than the 80");
  CHECK_REFUSED(ExactSolution<Mpfr>::of(model), "made at 50 digits");
}

BOOST_AUTO_TEST_SUITE_END()
