#include "balfem/detail/problem/scaled_problem.hpp"

#include <algorithm>

#include "breakpoints.hpp"
#include "coefficients.hpp"
#include "conditions.hpp"
#include "mechanism.hpp"
#include "ranges.hpp"

namespace balfem::detail {
namespace {

/// Breakpoints are told apart down to about 1e-2466 at most.
constexpr long max_closeness = 1L << 13;

/// The error bound feels the root of the slack's length, against a load that may be 1 / eps times
/// its integral, on a domain of 1 / eps layers. The margin covers the constants of the bound.
long first_closeness(long bits, const Ball& eps) {
  constexpr long margin = 64;
  return 2 * bits + 3 * bits_below_one(eps) + margin;
}

Problem substitute_eps(Problem problem) {
  const auto substitute = [&](Expression& g) { g = g.with_eps(problem.eps); };
  for (Expression* g : {&problem.f, &problem.a, &problem.b, &problem.c, &problem.left.first,
                        &problem.left.second, &problem.right.first, &problem.right.second}) {
    substitute(*g);
  }
  for (Ring& ring : problem.rings) {
    substitute(ring.at);
    substitute(ring.load);
  }
  for (PointCondition& point : problem.points) {
    for (Expression* g :
         {&point.at, &point.force, &point.couple, &point.spring, &point.rotational_spring})
      substitute(*g);
    if (point.support) substitute(*point.support);
  }
  std::ranges::for_each(problem.breakpoints, substitute);
  if (problem.exact) substitute(*problem.exact);
  if (problem.regular) substitute(*problem.regular);
  return problem;
}

/// Forgets the regular part of a manufactured solution if the rest visibly needs a load, as it does
/// when an example is given other coefficients.
void check_regular_part(Problem& problem, const Ball& layer) {
  if (!problem.exact || !problem.regular) return problem.regular.reset();
  const Operator<Expression> op = operator_of(problem);
  const Expression rest = load_of(*problem.exact - *problem.regular, op, problem.eps);
  if (!is_constant(op) || !op.b.is_zero() || !rest.jet(layer / 3, 1)[0].contains(0))
    problem.regular.reset();
}

void bound_slack(ScaledProblem& scaled, const std::vector<Ball>& undecided) {
  const Problem& problem = scaled.problem;
  for (const Ball& interval : undecided) {
    scaled.slack.length = magnitude(scaled.slack.length + 2 * radius_of(interval));
    const auto include_load = [&](const Expression& f) {
      scaled.slack.f = larger(scaled.slack.f, magnitude(f.jet(interval, 1)[0]));
    };
    if (!problem.exact) include_load(problem.f);
    // A manufactured load is that of a neighbouring piece, continued across the interval.
    for (std::size_t k = 0; k < scaled.pieces.size() && problem.exact; ++k) {
      if (!(interval < scaled.anchor_values[k] || interval > scaled.anchor_values[k + 1]))
        include_load(scaled.pieces[k].f);
    }
  }
}

void measure_load(ScaledProblem& scaled) {
  const bool manufactured = scaled.problem.exact.has_value();
  // Beside end data or rings, a load need only be told from zero as far as it could rival them.
  const Ball enough = mignitude(scaled.solution_size() * scaled.restraint.low * scaled.layer);
  try {
    const std::optional<Ball> size = scaled.size_of(scaled.loads(), "f", enough);
    scaled.load_is_resolved = size.has_value();
    scaled.load_size = size ? *size : scaled.size_of(scaled.loads(), "f", 1).value();
  } catch (const InputError& error) {
    if (!manufactured) throw;
    error.rethrow_as(std::string("with the load derived from the exact solution, ") + error.what(),
                     "exact");
  }
}

/// Cuts the problem to its closeness, and sets all that depends on the pieces.
void cut_into_pieces(ScaledProblem& scaled) {
  const Problem& problem = scaled.problem;
  Partition parts = partition(given_anchors(problem),
                              {problem.a, problem.c, problem.b, problem.exact.value_or(problem.f)},
                              {"a", "c", "b", problem.exact ? "exact" : "f"}, scaled.closeness);
  scaled.anchors = std::move(parts.anchors);
  for (const Expression& anchor : scaled.anchors) scaled.anchor_values.push_back(anchor.enclose());
  for (std::size_t k = 0; k < parts.functions.size(); ++k) {
    const std::vector<Expression>& g = parts.functions[k];
    const Ball length = (scaled.anchors[k + 1] - scaled.anchors[k]).enclose();
    Piece& piece = scaled.pieces.emplace_back(Piece{g[3], {g[0], g[1], g[2]}, {}, length});
    if (problem.exact) {
      piece.exact = g[3];
      piece.f = load_of(problem.regular.value_or(g[3]), piece.op, problem.eps);
    }
    for (Expression* datum : {&piece.f, &piece.op.b, &piece.op.c}) {
      if (!datum->depends_on_x() && is_zero(datum->enclose())) *datum = 0;
    }
  }
  bound_coefficients(scaled, parts.undecided);
  bound_slack(scaled, parts.undecided);
  if (problem.exact) require_smooth_solution(scaled, parts.undecided);
  set_conditions(scaled);
  require_held(scaled);
  measure_load(scaled);
}

}  // namespace

ScaledProblem::ScaledProblem(const Problem& given, long accuracy,
                             std::optional<std::size_t> piece_count)
    : bits(accuracy) {
  {
    const auto guard = Precision::from_bits(bits);
    eps = checked_eps(given.eps);
  }
  const auto guard = Precision::from_bits(bits + bits_below_one(eps));
  eps = given.eps.enclose();
  layer = smaller(magnitude(eps), 1);
  problem = substitute_eps(given);
  check_regular_part(problem, layer);
  closeness = first_closeness(bits, eps);

  ScaledProblem uncut = *this;
  cut_into_pieces(*this);
  while (closeness < max_closeness &&
         (piece_count ? pieces.size() < *piece_count : !has_negligible_slack())) {
    uncut.closeness = std::min(2 * closeness, max_closeness);
    cut_into_pieces(*this = uncut);
  }
}

std::vector<Expression> ScaledProblem::loads() const {
  std::vector<Expression> result;
  std::ranges::transform(pieces, std::back_inserter(result), &Piece::f);
  return result;
}

std::optional<Ball> ScaledProblem::size_of(const std::vector<Expression>& g,
                                           const std::string& name, const Ball& enough) const {
  const auto guard = Precision::from_bits(bits);
  std::vector<Modeller> sides;
  Mass total;
  for (std::size_t side = 0; side < 2 * pieces.size(); ++side) {
    const Mass mass = survey(sides.emplace_back(on_side(g[side / 2], side), name),
                             span_of(*this, side), search_depth(*this));
    total = {magnitude(total.typical + mass.typical), magnitude(total.largest + mass.largest)};
  }
  if (total.is_settled()) return total.typical;
  // g has many spikes, or terms that cancel. Then the enclosures may overrate it without limit, and
  // must not set a tolerance: polynomials follow it, further and further below them.
  constexpr long overrated_bits = 40;
  const Ball floor = ldexp(total.largest, -overrated_bits);
  for (const long depth : {16, 256, 1024}) {
    Ball measured;
    for (std::size_t side = 0; side < sides.size(); ++side)
      measured += measure(sides[side], span_of(*this, side), {depth, floor, 1});
    if (!is_zero(measured)) return magnitude(measured);
    if (enough > 0) return smaller(floor, enough);
  }
  return std::nullopt;
}

Fields<Ball> ScaledProblem::units() const {
  const auto guard = Precision::from_bits(bits);
  const Fields<Expression> exact = units_of(problem.eps);
  return {exact.u.enclose(), exact.du.enclose(), exact.v.enclose(), exact.dv.enclose()};
}

bool ScaledProblem::has_constant_coefficients() const {
  return std::ranges::all_of(pieces, [](const Piece& piece) { return is_constant(piece.op); });
}

Ball ScaledProblem::solution_size() const {
  Ball size = mignitude(load_size / restraint.high);
  for (const NodeCondition<Ball>& condition : conditions) {
    for (const Ball& value : condition.imposed(condition.jump))
      size = larger(size, mignitude(value));
  }
  return size;
}

bool ScaledProblem::has_negligible_slack() const {
  if (is_zero(slack.length)) return true;
  // The residuals there, relative to the solution, as step 5 of the guaranteed bound takes them.
  Ball relative = bounds.a.high / bounds.a.low + restraint.high / restraint.low;
  if (!is_zero(slack.f)) relative += slack.f / (restraint.low * solution_size());
  return slack.length / layer * relative * relative < ldexp(Ball(1), -2 * bits);
}

void require_resolved(const ScaledProblem& scaled, long bits) {
  const auto require = [&](const Ball& value, const Ball& scale, const std::string& what,
                           const std::string& subject) {
    if (value.is_accurate(bits) || ldexp(radius_of(value), bits) <= scale) return;
    throw InputError(what +
                         " cannot be evaluated to working precision: it has a huge argument, "
                         "terms that cancel, or a condition that cannot be decided",
                     subject);
  };
  require(scaled.eps, 0, "eps", "eps");
  if (!scaled.load_is_resolved) {
    throw InputError(
        "f cannot be told from zero, as its terms cancel, and nothing else loads the problem",
        scaled.problem.exact ? "exact" : "f");
  }
  for (const Piece& piece : scaled.pieces)
    require(piece.length, 0, "the position of a ring or breakpoint", "");
  const Ball size = scaled.solution_size();
  for (std::size_t k = 0; k < scaled.conditions.size(); ++k) {
    const std::string end = !scaled.is_end(k) ? "" : k == 0 ? "left" : "right";
    const std::string what =
        end.empty() ? "the load of a ring or point" : "a value at the " + end + " end";
    const NodeCondition<Ball>& condition = scaled.conditions[k];
    for (const Ball& value : condition.imposed(condition.jump)) require(value, size, what, end);
    for (const Ball& spring : {condition.spring, condition.rotational_spring})
      require(spring, 0, "the stiffness of a spring", "");
  }
  if (!scaled.has_negligible_slack()) {
    throw LimitError(
        "the data switch branches in a window too narrow to be resolved, and are too large there "
        "to be left out");
  }
}

void require_same_pieces(const ScaledProblem& first, const ScaledProblem& second) {
  // A breakpoint without a formula moves a little with the precision.
  const Ball blur = ldexp(Ball(1), -std::min(first.bits, second.bits));
  const auto near = [&](Ball a, const Ball& b) { return a.widen(blur).overlaps(b); };
  if (!first.eps.overlaps(second.eps) ||
      !std::ranges::equal(first.anchor_values, second.anchor_values, near)) {
    throw InputError("the two solutions belong to problems with different eps or breakpoints");
  }
}

}  // namespace balfem::detail
