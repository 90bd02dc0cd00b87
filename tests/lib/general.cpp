// The discrete methods on problems that are not basic.
#include "support/checks.hpp"

BOOST_AUTO_TEST_SUITE(general_suite)
using namespace balfem;
using namespace checks;

constexpr std::array all_forms = {Form::balanced, Form::standard, Form::least_squares};

/// It has a little of everything.
Problem crowded_problem() {
  return {.eps = "0.05",
          .f = "exp(x)",
          .a = "1 + x",
          .c = "2 - x",
          .left = {EndKind::free, 1, 2},
          .right = {EndKind::sliding, 3, 4},
          .b = "if(x < 0.3, 1 + x, 3)",
          .points = {{.at = 0, .couple = "0.01", .spring = "0.1", .rotational_spring = "1e-4"},
                     {.at = "0.3",
                      .force = "0.1",
                      .couple = "0.002",
                      .spring = "0.2",
                      .rotational_spring = "2e-4"},
                     {.at = "0.5", .support = Expression("0.3")},
                     {.at = "0.8", .force = "0.1", .spring = "0.1", .hinge = true},
                     {.at = 1, .spring = 1}}};
}

BOOST_AUTO_TEST_CASE_TEMPLATE(each_form_gives_its_galerkin_solution, Real, Scalars) {
  const Problem problem = crowded_problem();
  const Model<Real> model(problem);
  for (const Form form : all_forms) {
    const Solution<Real> solution = solve(model, {.N = 4, .p = 4, .form = form});
    BOOST_CHECK(solution.form() == form);
    const int digits = static_cast<int>(digits_for_bits(precision_bits<Real>()));
    BOOST_CHECK_LE(orthogonality_defect(problem, to_spline(solution), 4, digits + 2).upper(),
                   ulps<Real>(100000));
    const Solution<Real> by_lu = solve(model, {.N = 4, .p = 4, .form = form, .solver = Solver::lu});
    BOOST_CHECK_LE(to_mpfr(distance(solution, by_lu).balanced), ulps<Real>(10000000));
  }
  Problem stiffer = problem;
  stiffer.points[1].spring = "0.21";
  BOOST_CHECK_GT(orthogonality_defect(
                     stiffer, to_spline(solve(model, {.N = 4, .form = Form::standard})), 4, 10)
                     .lower(),
                 1e-6);
}

BOOST_AUTO_TEST_CASE(the_constants_are_those_of_the_assembled_matrices) {
  const Problem problem = crowded_problem();
  for (const Form form : all_forms) {
    const Discretisation choice{.N = 4, .form = form};
    const LinearSystem<Quad> system = assemble(Model<Quad>(problem), choice);
    const Ball least = coercivity_constant(problem, choice, 8);
    const Ball most = continuity_constant(problem, choice, 8);
    BOOST_CHECK(least > 0 && least.is_accurate(20) && most.is_accurate(20));
    for (Eigen::Index i = 0; i < system.load.size(); ++i) {
      const Mpfr quotient = to_mpfr(Quad(system.matrix.coeff(i, i) / system.gram.coeff(i, i)));
      BOOST_CHECK(least.lower() <= quotient && quotient <= most.upper());
    }
  }
}

BOOST_AUTO_TEST_CASE(the_balanced_form_gives_way_where_it_is_not_coercive) {
  for (const char* b : {"0", "x", "(1-x)^2", "x*(1-x)/eps^2", "max(0, x-1/3)"})
    BOOST_CHECK_MESSAGE(usable_form({.eps = "0.1", .b = b}, Form::balanced) == Form::balanced, b);
  for (const Problem& problem :
       {Problem{.b = "x-1e-30"}, Problem{.b = "(x-0.3)^2-1e-9"}, Problem{.c = "x"},
        Problem{.c = -1}, Problem{.points = {{.at = "0.5", .spring = "-1e-9"}}}}) {
    BOOST_CHECK(usable_form(problem, Form::balanced) == Form::least_squares);
    BOOST_CHECK(usable_form(problem, Form::standard) == Form::standard);
    BOOST_CHECK(solve<double>(problem, {.N = 4}).form() == Form::least_squares);
  }
}

