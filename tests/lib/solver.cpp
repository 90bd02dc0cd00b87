#include "support/checks.hpp"
#include "support/textbook.hpp"

BOOST_AUTO_TEST_SUITE(solver_suite)
using namespace balfem;
using namespace checks;

BOOST_AUTO_TEST_CASE_TEMPLATE(both_solvers_agree_with_sparse_lu, Real, Scalars) {
  using std::sqrt;
  for (const bool tapered : {false, true}) {
    for (const int p : {3, 6}) {
      Problem problem{"0.02", "(eps^4+4)*exp(x)", tapered ? "(1-x/2)^3" : "1",
                      tapered ? "1-x/2" : "1"};
      const Real eps = problem.eps.value<Real>();
      const auto peer = textbook::one_layer(eps, tapered);
      const auto datum = [&](std::size_t i) { return Expression::exactly(to_mpfr(peer.ends[i])); };
      problem.left = {EndKind::clamped, datum(0), datum(1)};
      problem.right = {EndKind::clamped, datum(2), datum(3)};
      const Solution<Real> solution =
          solve<Real>(problem, {.N = 28, .p = p, .sigma = Expression(2)});
      const std::vector<Real> x =
          textbook::sparse_lu(textbook::assemble(peer, solution.mesh(), p, 24));
      for (std::size_t e = 0; e < 28; ++e) {
        const Fields<Real> node = solution.at(solution.mesh().element(e).start);
        const std::size_t first = e * static_cast<std::size_t>(2 * p - 2);
        BOOST_CHECK_LE(gap(node.u, x[first]) + gap(node.v, x[first + 2]) * to_mpfr(Real(sqrt(eps))),
                       ulps<Real>(20000));
      }
    }
  }
}

BOOST_AUTO_TEST_CASE_TEMPLATE(elimination_agrees_with_cyclic_reduction, Real, Scalars) {
  Random random(7);
  for (int i = 0; i < 32; ++i) {
    const auto end = [&](int kind) {
      return End{static_cast<EndKind>(kind), random.hundredths(-99, 99),
                 random.hundredths(-99, 99)};
    };
    const Expression eps = pow(Expression(10), random.between(-6, 0));
    const Model<Real> model(
        {eps, "sin(7*x)", "if(x<0.3,5,1)", 2, end(i % 4), end(i / 4 % 4), {{"0.6", eps}}});
    const Mesh<Real> mesh =
        make_mesh(model, {.N = 4 * static_cast<std::size_t>(random.between(2, 60))});
    const auto system =
        detail::make_system(model.data(), random.between(3, 6),
                            i < 16 ? Form::balanced : Form::standard, Real(random.between(3, 5)));
    const auto fast = detail::CyclicReduction<Real>(system, mesh).solve();
    const auto general = detail::Elimination<Real>(system, mesh).solve();
    Mpfr worst = 0;
    for (std::size_t n = 0; n < fast.nodes.size(); ++n)
      detail::raise_to(worst, gap(fast.nodes[n][0], general.nodes[n][0]) +
                                  gap(fast.nodes[n][2], general.nodes[n][2]));
    for (std::size_t b = 0; b < fast.bubbles.size(); ++b)
      detail::raise_to(worst, gap(fast.bubbles[b], general.bubbles[b]) / 10);
    BOOST_CHECK_LE(worst, ulps<Real>(500));
  }
}

BOOST_AUTO_TEST_CASE_TEMPLATE(a_solution_in_the_space_is_reproduced, Real, Scalars) {
  for (int i = 0; i < 32; ++i) {
    const Problem problem{.eps = i % 3 == 0 ? "100" : "0.1",
                          .a = "1+x",
                          .c = "2-x^2",
                          .left = {static_cast<EndKind>(i % 4)},
                          .right = {static_cast<EndKind>(i / 4 % 4)},
                          .exact = Expression("x^4-x+1")};
    const Fields<Real> at =
        solve<Real>(problem, {.N = 4, .p = 4, .form = i < 16 ? Form::balanced : Form::standard})
            .at("0.3");
    // Free ends leave a short beam to its foundation, which is eps^4 times weaker than its bending.
    const Mpfr conditioning = i % 3 == 0 ? 1e9 : 1;
    BOOST_CHECK_LE(gap(at.u, number("0.7081")), conditioning * ulps<Real>(100));
    BOOST_CHECK_LE(gap(at.dv, number(pow(problem.eps, "1.5") * "24*0.3+36*0.09")),
                   conditioning * ulps<Real>(100000));
  }
}

BOOST_AUTO_TEST_CASE(double_resolves_both_layers_at_tiny_eps) {
  const Solution<double> solution = solve<double>(two_layer_example("1e-30"), {.N = 512, .p = 7});
  BOOST_CHECK_LE(gap(solution.at("eps").u, number("1-(cos(1)+sin(1))/e")), 1e-9);
  BOOST_CHECK_LE(gap(solution.at("1-eps").u, number("e-cos(1)-sin(1)")), 1e-9);
}

