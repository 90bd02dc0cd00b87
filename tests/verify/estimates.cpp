// Estimates whose truth is known from theory, and the errors on meshes too fine to store.
#include "balfem/verify/formats/report.hpp"
#include "estimates/growth.hpp"
#include "support/cli.hpp"

BOOST_AUTO_TEST_SUITE(estimates_suite)
using namespace balfem;
using namespace checks;

/// The first series of an estimate for cubics that must end with the given status.
Json series_of(const std::string& error, const std::string& bound, const std::string& more,
               int status) {
  return json_of(Words{"verify", "--p", "3", "--error", error, "--bound", bound} + words(more),
                 status)["claims"][0]["evidence"]["rows"][0];
}

BOOST_AUTO_TEST_CASE(the_labelled_estimates_get_their_verdicts) {
  const Json cases = cases_in("estimates.json");
  const auto stride = static_cast<std::size_t>(setting("BALFEM_ESTIMATE_STRIDE", 6));
  for (std::size_t i = 0; i < cases.size(); i += stride) {
    const Run result = run(Words{"verify"} + cases[i]["args"].get<Words>());
    BOOST_CHECK_MESSAGE(result.status == (cases[i]["true"] ? 0 : 1),
                        cases[i]["why"] << ": " << result.out << result.err);
  }
}

BOOST_AUTO_TEST_CASE(far_rows_match_independent_values) {
  for (const Json& test : cases_in("far.json")) {
    const Json row = json_of(Words{"study"} + test["args"].get<Words>())["rows"][0];
    for (const auto& error : test["errors"].items())
      BOOST_CHECK_LE(relative_gap(row["errors"][error.key()], error.value()), 1e-19);
    BOOST_CHECK_EQUAL(
        row["N"].is_string(),
        real(row["N"].is_string() ? row["N"] : Json(row["N"].dump())) > number("2^53"));
  }
}

BOOST_AUTO_TEST_CASE(a_far_study_has_rates_conditions_and_a_journal) {
  const Scratch scratch;
  const Words study = words(
                          "study --example two-layer --eps 1e-20,1/N --N 2^60,2^70,2^80 --where "
                          "eps>=1/N --journal") +
                      Words{scratch.path("j")};
  const Json result = json_of(study);
  BOOST_REQUIRE_EQUAL(result["rows"].size(), 5);
  BOOST_CHECK_LE(gap(real(result["rows"][1]["rates"]["v"]), 4.0), 1e-6);
  BOOST_CHECK_EQUAL(result["maximum_over_eps"].size(), 3);
  BOOST_CHECK_EQUAL(result["maximum_over_eps"][0]["N"], "1152921504606846976");
  BOOST_CHECK(json_of(study) == result);
  for (const auto& [more, cause] :
       {std::pair("--f tanh((x-0.5)/eps) --eps 1e-9 --N 2^40", "no breakpoint"),
        std::pair("--f 1 --N 2^40 --certify", "not proved"),
        std::pair("--f 1 --N 2^1025", "2^1024"),
        std::pair("--f 1 --where eps>1", "--where: no point"),
        std::pair("--f 1 --where eps", "not a condition"), std::pair("--f 1 --eps 1/M", "'M'")})
    CHECK_CONTAINS(complaint(words(std::string("study ") + more)), cause);
}

BOOST_AUTO_TEST_CASE(a_far_study_says_where_it_only_has_orders) {
  const Scratch scratch;
  const Words study = words("study --f exp(x) --a 1+x --eps 1e-6 --N 64,2^60,2^70 --journal") +
                      Words{scratch.path("j")};
  const Json rows = json_of(study)["rows"];
  BOOST_CHECK(rows[0]["order_only"] == false && rows[1]["order_only"] == true);
  BOOST_CHECK(rows[1]["rates"]["balanced"].is_null());
  BOOST_CHECK_LE(gap(real(rows[2]["rates"]["balanced"]), 2.0), 0.01);
  BOOST_CHECK(json_of(study)["rows"] == rows);
  for (const char* more : {"--format table", "--table u"})
    CHECK_CONTAINS(run(study + words(more)).out, "~: only an order");
  CHECK_CONTAINS(run(study + words("--format csv")).out, "order_only");
}

