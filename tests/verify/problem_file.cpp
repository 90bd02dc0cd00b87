#include "support/cli.hpp"

BOOST_AUTO_TEST_SUITE(problem_file_suite)
using namespace balfem;
using namespace checks;

const std::string pipe =
    "[shell]\nlength = 2000\nradius = 250\nthickness = 8.0\nyoung = 2.1e5\npoisson = 0.3\npressure "
    "= \"4*(1 + x/L)\"\nleft = \"free\"\n"
    "rings = [{ at = 500.5, load = -1_000.0 }]\n";

Json points(const std::string& file, const std::string& at = "0,500.5") {
  return json_of(words("solve --problem - --N 16 --at " + at), 0, file)["points"];
}
std::string fault(const std::string& file) { return complaint(words("solve --problem -"), file); }
std::string changed(const char* from, const char* to) {
  return formats::replace_all(pipe, from, to);
}

BOOST_AUTO_TEST_CASE(files_as_people_save_them_give_the_clean_result) {
  std::string upper = pipe;
  for (char& c : upper) c = static_cast<char>(std::toupper(c));
  const Json clean = points(pipe);
  for (const std::string& file : {"\xEF\xBB\xBF" + pipe, changed("\n", "\r\n"), upper,
                                  utf16(pipe, false), "format = 1\n# Beh\xE4lter\n" + pipe,
                                  changed("rings = [{ at = 500.5, load = -1_000.0 }]",
                                          "[[shell.rings]]\nat = \"1001/2\"\nload = -1e3")}) {
    BOOST_CHECK(points(file) == clean);
  }
}

BOOST_AUTO_TEST_CASE(a_dimensionless_file_is_the_command_line) {
  const Json expected = json_of(words(
      "solve --N 16 --at 0.3 --eps 0.1 --f x --a 1+x --left simple:1,2 --ring 0.5:0.1"))["points"];
  const std::string keys = "eps = 0.1\nf = 'x'\na = '1+x'\nleft = 'simple:1,2'\n";
  BOOST_CHECK(points(keys + "rings = [{at = 0.5, load = 0.1}]", "0.3") == expected);
  BOOST_CHECK(points("[problem]\n" + keys + "ring = ['0.5:0.1']", "0.3") == expected);
  BOOST_CHECK(points(formats::replace_all(keys, "0.1", "7") + "ring = '0.5:0.1'",
                     "0.3 --eps 0.1") == expected);
}

BOOST_AUTO_TEST_CASE(decimals_are_read_exactly) {
  const std::string file = "eps = 1e-400 # \xC3\xA4\nf = 0.400000000000000000000000000004\n";
  const Json result = json_of(words("solve --problem - --at 0.5"), 0, file);
  BOOST_CHECK_EQUAL(result["eps"], "1e-400");
  BOOST_CHECK_LE(gap(real(result["points"][0]["u"]), number("0.1+1e-30")), 1e-35);
}

BOOST_AUTO_TEST_CASE(faults_name_the_file_and_line) {
  CHECK_CONTAINS(fault(changed("thickness", "thicknes")),
                 "-:4: unknown key 'thicknes' (did you mean 'thickness'?)");
  CHECK_CONTAINS(fault(changed("8.0", "\"8 - x/100\"")), "-:4: thickness must be positive");
  CHECK_CONTAINS(fault(changed("250", "-250")), "-:3: radius must be positive, but is -250");
  CHECK_CONTAINS(fault(changed("0.3", "1.5")), "-:6: poisson must be between -1 and 1");
  CHECK_CONTAINS(fault(changed("500.5", "2500")), "-:9: a ring at x = 2500 is outside [0, 2000]");
  CHECK_CONTAINS(fault(changed("load", "lod")), "-:9: unknown key of a ring 'lod'");
  CHECK_CONTAINS(fault(changed("x/L", "y/L")), "-:7: unknown name 'y'");
  CHECK_CONTAINS(fault(changed("4*(1 + x/L)", "1/(x - 700)")), "-:7: pressure is not finite");
  CHECK_CONTAINS(fault(changed("8.0", "8,0")), "-:4: ");
  CHECK_CONTAINS(fault(changed("8.0", "nan")), "-:4: the number is not finite");
  CHECK_CONTAINS(fault(changed("young = 2.1e5\n", "")), "-:1: the key 'young' is missing");
  CHECK_CONTAINS(fault(changed("[shell]", "[shel]")), "did you mean 'shell'");
  CHECK_CONTAINS(fault(pipe + "Radius = 3\n"), "given twice");
  CHECK_CONTAINS(fault(pipe + "right_moment = 3\n"),
                 "-:10: a moment can be applied at a simple or free end only");
  CHECK_CONTAINS(fault("format = 3\n" + pipe), "formats 1 and 2 only");
  CHECK_CONTAINS(fault("eps = 0.1\nf = 1\n\na = 'x - 1'\n"), "-:4: a must be positive");
  CHECK_CONTAINS(fault("f = 1\n"), "'eps' is missing");
  CHECK_CONTAINS(fault(""), "holds no problem");
  CHECK_CONTAINS(complaint(words("solve --problem - --eps 1"), pipe), "derives it from its file");
}

