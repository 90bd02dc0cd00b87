#include "support/cli.hpp"

BOOST_AUTO_TEST_SUITE(reference_values_suite)
using namespace balfem;
using namespace checks;

BOOST_AUTO_TEST_CASE(discrete_errors_match_to_25_digits) {
  for (const Json& test : cases_in("discrete.json")) {
    const Words arguments = test["args"].get<Words>() + words("--precision 60");
    BOOST_TEST_INFO_SCOPE(formats::join(arguments, " "));
    const Json row = json_of(Words{"study"} + arguments)["rows"][0];
    for (const auto& error : test["errors"].items())
      BOOST_CHECK_LE(relative_gap(row["errors"][error.key()], error.value()), number("1e-25"));
    BOOST_CHECK(row["polluted"] == false);
    if (!test.contains("supercloseness")) continue;
    const Json claim = json_of(words("verify --error close --bound 1") + arguments, 3)["claims"][0];
    BOOST_CHECK_LE(relative_gap(claim["evidence"]["constant"], test["supercloseness"]),
                   number("1e-25"));
  }
}

BOOST_AUTO_TEST_CASE(constants_match_to_30_digits) {
  for (const Json& test : cases_in("constants.json")) {
    const Json result = json_of(words("constants --precision 50") + test["args"].get<Words>());
    for (const char* name : {"coercivity", "continuity"}) {
      BOOST_CHECK_LE(relative_gap(result[name]["lower"], test[name]), number("5e-30"));
      BOOST_CHECK_LE(relative_gap(result[name]["lower"], result[name]["upper"]), number("1e-48"));
      BOOST_CHECK_LT(real(result[name]["lower"]), real(result[name]["upper"]));
    }
  }
}

constexpr std::array field_keys = {"u", "du", "v", "dv"};

Mpfr largest(const Json& points, const char* field) {
  Mpfr size = 0;
  for (const Json& point : points) detail::raise_to<Mpfr>(size, abs(real(point[field])));
  return size;
}

BOOST_AUTO_TEST_CASE(exact_solutions_are_enclosed_at_100_digits) {
  for (const Json& test : cases_in("exact.json")) {
    const Json result = json_of(Words{"reference", "--digits", "100", "--at", points_in(test)} +
                                test["args"].get<Words>());
    for (std::size_t i = 0; i < test["points"].size(); ++i) {
      for (const char* field : field_keys) {
        const Json& ball = result["points"][i][field];
        const Mpfr expected = real(test["points"][i][field]);
        BOOST_CHECK_LE(gap(real(ball["mid"]), expected),
                       real(ball["rad"]) + abs(expected) * number("1e-109") + number("1e-135"));
        BOOST_CHECK_LE(real(ball["rad"]),
                       real(result["maximum_at_least"][field]) * number("1e-100"));
        BOOST_CHECK_GE(real(result["maximum_at_least"][field]), abs(expected) * 0.9999);
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(solve_without_n_is_right_in_every_printed_digit) {
  for (const Json& test : cases_in("exact.json")) {
    const Json result =
        json_of(Words{"solve", "--at", points_in(test)} + test["args"].get<Words>());
    for (std::size_t i = 0; i < test["points"].size(); ++i) {
      for (const char* field : field_keys) {
        const Mpfr expected = real(test["points"][i][field]);
        BOOST_CHECK_LE(gap(real(result["points"][i][field]), expected),
                       abs(expected) * number("1e-35"));
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(discrete_solutions_approach_the_exact_ones_in_each_scalar) {
  for (const Json& test : cases_in("exact.json")) {
    for (const char* precision : {"double", "quad", "30"}) {
      const Json result = json_of(Words{"solve", "--N", "128", "--p", "7", "--precision", precision,
                                        "--at", points_in(test)} +
                                  test["args"].get<Words>());
      for (std::size_t i = 0; i < test["points"].size(); ++i) {
        for (const char* field : {"u", "v"})
          BOOST_CHECK_LE(gap(real(result["points"][i][field]), real(test["points"][i][field])),
                         largest(test["points"], field) * 1e-6);
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(every_case_converges_at_the_full_rates_uniformly_in_eps) {
  for (const Json& test : cases_in("exact.json")) {
    Words arguments = test["args"];
    arguments[1] += ",1e-6,1e-12";
    BOOST_TEST_INFO_SCOPE(formats::join(arguments, " "));
    const Json result = json_of(words("study --N 256,512") + arguments);
    for (const Json& row : {result["rows"][1], result["rows"][3], result["rows"][5]}) {
      for (const auto& rate : row["rates"].items()) {
        // A term of higher order may dominate the other three norms, and make their rates larger.
        const Mpfr expected = real(row["expected_rates"][rate.key()]);
        BOOST_CHECK_GE(real(rate.value()), expected - 0.15);
        if (rate.key() == "u" || rate.key() == "v2")
          BOOST_CHECK_LE(real(row["rates_in_N"][rate.key()]), expected + 0.15);
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(the_published_tank_is_reproduced) {
  // NTNU's compendium for TKT4140: -u''(0) = 60.0946, -u'''(0) = -793.776, u(0.4) = -0.616145.
  const Json points =
      json_of(words("solve --eps 1/6.004429715 --f -4*(1-x) --right free --at 0,0.4"))["points"];
  const Mpfr unit = number("6.004429715^1.5");
  BOOST_CHECK_LE(gap(-real(points[0]["v"]) * unit, 60.0946), 5e-5);
  BOOST_CHECK_LE(gap(-real(points[0]["dv"]) * unit, -793.776), 5e-4);
  BOOST_CHECK_LE(gap(real(points[1]["u"]), -0.616145), 5e-7);
  const Json tank = json_of({"solve", "--problem", example_file("tank.toml"), "--at", "0.4*L"});
  BOOST_CHECK_LE(gap(1 / real(tank["eps"]), 6.004429715), 5e-10);
  BOOST_CHECK_LE(
      gap(real(tank["points"][0]["w"]) / number("9810*7.95*8.5^2/(2e10*0.35)"), 0.616145), 5e-7);
}

BOOST_AUTO_TEST_CASE(the_published_beam_is_reproduced) {
  // SAP2000's verification example 1-013: w = 0.08933 and the moment 17698 at midspan.
  const std::string beam =
      "[beam]\nlength = 180\nstiffness = '3600*139968'\nfoundation = '50/3'\nleft = "
      "'simple'\nright = 'simple'\nrings = [{at = 90, load = 500}]\n";
  const Json point = json_of(words("solve --problem - --at 90"), 0, beam)["points"][0];
  BOOST_CHECK_LE(gap(real(point["w"]), 0.08933), 5e-6);
  BOOST_CHECK_LE(gap(real(point["moment"]), 17698.0), 0.5);
  BOOST_CHECK_LE(gap(real(point["shear"]), -250.0), 1e-25);
}

BOOST_AUTO_TEST_SUITE_END()
