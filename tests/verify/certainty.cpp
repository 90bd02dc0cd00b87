// Inputs on which a wrong value could pass for a certain one.
#include "balfem/verify.hpp"
#include "support/cli.hpp"

BOOST_AUTO_TEST_SUITE(certainty_suite)
using namespace balfem;
using namespace checks;

const std::string stepped_shell =
    "[shell]\nlength = '2*pi'\nradius = 1\nthickness = 'if(x<L/2,0.02,0.01)'\nyoung = 2e11\n"
    "poisson = 0.3\npressure = 1e5\nrings = [{at = '0.3*L', load = 1e4}]\n";

Json first_point(const std::string& command, const std::string& input = "") {
  return json_of(words(command), 0, input)["points"][0];
}

BOOST_AUTO_TEST_CASE(a_breakpoint_is_recognised_in_another_spelling) {
  for (const std::string size : {"", " --N 64"}) {
    BOOST_CHECK_LE(
        gap(real(first_point("solve --f 0 --ring sqrt(2)/2:1 --at 1/sqrt(2)" + size)["dv"]), 5e4),
        size.empty() ? 1e-3 : 5);
    const Json points = json_of(words("solve --problem -" + size), 0, stepped_shell)["points"];
    BOOST_CHECK_LE(gap(real(points[5]["hoop"]), 69434.74), size.empty() ? 0.01 : 5);
    BOOST_CHECK_LE(gap(real(points[3]["shear"]), -4999.97), 0.01);
  }
}

BOOST_AUTO_TEST_CASE(a_point_that_cannot_be_told_from_a_jump_gets_both_limits) {
  for (const std::string size : {"", " --N 64 --certify"}) {
    const std::string command = "solve --f 0 --ring 0.5:1 --at sin(pi/6)" + size;
    const Json point = first_point(command);
    BOOST_CHECK(point["dv"].is_null() && gap(real(point["u"]), 12.5) < 0.01);
    BOOST_CHECK_LE(gap(real(point["limits"]["left"]["dv"]), -5e4), 1e-3);
    BOOST_CHECK_LE(gap(real(point["limits"]["right"]["dv"]), 5e4), 1e-3);
    CHECK_CONTAINS(run(words(command)).out, "sin(pi/6) (left)");
    CHECK_CONTAINS(run(words(command + " --format csv")).err, "can neither be told from a jump");
  }
  const Json both = first_point("reference --problem - --at L*sin(pi/6)", stepped_shell);
  BOOST_CHECK_LE(gap(real(both["limits"]["left"]["hoop"]["mid"]), 2 * 69434.74), 0.01);
  BOOST_CHECK_GE(real(both["hoop"]["rad"]), 69434.0 / 2);
  BOOST_CHECK(!first_point("solve --f if(x<0.5,1,2) --at sin(pi/6)").contains("limits"));
}

BOOST_AUTO_TEST_CASE(a_value_without_digits_is_shown_as_zero_only_within_the_stated_accuracy) {
  const std::string tiny = "solve --f 1+1e-300*x^2 --left free --right free --at 0.5";
  CHECK_CONTAINS(run(words(tiny)).out, "0 +/- ");
  const Json result = json_of(words(tiny));
  BOOST_CHECK(result["digits"] == 0 &&
              real(result["points"][0]["within"]["du"]) > number("5e-301"));
  BOOST_CHECK(run(words("solve --f 1 --at 0.5")).out.find("+/-") == std::string::npos);
}

std::string verdict_on(const std::string& problem, const std::string& table) {
  return Json::parse(run(words("compare - --format json " + problem), table).out)["verdict"];
}

