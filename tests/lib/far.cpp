#include "support/checks.hpp"

BOOST_AUTO_TEST_SUITE(far_suite)
using namespace balfem;
using namespace checks;

/// The far and the ordinary value of each size that a test names.
class Agreement {
 public:
  explicit Agreement(std::string what) : what_(std::move(what)) {}
  void check(const char* name, const Mpfr& far, const Mpfr& near, double tolerance = 1e-25) const {
    BOOST_CHECK_MESSAGE(
        gap(far, near) <= tolerance * near + 1e-42,
        what_ << ": " << name << " is " << to_decimal(far, 30) << ", not " << to_decimal(near, 30));
  }
  void check(const PairSizes& far, const Norms<Mpfr>& near) const {
    check("u", far.u, near.u);
    check("u2", far.u2, near.u2);
    check("v", far.v, near.v);
    check("v2", far.v2, near.v2);
  }

 private:
  std::string what_;
};

Problem random_wave_problem(Random& random) {
  const auto end = [&] {
    return End{static_cast<EndKind>(random.between(0, 3)), random.hundredths(-99, 99),
               random.hundredths(-99, 99)};
  };
  const std::array<const char*, 4> loads = {"exp(x)", "x^6-sin(7*x+1)", "if(x<0.3,cosh(2*x),x^2)",
                                            "exp(-x/(3*eps))+1"};
  Problem problem{pow(Expression(4), random.between(-9, 1)),
                  loads[static_cast<std::size_t>(random.between(0, 3))],
                  random.between(0, 1) == 0 ? "2" : "if(x<0.6,5,1)",
                  random.hundredths(50, 300),
                  end(),
                  end()};
  if (random.between(0, 2) == 0) problem.rings = {{"0.45", problem.eps}};
  return problem;
}

BOOST_AUTO_TEST_CASE(each_measure_agrees_with_the_ordinary_solver) {
  for (unsigned seed = 0; seed < 24; ++seed) {
    Random random(seed);
    const Problem problem = random_wave_problem(random);
    const Discretisation choice{
        .N = 4 * static_cast<std::size_t>(random.between(1, 14)),
        .p = random.between(3, 6),
        .lambda = Expression(random.between(10, 12)) - (problem.eps.enclose() < 1 ? 7 : 0),
        .mesh = seed % 5 == 4 ? MeshKind::uniform : MeshKind::shishkin,
        .layers = static_cast<Layers>(seed % 3),
        .form = seed % 4 == 3 ? Form::standard : Form::balanced};
    const Model<Mpfr> model(problem);
    const Mesh<Mpfr> mesh = make_mesh(model, choice);
    const Solution<Mpfr> solution = solve(model, mesh, choice);
    const auto exact = ExactSolution<Mpfr>::of(model).value();
    const FarModel far_model(problem);
    const auto far = [&](Measured measured) {
      return far_errors(far_model, choice, choice.N, measured);
    };
    const auto agreement = [&](const std::string& what) {
      return Agreement(what + ", seed " + std::to_string(seed));
    };

    const FarErrors error = far(Measured::maxima);
    const PairSizes& whole = error[MeshPart::whole];
    agreement("error").check(whole, errors(solution, exact));
    agreement("coarse").check(error[MeshPart::coarse], errors(solution, exact, Region::coarse));
    agreement("error").check("u1", whole.u1, slope_errors(solution, exact)[0]);
    agreement("error").check("v1", whole.v1, slope_errors(solution, exact)[1]);
    const FarMeshFacts facts = far_mesh(far_model, choice, choice.N);
    agreement("mesh").check("resolution", facts.resolution, mesh.resolution());
    BOOST_CHECK(facts.elements == mesh.size() && facts.thin_layers == mesh.has_thin_layers());
    const MaximumErrors<Mpfr> maxima = maximum_errors(solution, exact);
    agreement("error").check("umax", whole.u_max, maxima.u, 0.02);
    agreement("error").check("vmax", whole.v_max, maxima.v, 0.02);
    agreement("error").check("unodal", whole.u_nodal, maxima.u_nodal, 0.02);

    const Solution<Mpfr> tilde = layer_interpolant(
        exact, ExactSolution<Mpfr>::regular_part_of(model).value(), mesh, choice.p);
    agreement("best").check(far(Measured::best)[MeshPart::whole],
                            errors(best_approximation(exact, mesh, choice.p), exact));
    agreement("interpolation")
        .check(far(Measured::interpolation)[MeshPart::whole],
               errors(interpolant(exact, mesh, choice.p), exact));
    agreement("solution").check(far(Measured::solution)[MeshPart::whole], norms(exact));
    agreement("layers").check(far(Measured::layers)[MeshPart::whole],
                              norms(ExactSolution<Mpfr>::layer_part_of(model).value()));
    agreement("tilde").check(far(Measured::tilde)[MeshPart::fine],
                             errors(tilde, exact, Region::fine));
    agreement("tilde").check(far(Measured::tilde)[MeshPart::coarse],
                             errors(tilde, exact, Region::coarse));
    agreement("close").check("u2", far(Measured::close)[MeshPart::whole].u2,
                             distance(tilde, solution).u2);
  }
}

