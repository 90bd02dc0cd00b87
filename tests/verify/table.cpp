#include "balfem/verify/formats/table.hpp"
#include "balfem/verify/formats/data_table.hpp"
#include "balfem/verify/formats/files.hpp"
#include "balfem/verify/formats/plot.hpp"
#include "support/cli.hpp"

BOOST_AUTO_TEST_SUITE(table_suite)
using namespace balfem;
using namespace checks;

formats::DataTable read(const std::string& bytes, const std::optional<Words>& columns = {}) {
  return formats::parse_table(formats::decode(bytes), "t",
                              {{"x", "u", "du", "v", "dv", "d2u"}, 5, columns});
}

void check_column(const formats::DataTable& table, const char* name,
                  const std::vector<const char*>& expected) {
  BOOST_REQUIRE(table.columns.contains(name) && table.columns.at(name).size() == expected.size());
  for (std::size_t i = 0; i < expected.size(); ++i)
    BOOST_CHECK(detail::is_zero(Expression(table.columns.at(name)[i].literal()) - expected[i]));
}

BOOST_AUTO_TEST_CASE(tables_as_people_save_them_give_the_same_numbers) {
  const std::string clean = "x,u\n0,-1.5\n0.25,1e-100\n1,2000\n";
  const Words files = {clean,
                       "\xEF\xBB\xBF" + clean,
                       utf16(clean, false),
                       utf16(clean, true),
                       utf16(clean, false).substr(2),
                       formats::replace_all(clean, "\n", "\r\n"),
                       formats::replace_all(clean, "\n", "\r"),
                       "0,-1.5\n0.25,1e-100\n1,2000",
                       "x;u\n0;-1,5\n0,25;1e-100\n1;2000\n",
                       "sep=;\nx;u;\n0;-1,5;\n;;\n0,25;1,0E-100;\n1;2000;\n",
                       "x\tu\n0\t-1.5\n\n0.25\t1e-100\n1\t2000\n",
                       "\"x\",\"u\"\n\"0\",\"-1,5\"\n\"0,25\",\"1e-100\"\n\"1\",\"2000\"\n",
                       "0 -1,5\n0,25 1e-100\n1 2000\n",
                       "U , X\n-1.5 , 0\n1e-100 , .25\n+2000. , 1\n",
                       "# x u\n0.0000e+00 -1.5000e+00\n2.5e-01 1e-100\n1.0e+00 2.0e+03\n",
                       "# x,u\n0 -1.5\n0.25 1e-100\n1 2000\n",
                       "% run 7\n  0.00e+00  -1.50e+00\n  2.50e-01  1.00e-100\n 1 2000 % end\n",
                       " 0.0D+00 -0.15D+01\n 0.25d0 1.0-100\n 1.0Q0 0.2E+004\n",
                       "Results for N = 64, p = 3\n\nx [m],u_h(x)\n0,-1.5\n0.25,1e-100\n1,2000\n",
                       ",x,note,u\n0,0,left end,-1.5\n1,0.25,,1e-100\n2,1,\"a, b\",2000\n",
                       "x,u\nm,mm\n0,\u22121.5\n0.25,1e-100\nx,u\n1,2000\n",
                       "   1.0e+03 *\n\n 0 -0.0015\n 0.00025 1e-103\n 0.001 2.0000\n",
                       "x | u\n--|--\n0 | -1.5\n0.25 | 1e-100\n1 | 2000\n",
                       "0 -1.5;\n0.25 1e-100;\n1 2000;\n",
                       "eps,0.01\nx,u\n0,-1.5\n0.25,1e-100\n1,2000\n"};
  for (const std::string& file : files) {
    BOOST_TEST_INFO_SCOPE(file);
    const formats::DataTable table = read(file);
    check_column(table, "x", {"0", "0.25", "1"});
    check_column(table, "u", {"-1.5", "1e-100", "2000"});
  }
}