BOOST_AUTO_TEST_CASE(the_mesh_follows_the_roots) {
  // a r^4 - b r^2 + 4 c has the roots 100 and 1/10 here, and (1 +- i sqrt 7) / 2 below.
  const Model<double> two({.eps = "1e-4", .c = 25, .b = "10000.01"});
  BOOST_REQUIRE_EQUAL(two.layer_widths(0).size(), 2);
  BOOST_CHECK_CLOSE(two.layer_widths(0)[0], 1e-6, 1e-10);
  BOOST_CHECK_CLOSE(two.layer_widths(1)[1], 1e-3, 1e-10);
  const Mesh<double> mesh = make_mesh(two, {.N = 64});
  BOOST_CHECK_CLOSE(mesh.element(7).length, 4e-6 * std::log(64) / 8, 1e-10);
  BOOST_CHECK_CLOSE(mesh.element(55).length, 4e-3 * std::log(64) / 8, 1e-10);
  BOOST_CHECK_CLOSE(Model<double>({.eps = "1e-4", .b = -3}).layer_width(0), 2e-4, 1e-10);
  // Under a pile's head it is eps^(4/5).
  const double head = Model<double>({.eps = "1e-20", .c = "x"}).layer_width(0);
  BOOST_CHECK(head > 0.5e-16 && head < 4e-16);
}

