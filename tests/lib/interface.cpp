// Programs written against releases 1.0 and 1.1, which between them use every public name. They
// must keep compiling and passing as they are: add to them, but do not edit them to fit a change.
#include "support/checks.hpp"

BOOST_AUTO_TEST_SUITE(interface_suite)
using namespace balfem;

BOOST_AUTO_TEST_CASE(scalars_and_balls) {
  const Precision guard(40);
  BOOST_CHECK(Precision::bits() == bits_for_digits(40) && digits_for_bits(Precision::bits()) == 40);
  BOOST_CHECK(precision_bits<Quad>() == 113 && from_mpfr<Quad>(to_mpfr(0.5)) == 0.5);
  BOOST_CHECK(to_decimal(Mpfr(1) / 3, 3) == "3.33e-01" && version().find('.') != std::string::npos);

  const auto few = Precision::from_bits(64);
  Ball third = Ball(1) / 3;
  BOOST_CHECK(third.is_finite() && third.lower() < third.mid() && third.mid() < third.upper());
  BOOST_CHECK(third.rad() > 0 && arb_is_exact(third.get()) == 0);
  BOOST_CHECK(hull(abs(-third), sqrt(ldexp(Ball(Mpfr(1)), 2))).contains(1));
  BOOST_CHECK((third * 3 + 1 - 2).overlaps(0) && third < 1 && third >= 0);
  BOOST_CHECK(lower_decimal(third, 2) == "3.3e-01" && upper_decimal(third, 2) == "3.4e-01");
  const DecimalBall printed = to_decimal_ball(third, 1);
  BOOST_CHECK(printed.mid == "3e-01" && printed.rad == "3.34e-02");
  BOOST_CHECK_EQUAL(certain_decimal(third.widen(ldexp(Ball(1), -10)), 9), "3.3e-01");

  static_assert(limits::max_elements >= 1 << 24 && limits::max_degree >= 2000 &&
                limits::max_digits >= 10000 && limits::max_bytes >> 30 >= 8 &&
                limits::max_expression_length >= 100000 && limits::max_nesting >= 200 &&
                limits::max_expression_depth >= 2000 && limits::max_literal_exponent >= 100000 &&
                limits::max_eps_exponent >= 1000 && limits::max_breakpoints >= 2000 &&
                limits::max_panels >= 30000);
}

BOOST_AUTO_TEST_CASE(expressions) {
  const Expression::Symbols symbols = {{"t", Expression::x()}, {"k", Expression::eps()}};
  const Expression g = -pow(Expression::parse("t + k", symbols), 3) * "2" / 4 + 1 - 1;
  BOOST_CHECK(g.depends_on_x() && g.depends_on_eps());
  const Expression cubic = g.with_eps(Expression::exactly(0.5));
  BOOST_CHECK_EQUAL(cubic.derivative().with_x("1/2").value<double>(), -1.5);
  BOOST_CHECK(cubic.derivative(3).with_x(0).enclose().contains(-3));
  BOOST_CHECK(cubic.jet(0, 4).at(3).contains(Ball(-1) / 2));
  BOOST_CHECK_EXCEPTION(Model<double>({.a = -1}), InputError,
                        [](const InputError& error) { return error.subject() == "a"; });
}

BOOST_AUTO_TEST_CASE(problems_meshes_and_solutions) {
  const Problem problem{.eps = "0.01",
                        .f = "4*x^2",
                        .a = 1,
                        .c = 1,
                        .left = {.kind = EndKind::clamped, .first = 0, .second = 0},
                        .right = End{EndKind::sliding, 2, 0},
                        .rings = {Ring{.at = "1/2", .load = 0}},
                        .exact = {},
                        .regular = {},
                        .breakpoints = {"1/4"}};
  const Model<double> model(
      problem, Callables<double>{.f = [](double x) { return 4 * x * x; }, .a = {}, .c = {}});
  const Position<double> x = model.locate("0.875");
  BOOST_CHECK(x.side == 5 && x.offset == -0.125 && x.piece() == 2 && x.anchor() == 3);
  BOOST_CHECK(model.coordinate(x) == 0.875 && model.layer_width(0) == model.eps());

  Discretisation choice{.N = 8,
                        .p = 4,
                        .lambda = "3",
                        .sigma = 5,
                        .mesh = MeshKind::generated,
                        .layers = Layers::right,
                        .form = Form::standard,
                        .generator = "x",
                        .nodes = {0, 1}};
  choice.check();
  BOOST_CHECK((choice.lambda_at(1) + choice.sigma_at(1)).enclose().contains(8));
  for (const MeshKind kind :
       {MeshKind::generated, MeshKind::shishkin, MeshKind::uniform, MeshKind::bakhvalov_shishkin,
        MeshKind::vulanovic, MeshKind::polynomial, MeshKind::bakhvalov, MeshKind::nodes}) {
    choice.mesh = kind;
    const Mesh<double> mesh = make_mesh(model, choice);
    const Element<double> element = mesh.element(mesh.find(x).first);
    BOOST_CHECK(model.coordinate(element.start) <= 0.875 && model.coordinate(element.end) >= 0.875);
    BOOST_CHECK(mesh.size() == 8 * (model.anchors().size() - 1));
    BOOST_CHECK(element.length > 0 && mesh.resolution() > 0);

    const Solution<double> solution = solve(model, mesh, choice);
    const Fields<double> values = solution.at("0.875");
    BOOST_CHECK_CLOSE(values.u, 0.875 * 0.875, 1e-6);
    BOOST_CHECK_CLOSE(solution.curvature("0.875"), 2, 1e-6);
    BOOST_CHECK_CLOSE(solution.curvature(x), 1000 * values.v, 1e-6);
    for (const Field field : all_fields)
      BOOST_CHECK(solution.at(x)[field] == solution(0.875)[field]);
    BOOST_CHECK(solution.degree() == 4 && solution.form() == Form::standard);
    BOOST_CHECK(solution.model().eps() == 0.01 && solution.mesh().size() == mesh.size());
  }
  BOOST_CHECK(prescribed_fields(EndKind::simple)[0] == Field::u);
  BOOST_CHECK(name_of(prescribed_fields(EndKind::free)[1]) == std::string("dv"));
}

