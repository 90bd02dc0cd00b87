// Files and commands as users bring them, and the files that they get back.
#include <regex>

#include "support/cli.hpp"

BOOST_AUTO_TEST_SUITE(users_inputs_suite)
using namespace balfem;
using namespace checks;

const Words unit_load = words("--eps 0.1 --f 1");

BOOST_AUTO_TEST_CASE(the_collected_inputs_get_their_results) {
  const Scratch scratch;
  const auto matches = [](const Run& result, std::string pattern) {
    const bool any_case = pattern.starts_with("(?i)");
    return std::regex_search(result.out + result.err,
                             std::regex(pattern.erase(0, any_case ? 4 : 0),
                                        any_case ? std::regex::icase : std::regex::ECMAScript));
  };
  for (const Json& test : cases_in("inputs/index.json")) {
    Words arguments = test["args"];
    for (std::string& word : arguments) {
      const std::string path = data_file(fmt::format("inputs/{}", word));
      if (std::filesystem::exists(path)) word = path;
      if (word.ends_with(".svg")) word = scratch.path(word);
    }
    const Run result = run(arguments);
    BOOST_TEST_INFO_SCOPE(test["args"] << ": " << result.err << result.out.substr(0, 2000));
    const std::vector<int> statuses = test["status"];
    BOOST_CHECK(std::ranges::count(statuses, result.status) > 0);
    if (test.contains("says") && (result.status != 0 || statuses.size() == 1))
      BOOST_CHECK(matches(result, test["says"]));
    if (test.contains("never")) BOOST_CHECK(!matches(result, test["never"]));
  }
}

BOOST_AUTO_TEST_CASE(the_remedy_that_a_message_gives_works) {
  const Words tank = {"compare",   data_file("inputs/S_wmm.csv"),
                      "--problem", data_file("inputs/tank.toml"),
                      "--tol",     "1e-9"};
  CHECK_CONTAINS(complaint(tank), "--columns 'x=col1,w=0.001*col2'");
  json_of(tank + words("--columns x=col1,w=0.001*col2"));
  CHECK_CONTAINS(run(tank + words("--columns x,w")).out, "'x=col1,w=0.001*col2'");
  json_of(tank + words("--columns x,w/1000"));
  json_of(Words{"compare", data_file("inputs/negated.csv"), "--problem",
                data_file("inputs/beam.toml")} +
          words("--tol 1e-9 --columns x,-w,-slope"));
  CHECK_CONTAINS(complaint({"compare", "-", "--problem", data_file("inputs/beam.toml")},
                           "x,slope\nm,deg\n1,2\n"),
                 "pi");

  const Words compare = words("compare - --tol 1e-4") + unit_load;
  json_of(compare + words("--skip 1"), 0, "0,1\n0.1,0.122922\n");
  json_of(compare + words("--skip 0"), 1, "0,1\n0.1,0.122922\n");
  json_of(compare + words("--block 2 --columns x,v"), 0, "0 7\n1 7\n\n0 1.581295\n1 1.581295\n");
}

BOOST_AUTO_TEST_CASE(only_a_proportional_error_gets_a_hint) {
  const std::string out =
      run(words("compare - --tol 1e-3") + unit_load, "x u\n0.1 0.2\n0.2 0.23\n0.3 0.1\n").out;
  BOOST_CHECK(out.find("would fit") == std::string::npos);
  CHECK_CONTAINS(out, "The columns are taken as x, u.");
}

BOOST_AUTO_TEST_CASE(a_column_of_a_failed_run_is_not_left_out) {
  const Words beam = {"compare", "-", "--problem", data_file("inputs/beam.toml"), "--tol", "1e-3"};
  json_of(beam, 0, "x,w,q\n0,-0.00897167,5\n1,-0.00205705,6\n");
  json_of(beam, 1, "x,w,M\n0,-0.00897167,nan\n1,-0.00205705,nan\n");
  json_of(beam, 0, "1 0 -0.00897167\n2 1 -0.00205705\n3 2 0.000420157\n");
}