BOOST_AUTO_TEST_CASE(a_refutation_names_the_path_the_part_and_the_growth) {
  const Json tail = series_of("u+v", "h^(p+1)", "--example two-layer --sigma p+0.9", 1);
  CHECK_CONTAINS(tail["reason"], "grows like N^0.10 / ln(N)^");
  BOOST_CHECK_EQUAL(tail["part"], "the first coarse element");
  CHECK_CONTAINS(tail["path"], "eps = ");
  CHECK_CONTAINS(tail["sizes"], "2^256");
  CHECK_CONTAINS(series_of("balanced", "h^(p-1)*eps^0.01", "--example one-layer", 1)["reason"],
                 "eps^-0.01");
}

BOOST_AUTO_TEST_CASE(a_term_of_the_bound_that_takes_over_beyond_the_last_size_counts) {
  series_of("u+v", "h^(p+1)+N^-sigma", "--example one-layer --sigma p+0.9", 0);
  series_of("balanced", "((log(N)+100)/N)^2*(1+10*eps^0.25)", "--example one-layer", 0);
}

BOOST_AUTO_TEST_CASE(a_hypothesis_below_all_usual_paths_is_followed) {
  series_of("u+v", "N^-(p+1)", "--example one-layer --where eps<=N^-14", 1);
}

BOOST_AUTO_TEST_CASE(the_path_on_which_a_tail_swings_out_most_is_followed) {
  BOOST_CHECK_EQUAL(series_of("u1", "N^-1.8", "--example one-layer --sigma 2", 1)["path"],
                    "eps = N^(-3/2)");
  series_of("umax", "h^3.4", "--f exp(x) --a 1+x --eps N^(-3/2),N^-12", 0);
}

BOOST_AUTO_TEST_CASE(a_constant_is_that_of_the_mesh_at_its_own_size) {
  // This mesh only turns uniform beyond N = 2^180.
  BOOST_CHECK_LT(real(series_of("u", "h^(p+1)", "--example one-layer --eps 1e-3", 0)["constant"]),
                 1);
}

BOOST_AUTO_TEST_CASE(a_users_short_grid_is_not_the_last_word) {
  series_of("u+v", "h^(p+1)", "--example two-layer --sigma 3.75 --N 16..256", 1);
}

BOOST_AUTO_TEST_CASE(a_corner_of_the_bound_between_the_paths_is_found) {
  CHECK_CONTAINS(series_of("balanced", "h^(p-1)*(eps*N^3+1/(eps*N^3))/log(N)",
                           "--example one-layer", 1)["path"],
                 "the worst");
}

BOOST_AUTO_TEST_CASE(the_first_derivatives_have_the_order_between) {
  BOOST_CHECK_EQUAL(series_of("u1+v1", "h^p", "--example one-layer --eps 1/N", 0)["sharp"], "yes");
  BOOST_CHECK_EQUAL(
      series_of("u1+v1", "h^p*log(log(N))", "--example one-layer --eps 1/N", 0)["sharp"], "no");
}

BOOST_AUTO_TEST_CASE(the_lambda_term_is_needed_from_degree_four_on) {
  const Words estimate =
      words("verify --error u+v --bound N^-(p+1) --exact sin(5*x)+exp(x) --lambda 3 --eps 1/N --p");
  json_of(estimate + Words{"3"}, 0);
  CHECK_CONTAINS(json_of(estimate + Words{"4"}, 1)["claims"][0]["evidence"]["summary"],
                 "N^0.50 on the coarse mesh");
}

BOOST_AUTO_TEST_CASE(what_the_far_methods_cannot_know_is_not_claimed) {
  CHECK_CONTAINS(
      series_of("u+v", "h^(p+1)", "--f exp(x) --a 1+x --lambda 3 --eps 1/N", 3)["reason"],
      "may exceed");
  series_of("umax", "h^(p+1)", "--f exp(x) --a 1+x --eps N^(-4/3)", 3);
  CHECK_CONTAINS(series_of("balanced", "h^(p-1)", "--f tanh((x-0.5)/eps) --eps 1e-5", 1)["grid"],
                 "no breakpoint");
  CHECK_CONTAINS(series_of("balanced", "N^-(p-1)", "--example one-layer --eps 1e-8", 3)["reason"],
                 "fixed eps");
  CHECK_CONTAINS(
      series_of("balanced", "N^-(p-1)", "--example one-layer --where eps>=1e-6", 3)["reason"],
      "in the end");
  CHECK_CONTAINS(series_of("balanced", "h^(p-1)", "--example one-layer --solver lu", 0)["grid"],
                 "cannot see");
}

