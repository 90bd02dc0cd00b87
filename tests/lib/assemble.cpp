#include <Eigen/Eigenvalues>

#include "support/checks.hpp"
#include "support/textbook.hpp"

BOOST_AUTO_TEST_SUITE(assemble_suite)
using namespace balfem;
using namespace checks;

template <class Real>
Vector<Real> random_vector(Eigen::Index size, unsigned seed) {
  Random random(seed);
  Vector<Real> x(size);
  for (Real& entry : x) entry = Real(random.between(-64, 64)) / 64;
  return x;
}

BOOST_AUTO_TEST_CASE_TEMPLATE(the_matrix_is_the_textbooks, Real, Scalars) {
  using std::sqrt;
  constexpr std::size_t elements = 8;
  const Model<Real> model({"0.02", "(eps^4+4)*exp(x)", "(1-x/2)^3", "1-x/2"});
  const Discretisation choice{.N = elements};
  const Mesh<Real> mesh = make_mesh(model, choice);
  const LinearSystem<Real> ours = assemble(model, mesh, choice);
  auto problem = textbook::one_layer(model.eps(), true);
  problem.ends = {};
  const auto theirs = textbook::assemble(problem, mesh, 3, 24);

  // The textbook keeps rows for u and u' at the ends, and does not scale its unknowns.
  const Real& eps = model.eps();
  const std::array<Real, 4> unit = {1, eps, sqrt(eps), eps * sqrt(eps)};
  std::vector<int> kept;
  for (int i = 2; i < 4 * static_cast<int>(elements + 1); ++i) {
    if (i / 2 != 2 * static_cast<int>(elements)) kept.push_back(i);
  }
  BOOST_REQUIRE_EQUAL(ours.matrix.rows(), std::ssize(kept));
  std::map<std::pair<int, int>, Real> entries;
  for (const auto& entry : theirs.entries) entries[{entry.i, entry.j}] += entry.x;
  Mpfr worst = 0;
  for (std::size_t i = 0; i < kept.size(); ++i) {
    const auto row = static_cast<Eigen::Index>(i);
    const Real& row_unit = unit[static_cast<std::size_t>(kept[i] % 4)];
    const Mpfr size = to_mpfr(ours.matrix.coeff(row, row));
    for (std::size_t j = 0; j < kept.size(); ++j) {
      const Real scaled =
          entries[{kept[i], kept[j]}] / row_unit / unit[static_cast<std::size_t>(kept[j] % 4)];
      detail::raise_to(worst,
                       gap(ours.matrix.coeff(row, static_cast<Eigen::Index>(j)), scaled) / size);
    }
    const Real load = theirs.load[static_cast<std::size_t>(kept[i])] / row_unit;
    detail::raise_to(worst, gap(ours.load[row], load) / size);
  }
  BOOST_CHECK_LE(worst, ulps<Real>(20000));
}

BOOST_AUTO_TEST_CASE_TEMPLATE(the_gram_matrix_gives_the_balanced_norm, Real, Scalars) {
  using std::sqrt;
  const Model<Real> model({.eps = "1e-3", .f = 1, .c = "if(x<0.3,2,1)", .right = {EndKind::free}});
  for (const Form form : {Form::balanced, Form::standard}) {
    const Discretisation choice{.N = 8, .p = 5, .form = form};
    const Mesh<Real> mesh = make_mesh(model, choice);
    const LinearSystem<Real> system = assemble(model, mesh, choice);
    const Vector<Real> x = random_vector<Real>(system.load.size(), 1);
    const Real norm = distance(to_solution(model, mesh, choice, x),
                               to_solution<Real>(model, mesh, choice, Vector<Real>::Zero(x.size())))
                          .balanced;
    const Real by_matrix = sqrt(x.dot(system.gram * x));
    BOOST_CHECK_LE(gap(by_matrix, norm), to_mpfr(norm) * ulps<Real>(1000));
    CHECK_REFUSED(to_solution<Real>(model, mesh, choice, Vector<Real>::Zero(3)), "has 3 entries");
  }
}

BOOST_AUTO_TEST_CASE(the_least_eigenvalue_is_the_coercivity_constant) {
  // The value is that of tests/data/constants.json.
  const auto system = assemble(Model<double>(two_layer_example("exp(-10)")), {.N = 16});
  const Eigen::MatrixXd matrix(system.matrix);
  const Eigen::GeneralizedSelfAdjointEigenSolver<Eigen::MatrixXd> pencil(
      (matrix + matrix.transpose()) / 2, Eigen::MatrixXd(system.gram), Eigen::EigenvaluesOnly);
  BOOST_CHECK_CLOSE(pencil.eigenvalues()[0], 1.0422730801896645, 1e-8);
}

BOOST_AUTO_TEST_CASE_TEMPLATE(the_sparse_lu_solves_the_same_problem, Real, Scalars) {
  Random random(3);
  for (int i = 0; i < 32; ++i) {
    const auto end = [&](int kind) {
      return End{static_cast<EndKind>(kind), random.hundredths(-99, 99),
                 random.hundredths(-99, 99)};
    };
    const Model<Real> model({"0.01",
                             "sin(7*x)",
                             i % 3 == 0 ? "1+x" : "if(x<0.3,5,1)",
                             2,
                             end(i % 4),
                             end(i / 4 % 4),
                             {{"0.6", "0.02"}, {1, "0.01"}}});
    Discretisation choice{
        .N = 8, .p = random.between(3, 5), .form = i < 16 ? Form::balanced : Form::standard};
    const Solution<Real> structured = solve(model, choice);
    choice.solver = Solver::lu;
    BOOST_CHECK_LE(to_mpfr(distance(solve(model, choice), structured).balanced),
                   ulps<Real>(1000000));
  }
}

BOOST_AUTO_TEST_CASE(the_sparse_lu_loses_digits_on_a_fine_mesh) {
  const Model<double> model(two_layer_example("0.01"));
  constexpr std::size_t elements = 1U << 14U;
  const Quad in_quad = solve<Quad>(two_layer_example("0.01"), {.N = elements}).at("0.1").u;
  const auto round_off = [&](Solver solver) {
    return gap(solve(model, {.N = elements, .solver = solver}).at("0.1").u, in_quad);
  };
  BOOST_CHECK_LE(round_off(Solver::structured), ulps<double>(20));
  BOOST_CHECK_GE(round_off(Solver::lu), 1e-9);
}

BOOST_AUTO_TEST_CASE(a_refusal_has_the_type_of_its_cause) {
  const Model<double> model({.f = 1});
  BOOST_CHECK_THROW(assemble(model, {.N = 1U << 24U, .p = 9}), LimitError);
  BOOST_CHECK_THROW(solve(model, {.N = 1U << 25U}), LimitError);
  BOOST_CHECK_THROW(reference({.f = 1}, limits::max_digits + 1), LimitError);
  const Problem overflowing{
      .f = "1e300", .c = "1e-300", .left = {EndKind::free}, .right = {EndKind::free}};
  for (const Solver solver : {Solver::structured, Solver::lu})
    BOOST_CHECK_THROW(solve<double>(overflowing, {.solver = solver}), SingularError);
}

BOOST_AUTO_TEST_SUITE_END()