BOOST_AUTO_TEST_CASE(shells_and_beams) {
  const Supports loose{.left = {EndKind::free}, .right = {EndKind::free}, .rings = {}};
  const Structure beam(
      Beam{.length = 2, .stiffness = 3, .foundation = 4, .load = "2*x", .supports = loose});
  const Fields<double> fields = solve<double>(beam.problem, {}).at(1 / beam.length);
  for (const Quantity quantity : {Quantity::w, Quantity::slope})
    BOOST_CHECK_CLOSE(beam.response(quantity).at("1/2", fields), 0.5, 1e-9);
  CHECK_REFUSED((void)beam.response(Quantity::hoop), "only a shell");

  const Structure shell(Shell{.length = 9,
                              .radius = 2,
                              .thickness = 1,
                              .young = 7,
                              .poisson = 0,
                              .pressure = 3,
                              .axial = 6,
                              .supports = loose});
  const Fields<Ball> exact = reference(shell.problem, 10).at("1/2");
  for (const Quantity quantity :
       {Quantity::hoop, Quantity::axial_stress_outer, Quantity::axial_stress_inner,
        Quantity::hoop_stress_outer, Quantity::hoop_stress_inner})
    BOOST_CHECK(shell.response(quantity).at("1/2", exact).contains(6));
  const Response& shear = shell.responses.at(3);
  BOOST_CHECK(shear.quantity == Quantity::shear && shear.offset.enclose().contains(0));
  BOOST_CHECK(shear.factors.dv.enclose() < 0 &&
              shell.response(Quantity::moment).factors.v.enclose() < 0);
}

BOOST_AUTO_TEST_CASE(errors_and_their_proofs) {
  const Problem problem = one_layer_example("0.01");
  const Model<double> model(problem);
  const Discretisation choice{.N = 16, .layers = Layers::left};
  const Solution<double> solution = solve(model, choice);
  const Mesh<double>& mesh = solution.mesh();
  using Exact = ExactSolution<double>;
  const Exact exact = Exact::of(model).value();
  const Exact regular = Exact::regular_part_of(exact.model()).value();
  BOOST_CHECK_CLOSE(exact.at("0").u, regular.at(model.locate(0)).u + 1, 1e-9);
  BOOST_CHECK_CLOSE(norms(Exact::layer_part_of(model).value()).v2, std::sqrt(6), 1e-9);

  const Norms<double> error = errors(solution, exact, Region::all);
  BOOST_CHECK_CLOSE(std::hypot(errors(solution, exact, Region::fine).u2,
                               errors(solution, exact, Region::coarse).u2),
                    error.u2, 1e-9);
  BOOST_CHECK(errors(best_approximation(exact, mesh, 3), exact).balanced < error.balanced);
  BOOST_CHECK(distance(interpolant(exact, mesh, 3), layer_interpolant(exact, regular, mesh, 3)).v <
              error.v);
  const MaximumErrors<double> most = maximum_errors(solution, exact);
  BOOST_CHECK(most.u >= most.u_nodal && most.v >= most.v_nodal && most.u > error.u);

  std::string last_step;
  const Reference proved = reference(
      problem, 20, ReferenceOptions{.effort = 2, .progress = [&](const std::string& step) {
                                      last_step = step;
                                    }});
  BOOST_CHECK(proved.digits() >= 20 && proved.shortfall().empty() && !last_step.empty());
  BOOST_CHECK(proved.at(Position<Ball>{0, 0}).u.contains(2) && proved.maximum().u > 2);
  BOOST_CHECK(proved.radius().du > 0 && proved.norm_bounds().balanced > 0);
  const Exact stand_in(model, to_solution(Model<Mpfr>(problem), proved.spline()));
  BOOST_CHECK_CLOSE(errors(solution, stand_in).v, error.v, 1e-9);

  const Spline spline = to_spline(solution);
  const Spline::Run& run = spline.runs.front();
  BOOST_CHECK(spline.degree == 3 && spline.form == Form::balanced && spline.bubbles.empty());
  BOOST_CHECK(run.count == 8 && run.end.side == 0 && spline.nodes.at(0)[0] == 2);
  BOOST_CHECK(enclose_errors(spline, proved).u.overlaps(enclose_errors(solution).u));
  BOOST_CHECK(Reference(problem, spline, 10).at("0.5").u.contains(proved.at("0.5").u));
  BOOST_CHECK(orthogonality_defect(problem, spline, 4, 20).upper() < 1e-12);
  BOOST_CHECK(coercivity_constant(problem, choice, 10) < continuity_constant(problem, choice, 10));
}

