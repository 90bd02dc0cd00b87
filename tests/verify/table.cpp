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
                              {{"x", "u", "du", "v", "dv", "d2u"}, 5, {columns}, "x", Ball(1)});
}

void check_column(const formats::DataTable& table, const char* name,
                  const std::vector<const char*>& expected) {
  BOOST_REQUIRE(table.columns.contains(name) && table.columns.at(name).size() == expected.size());
  for (std::size_t i = 0; i < expected.size(); ++i)
    BOOST_CHECK(detail::is_zero(Expression(table.columns.at(name)[i].literal()) - expected[i]));
}

BOOST_AUTO_TEST_CASE(tables_as_people_save_them_give_the_same_numbers) {
  const std::string clean = "x,u\n0,-1.5\n0.25,1e-100\n1,2000\n";
  const Words files = {
      clean, "\xEF\xBB\xBF" + clean, utf16(clean, false), utf16(clean, true),
      utf16(clean, false).substr(2), formats::replace_all(clean, "\n", "\r\n"),
      formats::replace_all(clean, "\n", "\r"), "0,-1.5\n0.25,1e-100\n1,2000",
      "x;u\n0;-1,5\n0,25;1e-100\n1;2000\n", "sep=;\nx;u;\n0;-1,5;\n;;\n0,25;1,0E-100;\n1;2000;\n",
      "x\tu\n0\t-1.5\n\n0.25\t1e-100\n1\t2000\n",
      "\"x\",\"u\"\n\"0\",\"-1,5\"\n\"0,25\",\"1e-100\"\n\"1\",\"2000\"\n",
      "0 -1,5\n0,25 1e-100\n1 2000\n", "U , X\n-1.5 , 0\n1e-100 , .25\n+2000. , 1\n",
      "# x u\n0.0000e+00 -1.5000e+00\n2.5e-01 1e-100\n1.0e+00 2.0e+03\n",
      "# x,u\n0 -1.5\n0.25 1e-100\n1 2000\n",
      "% run 7\n  0.00e+00  -1.50e+00\n  2.50e-01  1.00e-100\n 1 2000 % end\n",
      " 0.0D+00 -0.15D+01\n 0.25d0 1.0-100\n 1.0Q0 0.2E+004\n",
      "Results for N = 64, p = 3\n\nx [m],u_h(x)\n0,-1.5\n0.25,1e-100\n1,2000\n",
      ",x,note,u\n0,0,left end,-1.5\n1,0.25,,1e-100\n2,1,\"a, b\",2000\n",
      "x,u\nm,mm\n0,\u22121.5\n0.25,1e-100\nx,u\n1,2000\n",
      "   1.0e+03 *\n\n 0 -0.0015\n 0.00025 1e-103\n 0.001 2.0000\n",
      "x | u\n--|--\n0 | -1.5\n0.25 | 1e-100\n1 | 2000\n", "0 -1.5;\n0.25 1e-100;\n1 2000;\n",
      "eps,0.01\nx,u\n0,-1.5\n0.25,1e-100\n1,2000\n",
      // Row names, index columns and numbered columns
      "\"x\" \"u\"\n\"1\" 0 -1.5\n\"2\" 0.25 1e-100\n\"3\" 1 2000\n",
      "     [,1] [,2]\n[1,] 0 -1.5\n[2,] 0.25 1e-100\n[3,] 1 2000\n",
      ",0,1\n0,0.0,-1.5\n1,0.25,1e-100\n2,1.0,2000.0\n",
      "0,1\n\n0.0,-1.5\n0.25,1e-100\n1.0,2000.0\n", "1 0 -1.5\n2 0.25 1e-100\n3 1 2000\n",
      "3\n0 -1.5\n0.25 1e-100\n1 2000\n",
      // Text around and between the rows
      ">> disp(A)\nans =\n\n0 -1.5\n0.25 1e-100\n1 2000\n\nElapsed time is 3 seconds.\n>>\n",
      "x,u\n0,-1.5\n0.25,1e-100\n1,2000\nmax,2000\n[3 rows x 2 columns]\n",
      "x u\n0 -1.5\n\fPage 2\nx u\n----\n0.25 1e-100\n1 2000\n",
      "# The columns are u and x.\n-1.5 0\n1e-100 0.25\n2000 1\n",
      "# column 1: u\n# column 2: x\n-1.5 0\n1e-100 0.25\n2000 1\n",
      "VARIABLES = \"u\"\n\"x\"\nZONE I=3, F=POINT\n-1.5 0\n1e-100 0.25\n2000 1\n",
      "x,note,u\n0,\"a\n1,2,3\",-1.5\n0.25,5\" wide,1e-100\n1,,2000\n",
      // Lists, labels and markup
      "Out[1]= {{0, -1.5`}, {1/4, 1.*^-100},\n {1, 2000.`20.}}",
      "array([[0., -1.5],\n       [0.25, 1e-100],\n       [1., 2000.]], dtype=float64)",
      "[(np.float64(0.0), np.float64(-1.5)), (0.25, 1e-100), (1, 2000)]",
      "A = [0 -1.5; 0.25 1e-100\n1 2000];\n",
      "x = 0, u = -1.5\nx = 0.25, u = 1e-100\nx = 1, u = 2000\n",
      "\\hline\n$x$ & $u$ \\\\\n0 & $-1.5$ \\\\\n0.25 & $1\\cdot10^{-100}$ \\\\\n1 & 2000\n",
      "0x0p+0 -0x1.8p+0\n0x1p-2 1e-100\n0x1p0 0x1.f4p+10\n",
      // Fields as rows, and as vectors
      "u,-1.5,1e-100,2000\nx,0,0.25,1\n", "x = [0. 0.25\n 1.]\nu = [-1.5 1e-100\n 2000.]\n",
      "# name: eps\n0.1\n# name: u\n -1.5 1e-100 2000\n# name: x\n0\n0.25\n1\n",
      "x [0. 0.25 1.]\nu [-1.5 1e-100 2000.]\n", "x <- c(0, 0.25, 1)\nu <- c(-1.5, 1e-100, 2000)\n",
      "> x\n[1] 0 0.25 1\n> u\n[1] -1.5 10^-100\n[3] 2000\n",
      "      u\nx\n0 -1.5\n2^-2 1e-100\n1 2000\n",
      "x[0] = 0, u[0] = -1.5\nx[1] = 0.25, u[1] = 1e-100\nx[2] = 1, u[2] = 2000\n",
      // Fields that touch
      "0.00E+00-1.50E+00\n2.50E-01 1.00-100\n1.00E+00 2.00E+03\n",
      "0.000   -1.50\n0.250  1e-100\n1.0002000.000\n",
      // Names
      "x,exact,FEM,du (error)\n0,7,-1.5,7\n0.25,7,1e-100,7\n1,7,2000,7\n",
      "% x    u (1) @ eps=0.1\n0 -1.5\n0.25 1e-100\n1 2000\n",
      "x,u (exact),u_fem,u^2\n0,7,-1.5,7\n0.25,7,1e-100,7\n1,7,2000,7\n",
      "# x y\n0 -1.5\n0.25 1e-100\n1 2000\n", "x,y,u\n0,0,-1.5\n0.25,0,1e-100\n1,0,2000\n",
      "x v\n0 7\n0.25 7\n1 7\n\nx u\n0 -1.5\n0.25 1e-100\n1 2000\n"};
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
  CHECK_CONTAINS(bare.taken_as, "taken as x, u, du, v, dv");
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
      {"time,size\n0,1.5\n", "t:1: the header"},
      {"# t u\n0 1.5\n", "t:1: the header"},
      {"x,u,U\n0,1,2\n", "two columns are named u"},
      {"0 1 2 3 4 5\n", "6 columns"},
      {"0 1\n0.5 ********\n", "Fortran format"},
      {"0.0001.000\n0.5002.000\n", "no row"},
      {"0,1\n0.5,1.5\n", "--skip 1"},
      {"0 1\n1 2\n\n0 3\n1 4\n", "t:4: a further block"},
      {"x u\n0 1\n1 2\nx v\n0 3\n0.5 4\n", "t:4: a further block has the header 'x v'"},
      {"0 0.25 0.5 1\n0 7 8 0\n", "transposed"},
      {"x,u_exact,mine\n0,1,2\n", "'mine' may be the result"},
      {"x,u,u_fem\n0,1,2\n", "--columns u=col3"},
      {"# v against x\n0 1.5\n", "t:1: 'v against x' speaks of"},
      {"x u\n0 1\n.. ...\n1 2\n", "t:3: '.. ...' stands for rows"},
      {"Columns 1 through 2\n0 1\n", "slice"},
      {"VARIABLES = x, u\nZONE F=BLOCK\n0 1\n", "point packing"},
      {"[[0. 1.]\n [0.5 2.]\n", "t:"},
      {"0.5\n0.7\n", "--at"},
      {"x = 0, u = 0\nx = 0.2, u = 1\nx = 0.5, u = None\n", "t:3:"},
      {"x u\n0 0\n0.5 did not converge\n1 0\n", "t:3:"},
      {"x u\n0 0\n***** *****\n1 0\n", "t:3:"},
      {"x = [0 0.5 1]\nu = [0 1 0]\ndu = 1e-3*[0 9 0]\n", "t:3:"},
      {"x = [0 0.5 1]\nu = [0 1]\n", "t:2: this vector has 2"},
      {"# x u 0 0.9\n0.25 0.2\n", "t:1:"},
      {"Solving... 0 0.9\n0.25 0.2\n", "t:1:"},
      {"x\n0 1\n1 2\nName: du, dtype: float64\n", "speaks of du"},
      {"x,y,dy\n0,0,0\n0.5,0,1\n", "constant column y"},
      {"x = [0 1]\nu = [0 1]\nv = [0.+0.j 9.+0.j]\n", "t:3:"},
      {"x,u,u.1\n0,1,2\n", "two columns"},
      {"x,u (x 1e-3)\n0,1\n", "has a factor"},
      {"x,u1,u2\n0,1,2\n", "does not name"},
      {"# t f(t) err\n0 1 2\n", "does not name"},
      {"x,u\n0,1\nabc,2\n", "t:3: 'abc,2' is neither"},
      {"x u du\n0 1 2\n0.5 failed\n", "t:3:"},
      {"x,note,u\n0,\"a\nb\",1\n1,c,oops\n", "t:4:"},
      {"x,u\nnan,1\n", "t:2: x is not finite"},

      {"65\n0 1.5\n", "t:1:"},
      {std::string("PK\3\4\0\0", 6), "not a text file"}};
  for (const auto& each : faults) CHECK_REFUSED(read(each.first), each.second);
}