BOOST_AUTO_TEST_CASE(a_row_beside_a_breakpoint_is_compared_where_it_is) {
  // Beside a unit step, v' = -eps^-1.5 exp(-s) (cos s - sin s) / 4 at the depth s = 5e-4.
  const std::string step = "--eps 1e-14 --f if(x<0.5,0,1) --tol 1e-12";
  BOOST_CHECK_EQUAL(verdict_on(step, "x,dv\n0.500000000000000005,-2.5e20\n"), "refuted");
  BOOST_CHECK_EQUAL(verdict_on(step, "x,dv\n0.500000000000000005,-2.497500624999974e20\n"),
                    "proved");
  // Beside a ring it is +- eps^-2.5 exp(-s) cos s / 2.
  const std::string ring = "--eps 1e-14 --ring 0.5:1 --tol 1e-12";
  const std::string right = to_decimal(number("1e35/2*exp(-5e-4)*cos(5e-4)"), 17);
  BOOST_CHECK_EQUAL(verdict_on(ring, "x,dv\n0.500000000000000005," + right + "\n"), "proved");
  for (const std::string wrong : {"5e34", "-5e34"})
    BOOST_CHECK_EQUAL(verdict_on(ring, "x,dv\n0.500000000000000005," + wrong + "\n"), "refuted");
}

BOOST_AUTO_TEST_CASE(only_a_double_may_have_slipped_across_a_jump) {
  const std::string ring = "--eps 1e-2 --ring 0.5:2 --tol 1e-12";
  BOOST_CHECK_EQUAL(verdict_on(ring, "x,dv\n0.500000000000000000000000000001,-1e5\n"), "refuted");
  CHECK_CONTAINS(run(words("compare - " + ring), "x,dv\n0.49999999999999994,1e5\n").out,
                 "its other side");
}

BOOST_AUTO_TEST_CASE(a_field_that_is_not_resolved_proves_nothing) {
  const std::string tiny = "--f 1+1e-300*x^2 --left free --right free --tol 1e-10";
  BOOST_CHECK_EQUAL(verdict_on(tiny, "x,du\n0.5,1e-20\n"), "refuted");
  for (const std::string column : {"du", "v", "dv", "d2u"})
    BOOST_CHECK_EQUAL(verdict_on(tiny, "x," + column + "\n0.5,0\n"), "undecided");
  BOOST_CHECK_EQUAL(verdict_on("--f 1 --left free --right free --tol 1e-10", "x,du\n0.5,1e-20\n"),
                    "proved");
}

BOOST_AUTO_TEST_CASE(a_row_is_refuted_only_against_the_true_maximum) {
  // The maximum of u is 1, which no sample of it reaches to twelve digits.
  const std::string row = "x,u\n0,0.001\n";
  BOOST_CHECK_EQUAL(verdict_on("--exact sin(2.3*x) --tol 0.001000000000001", row), "proved");
  BOOST_CHECK_EQUAL(verdict_on("--exact sin(2.3*x) --tol 0.000999999999999", row), "refuted");
}

BOOST_AUTO_TEST_CASE(a_kink_of_any_size_is_refused) {
  for (const std::string exact : {"1e-30*abs(x-1/2)", "1e-300*abs(x-1/2)", "1+1e-200*abs(x-1/2)^3",
                                  "1e-90*abs(x^2-0.5)", "if(0.5<x<0.5+1e-900,1,x)"})
    CHECK_CONTAINS(complaint(words("reference --at 0.5 --exact " + exact)), "jumps at x");
  for (const std::string exact : {"1e90*abs(x^2-0.5)^5", "1e90*max(0,sin(x)-sin(pi/6))^4"})
    json_of(words("reference --digits 10 --at 0.5 --exact " + exact));
}

