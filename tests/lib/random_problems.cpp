#include "support/checks.hpp"

BOOST_AUTO_TEST_SUITE(random_problems_suite)
using namespace balfem;
using namespace checks;

/// A manufactured problem whose derivatives, load and end data are written out.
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

  /// Adds a tension, springs and a support, and may take the foundation away. The energy stays
  /// positive and the solution stays the same.
  void generalise(Random& random) {
    const Expression x = Expression::x();
    const bool is_thin = (eps_ - "0.05").enclose() < 0;
    // From a compression, over two widths that are alike, to a second width of order 1.
    const int kind = random.between(is_thin ? 0 : 1, 3);
    const Expression size = kind == 0   ? -random.hundredths(1, 8)
                            : kind == 1 ? 0
                                        : random.hundredths(1, 900) *
                                              pow(eps_, kind == 2 ? 0 : -random.hundredths(0, 200));
    const Expression rise = random.between(0, 1) * random.hundredths(-50, 20);
    problem.b = size * (1 + rise * x);
    problem.f =
        problem.f - pow(eps_, 2) * (problem.b * derivative(2) + size * rise * derivative(1));
    if (kind > 0 && random.between(0, 2) == 0) {
      // The last has a switch without a formula.
      const std::array shares = {"0", "if(x < 0.4, 0, 1)", "x", "if(x^2 < 0.5, 1, 0)"};
      const Expression c = problem.c * shares.at(static_cast<std::size_t>(random.between(0, 3)));
      problem.f = problem.f + 4 * (c - problem.c) * derivative(0);
      problem.c = c;
      problem.left = {EndKind::clamped, field(Field::u), field(Field::du)};
    }
    for (End* end : {&problem.left, &problem.right}) {
      if (prescribed_fields(end->kind)[1] == Field::dv)
        end->second = end->second - problem.b * derivative(1) / sqrt(eps_);
    }
    for (int count = random.between(0, 2); count > 0; --count) {
      PointCondition point{random.hundredths(1, 99)};
      point.spring = random.between(0, 9) * eps_;
      point.rotational_spring = random.between(0, 9) * pow(eps_, 3);
      point.force = point.spring * derivative(0);
      point.couple = point.rotational_spring * derivative(1);
      if (random.between(0, 2) == 0) point.support = derivative(0);
      problem.points.push_back(point);
    }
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

/// Returns the largest true error, as a share of its bound.
Mpfr check_random_problems(int default_count, bool is_general) {
  const int first = setting("BALFEM_FIRST_SEED", 0);
  const int count = setting("BALFEM_RANDOM_PROBLEMS", default_count);
  Mpfr closest = 0;
  for (int seed = first; seed < first + count; ++seed) {
    BOOST_TEST_INFO_SCOPE("seed " << seed);
    Random random(static_cast<unsigned>(seed));
    Manufactured known(random);
    if (is_general) known.generalise(random);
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
  return closest;
}

BOOST_AUTO_TEST_CASE(enclosures_contain_the_solution_and_are_tight) {
  BOOST_CHECK_GT(check_random_problems(200, false), 0.01);
}

BOOST_AUTO_TEST_CASE(so_do_those_of_the_general_operator) {
  BOOST_CHECK_GT(check_random_problems(60, true), 0.01);
}

BOOST_AUTO_TEST_SUITE_END()
