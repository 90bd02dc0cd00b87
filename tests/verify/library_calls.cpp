// The verifier as a library: numbers in, numbers out.
#include "balfem/verify/formats.hpp"
#include "support/cli.hpp"

BOOST_AUTO_TEST_SUITE(library_calls_suite)
using namespace balfem;
using namespace checks;

BOOST_AUTO_TEST_CASE(a_study_gives_errors_and_rates_as_numbers) {
  const Problem problem = two_layer_example("1e-4");
  const Study result = study(problem, {.eps = {"1e-4", "1e-6"}, .N = {256, 512}, .p = {3, 4}});
  BOOST_REQUIRE_EQUAL(result.tables.size(), 4);
  BOOST_REQUIRE_EQUAL(result.maxima_over_eps.size(), 2);
  const StudyRow& row = result.tables[0].rows[1];
  const Model<Quad> model(problem);
  BOOST_CHECK_LE(
      gap(row.errors.values.at("balanced"),
          errors(solve(model, {.N = 512}), ExactSolution<Quad>::of(model).value()).balanced),
      1e-30);
  BOOST_CHECK_LE(gap(row.rates.at("balanced"), 2.0), 0.05);
  BOOST_CHECK_EQUAL(result.tables[2].rows[1].expected_rates.at("u"), 5);
  BOOST_CHECK(result.tables[0].rows[0].rates.empty() && !row.errors.polluted());
}

BOOST_AUTO_TEST_CASE(a_grid_without_eps_keeps_the_problems_own) {
  const Study result =
      study({.eps = Expression(1) / 300, .f = "x"}, {.N = {16}}, {.certify = true});
  BOOST_CHECK_EQUAL(result.tables[0].eps.text(), "1/300");
  const Measurement& errors = result.tables[0].rows[0].errors;
  BOOST_CHECK_LE(gap(errors.certified.at("u").upper, errors.values.at("u")), 1e-25);
}

BOOST_AUTO_TEST_CASE(the_program_prints_what_the_library_returns) {
  const formats::StatedProblem tank = formats::read_problem_file(example_file("tank.toml"));
  const formats::Document document =
      formats::study_document(study(tank.named(), {.N = {16, 32}}), tank.source);
  const Words command = words("study --N 16,32 --problem") + Words{example_file("tank.toml")};
  BOOST_CHECK_EQUAL(formats::render(document), run(command).out);
  BOOST_CHECK(document.json["rows"] == json_of(command)["rows"]);
}

BOOST_AUTO_TEST_CASE(an_estimate_gets_a_verdict_and_a_constant) {
  const Problem problem{.f = "cos(3*x)"};
  const Grid grid{.eps = {"1e-3", "1e-6"}, .N = {32, 64, 128, 256}, .p = {3}};
  const ClaimResult holds = verify(estimate("balanced", "h^(p-1)"), problem, grid);
  BOOST_CHECK(holds.verdict == Verdict::observed && holds.sharp == true);
  const auto& series = std::get<std::vector<SeriesEvidence>>(holds.evidence);
  BOOST_CHECK(series.at(0).envelope().size() == 4 && series.at(0).samples.size() == 8);
  BOOST_CHECK(holds.constant == series.at(0).constant);
  BOOST_CHECK(verify(estimate("balanced", "h^p"), problem, grid).verdict == Verdict::refuted);
  BOOST_CHECK(verify(paper_claim("coercivity"), problem, {.p = {3}}).verdict == Verdict::proved);
  CHECK_REFUSED(estimate("balanced", "hh"), "'hh'");
  CHECK_REFUSED(paper_claim("coercivty"), "coercivity");
}

BOOST_AUTO_TEST_CASE(a_problems_eps_is_swept_unless_the_grid_lists_some) {
  // The error in v is of order one as eps falls, so it is not bounded by a power of eps.
  const Claim claim = estimate("balanced", "eps*h^(p-1)");
  const Problem problem = two_layer_example("1e-3");
  BOOST_CHECK(verify(claim, problem, {.p = {3}}).verdict == Verdict::refuted);
  BOOST_CHECK(verify(claim, problem, {.eps = {"1e-3"}, .p = {3}}).verdict == Verdict::observed);
}

