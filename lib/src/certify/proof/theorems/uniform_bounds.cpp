// The constants for all N and eps: the largest of those on the boxes.
#include "box_errors.hpp"
#include "scope.hpp"

namespace balfem {
namespace detail {

struct UniformData {
  Problem problem;
  Discretisation method;
  SplitSolution solution;
  std::vector<SolutionParts> parts = {};
};

namespace {

/// A constant is printed to a few digits.
constexpr long constant_bits = 64;

Ball constant_parameter(const Expression& value, const char* otherwise) {
  assume(!value.depends_on_eps(), otherwise);
  return value.enclose();
}

ShishkinScheme shishkin_scheme(const UniformData& data, bool is_solved) {
  const Discretisation& method = data.method;
  assume(method.mesh == MeshKind::shishkin, "the mesh is not a Shishkin mesh");
  const std::array has_layer_mesh = {method.layers != Layers::right, method.layers != Layers::left};
  for (const SolutionParts& parts : data.parts) {
    for (const std::size_t end : {0U, 1U})
      assume(has_layer_mesh[end] || is_zero(parts.amplitude(end)),
             "an end may have a layer, but has no layer mesh");
  }
  const Ball lambda =
      is_solved ? constant_parameter(lambda_in_eps(method), "lambda depends on eps") : Ball();
  assume(!is_solved || proves_coercivity(data.problem, method, 1), "lambda < 5/2");
  const Ball sigma =
      constant_parameter(method.sigma.value_or(method.p + 1), "sigma depends on eps");
  assume(sigma > 0, "sigma is not positive");
  return {method.p, lambda, sigma, has_layer_mesh, ElementConstants(method.p)};
}

/// At most the layers' (||u''||^2 + 4 ||u||^2)^(1/2), in xi: by the traces, on one layer's width.
Ball least_energy_of(const SolutionParts& parts) {
  Ball least;
  for (const auto& [value, slope] : parts.traces) {
    least = larger(least, mignitude(value / sqrt(1 + Ball(1) / 105)));
    least = larger(least, mignitude(slope / sqrt(3 + Ball(13) / 35)));
  }
  return least;
}

/// A quantity of the solution alone.
Order size_of(Bounded quantity, const SolutionParts& parts, int highest_order) {
  const Order root_eps = Orders().root_eps;
  const Ball value = parts.layers_norm(0);
  const Ball second = parts.layers_norm(2);
  switch (quantity) {
    case Bounded::regular_derivatives:
      return Order{parts.regular_largest};
    case Bounded::layer_derivatives:
      return Order{(parts.amplitude(0) + parts.amplitude(1)) * sqrt(ldexp(Ball(1), highest_order))};
    case Bounded::layers_energy:
      return sqrt(second * second + 4 * value * value) * root_eps;
    case Bounded::over_layers_energy:
      return pow(least_energy_of(parts) * root_eps, -1);
    case Bounded::layers_balanced:
      return Order{sqrt(2 * second * second + (16 + parts.high) * value * value)};
    case Bounded::over_layers_balanced:
      return Order{1 / (sqrt(Ball(2)) * least_energy_of(parts))};
    default:
      throw std::logic_error("an error is not a quantity of the solution alone");
  }
}

Ball error_on(const BoxErrors& errors, Bounded quantity) {
  if (quantity == Bounded::balanced) return errors.balanced();
  if (quantity == Bounded::close) return errors.close();
  if (quantity == Bounded::u_plus_v) return errors.u_plus_v();
  const auto terms = BoxErrors::terms();
  const auto i = static_cast<std::size_t>(quantity) - static_cast<std::size_t>(Bounded::fine_u);
  return i < terms.size() ? errors.fine(terms[i]) : errors.coarse(terms.at(i - terms.size()));
}

/// For every N, and the eps of these parts.
Ball error_constant_for(const ShishkinScheme& scheme, const SolutionParts& parts, Bounded quantity,
                        const std::vector<Order>& bound) {
  // The mesh is uniform from eps ln N = this on.
  const Ball switch_at = 1 / (scheme.share() * scheme.sigma);
  Ball largest;
  for (const LogInterval& log_n : log_intervals(scheme.share())) {
    const Ball thickest = magnitude(switch_at / log_n.low);
    const auto take = [&](const Ball& eps_high, bool is_uniform) {
      const Box box(log_n, parts.low, eps_high, scheme.sigma);
      largest =
          larger(largest, magnitude(error_on({scheme, parts, box, is_uniform, bound}, quantity)));
    };
    if (parts.low < thickest) take(smaller(parts.high, thickest), false);
    if (!(log_n.high && parts.high * *log_n.high < switch_at)) take(parts.high, true);
  }
  return largest;
}

int highest_order_of(const Discretisation& method) { return method.p + 3; }

/// Where the layers shrink with eps, an interval pairs the amplitude of one of its ends with the
/// step of the other. So the worst interval is halved, for as long as that gains a tenth.
Ball error_constant(const UniformData& data, Bounded quantity, const std::vector<Order>& bound) {
  constexpr int most_halvings = 32;
  struct EpsInterval {
    Ball low, high;
    Ball constant;
  };
  const ShishkinScheme scheme = shishkin_scheme(data, quantity >= Bounded::balanced);
  const auto bounded = [&](const SolutionParts& parts) {
    return EpsInterval{parts.low, parts.high, error_constant_for(scheme, parts, quantity, bound)};
  };
  std::vector<EpsInterval> intervals;
  for (const SolutionParts& parts : data.parts) {
    intervals.push_back(bounded(parts));
    if (!intervals.back().constant.is_finite()) return unbounded();
  }
  const int order = highest_order_of(data.method);
  for (int halvings = 0;; ++halvings) {
    EpsInterval& worst = *std::ranges::max_element(intervals, std::less(), &EpsInterval::constant);
    if (halvings == most_halvings) return worst.constant;
    const Ball middle = midpoint_of((worst.low + worst.high) / 2);
    EpsInterval lower = bounded(data.solution.over(worst.low, middle, order));
    EpsInterval upper = bounded(data.solution.over(middle, worst.high, order));
    const Ball goal = worst.constant * 9 / 10;
    if (!(lower.constant < goal && upper.constant < goal)) return worst.constant;
    worst = std::move(lower);
    intervals.push_back(std::move(upper));
  }
}

}  // namespace
}  // namespace detail

UniformBounds::UniformBounds(const Problem& problem, const Discretisation& method) {
  using namespace detail;
  // Beyond it the element's constants would need more bits, and minutes.
  constexpr int highest_degree = 16;
  Discretisation{.p = method.p}.check();
  assume(method.p <= highest_degree, "p > 16");
  const auto guard = Precision::from_bits(constant_bits);
  UniformData data{problem, method, SplitSolution(problem)};
  const std::vector<Ball> ends = ends_of_eps_intervals();
  for (std::size_t i = 1; i < ends.size(); ++i)
    data.parts.push_back(data.solution.over(ends[i], ends[i - 1], highest_order_of(method)));
  data_ = std::make_shared<const UniformData>(std::move(data));
}

Ball UniformBounds::constant(Bounded quantity, const std::vector<Order>& bound) const {
  using namespace detail;
  const auto guard = Precision::from_bits(constant_bits);
  if (!std::ranges::all_of(bound, [](const Order& term) { return term.factor >= 0; }))
    throw InputError("a term of the bound is negative");
  if (quantity >= Bounded::fine_u) return error_constant(*data_, quantity, bound);
  const auto is_free_of_n = [](const Order& term) {
    return term.n == 0 && term.tail == 0 && term.root_log == 0;
  };
  if (!std::ranges::all_of(bound, is_free_of_n))
    throw InputError("a bound on the solution itself has no N");
  Ball largest;
  for (const SolutionParts& parts : data_->parts) {
    const Box any_n({1, 1}, parts.low, parts.high, 1);
    const Order size = size_of(quantity, parts, highest_order_of(data_->method));
    largest = larger(largest, any_n.largest(size, bound));
  }
  return largest;
}

Ball UniformBounds::balanced_limit() const {
  using namespace detail;
  // Enough for thirty digits, also if the data are as steep as sqrt(eps).
  constexpr long limit_bits = 128;
  const auto guard = Precision::from_bits(limit_bits);
  const ShishkinScheme scheme = shishkin_scheme(*data_, true);
  const SolutionParts parts =
      data_->solution.over(0, ldexp(Ball(1), -2 * limit_bits), highest_order_of(data_->method));
  Ball squares;
  for (const std::size_t end : {0U, 1U})
    squares += parts.layer_square(end, scheme.p + 1) + parts.layer_square(end, scheme.p + 3);
  return scheme.element.leading * pow(Order{scheme.share() * scheme.sigma}, scheme.p - 1).factor *
         sqrt(squares);
}

}  // namespace balfem