BOOST_AUTO_TEST_CASE(columns_are_named_by_the_header_the_default_or_the_user) {
  check_column(read("x u'' u'\n0.5 2 3\n"), "d2u", {"2"});
  check_column(read("x,dU/dx\n0.5,3\n"), "du", {"3"});
  const formats::DataTable bare = read("0.5 1 2 3 4\n");
  check_column(bare, "dv", {"4"});
  CHECK_CONTAINS(bare.notes.at(0), "taken as x, u, du, v, dv");
  check_column(read("a b c\n7 2 0.5\n", Words{"-", "u''", "X"}), "d2u", {"2"});
  CHECK_CONTAINS(read("x,u,exact\n0.5,1,1\n").notes.at(0), "'exact' is not compared");
}

BOOST_AUTO_TEST_CASE(what_could_be_misread_is_refused_with_its_line) {
  const std::vector<std::pair<std::string, const char*>> faults = {
      {"", "empty"},
      {"x,u\n", "t:1: no row"},
      {"x,u\n0,1\n0.5\n", "t:3: '0.5' has 1 field"},
      {"x,u\n0,1\n0.5,1,2\n", "t:3:"},
      {"x,u\n0,abc\n0.5,1\n", "t:2:"},
      {"x,u,du\n0,1,2\n0.5,,2\n", "t:3: the value of u is missing"},
      {"0,1\nO.5,1\n", "t:2: 'O.5' in the column x"},
      {"0.0,x1\n0.5,1\n1,2\n", "t:1:"},
      {"x;u\n0,5;1.234\n", "t:2: '1.234' has '.'"},
      {"x;u\n0,5;2\n1;1.234,5\n", "t:3:"},
      {"0,5,1,25\n0,75,2,5\n", "decimal commas"},
      {"x,u\n0,5,1,25\n", "t:2:"},
      {"pos,defl\n0,1.5\n", "t:1: the header"},
      {"# t u\n0 1.5\n", "t:1: the header"},
      {"x,u,U\n0,1,2\n", "two columns are named u"},
      {"0 1 2 3 4 5\n", "6 columns"},
      {"0 1\n0.5 ********\n", "Fortran format"},
      {"0 1 2\n0.5 1.0E-03-2.0E-01\n", "t:2:"},
      {"x,u\nnan,1\n", "t:2: x is not finite"},
      {"0 1\nElapsed time is 3 seconds\n", "t:2:"},
      {"65\n0 1.5\n", "t:1:"},
      {std::string("PK\3\4\0\0", 6), "not a text file"}};
  for (const auto& each : faults) CHECK_REFUSED(read(each.first), each.second);
}

BOOST_AUTO_TEST_CASE(non_finite_results_are_read_as_such) {
  for (const std::string word : {"NaN", "-nan", "Inf", "-Infinity", "1.#INF", "#NUM!"}) {
    BOOST_CHECK_MESSAGE(!read("u,x\n" + word + ",0.5\n").columns.at("u").at(0).is_finite(), word);
  }
}

BOOST_AUTO_TEST_CASE(users_text_stays_text_in_every_writer) {
  const std::string nasty = "=1+<b>&\"\\input{a}_%$#^~\x1B[2J";
  const formats::Table table{
      nasty, {nasty, "n"}, {{nasty, formats::Cell::number("-1.5e-03")}}, {nasty}};
  CHECK_CONTAINS(as_csv(table), "\"'=1+<b>&\"\"\\input{a}_%$#^~ [2J\",-1.5e-03");
  CHECK_CONTAINS(
      as_latex(table),
      R"(\textbackslash{}input\{a\}\_\%\$\#\textasciicircum{}\textasciitilde{} {[}2J & $-1.5\cdot10^{-3}$)");
  BOOST_CHECK(as_text(table).find('\x1B') == std::string::npos);
  const formats::Plot plot{nasty, {nasty}, {nasty, true}, {{nasty, {{1, 2}, {2, 0}}}}};
  BOOST_CHECK(as_pgfplots(plot).find("\\input") == std::string::npos);
  for (const std::string& markup : {as_html(table), formats::as_svg(nasty, {plot})}) {
    CHECK_CONTAINS(markup, "&lt;b&gt;&amp;&quot;");
    BOOST_CHECK(markup.find("<b>") == std::string::npos && markup.find("nan") == std::string::npos);
  }
}

BOOST_AUTO_TEST_SUITE_END()
