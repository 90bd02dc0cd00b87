#include "support/checks.hpp"

BOOST_AUTO_TEST_SUITE(theorems_suite)
using namespace balfem;
using namespace checks;

/// A bound of the paper, by its orders and as a formula.
struct Statement {
  Bounded quantity;
  std::vector<Order> orders;
  Mpfr measured = 0;
};

Mpfr value_of(const std::vector<Order>& orders, const Mpfr& n, const Mpfr& eps, const Mpfr& sigma) {
  Mpfr sum = 0;
  for (const Order& term : orders) {
    sum += term.factor.mid() * pow(n, term.n - term.tail * sigma) *
           pow(sqrt(log(n)), term.root_log) * pow(sqrt(eps), term.root_eps);
  }
  return sum;
}

/// Lemmas 5 and 6, Theorem 7, Proposition 8 and Theorem 9, with the errors of one run.
std::vector<Statement> statements_of(const Problem& problem, const Discretisation& method) {
  const auto [N, h, tail, root_log, root_eps] = Orders();
  const int p = method.p;
  const Model<Quad> model(problem);
  const auto exact = ExactSolution<Quad>::of(model).value();
  const Solution<Quad> solution = solve(model, method);
  const bool is_thin = solution.mesh().has_thin_layers();
  const Solution<Quad> tilde =
      is_thin ? layer_interpolant(exact, ExactSolution<Quad>::regular_part_of(model).value(),
                                  solution.mesh(), p)
              : interpolant(exact, solution.mesh(), p);
  const Norms<Quad> fine = errors(tilde, exact, is_thin ? Region::fine : Region::all);
  const Norms<Quad> coarse = is_thin ? errors(tilde, exact, Region::coarse) : Norms<Quad>{};
  const Norms<Quad> error = errors(solution, exact);
  const bool is_thinner = (problem.eps * static_cast<long>(method.N)).enclose() < 1;
  const std::vector super = {pow(h, p + 1),
                             abs((method.lambda.value() - 4).enclose()) * pow(N, -p - 1) *
                                 (is_thinner ? pow(root_eps, 3) * N * N : pow(root_eps, -1))};
  const Order cubics = tail * pow(root_log, 3);
  return {{Bounded::fine_u, {root_eps * pow(h, p + 1), root_eps * cubics}, to_mpfr(fine.u)},
          {Bounded::fine_u2, {pow(h, p - 1), tail}, to_mpfr(fine.u2)},
          {Bounded::fine_v, {pow(h, p + 1), cubics}, to_mpfr(fine.v)},
          {Bounded::fine_v2, {pow(h, p - 1), tail}, to_mpfr(fine.v2)},
          {Bounded::coarse_u, {root_eps * tail, pow(N, -p - 1)}, to_mpfr(coarse.u)},
          {Bounded::coarse_u2, {tail, pow(root_eps, 3) * pow(N, 1 - p)}, to_mpfr(coarse.u2)},
          {Bounded::coarse_v, {tail, pow(N, -p - 1)}, to_mpfr(coarse.v)},
          {Bounded::coarse_v2, {tail, pow(root_eps, 4) * pow(N, 1 - p)}, to_mpfr(coarse.v2)},
          {Bounded::balanced, {pow(h, p - 1)}, to_mpfr(error.balanced)},
          {Bounded::close, super, to_mpfr(distance(tilde, solution).balanced)},
          {Bounded::u_plus_v, super, to_mpfr(Quad(error.u + error.v))}};
}

Problem random_problem(Random& random, int kind) {
  if (kind == 0) return one_layer_example(1);
  if (kind == 1) return two_layer_example(1);
  Problem problem{
      .f = Expression::parse("A*x^3 + B*eps*cos(k*x) + 1", {{"x", Expression::x()},
                                                            {"eps", Expression::eps()},
                                                            {"A", random.hundredths(-900, 900)},
                                                            {"B", random.hundredths(-900, 900)},
                                                            {"k", random.between(1, 30)}})};
  // Such a load has layers that shrink with eps.
  if (kind == 2 && random.between(0, 1) == 1)
    problem.f = Expression::eps() * problem.f + pow(Expression("x*(1-x)"), random.between(1, 3));
  if (kind == 3) problem.left = {EndKind::clamped, random.hundredths(-99, 99), "1 - 1/eps"};
  return problem;
}

