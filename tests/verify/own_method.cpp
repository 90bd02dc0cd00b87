#include "balfem/verify.hpp"
#include "support/cli.hpp"

BOOST_AUTO_TEST_SUITE(own_method_suite)
using namespace balfem;
using namespace checks;

/// A table of eps, N and a law, for N = 16 to 2048.
std::string table_of(const std::string& law, const std::string& header = "eps,N,Err\n",
                     const char* separator = ",") {
  std::string text = header;
  for (const char* eps : {"1e-2", "1e-4", "1e-6", "1e-8"}) {
    for (long n = 16; n <= 2048; n *= 2)
      text += fmt::format("{1}{0}{2}{0}{3}\n", separator, eps, n,
                          to_decimal(number(Expression::parse(law, {{"N", n}, {"eps", eps}})), 4));
  }
  return text;
}

Json judged(const std::string& table, const std::string& bound, int status,
            const std::string& more = "") {
  return json_of(Words{"verify", "--data", "-", "--error", "err", "--bound", bound} + words(more),
                 status, table)["claims"][0]["evidence"];
}

BOOST_AUTO_TEST_CASE(a_table_is_judged_and_its_limits_are_named) {
  const std::string table = table_of("3*(log(N)/N)^2");
  const Json holds = judged(table, "(log(N)/N)^2", 0);
  BOOST_CHECK(holds["sharp"] == true && gap(real(holds["constant"]), 3.0) < 0.01);
  CHECK_CONTAINS(holds["rows"][0]["grid"], "cannot see");
  judged(table, "N^-2", 1);
  judged(table, "(log(N)/N)^(p-1)", 0, "--p 3");
}

BOOST_AUTO_TEST_CASE(growth_in_eps_is_refuted_unless_a_condition_excludes_it) {
  const std::string table = table_of("N^-2*eps^-0.25");
  CHECK_CONTAINS(judged(table, "N^-2", 1)["summary"], "eps^-0.25");
  judged(table, "N^-2", 0, "--where eps>=1e-3");
}

BOOST_AUTO_TEST_CASE(errors_that_have_not_begun_to_fall_refute_nothing) {
  CHECK_CONTAINS(judged(table_of("1/(1+(N/1e6)^2)"), "N^-2", 3)["summary"], "not be resolved");
}

BOOST_AUTO_TEST_CASE(growth_that_the_largest_constants_hide_is_not_observed) {
  CHECK_CONTAINS(judged(table_of("if(eps>1e-3,N^-2,1e-4/N)"), "N^-2", 3)["summary"], "but for eps");
  CHECK_CONTAINS(judged(table_of("if(N<2000,1/N,0)"), "N^-2", 3)["summary"], "suddenly");
  CHECK_CONTAINS(judged(table_of("N^-2/eps"), "N^-2", 3, "--where eps<1e-5")["summary"],
                 "two values");
}

BOOST_AUTO_TEST_CASE(other_dialects_and_our_own_csv_are_read) {
  judged(table_of("N^-2", "# my solver\nepsilon;n;ERR\n", ";"), "N^-2", 0);
  judged(table_of("N^-2", "", " "), "N^-2", 0);
  const std::string csv = run(words("study --example two-layer --eps 1e-4,1/N --p 3,4 --N "
                                    "2^32,2^64,2^128,2^256 --format csv"))
                              .out;
  const Words estimate = words("verify --data - --error u+v --bound");
  BOOST_CHECK_EQUAL(
      json_of(estimate + Words{"(log(N)/N)^(p+1)"}, 0, csv)["claims"][0]["evidence"]["rows"].size(),
      2);
  json_of(estimate + Words{"(log(N)/N)^(p+1)/log(log(N))"}, 1, csv);
}

BOOST_AUTO_TEST_CASE(a_table_that_cannot_be_judged_is_refused_with_its_line) {
  for (const auto& [table, cause] :
       {std::pair("eps,N,other\n1,16,1\n", "no column 'err'"),
        std::pair("eps,N,err\n1,16.5,1\n", "-:2: N must be a whole"),
        std::pair("eps,N,err\n1,16,1\n0,16,1\n", "-:3: eps must be positive"),
        std::pair("eps,N,err\n1,16,nan\n", "-:2: err is not finite"),
        std::pair("N,err\n16,1\n", "no column eps"), std::pair("", "empty")})
    CHECK_CONTAINS(complaint(words("verify --data - --error err --bound eps/N"), table), cause);
  CHECK_CONTAINS(complaint(words("verify --data - --error err --bound 1 --mesh uniform")),
                 "--mesh cannot be used");
  CHECK_CONTAINS(complaint(words("verify --data -")), "--error and --bound");
}

BOOST_AUTO_TEST_CASE(a_function_is_asked_along_paths_of_eps) {
  // Bounded for each fixed eps and as eps falls, but not along eps = 1/N.
  const Method method = [](const Expression& eps, const Count& n, int p) {
    const Mpfr cells = to_mpfr(n) * eps.value<Mpfr>();
    return NamedValues{
        {"L2", pow(to_mpfr(n), -p) * (1 + to_mpfr(n) / (pow(cells, 4) + pow(cells, -4)))}};
  };
  BOOST_CHECK(verify("L2", "N^-p", method).verdict == Verdict::refuted);
  BOOST_CHECK(verify("l2", "N^(1-p)", method).verdict == Verdict::observed);
  BOOST_CHECK(verify("L2", "N^-p", method, {.where = {"eps <= N^-2"}}).verdict ==
              Verdict::observed);
  CHECK_REFUSED(verify("H1", "N^-p", method), "'H1'");

  const std::vector<ErrorRow> rows = error_rows(method, {.eps = {"1/N"}, .N = {8, 16}, .p = {2}});
  BOOST_REQUIRE_EQUAL(rows.size(), 2U);
  BOOST_CHECK(rows[1].N == 16 && rows[1].p == 2 && rows[1].values.at("L2") == Mpfr(9) / 256);
}

BOOST_AUTO_TEST_SUITE_END()
