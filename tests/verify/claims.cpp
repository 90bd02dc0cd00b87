#include "balfem/verify.hpp"
#include "estimates/statements.hpp"
#include "support/cli.hpp"

BOOST_AUTO_TEST_SUITE(claims_suite)
using namespace balfem;
using namespace checks;

Json claim(const std::string& arguments, int status) {
  return json_of(words("verify " + arguments), status)["claims"][0];
}

BOOST_AUTO_TEST_CASE(every_claim_holds_and_the_report_shows_it) {
  const Scratch scratch;
  const Json claims =
      json_of({"verify", "--p", "3,4", "--report", scratch.path("report")})["claims"];
  BOOST_REQUIRE_EQUAL(claims.size(), 15U);
  const std::string page = contents(scratch.path("report/index.html"));
  for (const Json& each : claims) {
    const std::string id = each["id"];
    BOOST_CHECK(each["verdict"] == "proved" && each["scope"] == "all");
    BOOST_CHECK(each["evidence"]["proved_constant"].is_string());
    const Json& theorems = each["evidence"]["theorems"];
    BOOST_CHECK_EQUAL(std::count(theorems.begin(), theorems.end(), theorems.at(0)), 1);
    BOOST_CHECK(real(each["evidence"]["constant"]) > 0 &&
                !each["evidence"]["worst"].get<std::string>().empty() &&
                each["evidence"]["outside_hypotheses"].empty());
    CHECK_CONTAINS(page, "<h3 id=\"" + id + "\">");
    BOOST_CHECK(!contents(scratch.path("report/" + id + ".csv")).empty());
  }
  CHECK_CONTAINS(page, "<blockquote>Let ε<sup>4</sup> u′′′′ + 4 u = ");
  CHECK_CONTAINS(page, "not checked by a proof assistant");
  CHECK_CONTAINS(page, "<pre>balfem verify --p 3,4 --report ");
  CHECK_CONTAINS(page, std::string("MPFR ") + mpfr_get_version());
  BOOST_CHECK(page.find("src=") == std::string::npos && page.find("href=") == std::string::npos &&
              page.find("<script") == std::string::npos);
  CHECK_CONTAINS(contents(scratch.path("report/figure-1.csv")),
                 "16,1.16528629048e-03,1.41258953799e-01");
  CHECK_CONTAINS(contents(scratch.path("report/figure-2.tex")), "(2.20265e+04,7.88123e-05)");
}

BOOST_AUTO_TEST_CASE(best_constants_and_limits_are_the_independent_ones) {
  const Json known = Json::parse(contents(data_file("sharp.json")));
  const auto check = [](const Json& enclosure, const Json& value) {
    BOOST_CHECK(real(enclosure["lower"]) <= real(value) && real(value) <= real(enclosure["upper"]));
    BOOST_CHECK_LE(real(enclosure["upper"]) - real(enclosure["lower"]), 1e-18 * real(value));
  };
  for (const Json& each : known["cases"]) {
    const std::string degree = " --p " + each["p"].dump();
    const Json best = claim("interpolation" + degree, 0)["evidence"]["best_constants"];
    for (std::size_t k = 0; k < 3; ++k) check(best.at(k), each["interpolation"][k]);
    for (const auto& [example, limit] : each["limit"].items())
      check(
          claim(fmt::format("convergence{} --example {}", degree, example), 0)["evidence"]["limit"],
          limit);
  }
}

BOOST_AUTO_TEST_CASE(the_theorems_constants_are_near_the_measured_ones) {
  const Json claims =
      json_of(words("verify convergence superconvergence --p 3,6,8 --N 16..256"))["claims"];
  for (const auto& [index, factor] : {std::pair(0U, 10), std::pair(1U, 100)}) {
    BOOST_CHECK_EQUAL(claims[index]["evidence"]["rows"].size(), 6U);
    for (const Json& row : claims[index]["evidence"]["rows"]) {
      BOOST_CHECK_LT(real(row["constant"]), real(row["proved_constant"]));
      BOOST_CHECK_LT(real(row["proved_constant"]), factor * real(row["constant"]));
    }
  }
}