BOOST_AUTO_TEST_CASE(a_run_reports_its_progress_and_can_be_cancelled) {
  const Problem problem = two_layer_example("1e-3");
  const Grid grid{.eps = {"1e-2", "1e-3"}, .N = {16, 32, 64}, .p = {3, 4}};
  const std::vector<std::function<void(const RunControl&)>> runs = {
      [&](const RunControl& control) { study(problem, grid, {.control = control}); },
      [&](const RunControl& control) {
        verify(paper_claim("convergence"), problem, grid, {.control = control});
      }};
  for (const auto& work : runs) {
    std::size_t last_done = 0;
    std::size_t last_total = 1;
    work({.progress = [&](const std::string&, std::size_t done, std::size_t total) {
      std::tie(last_done, last_total) = std::pair(done, total);
    }});
    BOOST_CHECK_EQUAL(last_done, last_total);

    const std::stop_source source;
    const auto stop_after_one = [&](const std::string&, std::size_t done, std::size_t) {
      last_done = done;
      if (done > 0) source.request_stop();
    };
    BOOST_CHECK_THROW(work({.threads = 1, .progress = stop_after_one, .stop = source.get_token()}),
                      Cancelled);
    BOOST_CHECK_EQUAL(last_done, 1);
  }
}

BOOST_AUTO_TEST_CASE(a_saved_reference_and_a_table_are_read_by_library_calls) {
  const formats::LoadedReference loaded =
      formats::load_reference(formats::read_text(data_file("format-1.reference.json")));
  BOOST_CHECK_GE(loaded.reference.digits(), loaded.digits);

  const formats::StatedProblem problem(
      formats::ProblemSource{}.with("example", "one-layer").with("eps", "exp(-10)"));
  const formats::ResultTable table(problem, formats::read_text(data_file("hermite-N64.csv")),
                                   "run");
  const TableComparer comparer(problem.problem, table.digits(), Expression("1e-6"),
                               [&](int digits) { return reference(problem.problem, digits); });
  const TableErrors errors = comparer.compare({[&] { return table.samples(); }}).at(0);
  BOOST_CHECK(errors.verdicts.at(0) == Verdict::refuted);
}

BOOST_AUTO_TEST_CASE(a_shell_keeps_its_eps_and_estimates_keep_their_names_apart) {
  const formats::StatedProblem tank = formats::read_problem_file(example_file("tank.toml"));
  const Verification result = verify({estimate("u", "h^(p+1)"), estimate("u2", "h^(p-1)")},
                                     {tank.named()}, {.N = {16, 32, 64}, .p = {3}});
  CHECK_CONTAINS(result.claims[0].worst, "eps = 0.16654371");
  BOOST_CHECK_EQUAL(result.claims[1].id, "estimate-2");
}

BOOST_AUTO_TEST_CASE(a_grid_that_does_not_fit_together_is_refused) {
  const Problem problem{.f = 1};
  CHECK_REFUSED(study(problem, {.mesh_function = "s"}), "MeshKind::generated");
  CHECK_REFUSED(study(problem, {.nodes = {0, 1}}), "MeshKind::nodes");
  CHECK_REFUSED(study(problem, {.precision = {ScalarChoice::mpfr(0)}}), "10 digits");
  CHECK_REFUSED(study(problem, {}, {.control = {.threads = 1000000}}), "threads");
}

BOOST_AUTO_TEST_CASE(a_failed_write_has_its_own_type) {
  const Scratch scratch;
  BOOST_CHECK_THROW(formats::write_atomically(scratch.path("no/folder"), "text"), WriteError);
}

BOOST_AUTO_TEST_CASE(a_study_by_sparse_lu_shows_its_round_off) {
  const Words study = words("study --example two-layer --N 8192 --precision double");
  BOOST_CHECK_EQUAL(json_of(study + words("--solver lu"))["rows"][0]["polluted"], true);
  BOOST_CHECK_EQUAL(json_of(study)["rows"][0]["polluted"], false);
  CHECK_CONTAINS(complaint(study + words("--solver qr")), "--solver");
}

BOOST_AUTO_TEST_SUITE_END()
