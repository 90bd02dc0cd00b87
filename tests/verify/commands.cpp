#include "support/cli.hpp"

BOOST_AUTO_TEST_SUITE(commands_suite)
using namespace balfem;
using namespace checks;

BOOST_AUTO_TEST_CASE(bad_input_exits_2_with_its_cause) {
  const std::vector<std::pair<const char*, const char*>> faults = {
      {"", "name a command"},
      {"sovle", "did you mean 'solve'"},
      {"solve", "no problem to work on"},
      {"solve --f 1 --eps 0", "--eps: eps must be positive"},
      {"study --f 1 --eps 0.1,-1", "eps must be positive"},
      {"verify --eps 0", "eps must be positive"},
      {"study --f 1 --eps 0.1,1e-400 --precision double", "exponent range"},
      {"solve --f 1 --p 2", "2 is not from 3"},
      {"solve --f 1 --N 6", "multiple of 4"},
      {"study --f 1 --N 65536,6", "multiple of 4"},
      {"solve --f 1 --N 8.5", "not a whole number"},
      {"solve --f 1 --N 1e9", "not from 1 to"},
      {"solve --f 1 --N 4..16", "takes one value"},
      {"study --f 1 --N 16..4", "is empty"},
      {"solve --f 1+sinn(x)", "--f: unknown function 'sinn' at position 3"},
      {"solve --f 1/(x-0.5)", "--f: f is not finite at x = 0.5"},
      {"study --f 1 --a x-1", "--a: a must be positive"},
      {"solve --f 1 --exact x", "give only one"},
      {"solve --exact x --left simple:1,2", "come from the exact solution"},
      {"solve --f 1 --left simple:1", "two values"},
      {"solve --f 1 --right fre", "did you mean 'free'"},
      {"solve --ring 0.5", "written X:P"},
      {"solve --ring 2:1", "--ring 2:1: a ring at x = 2 is outside"},
      {"solve --f 1 --at 0,,1", "value is missing"},
      {"solve --f 1 --at 1.5", "outside [0, 1]"},
      {"solve --f 1 --lamda 3", "did you mean '--lambda'"},
      {"solve --f 1 --N 8 --lambda 0", "lambda must be positive"},
      {"solve --f 1 --precision 1000000", "not from 10 to 10000"},
      {"solve --f 1 --precision single", "unknown precision"},
      {"solve --f 1 --format xml", "unknown format"},
      {"solve --f 1 --N 16000000 --precision 1000", "GiB"},
      {"solve --f 1 --plot a.png", "end in .svg"},
      {"solve --problem nowhere.toml", "nowhere.toml: cannot be read"},
      {"reference --f 1 --digits 0", "--digits"},
      {"reference --f 1 --save no/such/folder.json", "cannot be written"},
      {"verify coercivty", "did you mean 'coercivity'"},
      {"verify --error u", "go together"},
      {"verify --error w --bound 1", "--error: unknown name 'w'"},
      {"verify --error u --bound -1 --eps 1 --p 3", "must be positive"}};
  for (const auto& fault : faults) CHECK_CONTAINS(complaint(words(fault.first)), fault.second);
}

BOOST_AUTO_TEST_CASE(every_command_has_help_and_all_four_formats) {
  for (const char* line :
       {"solve --f 1 --N 8", "study --f 1 --N 8,16", "verify chi-bounds", "constants --N 4",
        "reference --f 1 --digits 10", "compare --f 1 --N 8"}) {
    const Words command = words(line);
    CHECK_CONTAINS(run({command[0], "--help"}).out, "Example: balfem " + command[0]);
    const Json json = json_of(command);
    BOOST_CHECK(json["format"] == 1 && json["version"] == version() && json["inputs"].is_object());
    const Json flat = json.flatten();
    BOOST_CHECK(std::ranges::none_of(flat, &Json::is_number_float));
    CHECK_CONTAINS(run(command + words("--format latex")).out, "\\bottomrule");
    const std::string csv = run(command + words("--format csv")).out;
    BOOST_CHECK(csv.find(',') < csv.find('\n') && std::ranges::count(csv, '\n') >= 2);
    BOOST_CHECK(run(command).status == 0 && run(command).err.empty());
  }
}

BOOST_AUTO_TEST_CASE(no_value_of_a_high_precision_run_passes_through_a_double) {
  const Json point = json_of(words(
      "solve --eps 1e-400 --f 0.4 --N 256 --p 30 --precision 60 --left simple:0.1+1e-55,0 --at 0"))
      ["points"][0];
  BOOST_CHECK_LE(gap(real(point["u"]), number("0.1+1e-55")), number("1e-60"));
  BOOST_CHECK_LE(gap(real(point["du"]), number("-1e345")), number("1e341"));
}