BOOST_AUTO_TEST_CASE(no_node_is_lost) {
  const Words solve = words("solve --nodes - --at 0.5") + unit_load;
  BOOST_CHECK_EQUAL(json_of(solve, 0, "0, 0.1, 0.2,\n0.5, 0.8, 0.9,\n1\n")["N"], 6);
  for (const char* line : {"********", "0.5 (mid point)", "1-0.5", "half"})
    CHECK_CONTAINS(complaint(solve, std::string("0\n0.25\n") + line + "\n0.75\n1\n"), "-:3:");
  CHECK_CONTAINS(run(solve, "0\n0.5\n1\nThat is all.\n").err, "is skipped");
}

BOOST_AUTO_TEST_CASE(a_table_of_errors_is_not_given_an_eps) {
  const Words data = words("verify --data - --error err --bound N^-2");
  CHECK_CONTAINS(complaint(data, "# eps = 0.1\nN err\n4 1\n8 2\n# eps = 0.01\n4 1\n"),
                 "needs a column eps");
  json_of(data, 0, "eps N err rate\n10^-4 2^4 16\n10^-4 2^5 4 2\n10^-4 2^6 1 2\n");
}

BOOST_AUTO_TEST_CASE(values_alone_are_given_their_x) {
  const Scratch scratch;
  const Words compare = words("compare - --tol 1e-4") + unit_load + Words{"--at"};
  const std::string values = "0\n0.122922\n0.233241\n";
  json_of(compare + Words{"0:0.1:0.2"}, 0, values);
  json_of(compare + Words{"@" + scratch.write("x", "-1e-17 0.1 0.2")}, 0,
          "[0, 0.122922, 0.233241]");
  json_of(compare + Words{"0:0.2:0.4"}, 1, values);
  CHECK_CONTAINS(complaint(compare + Words{"0,1"}, values), "3 rows of values, but 2");
  CHECK_CONTAINS(complaint(compare + Words{"0"}, "x u\n0 0\n"), "its own x");
}

BOOST_AUTO_TEST_CASE(an_end_may_be_missed_by_the_files_own_rounding_only) {
  const Words solve = words("solve --nodes - --at 0.5") + unit_load;
  const Json exact = json_of(solve, 0, "0 0.5 1")["points"];
  for (const char* nodes :
       {"0 0.5 0.99999999999999989", "0.0000000 0.5000000 1.0000001", "1e-17 0.5 1"})
    BOOST_CHECK(json_of(solve, 0, nodes)["points"] == exact);
  CHECK_CONTAINS(complaint(solve, "0 0.5 0.99999999999"), "run from 0 to 0.99999999999");
  CHECK_CONTAINS(
      complaint(words("compare -") + unit_load, "0.30000000000000004 0\n1.000000000001 0\n"),
      "x = 1.000000000001 is outside [0, 1]");
  CHECK_CONTAINS(complaint(words("solve --at 1+1e-60") + unit_load), "00001 is outside [0, 1]");
}

BOOST_AUTO_TEST_CASE(options_may_be_written_as_elsewhere) {
  const auto points = [](const std::string& options) {
    return json_of(words("solve --N 8 " + options))["points"];
  };
  BOOST_CHECK(points("--f np.exp(x).*x.^2./2 --left pinned --right Fixed --precision float64") ==
              points("--f exp(x)*x^2/2 --left simple --right clamped --precision double"));
  BOOST_CHECK(points("--f sign(x-0.3)+heaviside(0.6-x)") ==
              points("--f if(x<0.3,0,if(x<0.6,2,1))"));
  const Json range = points("--f 1 --at 1:-1/3:0,0.2:0.25:0.9");
  BOOST_REQUIRE_EQUAL(range.size(), 7);
  BOOST_CHECK(real(range[3]["x"]) == 0 && gap(real(range[6]["x"]), number("0.7")) < 1e-30);
  for (const auto& [at, cause] :
       {std::pair("0:1", "FIRST:STEP:LAST"), std::pair("0:1:0.1", "does not lead"),
        std::pair("0:0:1", "does not lead"), std::pair("0:1e-9:1", "limited")})
    CHECK_CONTAINS(complaint(words("solve --f 1 --at") + Words{at}), cause);
  json_of(Words{"verify", "--example", "one-layer", "--p", "3", "--error", "u.^2", "--bound",
                "np.log(N)^8/N^8", "--eps", "1/N", "--where", "ε ≤ 1"});
}