BOOST_AUTO_TEST_CASE(columns_are_picked_negated_and_scaled) {
  const std::string text = "node,S [mm],UY,d u/dx\n7,500,2,3\n";
  for (const Words& columns : {Words{"x=S/1000", "u=-2*UY"}, Words{"-", "0.001*x", "-u*2", "-"},
                               Words{"u=col3*(-2)", "x=1e-3*S [mm]"}}) {
    const formats::DataTable table = read(text, columns);
    check_column(table, "x", {"500"});
    check_column(table, "u", {"2"});
    BOOST_CHECK((table.factor_of("x") - "0.001").is_zero() && (table.factor_of("u") + 2).is_zero());
  }
  check_column(read("u_exact,x,u_fem\n1,0.5,2\n", Words{"x", "u_exact"}), "u", {"1"});
  CHECK_REFUSED(read(text, Words{"x=S", "u=UZ"}), "no column 'UZ'");
  CHECK_REFUSED(read(text, Words{"x=S", "u=0*UY"}), "not zero");
  CHECK_REFUSED(read(text, Words{"x", "u"}), "names 2 columns, but the file has 4");
}

BOOST_AUTO_TEST_CASE(a_npy_file_is_read_exactly) {
  const auto table_of = [](const std::string& header, const std::string& data) {
    std::istringstream bytes(std::string("\x93NUMPY\1\0", 8) + static_cast<char>(header.size()) +
                             '\0' + header + data);
    return read(formats::read_table_text("-", bytes));
  };
  // 0.5, 1, 0.1f and -2 as big-endian floats.
  const std::string data("\x3F\0\0\0\x3F\x80\0\0\x3D\xCC\xCC\xCD\xC0\0\0\0", 16);
  const formats::DataTable by_columns =
      table_of("{'descr': '>f4', 'fortran_order': True, 'shape': (2, 2), }", data);
  check_column(by_columns, "x", {"0.5", "1"});
  check_column(by_columns, "u", {"13421773/2^27", "-2"});
  check_column(
      table_of("{'descr': [('v', '>f4'), ('x', '>f4')], 'fortran_order': False, 'shape': (2,)}",
               data),
      "x", {"1", "-2"});
  CHECK_REFUSED(table_of("{'descr': '>f4', 'fortran_order': False, 'shape': (3, 2)}", data),
                "cut off");
  CHECK_REFUSED(table_of("{'descr': '<c16', 'fortran_order': False, 'shape': (1,)}", data),
                "'<c16'");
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
