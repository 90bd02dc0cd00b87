#include <Eigen/Eigenvalues>
#include <thread>

#include "balfem/core/eigen.hpp"
#include "support/checks.hpp"

BOOST_AUTO_TEST_SUITE(scalar_suite)
using namespace balfem;
using namespace checks;

BOOST_AUTO_TEST_CASE_TEMPLATE(conversion_through_mpfr_is_exact, Real, Scalars) {
  Random random(1);
  for (int i = 0; i < 200; ++i) {
    const Real x = Real(random.between(-1000, 1000)) / 7 *
                   detail::power_of_two<Real>(random.between(-900, 900));
    BOOST_CHECK(from_mpfr<Real>(to_mpfr(x)) == x);
    BOOST_CHECK(Expression(to_decimal(x)).value<Real>() == x);
  }
}

BOOST_AUTO_TEST_CASE_TEMPLATE(constants_are_rounded_once, Real, Scalars) {
  BOOST_CHECK(Expression("0.1").value<Real>() == Real(1) / 10);
  BOOST_CHECK_LE(gap(Expression("pi").value<Real>(), number("pi")), ulps<Real>(1));
}

BOOST_AUTO_TEST_CASE(threads_keep_their_own_precision) {
  std::array<std::string, 2> thirds;
  std::vector<std::jthread> threads;
  for (std::size_t i = 0; i < 2; ++i) {
    threads.emplace_back([&thirds, i] {
      const Precision guard(i == 0 ? 20 : 200);
      Mpfr x = 1;
      for (int step = 0; step < 20000; ++step) x = (x + 1) / 4;
      thirds[i] = to_decimal(x, 200);
    });
  }
  threads.clear();
  BOOST_CHECK_GT(gap(number(thirds[0]), number("1/3")), number("1e-25"));
  BOOST_CHECK_LE(gap(number(thirds[1]), number("1/3")), number("1e-199"));
  BOOST_CHECK_EQUAL(Precision::bits(), bits_for_digits(50));
  CHECK_REFUSED(const Precision guard(0), "from 1 to 10000");
  BOOST_CHECK_EQUAL(Precision::bits(), bits_for_digits(50));
}

BOOST_AUTO_TEST_CASE(copies_are_exact_and_operations_round) {
  const Mpfr third = number("1/3");
  Mpfr copy = third;
  BOOST_CHECK(copy == third);
  copy += 0;
  BOOST_CHECK(copy == Mpfr(1) / 3);
  BOOST_CHECK(copy != third);
}

BOOST_AUTO_TEST_CASE(the_quad_multiply_add_is_within_its_bound) {
  Random random(2);
  const auto draw = [&](int spread) {
    return Quad(
        ldexp(Quad(random.between(-100000, 100000)) / 100003, random.between(-spread, spread)));
  };
  const Precision guard(200);
  for (int i = 0; i < 30000; ++i) {
    const int spread = i % 10 == 0 ? 8100 : 70;
    const Quad a = draw(spread);
    const Quad b = draw(spread);
    const Quad start = i % 3 == 0   ? Quad(-a * b * (1 + ldexp(draw(0), -random.between(0, 120))))
                       : i % 7 == 0 ? Quad(0)
                                    : draw(2 * spread);
    Quad sum = start;
    detail::add_product(sum, a, b);
    const Mpfr product = to_mpfr(a) * to_mpfr(b);
    const Mpfr exact = to_mpfr(start) + product;
    BOOST_REQUIRE_LE(gap(sum, exact),
                     ldexp(abs(exact) + abs(product), -113) + ldexp(Mpfr(1), -16380));
  }
  Quad sum = 1;
  detail::add_product(sum, std::numeric_limits<Quad>::max(), Quad(4));
  BOOST_CHECK(!detail::is_finite(sum));
  sum = 1;
  detail::add_product(sum, Quad(0), std::numeric_limits<Quad>::infinity());
  BOOST_CHECK(!detail::is_finite(sum));
}

BOOST_AUTO_TEST_CASE(only_certain_digits_are_printed) {
  BOOST_CHECK_EQUAL(certain_decimal(exactly("1.23456").widen(exactly("1e-3")), 10), "1.2e+00");
  BOOST_CHECK_EQUAL(certain_decimal(exactly("0.99999").widen(exactly("1e-4")), 10), "1.00e+00");
  BOOST_CHECK_EQUAL(certain_decimal(exactly("2/3"), 5), "6.6667e-01");
  BOOST_CHECK_EQUAL(certain_decimal(exactly("1e-9").widen(exactly("1e-3")), 10), "0 +/- 1.1e-03");
  BOOST_CHECK_EQUAL(certain_decimal(Ball(), 10), "0");
  BOOST_CHECK_EQUAL(lower_decimal(exactly("-2/3"), 3), "-6.67e-01");
  BOOST_CHECK_EQUAL(upper_decimal(exactly("1/3"), 3), "3.34e-01");
}

