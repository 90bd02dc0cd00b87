#include "support/checks.hpp"

BOOST_AUTO_TEST_SUITE(extremes_suite)
using namespace balfem;
using namespace checks;

BOOST_AUTO_TEST_CASE(a_peak_between_the_samples_is_enclosed) {
  const Structure beam(
      Beam{.length = 286,
           .stiffness = "30e6*44",
           .foundation = "1515.15",
           .supports = {{EndKind::free, 10000, 0}, {EndKind::free}, {{0, -1000}}}});
  const Extremum peak = extremes(reference(beam.problem, 30), beam.response(Quantity::moment)).max;
  // From the closed form in 60 digits, at the zero of the shear.
  BOOST_CHECK_EQUAL(certain_decimal(peak.value, 25), "2.101713338994845545978256e+04");
  BOOST_REQUIRE_EQUAL(peak.places.size(), 1U);
  BOOST_CHECK_EQUAL(certain_decimal(peak.places[0] * 286, 12), "2.59070215752e+01");
}

BOOST_AUTO_TEST_CASE(equal_peaks_each_have_a_place_and_a_higher_one_stands_alone) {
  const Extremum equal =
      extremes(reference({.eps = "0.1", .exact = "sin(6*pi*x)"}, 40), Field::u).max;
  BOOST_CHECK(equal.value.contains(1) && equal.value.rad() < 1e-40);
  BOOST_REQUIRE_EQUAL(equal.places.size(), 3U);
  for (std::size_t k = 0; k < 3; ++k) {
    BOOST_CHECK(equal.places[k].contains(exactly(Expression(4 * static_cast<long>(k) + 1) / 12)));
    BOOST_CHECK_LT(equal.places[k].rad(), 1e-19);
  }
  const Reference tilted = reference({.eps = "0.1", .exact = "sin(6*pi*x)+1e-30*x"}, 40);
  BOOST_CHECK_EQUAL(extremes(tilted, Field::u).max.places.size(), 1U);
  BOOST_CHECK(extremes(tilted, Field::u).max.places[0].overlaps(exactly("0.75")));
}

BOOST_AUTO_TEST_CASE(a_spike_and_a_layer_far_thinner_than_double_are_found) {
  const Reference spike = reference({.eps = "1e-9", .exact = "x/2+exp(-(1e7*(x-0.37))^2)"}, 20);
  BOOST_CHECK_EQUAL(certain_decimal(extremes(spike, Field::u).max.value, 12), "1.18500000000e+00");
  const Reference layer = reference({.eps = "1e-40", .f = 4, .left = {EndKind::free}}, 20);
  const Extremum peak = extremes(layer, Field::u).max;
  BOOST_CHECK(peak.value.contains(exactly("1+exp(-pi)")));
  BOOST_CHECK(peak.places.at(0).contains(exactly("1-pi*1e-40")) && peak.places[0].rad() < 1e-49);
}

BOOST_AUTO_TEST_CASE(a_level_quantity_has_a_wide_place) {
  const Reference flat = reference({.f = 4, .left = {EndKind::free}, .right = {EndKind::free}}, 20);
  for (const Field field : all_fields) {
    const Extremum top = extremes(flat, field).max;
    BOOST_CHECK(top.value.contains(field == Field::u ? 1 : 0));
    BOOST_CHECK(top.places.at(0).contains(0) && top.places[0].contains(1));
  }
}

BOOST_AUTO_TEST_CASE(a_poor_reference_gives_a_wide_enclosure_and_no_false_one) {
  const Problem problem{.eps = "0.1", .exact = "sin(7*x)"};
  const Extremum top =
      extremes(Reference(problem, to_spline(solve<double>(problem, {.N = 4})), 10), Field::u).max;
  BOOST_CHECK(top.value.contains(1) && top.value.rad() > 1e-3);
  BOOST_CHECK(top.places.at(0).contains(exactly("pi/14")));
}

BOOST_AUTO_TEST_CASE_TEMPLATE(a_discrete_solution_has_the_extremes_of_its_own_values, Real,
                              Scalars) {
  const Problem problem{.eps = "0.05", .f = "sin(9*x)", .a = "1+x^2", .rings = {{"0.4", "0.01"}}};
  for (const Form form : {Form::balanced, Form::standard}) {
    const Solution<Real> solution = solve<Real>(problem, {.N = 8, .p = 5, .form = form});
    for (const Field field : all_fields) {
      const Extremes range = extremes(solution, field);
      Mpfr least = 0;
      Mpfr most = 0;
      for (std::size_t e = 0; e < solution.mesh().size(); ++e) {
        const Element<Real> element = solution.mesh().element(e);
        for (int i = 0; i <= 200; ++i) {
          const Real share = (Real(i) + Real(1) / 1000000) / (200 + Real(2) / 1000000);
          const Position<Real> x{element.start.side, element.start.offset + share * element.length};
          least = std::min(least, to_mpfr(solution.at(x)[field]));
          most = std::max(most, to_mpfr(solution.at(x)[field]));
        }
      }
      const Mpfr size = most - least;
      for (const Mpfr& beyond : {range.max.value.mid() - most, least - range.min.value.mid()})
        BOOST_CHECK(beyond > -size * ulps<Real>(1000) && beyond < size * 1e-4);
    }
  }
}

BOOST_AUTO_TEST_CASE(a_response_may_not_switch_between_breakpoints) {
  const Response stepped{Quantity::w, "if(x<0.3,2,0)", {.u = 1}};
  CHECK_REFUSED(extremes(reference({.exact = "x"}, 10), stepped),
                "away from the problem's breakpoints");
  const Extremum top = extremes(reference({.exact = "x", .breakpoints = {"0.3"}}, 10), stepped).max;
  BOOST_CHECK(top.value.contains(exactly("2.3")) && top.value.rad() < 1e-10);
}

BOOST_AUTO_TEST_SUITE_END()