BOOST_AUTO_TEST_CASE(comparisons) {
  const Problem problem = two_layer_example("0.01");
  const Reference exact = reference(problem, 20);
  const Reading zero(Ball(0), Ball(0));
  Samples samples{.x = {Reading(0.0)}, .u = {Reading(0.5)}, .du = {}, .v = {}, .dv = {}, .d2u = {}};
  samples[Column::du] = {zero};
  BOOST_CHECK(zero.value.overlaps(zero.rounding) && samples[Column::d2u].empty());
  BOOST_CHECK(all_columns[2] == Column::v && all_columns[3] == Column::dv);

  const ColumnErrors u = compare(samples, exact).at(0);
  BOOST_CHECK(u.column == Column::u && u.worst_row == 0 && u.non_finite_rows.empty());
  for (const Ball& size :
       {u.max_error, u.rms_error, u.layer_error.value(), u.errors.at(0), u.unexplained})
    BOOST_CHECK(size.overlaps(Ball(1) / 2));
  BOOST_CHECK(!u.interior_error && u.explained_by_x.contains(0) &&
              u.explained_by_digits.contains(0));
  BOOST_CHECK(u.scale > 2 && u.within("1/4") && u.beyond("1/8"));
  const ErrorSplit split =
      split_errors(samples, exact, solve<Mpfr>(problem, {.layers = Layers::both}));
  BOOST_CHECK(split.round_off.at(0).beyond("1/8") && split.discretisation.at(0).within("1e-15"));
}

// Release 1.1.

BOOST_AUTO_TEST_CASE(general_problems) {
  const PointCondition prop{.at = 1,
                            .force = 0,
                            .couple = 0,
                            .spring = 0,
                            .rotational_spring = 0,
                            .support = 0,
                            .hinge = false};
  const Structure beam(Beam{.length = 1,
                            .stiffness = 1,
                            .foundation = 0,
                            .load = piecewise_linear({{0, 8}, {1, 8}}),
                            .supports = {.right = {EndKind::free}, .points = {prop}},
                            .tension = 0,
                            .start = 0});
  BOOST_CHECK(!is_basic(beam.problem) && beam.problem.b.is_zero() &&
              beam.problem.points.size() == 1);
  BOOST_CHECK(usable_form(beam.problem, Form::balanced) == Form::least_squares);
  const InParallel in_turn = [](std::size_t count, const std::function<void(std::size_t)>& work) {
    for (std::size_t i = 0; i < count; ++i) work(i);
  };
  const Reference exact = reference(beam.problem, 20, {.in_parallel = in_turn});
  BOOST_CHECK(exact.elements() > 0 && exact.degree() >= 3 && !exact.straddles("0.5"));
  const std::vector<Reaction> held =
      reactions(beam.problem, [&](const Expression& x, Limit limit) { return exact.at(x, limit); });
  BOOST_CHECK((held.at(1).force.value() * beam.force_unit.enclose()).contains(3) &&
              !held[1].couple);
  const SampleSource table = SampleSource::of({.x = {Reading(1.0)}, .u = {Reading(0.0)}});
  BOOST_CHECK(table.rows == 1 && table.part(0, 1).u.size() == 1 &&
              compare_in_parts(table, exact).at(0).within("1e-15"));
}

BOOST_AUTO_TEST_CASE(every_size_and_eps) {
  const Problem problem = two_layer_example("1e-40");
  const auto [N, h, tail, root_log, root_eps] = Orders();
  const UniformBounds bounds(problem, {.p = 3});
  BOOST_CHECK(bounds.balanced_limit() < bounds.constant(Bounded::balanced, {pow(h, 2)}));
  BOOST_CHECK((root_log * root_log / N).n == h.n && (tail * root_eps).factor.contains(1));
  BOOST_CHECK(proves_coercivity(problem, {}, 1) && proves_continuity(problem, {}, {16}));
  BOOST_CHECK(proves_orthogonality(problem, {}, 4) && proves_standard_coercivity(problem, 1));
  BOOST_CHECK(quasi_optimality_constant(problem, {}) > 1 && interpolation_constants(3, 10)[2] < 1);
  const FarErrors far = far_errors(FarModel(problem), {}, Count(1) << 64U, Measured::error);
  BOOST_CHECK_LT(far[MeshPart::whole].u, far[MeshPart::whole].u2);
  BOOST_CHECK_THROW(UniformBounds({.a = 2}, {}), UndecidedError);
}

BOOST_AUTO_TEST_SUITE_END()