BOOST_AUTO_TEST_CASE(a_printed_ball_contains_the_ball) {
  Random random(3);
  for (int i = 0; i < 300; ++i) {
    const Ball x = ldexp(exactly(random.hundredths(-999, 999) / 7), random.between(-2000, 2000));
    const Ball wide = Ball(x).widen(ldexp(x, -random.between(0, 90)));
    const DecimalBall printed = to_decimal_ball(wide, random.between(1, 30));
    const Precision guard(300);
    BOOST_CHECK(abs(wide - exactly(printed.mid)) <= exactly(printed.rad) * (1 + exactly("1e-8")));
  }
}

BOOST_AUTO_TEST_CASE(a_ball_beyond_the_range_of_mpfr_rounds_outwards) {
  const Ball tiny = exactly("exp(-1e12)");
  BOOST_CHECK(tiny.mid() == 0);
  BOOST_CHECK(tiny.upper() > 0);
  BOOST_CHECK(!detail::is_finite(exactly("exp(1e12)").upper()));
}

BOOST_AUTO_TEST_CASE(eigen_solves_an_eigenproblem_in_mpfr) {
  Eigen::Matrix<Mpfr, 2, 2> matrix;
  matrix << 1, 1, 1, 0;
  BOOST_CHECK_LE(gap(Eigen::SelfAdjointEigenSolver<decltype(matrix)>(matrix).eigenvalues()(1),
                     number("(1+sqrt(5))/2")),
                 ulps<Mpfr>(8));
}

BOOST_AUTO_TEST_CASE(counts_of_bits_and_digits_that_make_no_sense_are_refused) {
  const long before = Precision::bits();
  CHECK_REFUSED((void)Precision::from_bits(0), "bits, not 0");
  CHECK_REFUSED(to_decimal(0.5, -1), "digits, not -1");
  for (const auto print : {certain_decimal, lower_decimal, upper_decimal})
    CHECK_REFUSED(print(Ball(1), 0), "digits, not 0");
  CHECK_REFUSED(to_decimal_ball(Ball(1), -3), "digits, not -3");
  BOOST_CHECK_EQUAL(Precision::bits(), before);
}

BOOST_AUTO_TEST_CASE(a_balls_ends_enclose_it_at_the_edges_of_the_exponent_range) {
  for (const long edge : {long{MPFR_EMIN_DEFAULT}, long{MPFR_EMAX_DEFAULT}}) {
    for (long exponent = edge - 3; exponent <= edge + 3; ++exponent) {
      for (const int sign : {-7, 7}) {
        const Ball x = ldexp(Ball(sign) / 10, exponent);
        BOOST_CHECK(Ball(x.lower()) <= x && Ball(x.upper()) >= x);
      }
    }
  }
  BOOST_CHECK_EQUAL(certain_decimal(ldexp(Ball(7) / 10, -1073741823), 3), "3.34e-323228497");
  BOOST_CHECK_EQUAL(certain_decimal(ldexp(Ball(1), 1L << 31), 3), "0 +/- inf");
}

BOOST_AUTO_TEST_CASE_TEMPLATE(a_maximum_keeps_a_nan, Real, Scalars) {
  const Real nan = std::numeric_limits<Real>::quiet_NaN();
  Real largest = 0;
  for (const Real& x : {Real(1), nan, Real(2)}) detail::raise_to(largest, x);
  BOOST_CHECK(detail::is_nan(largest));
  const auto with_hole = [&](const Real& t) { return t == 0 ? nan : Real(1); };
  BOOST_CHECK(detail::is_nan(detail::sampled_maximum(with_hole, 2, 3, Real(5))));
  BOOST_CHECK(detail::is_nan(detail::sampled_maximum([](const Real& t) { return t; }, 2, 3, nan)));
}

BOOST_AUTO_TEST_CASE(balls_are_compared_as_arb_compares_them) {
  Random random(3);
  const auto ball = [&] {
    const Ball hair = ldexp(Ball(random.between(-1, 1)), -100);
    return (random.between(-3, 3) + hair).widen(random.between(0, 2));
  };
  for (int i = 0; i < 2000; ++i) {
    const Ball a = ball();
    const Ball b = ball();
    BOOST_CHECK_EQUAL(a < b, arb_lt(a.get(), b.get()) != 0);
    BOOST_CHECK_EQUAL(a <= b, arb_le(a.get(), b.get()) != 0);
  }
}

BOOST_AUTO_TEST_SUITE_END()