BOOST_AUTO_TEST_CASE(a_suggestion_is_close_or_not_made) {
  BOOST_CHECK_EQUAL(did_you_mean("springs", {"rings", "left"}), "");
  BOOST_CHECK_EQUAL(did_you_mean("--g", {"--f", "--a"}), "");
  CHECK_CONTAINS(did_you_mean("--epsilon", {"--plot", "--eps"}), "'--eps'");
  CHECK_CONTAINS(did_you_mean("foundatoin", {"foundation"}), "foundation");
}

BOOST_AUTO_TEST_CASE(no_output_replaces_an_input_a_journal_or_another_output) {
  const Scratch scratch;
  const std::string problem = scratch.write("p.svg", "eps = 0.1\nf = 1\n");
  const std::string saved = scratch.write("saved", contents(data_file("format-1.reference.json")));
  const std::string journal =
      scratch.write("j.svg", contents(data_file("format-1.certified.journal")));
  std::filesystem::create_symlink(problem, scratch.path("link"));
  std::filesystem::create_symlink(scratch.path("new.svg"), scratch.path("dangling"));
  const std::string data = scratch.write("estimate.csv", "eps,N,e\n1,2,3\n");
  for (const Words& command :
       {Words{"solve", "--problem", problem, "--plot", problem},
        Words{"reference", "--problem", problem, "--save", scratch.path("link")},
        Words{"reference", "--load", saved, "--save", saved},
        Words{"reference", "--f", "1", "--save", journal},
        Words{"study", "--problem", problem, "--journal", problem},
        Words{"study", "--f", "1", "--journal", scratch.path("dangling"), "--plot",
              scratch.path("./new.svg")},
        Words{"verify", "--data", data, "--error", "e", "--bound", "1", "--report",
              scratch.path("")}})
    CHECK_CONTAINS(complaint(command), "would be overwritten");
  BOOST_CHECK_EQUAL(contents(problem), "eps = 0.1\nf = 1\n");
  BOOST_CHECK(!std::filesystem::exists(scratch.path("new.svg")));
}

BOOST_AUTO_TEST_CASE(limits_are_met_with_a_message) {
  CHECK_CONTAINS(complaint(words("study --f 1 --N 16777216 --precision 1000")), "GiB");
  for (const std::string part : {"a.", "'a'.", "\"=\" . "}) {
    std::string key;
    for (int i = 0; i < 60000; ++i) key += part;
    for (const std::string& file : {key + "b = 1", "f = '''1''''\n[" + key + "b]"})
      CHECK_CONTAINS(complaint(words("solve --problem -"), file), "dotted parts");
  }
}

BOOST_AUTO_TEST_CASE(asking_for_more_digits_never_gives_fewer) {
  const auto proved = [](int digits) {
    return reference({.eps = "0.02", .f = 1, .a = "1+x"}, digits, {.effort = 1e-4}).digits();
  };
  const int most = proved(1000);
  BOOST_CHECK(most > 20 && most < 1000);
  for (const int digits : {most - 10, most - 1, most + 1, most + 10})
    BOOST_CHECK_LE(proved(digits), most);
}

BOOST_AUTO_TEST_SUITE_END()