BOOST_AUTO_TEST_CASE(no_run_exceeds_a_proved_constant) {
  Mpfr closest = 0;
  for (int seed = 0; seed < setting("BALFEM_RANDOM_PROBLEMS", 32); ++seed) {
    Random random(static_cast<unsigned>(seed));
    Problem problem = random_problem(random, seed % 4);
    const int p = random.between(3, 8);
    const long share = seed % 4 == 0 ? 2 : 4;
    const Discretisation method{
        .N = static_cast<std::size_t>(
            share * (seed % 3 == 0 ? random.between(1, 3) : random.between(1, 40))),
        .p = p,
        .lambda = seed % 5 == 0 ? 4 : random.hundredths(300, 2000),
        .sigma = p + 1 + random.between(0, 1) * random.hundredths(0, 400),
        .layers = share == 2 ? Layers::left : Layers::both};
    const UniformBounds bounds(problem, method);
    problem.eps =
        pow(Expression(10),
            -random.hundredths(
                0, std::array{30, 250, 900}.at(static_cast<std::size_t>(random.between(0, 2)))));
    for (const auto& [quantity, orders, measured] : statements_of(problem, method)) {
      BOOST_TEST_INFO_SCOPE("seed " << seed << ", quantity " << static_cast<int>(quantity));
      const Ball constant = bounds.constant(quantity, orders);
      BOOST_REQUIRE(constant.is_finite());
      const Mpfr bound = constant.upper() * value_of(orders, method.N, number(problem.eps),
                                                     number(method.sigma.value()));
      // The measurement has the round-off of quad.
      BOOST_CHECK_LE(measured, bound + ulps<Quad>(1000));
      closest = std::max(closest, Mpfr(measured / bound));
    }
  }
  BOOST_TEST_MESSAGE("the closest run has " << closest.str(3) << " of its bound");
  BOOST_CHECK_GT(closest, 0.5);
}

BOOST_AUTO_TEST_CASE(what_is_false_gets_no_constant) {
  const Order h = Orders().h;
  const Order root_log = Orders().root_log;
  const Order root_eps = Orders().root_eps;
  const Problem problem = two_layer_example(1);
  const auto is_proved = [&](const Discretisation& method, Bounded quantity, const Order& bound) {
    return UniformBounds(problem, method).constant(quantity, {bound}).is_finite();
  };
  BOOST_CHECK(is_proved({.sigma = 2}, Bounded::balanced, pow(h, 2)));
  BOOST_CHECK(!is_proved({.sigma = "1.9999"}, Bounded::balanced, pow(h, 2)));
  BOOST_CHECK(!is_proved({}, Bounded::balanced, pow(h, 2) / root_log));
  BOOST_CHECK(!is_proved({}, Bounded::balanced, pow(h, 2) * root_eps));
  BOOST_CHECK(is_proved({}, Bounded::u_plus_v, pow(h, 4)));
  BOOST_CHECK(!is_proved({.sigma = "4-1e-30"}, Bounded::u_plus_v, pow(h, 4)));
  BOOST_CHECK(!is_proved({.p = 4, .lambda = 3}, Bounded::u_plus_v, pow(h, 5)));
  BOOST_CHECK(!is_proved({}, Bounded::over_layers_energy, {}));
  CHECK_REFUSED(is_proved({.layers = Layers::left}, Bounded::balanced, h), "no layer mesh");
  CHECK_REFUSED(is_proved({.lambda = "2.4"}, Bounded::balanced, h), "lambda < 5/2");
  CHECK_REFUSED(UniformBounds({.f = "1+1e-40/eps^0.01"}, {}), "no bound for all eps");
  CHECK_REFUSED(UniformBounds({.f = "exp(-x/eps)"}, {}), "no bound for all eps");
  CHECK_REFUSED(UniformBounds({.f = 1, .left = {EndKind::clamped, 0, "eps^-2"}}, {}),
                "no bound for all eps");
  CHECK_REFUSED(UniformBounds({.f = "sqrt((eps-0.3)^2-1e-4)"}, {}), "not be real");
  CHECK_REFUSED(UniformBounds({.f = "x*sqrt(eps-1e-6)"}, {}), "not be real");
  BOOST_CHECK_NO_THROW(UniformBounds({.f = "sqrt(eps)+x*sqrt(2-eps)"}, {}));
  CHECK_REFUSED(proves_orthogonality({.rings = {{"0.5", 1}}}, {}, 4), "point conditions");
  CHECK_REFUSED(UniformBounds({.f = "1/(1+x)"}, {}), "no closed form");
  CHECK_REFUSED(UniformBounds({.exact = "x+x^2", .regular = "x"}, {}), "not its regular part plus");
}

BOOST_AUTO_TEST_CASE(the_certificates_hold_in_their_exact_range) {
  const Problem problem;
  BOOST_CHECK(proves_coercivity(problem, {.lambda = "5/2"}, 1));
  BOOST_CHECK(proves_coercivity(problem, {.lambda = "3/2+eps"}, 1));
  BOOST_CHECK(!proves_coercivity(problem, {.lambda = "5/2-1e-100"}, 1));
  BOOST_CHECK(!proves_coercivity(problem, {}, "1+1e-100"));
  CHECK_REFUSED(proves_coercivity(problem, {.lambda = "3-9*eps*(1-eps)"}, 1), "not affine");
  BOOST_CHECK(proves_continuity(problem, {}, {16}) && !proves_continuity(problem, {}, {"15.999"}));
  BOOST_CHECK(proves_continuity(problem, {.lambda = 20}, {36, "40-4*eps"}));
  BOOST_CHECK(!proves_continuity(problem, {.lambda = 20}, {39}));
  BOOST_CHECK(proves_orthogonality(problem, {}, 4) && !proves_orthogonality(problem, {}, 5));
  BOOST_CHECK(proves_standard_coercivity(problem, 1) &&
              !proves_standard_coercivity(problem, "1.001"));
}

BOOST_AUTO_TEST_SUITE_END()
