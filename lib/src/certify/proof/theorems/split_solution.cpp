// Section 3 of proofs-notes/all-n-and-eps.md.
#include "split_solution.hpp"

#include <numeric>

#include "expression/program.hpp"
#include "laurent.hpp"
#include "problem/particular.hpp"
#include "scope.hpp"

namespace balfem::detail {
namespace {

/// A term of a sum: a factor without x, times functions of x.
struct Summand {
  Expression factor;
  std::vector<Expression> functions = {};

  bool operator==(const Summand& other) const {
    return identical(factor, other.factor) &&
           std::ranges::is_permutation(functions, other.functions, identical);
  }
};

/// Multiplies out sums, products, and quotients by what has no x.
std::vector<Summand> summands_of(const Expression& g) {
  constexpr std::size_t most_summands = 256;
  const Node& node = g.node();
  if (!node.has_x) return {{g}};
  const bool is_scaled = node.op == Op::divide && !node.arguments[1].depends_on_x();
  if (node.op != Op::add && node.op != Op::multiply && !is_scaled) return {{1, {g}}};
  std::vector<Summand> first = summands_of(node.arguments[0]);
  const std::vector<Summand> second =
      summands_of(is_scaled ? 1 / node.arguments[1] : node.arguments[1]);
  assume(first.size() * second.size() <= most_summands, "the solution has too many terms");
  if (node.op == Op::add) {
    first.insert(first.end(), second.begin(), second.end());
    return first;
  }
  std::vector<Summand> products;
  for (const Summand& left : first) {
    for (Summand right : second) {
      right.factor = left.factor * right.factor;
      right.functions.insert(right.functions.end(), left.functions.begin(), left.functions.end());
      products.push_back(std::move(right));
    }
  }
  return products;
}

/// Adds a summand to the layer of an end, if it is exp(-depth) times cos or sin of +-depth.
bool add_to_layer(const Summand& summand, std::size_t end, LayerOf<Expression>& layer) {
  const Expression x = Expression::x();
  const Laurent depth = Laurent::of((end == 0 ? x : 1 - x) / Expression::eps()).value();
  const auto has = [&](Op op, int sign) {
    return std::ranges::any_of(summand.functions, [&](const Expression& g) {
      return g.node().op == op && Laurent::of(g.node().arguments[0]) == sign * depth;
    });
  };
  if (summand.functions.size() != 2 || !has(Op::exp, -1)) return false;
  for (const int sign : {1, -1}) {
    if (has(Op::cos, sign)) layer.cosine = layer.cosine + summand.factor;
    if (has(Op::sin, sign)) layer.sine = layer.sine + sign * summand.factor;
    if (has(Op::cos, sign) || has(Op::sin, sign)) return true;
  }
  return false;
}

/// With its powers of eps cancelled, if it is a polynomial in eps and 1 / eps.
Expression cancelled(const Expression& g) {
  const std::optional<Laurent> polynomial = Laurent::of(g);
  return polynomial ? polynomial->at(Expression::eps(), Expression::x()) : g;
}

/// A root of a ball takes only its part that is not negative, and so would hide an eps for which a
/// datum does not exist. One in x has no bound on its derivatives there.
void assume_real(const Expression& g, const Ball& eps) {
  const auto check = [&](const Expression& part) {
    const Node& node = part.node();
    if (node.has_x || (node.op != Op::power && node.op != Op::asin)) return part;
    const auto argument = [&](std::size_t i) {
      return Program(node.arguments[i], eps).jet(0, 1, 1)[0];
    };
    const bool exists = node.op == Op::asin
                            ? abs(argument(0)) <= 1
                            : node.arguments[0].node().op == Op::eps || argument(0) > 0 ||
                                  arb_is_int(argument(1).get()) != 0;
    assume(exists, "the data may not be real for some eps");
    return part;
  };
  (void)rewrite(
      g, [](const Node& node) { return node.has_eps; }, check);
}

/// exp(-L) cos L and exp(-L) sin L for every L = 1 / eps: a layer's two functions at the other end.
Layer far_end_of(const Ball& low, const Ball& high) {
  const Ball fall = arb_call(arb_exp, -1 / high);
  if (is_zero(low)) return {Ball().widen(fall), Ball().widen(fall)};
  const Ball length = hull(1 / high, 1 / low);
  const Ball size = hull(fall, arb_call(arb_exp, -1 / low));
  return {size * arb_call(arb_cos, length), size * arb_call(arb_sin, length)};
}

/// The value and the inward slope at an end, of its own layer and that of the other end.
std::array<Ball, 2> trace_of(const Layer& own, const Layer& other, const Layer& far_end) {
  const auto arriving = [&](const Layer& layer) {
    return layer.cosine * far_end.cosine + layer.sine * far_end.sine;
  };
  return {own.cosine + arriving(other), own.derivative().cosine - arriving(other.derivative())};
}

/// The layers with these traces: the sum and the difference of the two ends decouple.
std::array<Layer, 2> layers_for(const std::array<std::array<Ball, 2>, 2>& traces,
                                const Layer& far_end) {
  std::array<Layer, 2> layers;
  for (const int sign : {1, -1}) {
    const auto [a, c] = trace_of({1, 0}, {sign, 0}, far_end);
    const auto [b, d] = trace_of({0, 1}, {0, sign}, far_end);
    const Ball value = (traces[0][0] + sign * traces[1][0]) / 2;
    const Ball slope = (traces[0][1] + sign * traces[1][1]) / 2;
    const Ball determinant = a * d - b * c;
    const Layer part{(d * value - b * slope) / determinant, (a * slope - c * value) / determinant};
    layers[0] = {layers[0].cosine + part.cosine, layers[0].sine + part.sine};
    layers[1] = {layers[1].cosine + sign * part.cosine, layers[1].sine + sign * part.sine};
  }
  return layers;
}

/// At least the norms in L2(0, 1) of a function's derivatives, and the largest of their values.
std::pair<std::vector<Ball>, Ball> derivative_sizes(Program& g, int order) {
  constexpr long intervals = 16;
  std::vector<Ball> norms(static_cast<std::size_t>(order) + 1);
  Ball largest;
  for (long i = 0; i < intervals; ++i) {
    const Jet jet = g.jet(hull(Ball(i), Ball(i + 1)) / intervals, 1, norms.size());
    Ball factorial = 1;
    for (std::size_t k = 0; k < norms.size(); ++k, factorial *= static_cast<long>(k)) {
      const Ball size = magnitude(jet[k] * factorial);
      largest = larger(largest, size);
      add_product(norms[k], size, size);
    }
  }
  for (Ball& norm : norms) norm = magnitude(sqrt(norm / intervals));
  return {std::move(norms), std::move(largest)};
}

/// (3): from the energy, and then from the equation.
std::vector<Ball> whole_norms_of(std::vector<Ball> load, const Ball& low, const Ball& high) {
  for (std::size_t k = 0; k < load.size(); ++k)
    load[k] *= arb_call(arb_pow, high, Ball(static_cast<long>(k)));
  const Ball wave = arb_call(arb_const_pi) * low;
  const Ball value = load[0] / (4 + 4 * wave * wave * wave * wave);
  const Ball second = sqrt(load[0] * value);
  std::vector norms = {value, sqrt(value * second), second, 2 * (load[0] + 4 * value) / wave};
  for (std::size_t k = 0; norms.size() < load.size(); ++k) norms.push_back(load[k] + 4 * norms[k]);
  return norms;
}

Layer derivative_of(Layer layer, int order) {
  for (int k = 0; k < order; ++k) layer = layer.derivative();
  return layer;
}

}  // namespace

Ball SolutionParts::amplitude(std::size_t end) const {
  return magnitude(arb_call(arb_hypot, magnitude(layers[end].cosine), magnitude(layers[end].sine)));
}

Ball SolutionParts::layer_square(std::size_t end, int order) const {
  // The derivative of (1, 0) is exact, and that of (0, 1) is it turned by a right angle.
  const auto [real, imaginary] = derivative_of({1, 0}, order);
  const auto& [cosine, sine] = layers[end];
  const Ball first = real * cosine - imaginary * sine;
  const Ball sum = (real + imaginary) * cosine + (real - imaginary) * sine;
  return (2 * first * first + sum * sum) / 8;
}

Ball SolutionParts::layers_norm(int order) const {
  const Ball left = magnitude(layer_square(0, order));
  const Ball right = magnitude(layer_square(1, order));
  const Ball shortest = 1 / high;
  const Ball overlap =
      ldexp(amplitude(0) * amplitude(1), order) * shortest * arb_call(arb_exp, -shortest);
  return magnitude(sqrt(left + right + 2 * min(overlap, sqrt(left * right))));
}

SplitSolution::SplitSolution(const Problem& problem) {
  assume_paper_equation(problem);
  assume(problem.left.kind == EndKind::clamped && problem.right.kind == EndKind::clamped,
         "an end is not clamped");
  assume(problem.breakpoints.empty() && !problem.exact.value_or(problem.f).node().has_branch,
         "the data have breakpoints");
  if (problem.exact) {
    split_manufactured(problem);
    return;
  }
  const std::optional<Expression> regular =
      particular_solution(problem.f, pow(Expression::eps(), 4), 4);
  assume(regular.has_value(), "the load has no closed form");
  regular_ = regular.value();
  for (const int end : {0, 1}) {
    const End& given = end == 0 ? problem.left : problem.right;
    const Expression inwards = (1 - 2 * end) * Expression::eps();
    end_data_.at(static_cast<std::size_t>(end)) = {given.first.with_x(end),
                                                   cancelled(inwards * given.second.with_x(end))};
  }
  const auto are_zero = [](const auto& data) { return data[0].is_zero() && data[1].is_zero(); };
  if (std::ranges::all_of(end_data_, are_zero)) lone_load_ = problem.f;
}

void SplitSolution::split_manufactured(const Problem& problem) {
  std::array<LayerOf<Expression>, 2>& layers = layers_.emplace();
  std::vector<Summand> rest = summands_of(problem.exact.value());
  std::erase_if(rest, [&](const Summand& summand) {
    return add_to_layer(summand, 0, layers[0]) || add_to_layer(summand, 1, layers[1]);
  });
  for (const Summand& summand : rest) {
    regular_ = regular_ + std::accumulate(summand.functions.begin(), summand.functions.end(),
                                          summand.factor, std::multiplies());
  }
  if (!problem.regular) return;
  // The load is derived from the regular part that is given, so that must be the same.
  const std::vector<Summand> given =
      problem.regular->is_zero() ? std::vector<Summand>() : summands_of(*problem.regular);
  assume(std::is_permutation(rest.begin(), rest.end(), given.begin(), given.end()),
         "the solution is not its regular part plus layers of the usual form");
}

SolutionParts SplitSolution::over(const Ball& low, const Ball& high, int order) const {
  SolutionParts parts{low, high, {}, {}, {}, {}};
  const Ball eps = hull(low, high);
  const auto value = [&](const Expression& g) {
    assume_real(g, eps);
    return Program(g, eps).jet(0, 1, 1)[0];
  };
  assume_real(regular_, eps);
  Program regular(regular_, eps);
  std::tie(parts.regular_norms, parts.regular_largest) = derivative_sizes(regular, order);
  assume(parts.regular_largest.is_finite(),
         "the regular part's derivatives have no bound for all eps");
  if (lone_load_) {
    Program load(*lone_load_, eps);
    parts.whole_norms = whole_norms_of(derivative_sizes(load, order).first, low, high);
  }
  const Layer far_end = far_end_of(low, high);
  if (layers_) {
    for (const std::size_t end : {0U, 1U})
      parts.layers[end] = {value((*layers_)[end].cosine), value((*layers_)[end].sine)};
    parts.traces = {trace_of(parts.layers[0], parts.layers[1], far_end),
                    trace_of(parts.layers[1], parts.layers[0], far_end)};
  } else {
    for (const std::size_t end : {0U, 1U}) {
      const Jet own = regular.jet(static_cast<long>(end), end == 0 ? eps : -eps, 2);
      parts.traces[end] = {value(end_data_[end][0]) - own[0], value(end_data_[end][1]) - own[1]};
    }
    parts.layers = layers_for(parts.traces, far_end);
  }
  assume((parts.amplitude(0) + parts.amplitude(1)).is_finite(),
         "the layers have no bound for all eps");
  return parts;
}

}  // namespace balfem::detail