BOOST_AUTO_TEST_CASE(a_discrete_solve_resolves_or_refuses) {
  const std::string solve = "solve --N 64 --precision double ";
  for (const char* width : {"80", "95"}) {
    BOOST_CHECK_LE(
        gap(real(first_point(solve +
                             fmt::format("--at 0.5 --f if(0.5<x<0.5+1e-{0},1e{0},0)", width))["u"]),
            12.5),
        0.01);
  }
  BOOST_CHECK_LE(
      gap(real(first_point(solve + "--at 0 --left clamped:sin(10^6000),0")["u"]), -0.72493), 1e-5);
  const std::vector<std::pair<const char*, const char*>> refused = {
      {"--f if(0.5<x<0.5+1e-3000,1e3000,0)", "too narrow"},
      {"--f 1 --c if(0.5<x<0.5+1e-3000,1e3000,1)", "too narrow"},
      {"--f 1e9+1e30*exp(-(1e30*(x-0.3))^2)", "too narrow"},
      {"--left clamped:sin(10^60000),0", "cannot be evaluated"},
      {"--f 1 --ring 0.5:sin(10^60000)", "cannot be evaluated"},
      {"--f 100+sin(10^60000)", "only known to be"},
      {"--f 1 --eps 100+sin(10^60000)", "eps"},
      {"--f 1 --lambda 100+sin(10^60000)", "only known to be"},
      {"--f 1 --at 0.5+sin(10^60000)/4", "only known to be"},
      {"--f 1e-400", "exponent range"}};
  for (const auto& [options, cause] : refused)
    CHECK_CONTAINS(complaint(words(solve + options)), cause);
  BOOST_CHECK_LE(relative_gap(first_point(solve + "--at 0.5 --f (1+1e-60*x)-1")["u"], "1.25e-61"),
                 1e-6);
}

/// Every real in a result, times the factor where the problem's scale enters.
void check_scaled(const Json& plain, const Json& scaled, const Words& pointers,
                  const Mpfr& factor) {
  for (const std::string& pointer : pointers) {
    BOOST_TEST_INFO_SCOPE(pointer);
    const Json::json_pointer at(pointer);
    BOOST_CHECK_LE(abs(real(scaled.at(at)) / (factor * real(plain.at(at))) - 1), 1e-9);
  }
}

BOOST_AUTO_TEST_CASE(scaling_a_problem_scales_its_results) {
  const std::vector<std::pair<const char*, const char*>> commands = {
      {"solve --at 0.31 --extremes", "/points/0/u /points/0/dv /extremes/v/max/value"},
      {"solve --at 0.31 --N 16 --precision double", "/points/0/u /points/0/dv"},
      {"solve --at 0.31 --p 8", "/points/0/du"},
      {"reference --at 0.31 --digits 15", "/points/0/v/mid"},
      {"study --N 16 --certify", "/rows/0/errors/u /rows/0/certified/u2/upper"}};
  for (const char* problem :
       {"--f S*if(x^2<0.1,1,exp(x)) --ring 0.3:S/50 --left simple:S,S --a 1+x",
        "--exact S*abs(x-0.3)^5"}) {
    for (const auto& [command, pointers] : commands) {
      const auto result = [&, command = command](const char* scale) {
        return json_of(words(command) +
                       words("--eps 0.05 " + formats::replace_all(problem, "S", scale)));
      };
      const Json plain = result("1");
      for (const char* scale : {"1e100", "1e-100"})
        check_scaled(plain, result(scale), words(pointers), number(scale));
    }
  }
}

BOOST_AUTO_TEST_CASE(a_change_of_units_scales_a_shells_results) {
  const auto result = [](const char* metre, const char* newton) {
    return json_of(
        words("solve --problem - --at L/7"), 0,
        fmt::format(
            "[shell]\nlength = '3*{0}'\nradius = '{0}'\nthickness = 'if(x<L/7,0.02,0.01)*{0}'\n"
            "young = '2e11*{1}/{0}^2'\npoisson = 0.3\npressure = '{1}/{0}^2*x/L'\n",
            metre, newton));
  };
  const Json plain = result("1", "1");
  for (const char* scale : {"1e100", "1e-100"}) {
    check_scaled(plain, result(scale, "1"),
                 words("/points/0/w /extremes/w/max/value /extremes/w/max/x"), number(scale));
    check_scaled(plain, result("1", scale), words("/points/0/hoop /extremes/shear/min/value"),
                 number(scale));
  }
}

const std::string pipe_start = "[shell]\nlength = 2\nradius = 1\nyoung = 2e11\npoisson = 0.3\n";

BOOST_AUTO_TEST_CASE(extremes_pair_the_values_of_one_side_at_a_jump_without_a_formula) {
  const std::string stepped = pipe_start + "pressure = 1e5\nthickness = 'if(x^2<2,0.02,0.01)'\n";
  const Json extremes = json_of(
      words("solve --problem - --N 64"), 0,
      stepped + "axial = 'if(x<sqrt(2),1e6,0)'\nleft = 'free'\nright = 'free'\n")["extremes"];
  BOOST_CHECK_LE(gap(real(extremes["axial_stress_outer"]["max"]["value"]), 5.023982597e7), 10);
  BOOST_CHECK_LE(gap(real(extremes["axial_stress_inner"]["max"]["value"]), 5.554973899e7), 100);
}