BOOST_AUTO_TEST_CASE(study_gives_rates_in_both_variables_and_the_maximum_over_eps) {
  const Json result = json_of(words("study --example one-layer --eps 1,exp(-10) --N 256..512"));
  BOOST_CHECK(result["rows"][0]["rates"]["u"].is_null());
  BOOST_CHECK_LE(gap(real(result["rows"][1]["rates"]["balanced"]),
                     real(result["rows"][1]["rates_in_N"]["balanced"])),
                 1e-25);
  BOOST_CHECK_LE(gap(real(result["rows"][3]["rates"]["v"]), 4.0), 0.01);
  BOOST_CHECK_LE(gap(real(result["rows"][3]["rates_in_N"]["v"]), 4 * std::log2(2.0 * 8 / 9)), 0.01);
  BOOST_CHECK(result["maximum_over_eps"][1]["errors"] == result["rows"][3]["errors"]);
}

BOOST_AUTO_TEST_CASE(a_row_spoilt_by_round_off_is_polluted) {
  const Json rows = json_of(words(
      "study --example one-layer --eps 0.01 --p 8 --N 16,2048 --precision double,quad"))["rows"];
  BOOST_CHECK(rows[0]["polluted"] == false && rows[1]["polluted"] == true &&
              rows[2]["polluted"] == false && rows[3]["polluted"] == false);
  BOOST_CHECK(json_of(words("study --exact x^3 --N 8"))["rows"][0]["polluted"] == true);
}

BOOST_AUTO_TEST_CASE(study_says_what_it_measures_against) {
  const auto row = [](const char* load) {
    return json_of({"study", "--N", "16", "--f", load})["rows"][0];
  };
  const Json closed = row("sin(2*x)");
  const Json finer = row("2*sin(x)*cos(x)");
  CHECK_CONTAINS(closed["against"], "closed form");
  CHECK_CONTAINS(finer["against"], "much finer solution");
  for (const auto& error : closed["errors"].items())
    BOOST_CHECK_LE(relative_gap(finer["errors"][error.key()], error.value()), 1e-28);
}

BOOST_AUTO_TEST_CASE(the_logarithm_goes_away_on_graded_meshes) {
  const auto rate = [](const std::string& mesh) {
    return real(json_of(words("study --example two-layer --eps 1e-8 --N 512,1024 " +
                              mesh))["rows"][1]["rates_in_N"]["balanced"]);
  };
  BOOST_CHECK_LE(rate("--mesh shishkin"), 1.71);
  for (const char* mesh : {"--mesh bakhvalov", "--mesh bakhvalov-shishkin", "--mesh vulanovic"})
    BOOST_CHECK_LE(gap(rate(mesh), 2.0), 0.05);
  BOOST_CHECK_LE(gap(rate("--mesh-function -log(1-(1-1/N)*s)"), rate("--mesh bakhvalov-shishkin")),
                 1e-20);
}

BOOST_AUTO_TEST_CASE(nodes_from_a_file_make_that_mesh) {
  const Words problem = words("study --eps 0.1 --f exp(x) --N 4,8");
  const Json uniform = json_of(problem + words("--mesh uniform"))["rows"][1]["errors"]["balanced"];
  for (const char* file :
       {"0\n0.25\n.5\n0.75\n1\n", "# a mesh\r\nx\r\n0\r\n0,25\r\n0,5\r\n0,75\r\n1\r\n",
        "0 0.25 0.5 0.75 1\n"}) {
    BOOST_CHECK_LE(relative_gap(json_of(problem + words("--nodes -"), 0,
                                        file)["rows"][1]["errors"]["balanced"],
                                uniform),
                   1e-28);
  }
  CHECK_CONTAINS(complaint(problem + words("--nodes -"), "0\n0.5\n0.4\n1\n"),
                 "-:3: the nodes must increase");
  CHECK_CONTAINS(complaint(problem + words("--nodes -"), "0\n0.5\n"), "end at 1");
}

BOOST_AUTO_TEST_CASE(certified_bounds_enclose_the_measured_errors) {
  for (const char* form : {"balanced", "standard"}) {
    const Words problem = words(std::string("--eps 0.02 --f 1/(1+x) --a 1+x --ring 0.5:0.01 --N 16 "
                                            "--precision double --certify --form ") +
                                form);
    const Json row = json_of(Words{"study"} + problem)["rows"][0];
    const Json solved = json_of(Words{"solve", "--at", "0.01"} + problem);
    BOOST_CHECK(solved["certified"] == row["certified"]);
    BOOST_CHECK_GT(real(solved["points"][0]["error"]["u"]["lower"]), 0);
    for (const char* end : {"lower", "upper"})
      BOOST_CHECK_LE(relative_gap(row["certified"]["balanced"][end], row["errors"]["balanced"]),
                     1e-12);
  }
}

BOOST_AUTO_TEST_CASE(solve_with_a_scheme_but_no_n_doubles_until_the_digits_hold) {
  const Json chosen = json_of(words("solve --f exp(x) --p 8 --at 0.01"));
  BOOST_CHECK(chosen["p"] == 8 && chosen["digits"] >= 11);
  BOOST_CHECK_LE(relative_gap(chosen["points"][0]["u"],
                              json_of(words("solve --f exp(x) --at 0.01"))["points"][0]["u"]),
                 1e-10);
}

