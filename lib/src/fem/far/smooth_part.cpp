#include "smooth_part.hpp"

#include "balfem/fem/solve.hpp"

namespace balfem::detail {
namespace {

constexpr std::array<long, 3> cell_counts = {16, 64, 256};
/// A solution that is computed needs a cell for each two widths of its layers.
constexpr long most_solved_cells = 2048;
constexpr long runs_per_cell = 4;
/// Sizes are judged from this order on, which is above those that most errors depend on.
constexpr Index judged_order = 8;
/// At this order, enclosures over whole cells show that nothing hides between their borders.
constexpr Index enclosed_order = 24;
/// A series counts as ended after so many negligible terms: some functions have every fourth only.
constexpr Index closing_terms = 4;
constexpr Index most_terms = 1024;

/// Coefficients that cannot be told from zero are zero; one that does not exist is infinite.
std::vector<Mpfr> midpoints(const std::vector<Ball>& jet) {
  std::vector<Mpfr> result;
  result.reserve(jet.size());
  for (const Ball& term : jet) {
    result.push_back(!term.is_finite()  ? std::numeric_limits<Mpfr>::infinity()
                     : term.contains(0) ? Mpfr(0)
                                        : term.mid());
  }
  return result;
}

}  // namespace

Index TermSizes::degree_on(const Mpfr& length, Index leading, long bits) const {
  const auto guard = Precision::from_bits(spare_bits);
  Index degree = leading;
  Mpfr largest = 0;
  Mpfr power = 1;
  for (Index k = leading; k < std::ssize(sizes); ++k, power *= length) {
    const Mpfr term = sizes[static_cast<std::size_t>(k)] * power;
    if (ldexp(term, static_cast<int>(bits)) > largest) degree = k;
    raise_to(largest, term);
  }
  return degree;
}

std::optional<SmoothPart> SmoothPart::of(const ScaledProblem& scaled,
                                         const std::vector<Expression>& g) {
  SmoothPart part;
  const auto guard = Precision::from_bits(part.bits_);
  const Expression offset = scaled.problem.eps * Expression::x();
  for (std::size_t k = 0; k < g.size(); ++k) {
    part.pieces_.push_back(
        {{scaled.on_side(g[k], 2 * k).with_x(offset),
          scaled.on_side(g[k], 2 * k + 1).with_x(offset)},
         scaled.pieces[k].op.map([](const Expression& c, const char*) { return c.value<Mpfr>(); }),
         ((scaled.anchors[k + 1] - scaled.anchors[k]) / scaled.problem.eps).value<Mpfr>()});
  }
  for (const long cells : cell_counts) {
    part.cells_ = cells;
    part.least_size_ = 4 * cells;
    std::size_t resolved = 0;
    while (resolved < g.size() && part.cells_resolve(resolved)) ++resolved;
    if (resolved == g.size()) return part;
  }
  return std::nullopt;
}

WavePoint SmoothPart::border(std::size_t piece, long cell) const {
  const std::size_t from = 2 * cell > cells_ ? 1 : 0;
  return {from, pieces_[piece].length * (from == 0 ? cell : cell - cells_) / cells_};
}

bool SmoothPart::cells_resolve(std::size_t piece) const {
  const TermSizes at_borders = term_sizes(piece, enclosed_order + 1);
  const Mpfr cell_length = pieces_[piece].length / cells_;
  // Over two cells, the last terms are below half of the largest from the middle order on.
  if (!std::ranges::all_of(at_borders.sizes, [](const Mpfr& size) { return isfinite(size); }) ||
      at_borders.degree_on(2 * cell_length, enclosed_order / 2, 1) > enclosed_order - closing_terms)
    return false;
  // Anywhere in a cell, the last term must be below those that the errors depend on.
  Mpfr most = 0;
  for (Index k = judged_order; k <= enclosed_order; ++k)
    raise_to<Mpfr>(
        most, at_borders.sizes[static_cast<std::size_t>(k)] * pow(cell_length, k - enclosed_order));
  for (long cell = 0; cell < cells_; ++cell) {
    const WavePoint start = border(piece, cell);
    const Ball whole_cell = hull(Ball(start.offset), Ball(Mpfr(start.offset + cell_length)));
    const Ball last = pieces_[piece].sides[start.from].jet(whole_cell, enclosed_order + 1).back();
    if (!(magnitude(last) <= Ball(most))) return false;
  }
  return true;
}

std::optional<int> SmoothPart::asymptotic_terms() const {
  constexpr Index least_terms = 3;
  constexpr Index most_asymptotic_terms = 32;
  Index needed = least_terms;
  for (std::size_t piece = 0; piece < pieces_.size(); ++piece) {
    std::vector<Mpfr> derivatives =
        term_sizes(piece, judged_order + 4 * (most_asymptotic_terms + 1)).sizes;
    Mpfr factorial = 1;
    for (std::size_t k = 1; k < derivatives.size(); ++k) derivatives[k] *= factorial *= k;
    const Mpfr factor = pow(pieces_[piece].op.layer_width(), 4) / 4;
    const auto term = [&](Index k) {
      const auto first = derivatives.begin() + judged_order + 4 * k;
      return Mpfr(*std::max_element(first, first + 4) * pow(factor, k));
    };
    while (term(needed) > ldexp(term(0), static_cast<int>(-Precision::bits()))) {
      if (++needed > most_asymptotic_terms) return std::nullopt;
    }
  }
  return static_cast<int>(needed);
}

std::optional<SmoothPart> SmoothPart::solved(const Problem& problem) const {
  // On a cell, the Legendre series of the load and of a layer gain so many bits a term at least.
  constexpr long bits_per_degree = 3;
  SmoothPart result = *this;
  for (const OnPiece& piece : pieces_) {
    while (2 * piece.op.layer_width() * result.cells_ < piece.length) {
      if ((result.cells_ *= 2) > most_solved_cells) return std::nullopt;
    }
  }
  const auto guard = Precision::from_bits(bits_);
  result.solution_ = solve<Mpfr>(problem, {.N = static_cast<std::size_t>(result.cells_),
                                           .p = static_cast<int>(bits_ / bits_per_degree),
                                           .mesh = MeshKind::uniform});
  return result;
}

std::vector<Mpfr> SmoothPart::series(std::size_t piece, const WavePoint& point, Index terms) const {
  const auto guard = Precision::from_bits(bits_);
  const OnPiece& here = pieces_[piece];
  std::vector<Mpfr> given =
      midpoints(here.sides[point.from].jet(Ball(point.offset), static_cast<std::size_t>(terms)));
  if (!solution_) return given;
  const ModelData<Mpfr>& model = solution_->model().data();
  const Fields<Mpfr> values =
      solution_->at(Position<Mpfr>{2 * piece + point.from, point.offset * model.eps});
  // The equation gives each further coefficient from the one four orders below.
  const Mpfr stiffness = here.op.moment(Mpfr(1));
  std::vector<Mpfr> u = {values.u, values.du / model.units.du,
                         values.v / model.units.v / (2 * stiffness),
                         values.dv / model.units.dv / (6 * stiffness)};
  for (std::size_t k = 0; u.size() < given.size(); ++k) {
    u.push_back((given[k] - here.op.load(u[k], Mpfr(0))) /
                (stiffness * ((k + 1) * (k + 2) * (k + 3) * (k + 4))));
  }
  return u;
}

TermSizes SmoothPart::term_sizes(std::size_t piece, Index terms) const {
  TermSizes result{std::vector<Mpfr>(static_cast<std::size_t>(terms))};
  for (long cell = 0; cell <= cells_; ++cell) {
    const std::vector<Mpfr> here = series(piece, border(piece, cell), terms);
    for (std::size_t k = 0; k < result.sizes.size(); ++k)
      raise_to<Mpfr>(result.sizes[k], abs(here[k]));
  }
  return result;
}

Mpfr SmoothPart::longest_run(std::size_t piece) const {
  return pieces_[piece].length / (cells_ * runs_per_cell);
}

SmoothPiece::SmoothPiece(const SmoothPart& part, std::size_t piece, int degree, const Mpfr& step,
                         long bits)
    // The nodal errors of m are of order 2p - 2 in its derivatives, which are two beyond u's.
    : part_(part), piece_(piece), leading_(2 * degree + 4), bits_(bits) {
  // On the longest run of a typical function, each term gains so many bits.
  constexpr long usual_gain = 4;
  const Mpfr longest = std::max(step, part.longest_run(piece));
  for (Index terms = leading_ + bits / usual_gain; terms <= most_terms; terms *= 2) {
    sizes_ = part.term_sizes(piece, terms);
    if (degree_on(longest) + closing_terms < terms) return;
  }
  throw LimitError("the solution's Taylor series converge too slowly on so few elements", "N");
}

unsigned SmoothPiece::top_level(const Mpfr& step) const {
  const Mpfr elements = part_.longest_run(piece_) / step;
  return elements < 2 ? 0 : static_cast<unsigned>(bit_length(to_count(floor(elements))) - 1);
}

}  // namespace balfem::detail
