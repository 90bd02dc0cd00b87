// Beams, points, parameters and lists of pairs, as a user meets them.
#include "support/cli.hpp"

BOOST_AUTO_TEST_SUITE(beams_suite)
using namespace balfem;
using namespace checks;

std::string beam_with(const std::string& keys) {
  return "[beam]\nlength = 6\nstiffness = 900\n" + keys;
}

Json solved(const std::string& file, const std::string& options = "") {
  return json_of(words("solve --problem - " + options), 0, file);
}

void check_value(const Json& found, const Expression& expected) {
  BOOST_CHECK_LE(gap(real(found), number(expected)), number("1e-30") * abs(number(expected)));
}

BOOST_AUTO_TEST_CASE(published_problems_are_enclosed_at_30_digits) {
  for (const Json& test : cases_in("beams.json")) {
    BOOST_TEST_INFO_SCOPE(test.value("id", "a dimensionless one"));
    const Words problem = test.contains("toml") ? words("--problem -") : test["args"].get<Words>();
    const Json found =
        json_of(words("reference --digits 30 --extremes --at " + points_in(test)) + problem, 0,
                test.value("toml", ""));
    for (std::size_t k = 0; k < test["points"].size(); ++k) {
      for (const auto& item : test["points"][k].items()) {
        if (item.key() == "x") continue;
        const Json& range = found["extremes"][item.key()];
        const Mpfr size = std::max(abs(real(range["min"]["value"]["mid"])),
                                   abs(real(range["max"]["value"]["mid"])));
        const Json& ball = found["points"][k][item.key()];
        BOOST_CHECK_LE(gap(real(ball["mid"]), real(item.value())), size * number("1e-25"));
        BOOST_CHECK_LE(real(ball["rad"]), size * number("1e-30"));
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(reactions_are_those_of_the_textbook) {
  const std::string two_spans = beam_with(
      "load = 8\nleft = 'pinned'\nright = 'pinned'\npoints = [{at = 3, support = 0, force = 1}]");
  const Json reactions = solved(two_spans)["reactions"];
  BOOST_REQUIRE_EQUAL(reactions.size(), 3);
  check_value(reactions[0]["force"], 9);
  check_value(reactions[1]["force"], 31);
  BOOST_CHECK(reactions[1]["couple"].is_null() && real(reactions[2]["x"]) == 6);
  BOOST_CHECK_LE(gap(real(solved(two_spans, "--N 4 --p 4")["reactions"][1]["force"]), 31.0), 1e-25);
  const Json root =
      json_of(words("reference --problem -"), 0,
              beam_with("right = 'free'\npoints = {at = 6, force = 2}"))["reactions"][0];
  check_value(root["force"]["mid"], 2);
  check_value(root["couple"]["mid"], 12);
  // A support and a hinge at the ends make them simple.
  const Json ends = solved(beam_with(
      "load = 8\nright = 'free:0,5'\npoints = [{at = 0, hinge = true}, {at = 6, support = 0}]"))
      ["reactions"];
  check_value(ends[0]["force"], 24);
  check_value(ends[1]["force"], 29);
  BOOST_CHECK(ends[0]["couple"].is_null());
}

BOOST_AUTO_TEST_CASE(the_shear_takes_its_tension_from_the_side_of_its_fields) {
  for (const char* tension :
       {"if(x <= 3, 1, 5)", "if(x < 3, 1, 5)", "if(x < 6, 1, 5)", "if(x > 0, 1, 5)"}) {
    const std::string file =
        beam_with(fmt::format("tension = '{}'\nload = 1\nright = 'free:0,1'", tension));
    const Json points = solved(file, "--at 0,3,6")["points"];
    for (std::size_t k = 0; k < 3; ++k)
      check_value(points[k]["shear"], 7 - 3 * static_cast<long>(k));
  }
  const Structure beam(Beam{.foundation = 0,
                            .load = 1,
                            .supports = {.right = {EndKind::free}},
                            .tension = "if(x <= 0.5, 1, 5)"});
  BOOST_CHECK(beam.response(Quantity::shear)
                  .at("0.5", reference(beam.problem, 9).at("0.5"))
                  .overlaps(Ball(1) / 2));
}

BOOST_AUTO_TEST_CASE(a_ring_stiffener_takes_its_share) {
  // On a long shell, w at a spring K is p/k over 1 + K beta / (2 k).
  const Json found =
      json_of(words("solve --at L/2 --problem " + example_file("stiffened-pipe.toml")));
  const Mpfr expected = number("1e6/(210e7/1.5^2) / (1 + 12e-4/0.01/2 * (3*0.91/0.015^2)^(1/4))");
  BOOST_CHECK_LE(gap(real(found["points"][0]["w"]), expected), 1e-15 * expected);
}

BOOST_AUTO_TEST_CASE(a_mechanism_is_named_in_the_users_units) {
  for (const auto& [keys, motion] : std::vector<std::pair<std::string, std::string>>{
           {"left = 'free'\nright = 'free'", "it can translate and rotate"},
           {"left = 'free'\nright = 'free'\ntension = 1", "it can translate freely"},
           {"left = 'guided'\nright = 'guided'\npoints = {at = 2, hinge = true}",
            "it can translate freely"},
           {"start = 10\nleft = 'free'\nright = 'pinned'", "it can rotate about x = 16"},
           {"left = 'pinned'\nright = 'pinned'\npoints = {at = 2, hinge = true}",
            "it can fold at the hinge at x = 2"},
           {"right = 'free'\npoints = {at = 4, hinge = true}",
            "the part from x = 4 to x = 6 can rotate about x = 4"}})
    CHECK_CONTAINS(complaint(words("solve --problem -"), beam_with("load = 1\n" + keys)), motion);
  CHECK_CONTAINS(complaint(words("study --f 1 --c 0 --left sliding --right free")), "translate");
}

BOOST_AUTO_TEST_CASE(beyond_buckling_nothing_is_proved_but_a_mesh_still_solves) {
  const std::string buckled = "--eps 1 --f 1 --c 0 --b -12 --left simple --right simple";
  for (const char* command : {"reference ", "solve ", "study "})
    CHECK_CONTAINS(json_of(words(command + buckled), 3)["reason"], "buckling");
  const Json found = json_of(words("solve --N 16 --p 8 --at 0.5 " + buckled));
  BOOST_CHECK_LE(gap(real(found["points"][0]["u"]), number("(1/cos(sqrt(3)) - 1)/144 - 1/96")),
                 1e-15);
}

BOOST_AUTO_TEST_CASE(the_output_says_which_form_was_taken) {
  for (const auto& [data, form] :
       {std::pair("--b 1", "balanced"), std::pair("--b -1", "least-squares"),
        std::pair("--form least-squares", "least-squares")}) {
    const Words problem = words(std::string("--f 1 --N 8 ") + data);
    const Json found = json_of(Words{"solve"} + problem);
    BOOST_CHECK(found["form"] == form && found["inputs"]["form"] == form);
    BOOST_CHECK(json_of(Words{"study"} + problem)["rows"][0]["form"] == form);
  }
  CHECK_CONTAINS(complaint(words("solve --f 1 --N 8 --c x --form balanced")), "least-squares");
  CHECK_CONTAINS(complaint(words("study --f 1 --N 2^40 --b 1")), "stored mesh");
  const Json rows = json_of(words("study --f 1 --N 8 --b 0.05-eps --eps 0.01,0.1"))["rows"];
  BOOST_CHECK(rows[0]["form"] == "balanced" && rows[1]["form"] == "least-squares");
}

BOOST_AUTO_TEST_CASE(estimates_are_judged_for_the_general_operator) {
  const Words estimate =
      words("verify --f exp(x) --b 1 --p 3 --precision double --error balanced --bound");
  BOOST_CHECK(json_of(estimate + Words{"h^(p-1)"})["claims"][0]["verdict"] == "observed");
  BOOST_CHECK(json_of(estimate + Words{"h^p"}, 1)["claims"][0]["verdict"] == "refuted");
  const Json claims =
      json_of(words("verify well-posedness coercivity --f 1 --b 1 --p 3 --eps 0.01"), 3)["claims"];
  BOOST_CHECK(claims[0]["verdict"] == "proved" && claims[1]["verdict"] == "undecided");
}

BOOST_AUTO_TEST_CASE(parameters_may_name_each_other_and_be_changed) {
  const std::string file =
      "[parameters]\nI = 'b*h^3/12'\nE = 200\nh = 'L/10'\nb = 'e'\n"
      "[beam]\nlength = 5\nstiffness = 'E*I'\nright = 'free'\npoints = {at = 'L', force = 1}";
  check_value(solved(file, "--at L")["points"][0]["w"], "125/(3*200*e/96)");
  check_value(solved(file, "--at 10*h --let E=100")["points"][0]["w"], "125/(3*100*e/96)");
  const Json found =
      json_of(words("solve --let E=4 --let d=0.1 --eps d^2 --f E --left free --right free"));
  check_value(found["eps"], "0.01");
  check_value(found["points"][3]["u"], 1);
  BOOST_CHECK_EQUAL(json_of(words("study --let d=0.1 --eps d,d^2 --f 1 --N 8"))["rows"].size(), 2);
  for (const auto& [options, cause] : std::vector<std::pair<std::string, std::string>>{
           {"--let a=b --let b=2*a --f a", "a -> b -> a"},
           {"--let D=1 --f d", "did you mean 'D'"},
           {"--let q=1 --f E", "define it as a parameter"},
           {"--let x=1 --f 1", "x cannot be a parameter"},
           {"--let 2q=1 --f 1", "no name for a parameter"},
           {"--let q --f 1", "NAME=EXPR"},
           {"--let q=1 --let q=2 --f q", "given twice"},
           {"--let q=1+ --f 1", "--let q"}})
    CHECK_CONTAINS(complaint(words("solve " + options)), cause);
}

BOOST_AUTO_TEST_CASE(a_list_of_pairs_is_joined_linearly) {
  const Json expected = solved(beam_with("load = 'if(x < 2, x, if(x < 4, 2, 5))'"))["points"];
  BOOST_CHECK(solved(beam_with(
                  "load = [[-1, -1], [2, 2], [4, 2], [4, 5.0], ['L', 5]]"))["points"] == expected);
  BOOST_CHECK(solved(beam_with("load = '[(0, 0), (2, 2), (4, 2), (4, 5), (6, 5)]'"))["points"] ==
              expected);
  for (const auto& [list, cause] : std::vector<std::pair<std::string, std::string>>{
           {"[[0, 1], [5, 1]]", "must cover 0 to 6"},
           {"[[0, 1], [7, 1], [6, 1]]", "pair 3"},
           {"[[0, 1], [3, 1], [3, 2], [3, 4], [6, 1]]", "a jump needs a line on each side"},
           {"[[0, 1]]", "at least two"},
           {"[0, 1]", "list of pairs"},
           {"[[0, 'x'], [6, 1]]", "not constant"}})
    CHECK_CONTAINS(complaint(words("solve --problem -"), beam_with("load = " + list)), cause);
}

BOOST_AUTO_TEST_CASE(points_that_do_not_fit_are_refused_where_they_are_written) {
  for (const auto& [keys, cause] : std::vector<std::pair<std::string, std::string>>{
           {"start = 1\npoints = {at = 0, force = 1}", ":5: a point at x = 0 is outside [1, 7]"},
           {"points = {force = 1}", ":4: a point needs the key 'at'"},
           {"points = {at = 1, sprung = 1}", "did you mean 'spring'"},
           {"points = {at = 1, hinge = 1}", "value of hinge"},
           {"points = {at = 1, hinge = true, couple = 1}", "either side"},
           {"points = [{at = 1, support = 0},\n{at = 1, support = 1}]", ":5: another support"},
           {"points = {at = 6, support = 1}", "contradicts"},
           {"tension = 'sqrt(x)'", "tension has a slope that is not finite"},
           {"tension = 'if(x^2 < 2, 1, 2)'", "write the condition as x < value"}})
    CHECK_CONTAINS(complaint(words("solve --problem -"), beam_with(keys)), cause);
}

BOOST_AUTO_TEST_CASE(every_command_speaks_in_the_x_of_a_domain_that_starts_elsewhere) {
  const Scratch scratch;
  const std::string pile = " --problem " + example_file("pile.toml");
  const Json found = json_of(words("solve" + pile));
  check_value(found["points"][0]["x"], -2);
  check_value(found["points"][0]["shear"], -120);
  BOOST_CHECK_LE(gap(real(found["extremes"]["w"]["max"]["x"]), -2.0), 1e-9);
  CHECK_CONTAINS(complaint(words("solve --at -3" + pile)), "outside [-2, 15]");
  const std::string table = scratch.write("run.csv", run(words("solve --format csv" + pile)).out);
  BOOST_CHECK(json_of(words("compare --tol 1e-25 " + table + pile))["fields"].contains("shear"));
  const std::string nodes = scratch.write("nodes.txt", "-2\n0\n3\n15\n");
  BOOST_CHECK(json_of(words("solve --nodes " + nodes + pile))["elements"] == 4);
  check_value(json_of(words("solve --at @" + nodes + pile))["points"][2]["x"], 3);
  BOOST_CHECK_EQUAL(run(words("compare --N 4 --tol 1e-9" + pile)).status, 0);
}

BOOST_AUTO_TEST_CASE(only_files_that_need_it_get_format_2) {
  const Scratch scratch;
  const std::string saved = scratch.path("saved.json");
  for (const auto& [data, format] :
       {std::pair("--ring 0.5:1", 1), std::pair("--c x", 2), std::pair("--b 0", 2),
        std::pair("--let q=1", 2), std::pair("--point at=0.5,hinge", 2),
        std::pair("--a [[0,1],[1,2]]", 2)}) {
    const Words problem = words(std::string("--f 1 --eps 0.1 ") + data);
    const Json first = json_of(words("reference --digits 8 --save " + saved) + problem);
    BOOST_CHECK_EQUAL(Json::parse(contents(saved))["format"], format);
    BOOST_CHECK(json_of(words("reference --load " + saved))["problem"] == first["problem"]);
    std::filesystem::remove(saved);
    const Words study = words("study --N 4 --journal " + saved) + problem;
    const Json rows = json_of(study)["rows"];
    BOOST_CHECK(contents(saved).starts_with(fmt::format("{{\"format\":{}", format)));
    BOOST_CHECK(json_of(study)["rows"] == rows);
    std::filesystem::remove(saved);
  }
  const Json stored =
      json_of(words("reference --at -2 --load " + data_file("format-2.reference.json")));
  const Json fresh = json_of(words("solve --at -2 --problem " + example_file("pile.toml")));
  BOOST_CHECK_LE(relative_gap(stored["points"][0]["w"]["mid"], fresh["points"][0]["w"]), 1e-5);
}

BOOST_AUTO_TEST_SUITE_END()
