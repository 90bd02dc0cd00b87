#include "balfem/verify/formats/reference_file.hpp"
#include "support/cli.hpp"

BOOST_AUTO_TEST_SUITE(saved_suite)
using namespace balfem;
using namespace checks;

BOOST_AUTO_TEST_CASE(a_saved_reference_is_proved_again_without_loss) {
  const Scratch scratch;
  const Json made = json_of({"reference", "--problem", example_file("rail.toml"), "--digits", "25",
                             "--save", scratch.path("a")});
  const Json loaded =
      json_of({"reference", "--load", scratch.path("a"), "--save", scratch.path("b")});
  BOOST_CHECK(loaded["points"][4]["moment"]["mid"] == made["points"][4]["moment"]["mid"] &&
              loaded["digits"] == 25);
  BOOST_CHECK(loaded["problem"] == made["inputs"]["problem"]);
  BOOST_CHECK(loaded["inputs"] == Json({{"load", scratch.path("a")}}));
  BOOST_CHECK_EQUAL(contents(scratch.path("b")), contents(scratch.path("a")));
  CHECK_CONTAINS(json_of({"reference", "--load", scratch.path("a"), "--digits", "80"}, 3)["reason"],
                 "no more accurate");
  CHECK_CONTAINS(complaint({"reference", "--load", scratch.path("a"), "--eps", "1"}),
                 "holds the problem");
}

const std::string format_1 = "format-1.reference.json";
const char* const format_1_truth = "exp(-1)*cos(1)+exp(0.1)";

BOOST_AUTO_TEST_CASE(a_reference_of_format_1_opens) {
  const Json u =
      json_of({"reference", "--load", data_file(format_1), "--at", "0.1"})["points"][0]["u"];
  BOOST_CHECK_LE(gap(real(u["mid"]), number(format_1_truth)), real(u["rad"]));
  BOOST_CHECK_LE(real(u["rad"]), 3e-8);
}

BOOST_AUTO_TEST_CASE(a_damaged_file_is_refused_or_still_true) {
  const std::string good = contents(data_file(format_1));
  Random random(10);
  for (int i = 0; i < 300; ++i) {
    std::string text = good;
    const auto at = static_cast<std::size_t>(random.between(0, static_cast<int>(text.size()) - 3));
    if (i % 5 == 0) text.resize(at);
    if (i % 5 != 0) text[at] = "0123456789abcdef-\"{],p"[random.between(0, 21)];
    const Run result = run(words("reference --load - --at 0.1 --format json"), text);
    BOOST_REQUIRE(result.status == 2 || result.status == 0);
    if (result.status == 2) continue;
    const Json u = Json::parse(result.out)["points"][0]["u"];
    BOOST_CHECK_LE(gap(real(u["mid"]), number(format_1_truth)), real(u["rad"]));
  }
  CHECK_CONTAINS(complaint(words("reference --load -"),
                           formats::replace_all(good, "\"format\": 1", "\"format\": 3")),
                 "reads formats 1 and 2");
  CHECK_CONTAINS(
      complaint(words("reference --load -"), formats::replace_all(good, "\"0.1\"", "\"0.2\"")),
      "checksum");
  CHECK_CONTAINS(complaint(words("reference --load -"), std::string(100000, '[')), "nested");
}

BOOST_AUTO_TEST_CASE(an_altered_file_with_a_fresh_checksum_only_widens_the_enclosure) {
  formats::SavedReference saved = formats::parse_reference(contents(data_file(format_1)));
  saved.spline.nodes[1][0] += 0.001;
  const Json u = json_of(words("reference --load - --at 0.1"), 3,
                         formats::write_reference(saved))["points"][0]["u"];
  BOOST_CHECK_LE(gap(real(u["mid"]), number(format_1_truth)), real(u["rad"]));
  BOOST_CHECK_GE(real(u["rad"]), 0.001);
}

BOOST_AUTO_TEST_CASE(an_input_is_never_overwritten) {
  const Scratch scratch;
  const std::string problem = scratch.write("p.toml", "eps = 1\nf = 1\n");
  CHECK_CONTAINS(complaint({"reference", "--problem", problem, "--save", problem}),
                 "would be overwritten");
  BOOST_CHECK_EQUAL(contents(problem), "eps = 1\nf = 1\n");
}

BOOST_AUTO_TEST_SUITE_END()
