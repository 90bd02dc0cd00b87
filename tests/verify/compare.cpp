#include "support/cli.hpp"

BOOST_AUTO_TEST_SUITE(compare_suite)
using namespace balfem;
using namespace checks;

const Words paper = words("--example one-layer --eps exp(-10)");

/// Our own solution at 401 points of the layer, as CSV.
std::string own_table(const std::string& options) {
  Words points;
  for (int i = 0; i <= 400; ++i) points.push_back(std::to_string(7 * i) + "e-8");
  return run(words("solve --format csv " + options) + paper +
             Words{"--at", formats::join(points, ",")})
      .out;
}

BOOST_AUTO_TEST_CASE(a_run_by_scikit_fem_is_measured_and_split) {
  const Scratch scratch;
  const Words command = Words{"compare", data_file("hermite-N64.csv")} + paper;
  const Json u = json_of(command + words("--tol 1e-4 --N 64 --form standard --plot") +
                         Words{scratch.path("e.svg")})["fields"]["u"];
  const Mpfr error =
      gap(number("1.1790872969333472"),
          number(Expression("exp(-x*e^10)*cos(x*e^10)+exp(x)").with_x("4.7203249968728884e-05")));
  BOOST_CHECK_LE(gap(real(u["max_error"]), error), 1e-20);
  BOOST_CHECK(real(u["at"]) == number("4.7203249968728884e-05") && u["line"] == 4 &&
              u["correct_digits"] == "5" && u["verdict"] == "proved");
  BOOST_CHECK_LE(gap(real(u["discretisation_error"]), error), 1e-11);
  BOOST_CHECK_LE(real(u["round_off_error"]), 1e-11);
  BOOST_CHECK_LT(real(u["interior_error"]), real(u["layer_error"]) / 100);
  CHECK_CONTAINS(contents(scratch.path("e.svg")), "layers magnified");
  BOOST_CHECK_EQUAL(json_of(command + words("--tol 1e-5"), 1)["verdict"], "refuted");
  BOOST_CHECK_EQUAL(json_of(command)["verdict"], "observed");
}

BOOST_AUTO_TEST_CASE(printed_digits_are_told_from_the_solvers_error) {
  // The values are exact, but for a point that is 4e-11 away from the printed one.
  const std::string value =
      to_decimal(number(Expression("exp(-x*e^10)*cos(x*e^10)+exp(x)").with_x("1.23454e-5")), 17);
  const Json result = json_of(words("compare -") + paper, 0, "x,u\n1.2345e-5," + value + "\n");
  const Json& u = result["fields"]["u"];
  BOOST_CHECK(real(u["max_error"]) > 1e-6 && real(u["explained_by_x"]) > real(u["max_error"]) &&
              u["unexplained"] == "0");
  CHECK_CONTAINS(result["files"][0]["notes"][0], "printed digits");
  BOOST_CHECK_LE(gap(real(json_of(words("compare -") + paper, 0,
                                  "0.500000000 1.649\n")["fields"]["u"]["explained_by_digits"]),
                     5e-4),
                 1e-10);
}

BOOST_AUTO_TEST_CASE(several_files_give_a_convergence_table) {
  const Scratch scratch;
  const Words files = {scratch.write("a", own_table("--N 256")),
                       scratch.write("b", own_table("--N 1024"))};
  const Json rows = json_of(words("compare --N 256,1024") + files + paper)["convergence"];
  BOOST_CHECK(rows[1]["field"] == "u" && rows[1]["N"] == 1024);
  BOOST_CHECK_LE(gap(real(rows[1]["rate"]), 4.0), 0.3);
}

BOOST_AUTO_TEST_CASE(our_own_runs_are_compared_with_mpfr) {
  const Json runs = json_of(words("compare --example two-layer --eps 1e-30 --tol 1e-13"))["runs"];
  BOOST_CHECK(real(runs[0]["fields"]["v"]["relative_error"]) > 1e-18 &&
              real(runs[1]["fields"]["v"]["relative_error"]) < 1e-31);
  json_of(words("compare --example two-layer --tol 1e-20"), 1);
}

BOOST_AUTO_TEST_CASE(a_saved_reference_serves_and_may_be_too_coarse_to_tell) {
  const Words command = {"compare", "-", "--load", data_file("format-1.reference.json"), "--tol"};
  const std::string table = "x,u\n0.1," + to_decimal(number("exp(-1)*cos(1)+exp(0.1)"), 30) + "\n";
  json_of(command + Words{"1e-7"}, 0, table);
  BOOST_CHECK_EQUAL(json_of(command + Words{"1e-28"}, 3, table)["verdict"], "undecided");
}

BOOST_AUTO_TEST_CASE(either_limit_counts_where_a_field_jumps) {
  // The shear is -+ P eps^-2.5 / 2 at a ring; u'' = v / (eps^1.5 a) = -P / (4 eps^3).
  json_of(words("compare - --eps 1e-2 --ring 0.5:2 --tol 1e-12 --columns x,dv,u''"), 0,
          "0.5 -1e5 -5e5\n0.5 1e5 -5e5\n0.49999999999999994 1e5 -5e5\n");
  json_of(words("compare - --eps 1e-2 --ring 0.5:2 --tol 1e-3"), 1, "x dv\n0.4999999 1e5\n");
}

BOOST_AUTO_TEST_CASE(physical_tables_are_compared_in_their_units) {
  const Words tank = {"--problem", example_file("tank.toml")};
  const Json fields = json_of(words("compare - --tol 1e-30") + tank, 0,
                              run(words("solve --format csv") + tank).out)["fields"];
  BOOST_CHECK_LE(gap(real(fields["moment"]["field_maximum"]), 56971.63488), 1e-3);
  BOOST_CHECK_LE(gap(real(json_of(words("compare -") + tank, 0,
                                  "x,moment\n7.95,12\n")["fields"]["moment"]["max_error"]),
                     12.0),
                 1e-14);
}

BOOST_AUTO_TEST_CASE(nan_fails_and_x_outside_the_domain_is_bad_input) {
  const Run result = run(words("compare -") + paper, "0 2\n0.5 NaN\n");
  BOOST_CHECK_EQUAL(result.status, 1);
  CHECK_CONTAINS(result.out, "first on line 2");
  CHECK_CONTAINS(complaint(words("compare -") + paper, "0 2\n1.01 3\n"),
                 "standard input:2: x = 1.01 is outside [0, 1]");
  BOOST_CHECK_EQUAL(
      run(words("compare - --tol 1e-15") + paper, "1.0000000000000002 2.718281828459045\n").status,
      0);
}

BOOST_AUTO_TEST_CASE(the_worst_row_of_a_long_table_is_found_in_any_part) {
  for (const int wrong : {0, 1023, 1024, 2500}) {
    std::string table = "x,u\n";
    for (int i = 0; i <= 2500; ++i)
      table += fmt::format("{:.4f},{}\n", i / 2500.0, i == wrong ? "1.001" : "1");
    const Json u = json_of(words("compare - --f 4 --left free --right free --tol 1e-6"), 1,
                           table)["fields"]["u"];
    BOOST_CHECK_LE(gap(real(u["max_error"]), number("1e-3")), 1e-15);
    BOOST_CHECK_LE(gap(real(u["rms_error"]), number("1e-3/sqrt(2501)")), 1e-9);
    BOOST_CHECK_LE(gap(real(u["at"]), wrong / 2500.0), 1e-9);
  }
}

BOOST_AUTO_TEST_SUITE_END()
