#include "support/checks.hpp"

BOOST_AUTO_TEST_SUITE(random_problems_suite)
using namespace balfem;
using namespace checks;

/// A manufactured problem whose derivatives, load and end data are written out by hand.
class Manufactured {
 public:
  explicit Manufactured(Random& random)
      : eps_(pow(Expression(10), random.hundredths(-1200, 100))),
        wave_(random.hundredths(50, 2000)),
        phase_(random.hundredths(0, 628)),
        left_(random.hundredths(-200, 200)),
        right_(random.hundredths(-200, 200)),
        taper_(random.between(0, 1) * random.hundredths(-80, 200)),
        stiffness_(random.hundredths(20, 500)) {
    const Expression x = Expression::x();
    problem.eps = eps_;
    problem.a = stiffness_ * (1 + taper_ * x);
    problem.c = random.hundredths(20, 500) + random.between(0, 1) * x * x;
    problem.f =
        pow(eps_, 4) * (problem.a * derivative(4) + 2 * stiffness_ * taper_ * derivative(3)) +
        4 * problem.c * derivative(0);
    for (End* end : {&problem.left, &problem.right}) {
      const auto kind = static_cast<EndKind>(random.between(0, 3));
      *end = {kind, field(prescribed_fields(kind)[0]), field(prescribed_fields(kind)[1])};
    }
    if (random.between(0, 3) == 0) problem.breakpoints = {random.hundredths(1, 99)};
  }

  [[nodiscard]] Expression field(Field which) const {
    if (which == Field::u || which == Field::du) return derivative(which == Field::u ? 0 : 1);
    return pow(eps_, "1.5") *
           (which == Field::v ? problem.a * derivative(2)
                              : problem.a * derivative(3) + stiffness_ * taper_ * derivative(2));
  }

  Problem problem;

 private:
  [[nodiscard]] Expression derivative(int n) const {
    return Expression::parse(
        "k^n*sin(k*x+phi+n*pi/2) + A*(sqrt(2)/eps)^n*exp(-x/eps)*cos(x/eps+3*n*pi/4) + "
        "B*(2/eps)^n*exp(-2*(1-x)/eps)",
        {{"x", Expression::x()},
         {"n", n},
         {"eps", eps_},
         {"k", wave_},
         {"phi", phase_},
         {"A", left_},
         {"B", right_}});
  }

  Expression eps_, wave_, phase_, left_, right_, taper_, stiffness_;
};

BOOST_AUTO_TEST_CASE(the_first_mesh_resolves_a_layer_in_the_load_that_outlasts_the_solutions_own) {
  for (const unsigned seed : {293U, 5222U}) {
    Random random(seed);
    const Manufactured known(random);
    const int digits = random.between(3, 16);
    int solves = 0;
    const auto count = [&](const std::string& step) {
      solves += step.starts_with("solving") ? 1 : 0;
    };
    BOOST_CHECK_GE(reference(known.problem, digits, {.progress = count}).digits(), digits);
    BOOST_CHECK_EQUAL(solves, 1);
  }
}

BOOST_AUTO_TEST_CASE(enclosures_contain_the_solution_and_are_tight) {
  const int first = setting("BALFEM_FIRST_SEED", 0);
  const int count = setting("BALFEM_RANDOM_PROBLEMS", 200);
  Mpfr closest = 0;
  for (int seed = first; seed < first + count; ++seed) {
    BOOST_TEST_INFO_SCOPE("seed " << seed);
    Random random(static_cast<unsigned>(seed));
    const Manufactured known(random);
    const int digits = random.between(3, 16);
    const Reference exact = reference(known.problem, digits);
    BOOST_CHECK_GE(exact.digits(), digits);
    const Expression depth = Expression::parse(
        "t*min(eps,0.1)", {{"t", random.hundredths(0, 500)}, {"eps", known.problem.eps}});
    for (const Expression& x :
         {Expression(0), depth, random.hundredths(0, 100), 1 - depth, Expression(1)}) {
      const Fields<Ball> enclosure = exact.at(x);
      for (const Field field : all_fields) {
        const Ball truth = exactly(known.field(field).with_x(x));
        BOOST_CHECK(enclosure[field].overlaps(truth));
        BOOST_CHECK_LE(enclosure[field].rad(),
                       (exact.maximum()[field] * exactly(pow(Expression(10), -digits))).lower());
        detail::raise_to(closest,
                         gap(enclosure[field].mid(), truth.mid()) / exact.radius()[field].mid());
      }
    }
  }
  BOOST_TEST_MESSAGE("the largest true error is " << closest.str(3) << " of its bound");
  BOOST_CHECK_GT(closest, 0.01);
}

BOOST_AUTO_TEST_SUITE_END()
