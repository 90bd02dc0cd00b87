// Tables and formulas for a printed page.
#include "balfem/verify/formats.hpp"
#include "formats/mathematics.hpp"
#include "support/cli.hpp"

BOOST_AUTO_TEST_SUITE(publishing_suite)
using namespace balfem;
using namespace checks;
using formats::Markup;
using formats::typeset;

BOOST_AUTO_TEST_CASE(formulas_are_set_and_prose_is_left) {
  BOOST_CHECK_EQUAL(
      typeset("so ||u~ - u_h|| <= C sqrt(eps)*N^-(p+1), for a two-layer mesh.", Markup::latex),
      R"(so ${\|}\tilde{u} - u_{h}{\|} \le  C \sqrt{\varepsilon }\cdot N^{-(p+1)}$, for a two{-}layer mesh.)");
  BOOST_CHECK_EQUAL(typeset("eps = 2.5e-03 in run_1.csv", Markup::html),
                    "ε = 2.5·10<sup>−3</sup> in run_1.csv");
  BOOST_CHECK_EQUAL(typeset("np.sin(π*x).^2", Markup::latex),
                    typeset("sin(pi*x)^2", Markup::latex));
}

BOOST_AUTO_TEST_CASE(no_text_gets_out_of_its_markup) {
  const Words pieces =
      words(R"(x ^ ^( _ ' ( ) ~ 1e-3 sqrt( abs( ** || <= $ \ { } % & <b> " a eps . , # [)") +
      Words{" ", " "};
  Random random(9);
  for (int i = 0; i < 3000; ++i) {
    std::string text;
    for (int count = random.between(1, 12); count > 0; --count)
      text +=
          pieces[static_cast<std::size_t>(random.between(0, static_cast<int>(pieces.size()) - 1))];
    std::string latex = typeset(text, Markup::latex);
    for (const char* escaped : {R"(\$)", R"(\{)", R"(\})", R"(\%)", R"(\&)", R"(\#)"})
      latex = formats::replace_all(latex, escaped, "");
    BOOST_CHECK_MESSAGE(std::ranges::count(latex, '$') % 2 == 0 &&
                            std::ranges::count(latex, '{') == std::ranges::count(latex, '}') &&
                            latex.find_first_of("%&#") == std::string::npos,
                        text);
    std::string html = typeset(text, Markup::html);
    for (const char* tag : {"<sup>", "</sup>", "<sub>", "</sub>"})
      html = formats::replace_all(html, tag, "");
    BOOST_CHECK_MESSAGE(html.find_first_of("<>\"") == std::string::npos, text);
  }
}

BOOST_AUTO_TEST_CASE(the_usual_table_has_a_row_for_each_eps_and_one_of_maxima) {
  const Words study = words("study --example two-layer --eps 1e-4,1e-8 --N 128,256 --table u");
  CHECK_CONTAINS(run(study).out,
                 "eps         N = 128   N = 256\n"
                 "1e-4       2.12e-05  2.24e-06\n"
                 "rate              -      3.24\n"
                 "1e-8       2.12e-07  2.24e-08\n"
                 "rate              -      3.24\n"
                 "max        2.12e-05  2.24e-06\n");
  CHECK_CONTAINS(run(study + words("--format latex")).out, R"($10^{-8}$ & $2.12\cdot10^{-7}$)");
  CHECK_CONTAINS(complaint(words("study --f 1 --table v --form standard")), "no error v");
}

BOOST_AUTO_TEST_CASE(a_control_shows_the_statement_that_it_tested) {
  CHECK_CONTAINS(run(words("verify coercivity --controls --p 3 --eps 1")).out,
                 "B(y, y) >= 2 |||y|||^2");
}

BOOST_AUTO_TEST_CASE(writers_refuse_what_they_cannot_write) {
  CHECK_REFUSED(formats::as_text({"t", {"a", "b"}, {{"1"}}}), "a cell for each column");
  CHECK_REFUSED(formats::study_document({}), "no rows");
  CHECK_REFUSED(formats::verification_document({}), "no claims");
  CHECK_REFUSED(formats::profile_plot(formats::read_problem_file(example_file("tank.toml")), {}),
                "request()");
}

BOOST_AUTO_TEST_SUITE_END()