BOOST_AUTO_TEST_CASE(so_is_that_of_a_load_whose_layers_shrink_with_eps) {
  const Json evidence = claim("convergence --f sin(pi*x) --p 8 --eps 0.005 --N 256", 0)["evidence"];
  BOOST_CHECK_LT(real(evidence["proved_constant"]), 10 * real(evidence["constant"]));
}

BOOST_AUTO_TEST_CASE(a_measurement_above_its_bound_is_an_internal_error) {
  // The balanced error is not the quantity whose constant is proved here.
  const Claim mistaken{
      .id = "mistaken", .paper = "", .statement = "", .check = [](Verifier& verifier) {
        return prove_errors(
            verifier, {{{"balanced", "h^(p+1)"}, Bounded::u_plus_v, "", [](const Case& /*each*/) {
                          return Sums{{pow(Orders().h, 4)}};
                        }}});
      }};
  BOOST_CHECK_THROW(verify(mistaken, two_layer_example(1), {.p = {3}}), std::logic_error);
  const Claim refuted{
      .id = "refuted", .paper = "", .statement = "", .check = [](Verifier& verifier) {
        return with_certificate(verifier, {.verdict = Verdict::refuted},
                                [](const Case& /*each*/) { return Certified{}; });
      }};
  BOOST_CHECK_THROW(verify(refuted, two_layer_example(1), {.p = {3}}), std::logic_error);
}

BOOST_AUTO_TEST_CASE(outside_its_scope_a_proof_gives_way_to_the_grid) {
  for (const auto& [arguments, reason] :
       {std::pair("convergence --f 1 --right free", "an end is not clamped"),
        std::pair("convergence --example two-layer --sigma 4+eps", "sigma depends on eps"),
        std::pair("coercivity --eps 2", "eps > 1"),
        std::pair("continuity --a 2", "a or c is not 1")}) {
    const Json result = claim(std::string(arguments) + " --p 3", 0);
    BOOST_CHECK(result["scope"] == "grid" && result["evidence"]["proved_constant"].is_null());
    CHECK_CONTAINS(result["evidence"]["summary"],
                   std::string("no proof covers every N and eps, as ") + reason);
  }
}

BOOST_AUTO_TEST_CASE(the_table_of_verdicts_fits_a_terminal) {
  const std::string text =
      run(words("verify galerkin-orthogonality well-posedness robustness chi-bounds --p 3 --N 16"))
          .out;
  const std::size_t start = text.find("claim  ");
  BOOST_CHECK_LE(text.find('\n', start) - start, 80U);
  CHECK_CONTAINS(text, "proved C  measured");
}

BOOST_AUTO_TEST_CASE(every_claim_has_a_control_that_is_refuted) {
  const Json claims =
      json_of(words("verify --controls --p 3 --example two-layer --eps exp(-6),exp(-8),exp(-10)"),
              1)["claims"];
  BOOST_CHECK_EQUAL(claims.size(), json_of(words("verify --list"))["claims"].size());
  for (const Json& each : claims) {
    BOOST_CHECK_MESSAGE(each["verdict"] == "refuted" && each["scope"] == "grid",
                        each["id"] << ": " << each["evidence"]["summary"]);
  }
}

BOOST_AUTO_TEST_CASE(broken_hypotheses_are_refuted_and_named) {
  for (const auto& [arguments, broken] :
       {std::pair("coercivity --lambda 0.5", "lambda < 3"),
        std::pair("coercivity --form standard --p 3", "not the balanced one"),
        std::pair("convergence --mesh uniform --p 3", "not a Shishkin mesh"),
        std::pair("robustness --mesh uniform --p 3", "not a Shishkin mesh"),
        std::pair("superconvergence --sigma 1 --p 3", "sigma < p + 1")}) {
    CHECK_CONTAINS(claim(arguments, 1)["evidence"]["summary"], broken);
  }
  BOOST_CHECK_EQUAL(claim("coercivity --lambda 3/2+eps --p 3", 0)["verdict"], "proved");
}

