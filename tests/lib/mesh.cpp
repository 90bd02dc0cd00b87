#include "support/checks.hpp"

BOOST_AUTO_TEST_SUITE(mesh_suite)
using namespace balfem;
using namespace checks;

BOOST_AUTO_TEST_CASE_TEMPLATE(the_shishkin_mesh_is_the_papers, Real, Scalars) {
  const Model<Real> model({.eps = "1e-30", .a = 16});
  const Mpfr tau = number("4*2e-30*log(16)");
  const Mesh<Real> two = make_mesh(model, {.N = 16});
  BOOST_CHECK_LE(gap(two.element(3).end.offset, tau), tau * ulps<Real>(8));
  BOOST_CHECK_LE(gap(two.element(12).start.offset, -tau), tau * ulps<Real>(8));
  const Mesh<Real> one = make_mesh(model, {.N = 16, .layers = Layers::right});
  BOOST_CHECK_LE(gap(one.element(15).length, tau / 8), tau * ulps<Real>(8));
  BOOST_CHECK(make_mesh(Model<Real>({.eps = 1}), {.N = 16}).element(0).length == Real(1) / 16);
}

BOOST_AUTO_TEST_CASE_TEMPLATE(every_mesh_tiles_the_domain_and_finds_its_points, Real, Scalars) {
  Random random(5);
  for (int i = 0; i < 60; ++i) {
    const Model<Real> model({.eps = pow(Expression(10), random.between(-12, 1)),
                             .breakpoints = {random.hundredths(1, 99)}});
    const Discretisation choice{.N = 4 * static_cast<std::size_t>(random.between(1, 12)),
                                .mesh = static_cast<MeshKind>(i % 8),
                                .layers = static_cast<Layers>(i % 3),
                                .generator = "3*x^2",
                                .nodes = {0, "0.1", "0.5", "0.999", 1}};
    const Mesh<Real> mesh = make_mesh(model, choice);
    Real total = 0;
    for (std::size_t e = 0; e < mesh.size(); ++e) {
      const Element<Real> element = mesh.element(e);
      total += element.length;
      const Position<Real> middle{element.start.side, element.start.offset + element.length / 2};
      const auto [found, t] =
          mesh.find(detail::from_nearer_anchor(middle, mesh.data().lengths[middle.piece()]));
      BOOST_CHECK_EQUAL(found, e);
      BOOST_CHECK_LE(gap(t, 0.0), ulps<Real>(100000));
    }
    BOOST_CHECK_LE(gap(total, 1.0), ulps<Real>(100));
  }
}

BOOST_AUTO_TEST_CASE(the_rate_variable_is_each_meshes_own) {
  const Model<double> model({.eps = "1e-8"});
  const auto ratio = [&](MeshKind kind) {
    return make_mesh(model, {.N = 1024, .mesh = kind}).resolution() /
           make_mesh(model, {.N = 2048, .mesh = kind}).resolution();
  };
  BOOST_CHECK_CLOSE(ratio(MeshKind::shishkin), 2.0 * 10 / 11, 1e-9);
  BOOST_CHECK_CLOSE(ratio(MeshKind::polynomial), 2 * std::sqrt(10.0 / 11), 0.5);
  for (const MeshKind kind : {MeshKind::uniform, MeshKind::bakhvalov_shishkin, MeshKind::bakhvalov})
    BOOST_CHECK_CLOSE(ratio(kind), 2.0, 0.5);
}

BOOST_AUTO_TEST_CASE(meshes_that_cannot_be_built_are_refused) {
  const Model<double> model({.eps = "1e-3"});
  const std::vector<std::pair<Discretisation, const char*>> faults = {
      {{.N = 6}, "multiple of 4"},
      {{.N = 7, .layers = Layers::left}, "multiple of 2"},
      {{.N = 0}, "N must be from 1"},
      {{.p = 2}, "p must be from 3"},
      {{.sigma = Expression(-1)}, "sigma must be positive"},
      {{.mesh = MeshKind::generated, .generator = "1+x"}, "must be 0 at 0"},
      {{.mesh = MeshKind::generated, .generator = "sin(5*x)"}, "increasing"},
      {{.mesh = MeshKind::nodes, .nodes = {0, "0.6", "0.5", "0.7", 1}}, "must increase"},
      {{.mesh = MeshKind::nodes, .nodes = {0, "0.5"}}, "end at 1"},
      {{.mesh = MeshKind::nodes, .nodes = {0, "0.1", "0.5", 1}}, "not a multiple of the 3"}};
  for (const auto& fault : faults) CHECK_REFUSED(make_mesh(model, fault.first), fault.second);
}

BOOST_AUTO_TEST_SUITE_END()
