#include "balfem/problem/layout.hpp"

#include <algorithm>

#include "breakpoints.hpp"
#include "ranges.hpp"

namespace balfem::detail {
namespace {

Ball constant(const Expression& g, const std::string& what, const std::string& subject) {
  if (g.depends_on_x() || g.depends_on_eps()) {
    throw InputError(what + " must not depend on " + (g.depends_on_x() ? "x" : "itself"), subject);
  }
  Ball value = g.enclose();
  if (!value.is_finite()) throw InputError(what + " is not a finite number", subject);
  return value;
}

Problem substitute_eps(Problem problem) {
  const auto substitute = [&](Expression& g) { g = g.with_eps(problem.eps); };
  for (Expression* g : {&problem.f, &problem.a, &problem.c, &problem.left.first,
                        &problem.left.second, &problem.right.first, &problem.right.second}) {
    substitute(*g);
  }
  for (Ring& ring : problem.rings) {
    substitute(ring.at);
    substitute(ring.load);
  }
  std::ranges::for_each(problem.breakpoints, substitute);
  if (problem.exact) substitute(*problem.exact);
  if (problem.regular) substitute(*problem.regular);
  return problem;
}

/// Adds a point to increasing anchors unless it is among them.
void insert_anchor(std::vector<Expression>& anchors, const Expression& point,
                   const std::string& what, const std::string& subject) {
  const Ball value = constant(point, "the position of " + what, subject);
  if (point.enclose() < 0 || (point - 1).enclose() > 0) {
    throw InputError(what + " at x = " + quote(value.mid()) + " is outside [0, 1]", subject);
  }
  const auto next = std::ranges::partition_point(
      anchors, [&](const Expression& anchor) { return (anchor - point).enclose() < 0; });
  const Ball gap = (*next - point).enclose();
  if (is_zero(gap)) return;
  if (!(gap > 0)) {
    throw InputError(what + " at x = " + quote(value.mid()) +
                         " can neither be told from an end or another ring nor shown to be there; "
                         "write both positions alike",
                     subject);
  }
  anchors.insert(next, point);
}

std::vector<Expression> given_anchors(const Problem& problem) {
  if (problem.rings.size() + problem.breakpoints.size() > limits::max_breakpoints) {
    throw InputError("there are more than " + std::to_string(limits::max_breakpoints) +
                     " rings and breakpoints");
  }
  std::vector<Expression> anchors = {0, 1};
  for (std::size_t i = 0; i < problem.rings.size(); ++i) {
    insert_anchor(anchors, problem.rings[i].at, "a ring", "ring" + std::to_string(i));
  }
  for (const Expression& point : problem.breakpoints)
    insert_anchor(anchors, point, "a breakpoint", "");
  return anchors;
}

long search_depth(const Layout& layout) { return 400 + 2 * bits_below_one(layout.eps); }

Span span_of(const Layout& layout, std::size_t side) {
  // Exact, so that halving it tells any point from the anchor; it reaches just past the middle.
  const Ball quarter = magnitude(layout.pieces[side / 2].length / 4);
  return {layout.anchor_values[(side + 1) / 2], side % 2 == 0 ? quarter : -quarter, quarter};
}

void include(Bounds& all, const Bounds& part) {
  all = is_zero(all.high) ? part : Bounds{smaller(all.low, part.low), larger(all.high, part.high)};
}

void bound_coefficients(Layout& layout) {
  for (std::size_t side = 0; side < 2 * layout.pieces.size(); ++side) {
    Piece& piece = layout.pieces[side / 2];
    Modeller a(layout.on_side(piece.a, side), "a");
    Modeller c(layout.on_side(piece.c, side), "c");
    include(piece.a_bounds, positive_bounds(a, span_of(layout, side), search_depth(layout)));
    include(piece.c_bounds, positive_bounds(c, span_of(layout, side), search_depth(layout)));
    include(layout.a_bounds, piece.a_bounds);
    include(layout.c_bounds, piece.c_bounds);
  }
}

/// Forgets the regular part of a manufactured solution if the rest visibly needs a load, as it does
/// when an example is given other coefficients.
void check_regular_part(Problem& problem, const Ball& layer) {
  if (!problem.exact || !problem.regular) return problem.regular.reset();
  const bool constant = !problem.a.depends_on_x() && !problem.c.depends_on_x();
  const Expression rest =
      load_of(*problem.exact - *problem.regular, problem.a, problem.c, problem.eps);
  if (!constant || !rest.jet(layer / 3, 1)[0].contains(0)) problem.regular.reset();
}

/// Bounds the data, in whichever branch, on the undecided intervals.
void bound_slack(Layout& layout, const std::vector<Ball>& undecided) {
  const Problem& problem = layout.problem;
  for (const Ball& interval : undecided) {
    layout.slack.length = magnitude(layout.slack.length + 2 * radius_of(interval));
    const auto bounds = [&](const Expression& g, const std::string& name) {
      const Ball range = g.jet(interval, 1)[0];
      if (!(range > 0))
        throw InputError(
            name + " must be positive, but that cannot be shown at x = " + quote(interval.mid()),
            name);
      return Bounds{mignitude(range), magnitude(range)};
    };
    include(layout.a_bounds, bounds(problem.a, "a"));
    include(layout.c_bounds, bounds(problem.c, "c"));
    if (!problem.exact)
      layout.slack.f = larger(layout.slack.f, magnitude(problem.f.jet(interval, 1)[0]));
  }
  // A manufactured load is that of a neighbouring piece, continued across the interval.
  for (const Ball& interval : problem.exact ? undecided : std::vector<Ball>()) {
    for (std::size_t k = 0; k < layout.pieces.size(); ++k) {
      if (interval < layout.anchor_values[k] || interval > layout.anchor_values[k + 1]) continue;
      layout.slack.f = larger(layout.slack.f, magnitude(layout.pieces[k].f.jet(interval, 1)[0]));
    }
  }
}

Ball exact_value(const Layout& layout, std::size_t piece, std::size_t anchor, Field field) {
  const Piece& data = layout.pieces[piece];
  const Expression g = field_of(data.exact.value(), field, data.a, layout.problem.eps);
  return constant(
      g.with_x(layout.anchors[anchor]),
      "the exact solution or a derivative at x = " + quote(layout.anchor_values[anchor].mid()),
      "exact");
}

void check_manufactured(const Layout& layout) {
  if (!layout.problem.rings.empty())
    throw InputError("a manufactured solution fixes the load, so there can be no ring", "ring0");
  for (std::size_t k = 1; k < layout.pieces.size(); ++k) {
    for (const Field field : all_fields) {
      const Ball before = exact_value(layout, k - 1, k, field);
      const Ball after = exact_value(layout, k, k, field);
      if (Ball(before)
              .widen(ldexp(magnitude(before) + layout.units()[field], -layout.bits))
              .overlaps(after))
        continue;
      throw InputError(std::string("the exact solution is not a solution: ") +
                           std::array{"u", "u'", "a u''", "(a u'')'"}[index_of(field)] +
                           " jumps at x = " + quote(layout.anchor_values[k].mid()),
                       "exact");
    }
  }
}

void set_end_data(Layout& layout) {
  const Fields<Ball> units = layout.units();
  for (std::size_t side = 0; side < 2; ++side) {
    const End& end = side == 0 ? layout.problem.left : layout.problem.right;
    const std::string name = side == 0 ? "left" : "right";
    const std::size_t last = layout.pieces.size() - 1;
    for (std::size_t i = 0; i < 2; ++i) {
      const Field field = prescribed_fields(end.kind)[i];
      const Ball value =
          layout.problem.exact
              ? exact_value(layout, side * last, side * (last + 1), field)
              : constant((i == 0 ? end.first : end.second).with_x(static_cast<long>(side)),
                         "a value at the " + name + " end", name);
      layout.ends[side][index_of(field)] = value / units[field];
    }
  }
}

void apply_rings(Layout& layout) {
  for (std::size_t i = 0; i < layout.problem.rings.size(); ++i) {
    const Ring& ring = layout.problem.rings[i];
    const Ball jump =
        constant(ring.load.with_x(ring.at), "the load of a ring", "ring" + std::to_string(i)) /
        layout.eps;
    const std::size_t anchor = layout.locate(ring.at).anchor();
    if (anchor > 0 && anchor < layout.pieces.size()) {
      layout.pieces[anchor].jump += jump;
    } else if (auto& shear = layout.ends[anchor == 0 ? 0 : 1][index_of(Field::dv)]) {
      *shear += anchor == 0 ? jump : -jump;
    }
  }
}

}  // namespace

Ball checked_eps(const Expression& eps) {
  Ball value = constant(eps, "eps", "eps");
  if (!(value > 0)) throw InputError("eps must be positive, not " + quote(value.mid()), "eps");
  if (std::abs(exponent_of(value)) > bits_for_digits(limits::max_eps_exponent)) {
    const std::string limit = std::to_string(limits::max_eps_exponent);
    throw InputError(
        "eps must be from 1e-" + limit + " to 1e" + limit + ", not " + quote(value.mid()), "eps");
  }
  return value;
}

void require_same_pieces(const Layout& first, const Layout& second) {
  // A breakpoint without a formula moves a little with the precision.
  const Ball blur = ldexp(Ball(1), -std::min(first.bits, second.bits));
  const auto near = [&](Ball a, const Ball& b) { return a.widen(blur).overlaps(b); };
  if (!first.eps.overlaps(second.eps) ||
      !std::ranges::equal(first.anchor_values, second.anchor_values, near)) {
    throw InputError("the two solutions belong to problems with different eps or breakpoints");
  }
}

Expression field_of(const Expression& u, Field field, const Expression& a, const Expression& eps) {
  const bool moment = field == Field::v || field == Field::dv;
  const Expression value = moment ? a * u.derivative(2) : u;
  const Expression result = field == Field::du || field == Field::dv ? value.derivative() : value;
  return moment ? pow(eps, Expression(3) / 2) * result : result;
}

Expression load_of(const Expression& u, const Expression& a, const Expression& c,
                   const Expression& eps) {
  return pow(eps, 4) * (a * u.derivative(2)).derivative(2) + 4 * c * u;
}

Layout::Layout(const Problem& given, long accuracy) : bits(accuracy) {
  {
    const auto guard = Precision::from_bits(bits);
    eps = checked_eps(given.eps);
  }
  const auto guard = Precision::from_bits(bits + bits_below_one(eps));
  eps = given.eps.enclose();
  layer = smaller(magnitude(eps), 1);
  problem = substitute_eps(given);
  check_regular_part(problem, layer);

  // Breakpoints that have no formula are placed so closely that the error bound barely feels it.
  const long closeness = 2 * bits + 3 * bits_below_one(eps) + 64;
  Partition parts =
      partition(given_anchors(problem), {problem.a, problem.c, problem.exact.value_or(problem.f)},
                {"a", "c", problem.exact ? "exact" : "f"}, closeness);
  anchors = std::move(parts.anchors);
  for (const Expression& anchor : anchors) anchor_values.push_back(anchor.enclose());
  for (std::size_t k = 0; k + 1 < anchors.size(); ++k) {
    const std::vector<Expression>& g = parts.functions[k];
    Piece& piece = pieces.emplace_back(
        Piece{g[2], g[0], g[1], {}, (anchors[k + 1] - anchors[k]).enclose(), {}, {}, {}});
    if (problem.exact) {
      piece.exact = g[2];
      piece.f = load_of(problem.regular.value_or(g[2]), piece.a, piece.c, problem.eps);
    }
  }
  bound_coefficients(*this);
  try {
    load_size = survey(each(&Piece::f), "f");
  } catch (const InputError& error) {
    if (!problem.exact) throw;
    throw InputError(std::string("with the load derived from the exact solution, ") + error.what(),
                     "exact");
  }
  bound_slack(*this, parts.undecided);
  if (problem.exact) check_manufactured(*this);
  set_end_data(*this);
  apply_rings(*this);
}

std::size_t Layout::piece_at(const Ball& x) const {
  const auto past = std::partition_point(anchor_values.begin() + 1, anchor_values.end() - 1,
                                         [&](const Ball& anchor) { return !(x < anchor); });
  return static_cast<std::size_t>(past - anchor_values.begin()) - 1;
}

Position<Ball> Layout::locate(const Expression& x) const {
  const auto guard = Precision::from_bits(bits + bits_below_one(eps));
  const Ball value = constant(x.with_eps(problem.eps), "the point x", "");
  const auto offset_from = [&](std::size_t k) {
    return (x.with_eps(problem.eps) - anchors[k]).enclose();
  };
  std::size_t piece = piece_at(value);
  Ball offset = offset_from(piece);
  while (offset < 0 && piece > 0) offset = offset_from(--piece);
  const bool from_end = 2 * offset > pieces[piece].length;
  if (from_end) offset = offset_from(piece + 1);
  if (from_end ? offset > 0 : offset < 0)
    throw InputError("x = " + quote(value.mid()) + " is outside [0, 1]");
  return {2 * piece + (from_end ? 1 : 0), offset};
}

Expression Layout::on_side(const Expression& g, std::size_t side) const {
  return side == 0 ? g : g.with_x(anchors[(side + 1) / 2] + Expression::x());
}

Ball Layout::survey(const std::vector<Expression>& g, const std::string& name) const {
  const auto guard = Precision::from_bits(bits);
  std::vector<Modeller> sides;
  Mass total;
  for (std::size_t side = 0; side < 2 * pieces.size(); ++side) {
    const Mass mass = detail::survey(sides.emplace_back(on_side(g[side / 2], side), name),
                                     span_of(*this, side), search_depth(*this));
    total = {magnitude(total.typical + mass.typical), magnitude(total.largest + mass.largest)};
  }
  if (total.is_settled()) return total.typical;
  // g has many spikes, or terms that cancel. Then the enclosures may overrate it without limit, and
  // must not set a tolerance, unless g cannot be told from zero.
  const Ball floor = ldexp(total.largest, -40);
  Ball measured;
  for (std::size_t side = 0; side < sides.size(); ++side)
    measured += measure(sides[side], span_of(*this, side), floor);
  return is_zero(measured) ? smaller(floor, 1) : magnitude(measured);
}

std::vector<Expression> Layout::each(Expression Piece::*member) const {
  std::vector<Expression> result;
  result.reserve(pieces.size());
  for (const Piece& piece : pieces) result.push_back(piece.*member);
  return result;
}

Fields<Ball> Layout::units() const {
  const auto guard = Precision::from_bits(bits);
  const Ball over_root = 1 / sqrt(eps);
  return {1, 1 / eps, over_root, over_root / eps};
}

bool Layout::has_constant_coefficients() const {
  return std::ranges::none_of(
      pieces, [](const Piece& piece) { return piece.a.depends_on_x() || piece.c.depends_on_x(); });
}

}  // namespace balfem::detail