BOOST_AUTO_TEST_CASE(double_keeps_its_digits_on_very_fine_meshes) {
  const auto nodal_error = [](const Problem& problem, const Discretisation& choice) {
    const Model<double> model(problem);
    return maximum_errors(solve(model, choice), ExactSolution<double>::of(model).value()).v_nodal *
           std::sqrt(model.eps());
  };
  Problem problem = one_layer_example("exp(-10)");
  BOOST_CHECK_LE(nodal_error(problem, {.N = 1U << 20U, .layers = Layers::left}), 1e-14);
  BOOST_CHECK_LE(
      nodal_error(problem,
                  {.N = 1U << 16U, .mesh = MeshKind::bakhvalov_shishkin, .layers = Layers::left}),
      1e-14);
  problem = {.eps = 1,
             .a = "(1-x/2)^3",
             .left = {EndKind::simple},
             .right = {EndKind::free},
             .exact = Expression("exp(x)")};
  BOOST_CHECK_LE(nodal_error(problem, {.N = 1U << 16U}), 1e-14);
}

BOOST_AUTO_TEST_CASE_TEMPLATE(rings_close_together_act_as_one, Real, Scalars) {
  for (const char* a : {"1", "1+x"}) {
    const Discretisation choice{.N = 32, .p = 5};
    const auto apart =
        solve<Real>({.eps = "0.01", .a = a, .rings = {{"0.5", 1}, {"0.5+1e-12", 2}}}, choice);
    BOOST_CHECK_LE(
        gap(apart.at("0.49").u,
            solve<Real>({.eps = "0.01", .a = a, .rings = {{"0.5", 3}}}, choice).at("0.49").u),
        1e-8);
  }
}

BOOST_AUTO_TEST_CASE_TEMPLATE(a_ring_at_an_end_is_an_end_force, Real, Scalars) {
  // A half-infinite beam deflects by P / (2 eps) under an end force, and a support takes it all.
  const auto solution = solve<Real>(
      {.eps = "1e-3", .left = {EndKind::free}, .right = {EndKind::free}, .rings = {{0, 1}, {1, 3}}},
      {.N = 64, .p = 8});
  BOOST_CHECK_LE(gap(solution.at(0).u, 500.0) + gap(solution.at(1).u, 1500.0), 1e-6);
  BOOST_CHECK(solve<Real>({.eps = "1e-3", .rings = {{0, 1}}}, {}).at("1e-3").u == 0);
}

BOOST_AUTO_TEST_CASE(a_run_beyond_the_memory_limit_is_refused) {
  const Precision guard(1000);
  CHECK_REFUSED(solve<Mpfr>({.f = 1}, {.N = 1U << 24U}), "beyond the limit of 8 GiB");
}

BOOST_AUTO_TEST_CASE(a_start_from_a_coarser_mesh_leaves_the_round_off_of_double) {
  // Cyclic reduction builds its matrices in extra precision, so it is right to a few roundings.
  for (int i = 0; i < 8; ++i) {
    const Expression eps = std::array{"1e-6", "1e-2", "0.5"}.at(static_cast<std::size_t>(i % 3));
    const Model<double> model({eps,
                               "sin(7*x)",
                               "if(x<0.3,5,1)",
                               2,
                               End{static_cast<EndKind>(i % 4), "0.7", "-0.2"},
                               End{static_cast<EndKind>(i / 2), "0.1", "0.4"},
                               {{"0.6", eps}}});
    const Mesh<double> mesh = make_mesh(model, {.N = 20004});
    const auto system = detail::make_system(model.data(), 3, Form::balanced, 4.0);
    const auto fast = detail::CyclicReduction<double>(system, mesh).solve();
    const auto general = detail::Elimination<double>(system, mesh).solve();
    double worst = 0;
    for (std::size_t n = 0; n < fast.nodes.size(); ++n) {
      for (std::size_t j = 0; j < 4; j += 2)
        detail::raise_to(worst, std::abs(fast.nodes[n][j] - general.nodes[n][j]));
    }
    BOOST_CHECK_LE(worst, ulps<double>(100));
  }
}

BOOST_AUTO_TEST_CASE(runs_of_equal_elements_in_double_match_their_assembly_in_quad) {
  for (int i = 0; i < 12; ++i) {
    BOOST_TEST_INFO_SCOPE("case " << i);
    const Problem problem{std::array{"1e-40", "1e-3", "0.3"}.at(static_cast<std::size_t>(i % 3)),
                          "sin(40*x) + exp(-x/eps)",
                          "if(x<0.3,2+cos(9*x),1/(1+x))",
                          "exp(x)",
                          End{static_cast<EndKind>(i % 4), "0.7", "-0.2"},
                          End{static_cast<EndKind>(i / 3), "0.1", "0.4"}};
    const Discretisation choice{.N = 2404,
                                .mesh = i < 6 ? MeshKind::shishkin : MeshKind::vulanovic};
    const auto fast = solve<double>(problem, choice);
    const auto assembled = solve<Quad>(problem, choice);
    for (const char* x : {"eps/3", "0.2", "0.3+eps", "0.7", "1-eps/2"})
      BOOST_CHECK_LE(gap(fast.at(x).u, assembled.at(x).u), 1e-14);
  }
}

BOOST_AUTO_TEST_SUITE_END()