BOOST_AUTO_TEST_CASE(the_rates_and_relative_errors_are_uniform_in_eps) {
  const std::vector<Problem> problems = {
      {.f = "exp(x)", .a = "1/eps^2", .c = "1/4", .b = "(1+x)/eps^2"},
      {.f = "exp(x)", .b = "1/eps"},
      {.f = "exp(x)", .b = -2},
      {.f = "exp(x)", .c = 0, .right = {EndKind::free}},
      {.f = 1,
       .points = {{.at = "0.3", .spring = "eps", .hinge = true},
                  {.at = "0.7", .support = Expression(1)}}}};
  for (Problem problem : problems) {
    std::map<Form, Quad> at_first_eps;
    for (const char* eps : {"1e-5", "1e-12"}) {
      problem.eps = eps;
      BOOST_TEST_INFO_SCOPE(to_string(problem));
      const Model<Quad> model(problem);
      const ExactSolution<Quad> exact(
          model, to_solution(Model<Mpfr>(problem), reference(problem, 14).spline()));
      for (const Form form : all_forms) {
        const Solution<Quad> coarse = solve(model, {.N = 128, .form = form});
        const Solution<Quad> fine = solve(model, {.N = 256, .form = form});
        const Quad steps = log(coarse.mesh().resolution() / fine.mesh().resolution());
        const Norms<Quad> before = errors(coarse, exact);
        const Norms<Quad> after = errors(fine, exact);
        BOOST_CHECK_GT(log(before.balanced / after.balanced) / steps, 1.85);
        BOOST_CHECK_GT(log(before.u / after.u) / steps, 3);
        const Quad relative = after.balanced / norms(exact).balanced;
        BOOST_CHECK_LT(relative, 0.05);
        BOOST_CHECK_LT(relative, 1.1 * at_first_eps.emplace(form, relative).first->second);
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(double_keeps_its_digits_with_two_widths_and_many_elements) {
  const std::vector<std::pair<Problem, std::size_t>> cases = {
      {{.eps = "1e-8", .f = 1, .a = "1/eps^2", .c = "1/4", .b = "1/eps^2"}, 256},
      {{.f = "exp(x)", .c = 0, .right = {EndKind::free}, .points = {{.at = 1, .spring = 1}}},
       4096}};
  for (const auto& [problem, n] : cases) {
    for (const Form form : all_forms) {
      const Quad wide = solve<Quad>(problem, {.N = n, .form = form}).at("0.4").u;
      BOOST_CHECK_LE(gap(solve<double>(problem, {.N = n, .form = form}).at("0.4").u, wide),
                     1e-12 * to_mpfr(wide));
    }
  }
}

BOOST_AUTO_TEST_CASE(callables_serve_a_general_problem_too) {
  Problem problem = crowded_problem();
  const double expected = solve<double>(problem, {.N = 8}).at("0.2").u;
  problem.f = problem.a = problem.c = 1;
  const Model<double> model(problem, {.f = [](double x) { return std::exp(x); },
                                      .a = [](double x) { return 1 + x; },
                                      .c = [](double x) { return 2 - x; }});
  const Mesh<double> mesh = make_mesh(Model<double>(crowded_problem()), {.N = 8});
  BOOST_CHECK_CLOSE(solve(model, mesh, {}).at("0.2").u, expected, 1e-9);
}

BOOST_AUTO_TEST_CASE(a_spline_that_is_wrong_at_a_hinge_or_support_still_encloses_the_solution) {
  const Problem problem = crowded_problem();
  const Reference exact = reference(problem, 20);
  const Spline good = to_spline(solve<Mpfr>(problem, {.N = 4, .p = 9}));
  for (std::size_t piece = 0; piece < 4; ++piece) {
    for (std::size_t i = 0; i < 8; ++i) {
      Spline spoilt = good;
      spoilt.nodes[5 * piece + (i < 4 ? 0 : 4)][i % 4] += 1e-3;
      const Reference poor(problem, spoilt, 8);
      for (const char* x : {"0", "0.3", "0.5", "0.8", "0.99"}) {
        for (const Field field : all_fields)
          BOOST_CHECK(poor.at(x)[field].overlaps(exact.at(x)[field]));
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(positivity_is_proved_up_to_the_critical_load_and_never_beyond) {
  const End simple{EndKind::simple};
  const End loose{EndKind::free};
  // Euler's column; Greenhill's, under its own weight; a free edge on a foundation; a beam on one;
  // a negative spring at the tip of a cantilever.
  const auto cases = [&](const Expression& factor) {
    return std::vector<Problem>{
        {.f = 1, .c = 0, .left = simple, .right = simple, .b = -factor * "pi^2"},
        {.f = 1, .c = 0, .right = loose, .b = -factor * "7.83734743894348*(1-x)"},
        {.eps = "1e-30", .f = "x^2", .left = loose, .b = -2 * factor},
        {.f = 1, .c = -factor * "pi^4/4", .left = simple, .right = simple},
        {.f = 1, .c = 0, .right = loose, .points = {{.at = 1, .spring = -3 * factor}}}};
  };
  for (const Problem& problem : cases("1 - 1e-12"))
    BOOST_CHECK_GE(reference(problem, 10).digits(), 10);
  for (const Problem& problem : cases("1 + 1e-12"))
    BOOST_CHECK_THROW((void)reference(problem, 10), UndecidedError);
  BOOST_CHECK_THROW((void)reference(cases(1).front(), 10), UndecidedError);
  BOOST_CHECK_THROW((void)reference({.eps = "1e-30", .f = 1, .b = "-4.1*sin(3*x)"}, 10),
                    UndecidedError);
  const Problem floating{.f = 1,
                         .c = 0,
                         .left = loose,
                         .right = loose,
                         .points = {{.at = 0, .spring = "1e-200"}, {.at = 1, .spring = "1e-200"}}};
  BOOST_CHECK_GE(reference(floating, 3).digits(), 3);
  // A switch without a formula hides a window that is too narrow to be a piece, and buckles.
  BOOST_CHECK_THROW((void)reference({.f = 1, .c = "if((x^2-0.5)^2 < 1e-400, -1e300, 0)"}, 10),
                    InputError);
}

BOOST_AUTO_TEST_CASE(fields_that_vanish_are_found_and_no_others) {
  const End simple{EndKind::simple};
  const End loose{EndKind::free};
  const std::vector<std::pair<Problem, std::string>> cases = {
      {{.c = 0}, "0000"},
      {{.c = 0, .left = simple, .right = {EndKind::simple, 1}, .b = 2}, "1100"},
      {{.c = 0, .left = simple, .right = {EndKind::simple, 1}, .b = "2+x"}, "1111"},
      {{.a = "1+x", .c = 0, .right = loose, .points = {{.at = "0.7", .couple = "pi"}}}, "1110"},
      {{.c = 0, .right = loose, .points = {{.at = 1, .couple = 1, .spring = "1e-20"}}}, "1111"},
      {{.c = 0,
        .left = simple,
        .right = simple,
        .points = {{.at = "1/3", .support = Expression(1), .hinge = true}}},
       "1100"},
      {{.f = 4, .left = loose, .right = loose, .points = {{.at = "0.5", .force = 3, .spring = 3}}},
       "1000"},
      {{.f = 4, .left = loose, .right = loose, .points = {{.at = "0.5", .spring = 3}}}, "1111"}};
  for (const auto& [problem, nonzero] : cases) {
    const Reference exact = reference(problem, 10);
    std::string found;
    for (const Field field : all_fields) found += exact.maximum()[field] > 0 ? '1' : '0';
    BOOST_TEST_INFO_SCOPE(to_string(problem));
    BOOST_CHECK_EQUAL(found, nonzero);
    BOOST_CHECK_GE(exact.digits(), 10);
  }
}

BOOST_AUTO_TEST_SUITE_END()