BOOST_AUTO_TEST_CASE(end_moments_and_forces_have_the_documented_signs) {
  // A half-infinite beam with beta = 1: w(0) = (P - M) / 2 for k = 4.
  const std::string beam =
      "[beam]\nlength = 200\nstiffness = 1\nfoundation = 4\nleft = 'free'\nright = "
      "'free'\nleft_moment = 3\nright_moment = 5\n"
      "rings = [{at = 0, load = 7}, {at = 'L', load = 2}]\n";
  const Json ends = json_of(words("solve --problem - --at 0,L"), 0, beam)["points"];
  for (const auto& [key, left, right] :
       {std::tuple("moment", 3.0, 5.0), std::tuple("shear", -7.0, 2.0),
        std::tuple("w", 2.0, -1.5)}) {
    BOOST_CHECK_LE(gap(real(ends[0][key]), left) + gap(real(ends[1][key]), right), 1e-30);
  }
}

BOOST_AUTO_TEST_CASE(the_shipped_examples_solve_plot_and_converge) {
  const Scratch scratch;
  for (const char* name : {"tank", "tapered-tank", "stepped-silo", "clamped-pipe", "rail"}) {
    BOOST_TEST_INFO_SCOPE(name);
    const Words problem = {"--problem", example_file(std::string(name) + ".toml")};
    const Json solved = json_of(Words{"solve", "--plot", scratch.path("p.svg")} + problem);
    CHECK_CONTAINS(contents(scratch.path("p.svg")), "moment: the layer at x = 0");
    const Json proved = json_of(words("reference --digits 12") + problem)["points"][3]["w"];
    const Mpfr peak = real(solved["extremes"]["w"]["max"]["value"]);
    BOOST_CHECK_LE(gap(real(solved["points"][3]["w"]), real(proved["mid"])), real(proved["rad"]));
    BOOST_CHECK_LE(gap(real(json_of(words("solve --N 64 --p 6 --precision double") +
                                    problem)["extremes"]["w"]["max"]["value"]),
                       peak),
                   peak * 1e-6);
  }
}

BOOST_AUTO_TEST_CASE(the_extremes_of_a_long_pipe_are_the_textbook_ones) {
  // w = w0 (1 - exp(-s) (cos s + sin s)) peaks at s = pi.
  const Json extremes =
      json_of({"solve", "--problem", example_file("clamped-pipe.toml")})["extremes"];
  const Mpfr beta = number("(3*0.91/(250*8)^2)^0.25");
  const Mpfr x = real(extremes["hoop"]["max"]["x"]);
  BOOST_CHECK_LE(gap(real(extremes["hoop"]["max"]["value"]), number("1000*(1+exp(-pi))")), 1e-15);
  BOOST_CHECK_LE(gap(std::min<Mpfr>(x, 2000 - x), number("pi") / beta), 1e-7);
  BOOST_CHECK_LE(gap(real(extremes["moment"]["min"]["value"]), -2 / (beta * beta)), 1e-15);
}

BOOST_AUTO_TEST_SUITE_END()