BOOST_AUTO_TEST_CASE(an_unbounded_extreme_has_no_value_and_stops_nothing) {
  const Json result = json_of(words("solve --problem - --N 16 --form standard --at 1"), 0,
                              pipe_start + "pressure = 1e5\nthickness = '0.01+0.002*sqrt(x)'\n");
  BOOST_CHECK(result["extremes"]["shear"]["max"]["value"].is_null());
  BOOST_CHECK_LE(gap(real(result["points"][0]["hoop"]), 1e5), 1);
}

BOOST_AUTO_TEST_CASE(an_extreme_close_to_an_end_is_not_put_at_it) {
  CHECK_CONTAINS(run(words("solve --f 0 --left free --ring 1e-10:1 --extremes")).out, " 1e-10\n");
}

BOOST_AUTO_TEST_CASE(a_load_whose_enclosures_overrate_it_is_solved_like_its_plain_form) {
  const auto u = [](const std::string& f) {
    return first_point("solve --N 64 --precision double --at 0.3 --f " + f)["u"];
  };
  BOOST_CHECK_LE(
      relative_gap(u("1e60*log(1+1e-60*exp(-((x-0.3)/0.001)^2))"), u("exp(-((x-0.3)/0.001)^2)")),
      1e-12);
  BOOST_CHECK_LE(relative_gap(u("2/(1+exp(140+2e6*(x-0.3)^2))"), u("2*exp(-140-2e6*(x-0.3)^2)")),
                 1e-12);
}

BOOST_AUTO_TEST_CASE(a_load_that_cannot_be_told_from_zero_gives_no_digits) {
  for (const std::string f : {"1-tanh(2000)", "if(x<0.3,1e200,1)*x*(1-tanh(2000))"}) {
    CHECK_CONTAINS(complaint({"solve", "--N", "16", "--f", f}), "cannot be told from zero");
    const Json result = json_of({"reference", "--at", "0.5", "--f", f}, 3);
    BOOST_CHECK_EQUAL(result["digits_proved"], 0);
    BOOST_CHECK_GT(real(result["points"][0]["u"]["rad"]), number("exp(-4000)"));
  }
}

BOOST_AUTO_TEST_CASE(a_value_without_digits_is_named_beside_csv) {
  const Run result = run(words("solve --problem - --format csv"),
                         pipe_start +
                             "pressure = 1e-80\nthickness = 0.01\naxial = 1000\n"
                             "left = 'free'\nright = 'free'\n");
  CHECK_CONTAINS(result.err, "not known to the stated accuracy");
}

BOOST_AUTO_TEST_CASE(a_row_between_two_close_breakpoints_may_hold_the_value_beyond_either) {
  const Json result =
      json_of(words("compare - --ring 1/3:1 --tol 1e-3 --f if(x<0.3333333333333333,0,1e-9)"), 0,
              "x,dv\n0.3333333333333333,50000\n");
  BOOST_CHECK_EQUAL(result["verdict"], "proved");
}

BOOST_AUTO_TEST_CASE(a_verdict_that_was_never_set_is_undecided) {
  BOOST_CHECK_EQUAL(name_of(Verdict{}), "undecided");
  BOOST_CHECK_EQUAL(name_of(worst_of({})), "undecided");
}

BOOST_AUTO_TEST_CASE(a_reference_is_the_same_on_one_thread_and_on_two) {
  const Words tank =
      words("reference --eps 1e-3 --f exp(x) --a 1+x --digits 300 --format csv --threads");
  const Run alone = run(tank + Words{"1"});
  BOOST_CHECK_EQUAL(alone.status, 0);
  BOOST_CHECK_EQUAL(alone.out, run(tank + Words{"2"}).out);
}

BOOST_AUTO_TEST_SUITE_END()