BOOST_AUTO_TEST_CASE(a_manufactured_product_of_waves_is_served) {
  const Problem problem{.eps = "1e-3",
                        .exact = Expression("x*exp(-x/eps)*sin(3*x)^2+2^x/exp(1-x)+cos(40*x)")};
  const Model<Mpfr> model(problem);
  Agreement("product").check(
      far_errors(FarModel(problem), {.p = 4}, 4)[MeshPart::whole],
      errors(solve(model, {.N = 4, .p = 4}), ExactSolution<Mpfr>::of(model).value()));
}

BOOST_AUTO_TEST_CASE(smooth_data_without_a_closed_form_are_served) {
  const std::vector<Problem> problems = {
      {.eps = "1e-5", .f = "1/(1+x)"},
      {.eps = "1e-3", .f = "log(2+x)", .a = "if(x<0.3,2,1)", .right = {EndKind::free}},
      {.eps = "0.02", .f = "x*exp(x)", .c = 3, .rings = {{"0.7", "0.01"}}},
      {.eps = 3, .f = "sqrt(1+x)", .left = {EndKind::sliding}},
      {.eps = "1e-4", .exact = Expression("exp(-x^2)+exp(-x/eps)")}};
  const Precision guard(30);
  for (const Problem& problem : problems) {
    const Discretisation choice{.N = 332, .p = 4, .lambda = Expression(9)};
    const FarModel model(problem);
    BOOST_CHECK_EQUAL(model.least_size(), 64);
    const PairSizes far = far_errors(model, choice, choice.N)[MeshPart::whole];
    const Precision wider(60);
    const Norms<Ball> near =
        enclose_errors(to_spline(solve<Mpfr>(problem, choice)), reference(problem, 50));
    Agreement(to_string(problem))
        .check(far, {near.u.mid(), near.u2.mid(), near.v.mid(), near.v2.mid(), 0});
  }
}

BOOST_AUTO_TEST_CASE(a_load_in_disguise_has_the_errors_of_its_closed_form) {
  const Precision guard(30);
  for (const char* eps : {"0.1", "1e-40"}) {
    const auto errors_under = [&](const char* load) {
      return far_errors(FarModel({eps, load}), {}, (Count(1) << 100U) + 4)[MeshPart::coarse];
    };
    const PairSizes smooth = errors_under("sqrt(exp(2*x))");
    const PairSizes waves = errors_under("exp(x)");
    BOOST_CHECK_LE(gap(Mpfr(smooth.u / waves.u), 1.0), 1e-25);
    BOOST_CHECK_LE(gap(Mpfr(smooth.v2 / waves.v2), 1.0), 1e-25);
  }
}

BOOST_AUTO_TEST_CASE(what_cannot_be_served_is_refused_with_its_cause) {
  const Count n = Count(1) << 40U;
  CHECK_REFUSED(far_errors(FarModel({.f = 1, .a = "1+x"}), {}, n), "not piecewise constant");
  for (const char* load : {"sqrt(x)", "1/(1+x)+exp(-1e12*(x-0.3001)^2)", "x*exp(-x/eps)"})
    CHECK_REFUSED(far_errors(FarModel({"1e-6", load}), {}, n), "neither smooth");
  const FarModel model({.f = 1});
  CHECK_REFUSED(far_errors(model, {.mesh = MeshKind::bakhvalov}, n), "neither a Shishkin");
  CHECK_REFUSED(far_errors(model, {}, n + 2), "multiple of 4");
  CHECK_REFUSED(far_errors(model, {}, n << 1000U), "2^1024");
}

BOOST_AUTO_TEST_CASE(the_local_errors_have_the_order_of_the_errors) {
  const auto check = [](const Problem& problem, const Discretisation& choice, const Count& n,
                        const Mpfr& u2, const Mpfr& v) {
    const PairSizes local = local_errors(FarModel(problem), choice, n)[MeshPart::whole];
    BOOST_CHECK_MESSAGE(
        local.u2 < 2 * u2 && u2 < 2 * local.u2 && local.v < 2 * v && v < 8 * local.v,
        to_string(problem) << ": " << local.u2 / u2 << " and " << local.v / v);
  };
  for (const char* eps : {"0.3", "1e-30", "1e-200"}) {
    for (const char* sigma : {"4", "1.5"}) {
      const Problem problem = two_layer_example(eps);
      const Discretisation choice{.sigma = Expression(sigma)};
      const Count n = Count(1) << 64U;
      const PairSizes far = far_errors(FarModel(problem), choice, n)[MeshPart::whole];
      check(problem, choice, n, far.u2, far.v);
    }
  }
  for (const MeshKind mesh : {MeshKind::bakhvalov_shishkin, MeshKind::vulanovic,
                              MeshKind::polynomial, MeshKind::bakhvalov}) {
    const Problem problem{"1e-6", "1/(1+x)", "1+x", "2+sin(3*x)"};
    const Discretisation choice{.N = 1024, .mesh = mesh};
    const Norms<Ball> near = enclose_errors(solve<double>(problem, choice));
    check(problem, choice, choice.N, near.u2.mid(), near.v.mid());
  }
}

BOOST_AUTO_TEST_SUITE_END()
