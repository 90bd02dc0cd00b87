#include "exact_mesh.hpp"

namespace balfem::detail {

void check_shape(const Spline& spline, std::size_t pieces) {
  Discretisation{.p = spline.degree}.check();
  std::size_t elements = 0;
  std::size_t side = 0;
  for (const Spline::Run& run : spline.runs) {
    const bool ordered = run.end.side >= side && run.end.piece() == side / 2 && side < 2 * pieces;
    if (!ordered || run.count == 0 || run.count > limits::max_elements - elements ||
        !is_finite(run.end.offset)) {
      throw InputError(
          "the mesh of the solution is out of order, too large, or for a problem with other "
          "breakpoints");
    }
    elements += run.count;
    side = run.end.side + (run.end.side % 2 == 1 && run.end.offset == 0 ? 1 : 0);
  }
  if (side != 2 * pieces)
    throw InputError("the mesh of the solution does not reach the end of the problem");
  if (spline.nodes.size() != elements + pieces ||
      spline.bubbles.size() != 2 * static_cast<std::size_t>(spline.degree - 3) * elements) {
    throw InputError("the solution has the wrong number of coefficients for its mesh");
  }
  const auto finite = [](const auto& values) {
    return std::ranges::all_of(values, is_finite<Mpfr>);
  };
  if (!finite(spline.bubbles) || !std::ranges::all_of(spline.nodes, finite))
    throw InputError("the solution has a coefficient that is not finite");
}

long bits_of_refinement(const ScaledProblem& scaled, const std::vector<Spline::Run>& runs) {
  const auto guard = Precision::from_bits(scaled.bits);
  long bits = 0;
  Position<Ball> start;
  for (const Spline::Run& run : runs) {
    const Position<Ball> end{run.end.side, Ball(run.end.offset)};
    if (start.piece() != end.piece()) start = {2 * end.piece(), 0};
    const Ball h =
        distance(start, end, scaled.pieces[end.piece()].length) / static_cast<long>(run.count);
    bits = std::max(bits, bits_below_one(h / scaled.eps));
    start = end;
  }
  // No search refines that far, and the precision to follow it would exhaust the memory.
  constexpr long max_ratio = 20;
  if (bits > max_ratio * (scaled.bits + limits::max_eps_exponent))
    throw InputError("the mesh of the solution has an element of no length, or next to none");
  return bits + scaled.contrast_bits() / 4;
}

std::vector<ExactElement> exact_elements(const ScaledProblem& scaled,
                                         const std::vector<Spline::Run>& runs, const Ball& blur) {
  const Ball eps = scaled.problem.eps.enclose();
  std::vector<ExactElement> elements;
  Position<Ball> start;
  Ball length = scaled.anchors[1].enclose();
  for (std::size_t r = 0; r < runs.size(); ++r) {
    Position<Ball> end{runs[r].end.side, Ball(runs[r].end.offset)};
    end.offset.widen(end.offset * blur);
    const std::size_t piece = end.piece();
    if (start.piece() != piece) {
      start = {2 * piece, 0};
      length = (scaled.anchors[piece + 1] - scaled.anchors[piece]).enclose();
    }
    const auto count = static_cast<long>(runs[r].count);
    const Ball radius = distance(start, end, length) / (2 * count);
    if (!(radius > 0)) throw InputError("the nodes of the solution do not increase");
    const Ball origin = start.side % 2 == 0 ? start.offset : length + start.offset;
    for (long i = 0; i < count; ++i) {
      const Ball from_start = origin + 2 * i * radius;
      const bool left =
          end.side % 2 == 0 || (start.side % 2 == 0 && 2 * (from_start + radius) < length);
      elements.push_back({left ? start.side : end.side,
                          left ? from_start + radius : end.offset - (2 * (count - i) - 1) * radius,
                          radius, from_start, 2 * radius / eps, r});
    }
    start = end;
  }
  return elements;
}

SplineReader::SplineReader(const ScaledProblem& scaled, const Spline& spline, bool conform)
    : scaled_(scaled),
      spline_(spline),
      conform_(conform),
      elements_(exact_elements(scaled, spline.runs)),
      basis_(spline.degree) {}

NodeValues<Ball> SplineReader::node(std::size_t element, bool right) const {
  const std::size_t piece = elements_[element].piece();
  const std::size_t index = element + piece + (right ? 1 : 0);
  const auto stored = [&](std::size_t i) {
    const auto& values = spline_.nodes[i];
    return NodeValues<Ball>{Ball(values[0]), Ball(values[1]), Ball(values[2]), Ball(values[3])};
  };
  const std::size_t neighbour = right ? element + 1 : element - 1;
  const bool at_end = neighbour >= elements_.size();
  if (!conform_ || (!at_end && elements_[neighbour].piece() == piece)) return stored(index);
  const std::size_t side = right ? 0 : 1;
  NodeLimits<Ball> limits;
  limits[side] = stored(index);
  if (!at_end) limits[1 - side] = stored(right ? index + 1 : index - 1);
  return scaled_.conditions[piece + 1 - side].completed(limits)[side];
}

ElementPair SplineReader::pair(std::size_t element) const {
  std::vector<Ball> bubbles;
  for (std::size_t b = 0; b < basis_.bubble_count(); ++b)
    bubbles.emplace_back(spline_.bubbles[element * basis_.bubble_count() + b]);
  const NodeValues<Ball> left = node(element, false);
  const NodeValues<Ball> right = node(element, true);
  ElementPair result;
  for (std::size_t field = 0; field < 2; ++field) {
    std::vector<Ball> series;
    basis_.expand(left, right, bubbles.data(), elements_[element].length, field, false, series);
    result[field].coefficients = legendre_to_powers(series);
  }
  return result;
}

TaylorModel with_higher_terms(const TaylorModel& cubic, TaylorModel terms) {
  std::vector<Ball>& powers = terms.coefficients;
  powers.resize(std::max<std::size_t>(powers.size(), 4));
  std::ranges::copy(cubic.coefficients, powers.begin());
  // With j = k mod 2, t^k has the end values and slopes of t^j + (k - j) / 2 (t^(j+2) - t^j).
  for (std::size_t k = 4; k < powers.size(); ++k) {
    arb_addmul_ui(powers[k % 2].get(), powers[k].get(), k / 2 - 1, Precision::bits());
    arb_submul_ui(powers[k % 2 + 2].get(), powers[k].get(), k / 2, Precision::bits());
  }
  return {std::move(powers), {}};
}

TaylorModel second_in_xi(const TaylorModel& polynomial, const ExactElement& element) {
  return second_derivative(polynomial, 4 / (element.length * element.length));
}

void ElementCover::visit(const ExactElement& element, const SubintervalVisitor& visitor) {
  if (side_ != element.side) {
    side_ = element.side;
    modellers_.clear();
    accuracies_.clear();
    for (const DataFunction& g : functions_) {
      modellers_.emplace_back(scaled_.on_side(g.pieces[element.piece()], element.side), g.name);
      accuracies_.push_back({bits_, g.floor, scaled_.layer});
    }
  }
  cover(modellers_, accuracies_, element.centre, element.radius, visitor);
}

std::array<TaylorModel, basic_symbol_count> symbols_on(const ElementPair& pair,
                                                       const ExactElement& element,
                                                       const Subinterval& part) {
  const Ball length = element.length * part.radius;
  std::array<TaylorModel, basic_symbol_count> symbols;
  for (std::size_t field = 0; field < pair.size(); ++field) {
    symbols[2 * field] = restrict(pair[field], part);
    symbols[2 * field + 1] = second_derivative(symbols[2 * field], 4 / (length * length));
  }
  return symbols;
}

TaylorModel slope_on(const TaylorModel& u, const ExactElement& element, const Subinterval& part) {
  return derivative(u, 2 / (element.length * part.radius));
}

}  // namespace balfem::detail