BOOST_AUTO_TEST_CASE(round_off_and_coarse_grids_are_undecided) {
  CHECK_CONTAINS(claim("--error u+v --bound h^(p+1) --example one-layer --eps 0.01 --precision "
                       "double --p 8 --N 512..8192",
                       3)["evidence"]["summary"],
                 "round-off");
  CHECK_CONTAINS(claim("galerkin-orthogonality --example one-layer --a 2 --eps 1 --precision "
                       "double --p 3 --N 8192",
                       3)["evidence"]["summary"],
                 "round-off");
  CHECK_CONTAINS(
      claim("--error balanced --bound h^(p-1) --N 4..32 --p 5", 3)["evidence"]["summary"],
      "too coarse");
  CHECK_CONTAINS(
      claim("convergence --f sin(3000*x) --left free --right free --eps 1e-4 --p 3 --N 16..128",
            3)["evidence"]["summary"],
      "too coarse");
  CHECK_CONTAINS(claim("supercloseness --f 1/(1+x) --eps 1e-4 --p 3", 3)["evidence"]["summary"],
                 "regular part is not known");
}

BOOST_AUTO_TEST_CASE(the_orthogonality_defect_falls_with_the_precision) {
  for (const auto& [precision, bound] :
       {std::pair("double", "1e-12"), std::pair("quad", "1e-30"), std::pair("100", "1e-95")}) {
    BOOST_CHECK_LE(real(claim(std::string("galerkin-orthogonality --p 4 --precision ") + precision,
                              0)["evidence"]["constant"]),
                   number(bound));
  }
}

BOOST_AUTO_TEST_CASE(a_users_estimate_is_judged) {
  const std::string grid = " --example two-layer --p 3 --eps 1e-4,1e-6,1e-8";
  BOOST_CHECK(claim("--error u+v --bound (log(N)/N)^(p+1)" + grid, 0)["evidence"]["sharp"] == true);
  BOOST_CHECK(claim("--error u+v --bound (log(N)/N)^p" + grid, 0)["evidence"]["sharp"] == false);
  claim("--error u+v --bound (log(N)/N)^(p+2)" + grid, 1);
  claim("--error u+v --bound log(N)^p/N^(p+1)" + grid, 1);
  const std::string graded =
      " --mesh bakhvalov-shishkin --where eps<=1/N --example two-layer --p 3";
  claim("--error balanced --bound N^-(p-1)" + graded, 0);
  claim("--error v --bound N^-(p+1)" + graded, 1);
  claim("--error u+v --bound N^-(p+1) --sigma p+2" + graded, 0);
  claim("--error umax+unodal+sqrt(eps)*(vmax+vnodal) --bound h^(p+1)" + grid, 0);
  CHECK_CONTAINS(claim("--error vmax --bound h^(p+1)" + grid, 1)["evidence"]["summary"],
                 "grows like eps^-0.50");
}

BOOST_AUTO_TEST_CASE(the_findings_beyond_the_paper_are_confirmed) {
  CHECK_CONTAINS(
      claim("--error size_u --bound sqrt(eps) --p 3 --N 16..64", 1)["evidence"]["summary"],
      "grows like eps^-0.50");
  claim("--error size_u2 --bound 1 --p 3 --N 16..64", 0);
}

BOOST_AUTO_TEST_CASE(the_theorems_hold_on_each_graded_mesh_in_its_own_variable) {
  for (const std::string mesh : {"bakhvalov-shishkin", "vulanovic", "polynomial", "bakhvalov"}) {
    CHECK_CONTAINS(
        claim("convergence superconvergence --p 3 --example two-layer --where eps<=1/N --mesh " +
                  mesh,
              0)["evidence"]["summary"],
        "not a Shishkin mesh");
  }
}

BOOST_AUTO_TEST_CASE(claims_hold_for_a_physical_problem) {
  const Json claims =
      json_of({"verify", "coercivity", "continuity", "galerkin-orthogonality", "convergence", "--p",
               "3", "--problem", example_file("tapered-tank.toml")})["claims"];
  CHECK_CONTAINS(claims[3]["evidence"]["summary"], "a or c is not 1");
}

BOOST_AUTO_TEST_CASE(the_list_maps_ids_to_the_paper) {
  const Json list = json_of(words("verify --list"))["claims"];
  BOOST_CHECK_EQUAL(list.size(), paper_claims().size());
  BOOST_CHECK(list[11]["id"] == "convergence" && list[11]["paper"] == "Theorem 7");
}

BOOST_AUTO_TEST_SUITE_END()