BOOST_AUTO_TEST_CASE(output_is_the_same_for_any_thread_count) {
  for (const char* line :
       {"study --f 1/(1+x) --eps 0.1,1e-6 --N 8..64 --precision double,quad,40,130",
        "verify convergence coercivity galerkin-orthogonality --p 3"}) {
    const Json alone = json_of(words(line) + words("--threads 1"));
    for (const char* threads : {"2", "7"})
      BOOST_CHECK(json_of(words(line) + Words{"--threads", threads}) == alone);
  }
}

BOOST_AUTO_TEST_CASE(progress_is_shown_on_a_terminal_and_on_long_references) {
  CHECK_CONTAINS(run(words("study --f 1 --N 8,16"), "", true).err, "rows: 2 of 2");
  const Run result = run(words("reference --f 1 --eps 1 --digits 400 --at 0.5"));
  CHECK_CONTAINS(result.err, "bounding the residuals");
}

BOOST_AUTO_TEST_CASE(digits_out_of_reach_exit_3_with_the_enclosure_and_the_reason) {
  const Json result =
      json_of(words("reference --example one-layer --digits 3000 --effort 1e-4 --at 0.5"), 3);
  CHECK_CONTAINS(result["reason"], "more work");
  const Json& u = result["points"][0]["u"];
  BOOST_CHECK_LE(gap(real(u["mid"]), number("exp(-50)*cos(50)+exp(0.5)")), real(u["rad"]));
}

BOOST_AUTO_TEST_CASE(a_journal_resumes_and_refuses_other_files) {
  const Scratch scratch;
  const Words study = words("study --example two-layer --N 8..64 --format json --journal") +
                      Words{scratch.path("j")};
  const std::string whole = run(study).out;
  const std::string journal = contents(scratch.path("j"));
  for (const std::size_t kept :
       {std::size_t{0}, std::size_t{20}, journal.size() / 2, journal.size() - 1, journal.size()}) {
    (void)scratch.write("j", journal.substr(0, kept));
    BOOST_CHECK_EQUAL(run(study).out, whole);
    CHECK_CONTAINS(run(study).err, "4 of 4 rows");
  }
  (void)scratch.write("j", formats::replace_all(journal, "\"elements\":16", "\"elements\":17"));
  const Run mended = run(study);
  CHECK_CONTAINS(mended.err, "3 of 4 rows");
  BOOST_CHECK_EQUAL(mended.out, whole);

  const std::string before = contents(scratch.path("j"));
  CHECK_CONTAINS(complaint(study + words("--p 4")), "another study");
  BOOST_CHECK_EQUAL(contents(scratch.path("j")), before);
  BOOST_CHECK_EQUAL(
      run(words("study --example two-layer --N 8..64 --p 4 --journal") + Words{scratch.path("k")})
          .status,
      0);
  CHECK_CONTAINS(
      complaint(words("study --example two-layer --N 8..64 --journal") + Words{scratch.path("k")}),
      "another study");
  (void)scratch.write("j", "my notes");
  CHECK_CONTAINS(complaint(study), "not a journal");
  BOOST_CHECK_EQUAL(contents(scratch.path("j")), "my notes");
}

BOOST_AUTO_TEST_CASE(a_journal_of_format_1_resumes) {
  const Scratch scratch;
  const Words study = words("study --example two-layer --N 8,16 --journal") +
                      Words{scratch.write("j", contents(data_file("format-1.journal")))};
  CHECK_CONTAINS(run(study).err, "2 of 2 rows");
  BOOST_CHECK_LE(
      relative_gap(json_of(study)["rows"][1]["errors"]["u"],
                   json_of(words("study --example two-layer --N 16"))["rows"][0]["errors"]["u"]),
      1e-28);
}

BOOST_AUTO_TEST_CASE(the_bounds_in_a_journal_of_format_1_come_back_as_written) {
  const Scratch scratch;
  const std::string journal = contents(data_file("format-1.certified.journal"));
  const Json rows = json_of(words("study --example two-layer --N 8,16 --certify --journal") +
                            Words{scratch.write("j", journal)})["rows"];
  for (const Json& row : rows) CHECK_CONTAINS(journal, row["certified"].dump());
}

BOOST_AUTO_TEST_CASE(a_narrow_spike_is_refused_only_by_a_precision_that_cannot_place_it) {
  const std::string problem = " --f exp(-(1e20*(x-0.37))^2) --N 4";
  BOOST_CHECK_EQUAL(run(words("constants" + problem)).status, 0);
  BOOST_CHECK_EQUAL(run(words("solve" + problem)).status, 0);
  CHECK_CONTAINS(complaint(words("study --precision double" + problem)), "too narrow");
}

BOOST_AUTO_TEST_SUITE_END()