BOOST_AUTO_TEST_CASE(a_constant_that_is_only_bounded_where_it_was_looked_at_is_undecided) {
  CHECK_CONTAINS(series_of("u+v", "N^-4", "--example two-layer --mesh uniform --eps 1e-2,1e-4,1e-6",
                           3)["reason"],
                 "grows over them");
  series_of("balanced", "h^2*min(1,(eps*N^3-1)^2+1/N)", "--example one-layer", 3);
}

BOOST_AUTO_TEST_CASE(growth_for_listed_eps_only_refutes_if_it_reaches_further_as_eps_falls) {
  // The layers of this load have the size eps^3, and their share of the constant is bounded by a
  // power of eps ln N.
  CHECK_CONTAINS(
      series_of("balanced", "h^(p-1)", "--f sin(pi*x)^3 --eps 1e-2,1e-4,1e-6", 3)["reason"],
      "leave eps open");
  series_of("balanced", "N^-(p-1)", "--f exp(x) --eps 1e-2,1e-4,1e-6", 1);
}

BOOST_AUTO_TEST_CASE(growth_before_the_mesh_gets_its_layers_refutes_nothing) {
  const std::string beam = "--f 1 --point at=0.4,support=0 --eps 1/N --N ";
  CHECK_CONTAINS(series_of("balanced", "h^(p-1)", beam + "16..128", 3)["reason"], "still uniform");
  series_of("balanced", "h^(p-1)", beam + "512..4096", 0);
  series_of("balanced", "h^p", beam + "512..4096", 1);
  series_of("balanced", "h^(p-1)", "--f 1 --ring 0.4:eps --eps 1/N --N 16..128", 0);
}

BOOST_AUTO_TEST_CASE(a_report_on_an_estimate_plots_its_constant) {
  const Scratch scratch;
  json_of(words("verify --example one-layer --p 3 --error u --bound (log(N)/N)^(p+1) --eps "
                "1e-3,1/N --report") +
          Words{scratch.path("r")});
  CHECK_CONTAINS(contents(scratch.path("r/estimate-over-N.svg")), "ε = 1/N");
  CHECK_CONTAINS(contents(scratch.path("r/estimate-over-eps.csv")), "N = 2^256");
  CHECK_CONTAINS(contents(scratch.path("r/report.tex")), R"($u \le  C (\ln (N)/N)^{p+1}$)");
  BOOST_CHECK(!std::filesystem::exists(scratch.path("r/figure-1.svg")));
  for (const auto& file : std::filesystem::directory_iterator(scratch.path("r")))
    BOOST_CHECK(formats::is_report_file(file.path().filename()));
}

/// The verdict on a constant given as a formula in L = ln N, for N = 2^16, 2^32, ..., 2^256.
std::string far_verdict(const std::string& formula) {
  Sequence constants;
  for (long bits = 16; bits <= 256; bits *= 2) {
    const Expression n = pow(Expression(2), bits);
    constants.emplace_back(
        number(n),
        number(Expression::parse(formula, {{"N", n}, {"L", Expression("log(2)") * bits}})));
  }
  return name_of(growth_of(constants).verdict);
}

BOOST_AUTO_TEST_CASE(far_sequences_are_told_by_their_law) {
  for (const char* bounded :
       {"3", "0", "1/N", "1/log(L)", "1-5/L", "L^2/N^0.01", "1/(1+10/L)", "1+1e4/L^2"})
    BOOST_CHECK_MESSAGE(far_verdict(bounded) == "observed", bounded);
  for (const char* growing : {"N", "L", "L^0.1", "log(L)", "N^0.01/L^5", "N^0.002", "L+10"})
    BOOST_CHECK_MESSAGE(far_verdict(growing) == "refuted", growing);
  BOOST_CHECK_EQUAL(far_verdict("1+N^0.25/1e15"), "undecided");
}

BOOST_AUTO_TEST_CASE(a_falling_term_over_a_level_one_is_never_refuted) {
  Random random(5);
  for (int i = 0; i < 400; ++i) {
    const std::string formula = fmt::format(
        "(1+1e{}/L^({}/2)/N^({}/40))/L^{}", random.between(0, 12), random.between(0, 16),
        random.between(0, 1) * random.between(0, 12), random.between(0, 8));
    BOOST_CHECK_MESSAGE(far_verdict(formula) != "refuted", formula);
  }
}

BOOST_AUTO_TEST_SUITE_END()
