#include "support/checks.hpp"

BOOST_AUTO_TEST_SUITE(element_suite)
using namespace balfem;
using namespace checks;

BOOST_AUTO_TEST_CASE_TEMPLATE(legendre_operations_agree_with_evaluation, Real, Scalars) {
  Random random(6);
  detail::Legendre<Real> legendre;
  std::vector<Real> powers(12);
  for (Real& term : powers) term = random.hundredths(-100, 100).value<Real>();
  std::vector<Real> series;
  legendre.from_powers(powers, powers.size(), series);
  const Real t = Real(3) / 7;
  BOOST_CHECK_LE(gap(detail::legendre_value(series, t), detail::horner(powers, t)), ulps<Real>(20));
  BOOST_CHECK_LE(gap(detail::legendre_to_powers(series)[5], powers[5]), ulps<Real>(200));
  const Real half = Real(1) / 2;
  BOOST_CHECK_LE(gap(detail::legendre_value(legendre.restrict(series, half, half), t),
                     detail::horner<Real>(powers, half + half * t)),
                 ulps<Real>(50));
  std::vector<Real> rebuilt(series.size(), Real(0));
  for (const Real& centre : {half, Real(-half)})
    legendre.add_extended(rebuilt, legendre.restrict(series, centre, half), centre, half);
  BOOST_CHECK_LE(gap(rebuilt[7], series[7]), ulps<Real>(50));
}

BOOST_AUTO_TEST_CASE_TEMPLATE(loads_are_integrated_to_working_precision, Real, Scalars) {
  // The spike lies within one element, and the layer's tail within another.
  const Model<Real> model(
      {.eps = "1e-6", .f = "exp(x) + 1e5*exp(-((x-0.37)/1e-5)^2) + exp(-x/eps)/eps"});
  for (const std::size_t n : {4U, 1000U}) {
    const Mesh<Real> mesh = make_mesh(model, {.N = n});
    detail::Projector<Real> projector(model.data().f);
    Mpfr integral = 0;
    for (std::size_t e = 0; e < mesh.size(); ++e)
      integral += to_mpfr(Real(projector.project(mesh.element(e), 4)[0] * mesh.element(e).length));
    BOOST_CHECK_LE(gap(integral, number("e + sqrt(pi)")), ulps<Real>(n == 4 ? 100 : 100000));
  }
}

BOOST_AUTO_TEST_CASE(a_rigid_motion_has_exactly_no_stiffness) {
  const auto [u, u_xixi, m, m_xixi] = detail::Combination<double>::symbols();
  detail::ElementForm<double> form(
      5, detail::VariationalForm<double>{{{u_xixi, u_xixi}, {m_xixi, m_xixi}}}.factors());
  const std::vector<double> weight = {1.0 / 3, 0.1, 0.01};
  form.set(1e-5, {&weight, &weight, &weight, &weight});
  for (std::size_t i = 0; i < form.size(); ++i) {
    for (std::size_t rigid = 0; rigid < 4; ++rigid) BOOST_CHECK_EQUAL(form.entry(i, rigid), 0);
  }
  BOOST_CHECK_GT(form.entry(4, 4), 1e15);
}

BOOST_AUTO_TEST_SUITE_END()
