/// @file
/// What a Model holds: the scaled problem, with its numbers rounded and its functions as panels.
#pragma once

#include "balfem/detail/problem/sampling.hpp"

namespace balfem::detail {

template <class Real>
struct ModelFunctions {
  bool sampled = false;
  bool constant_coefficients = true;  ///< on each piece
  Piecewise<Real> f, b;
  // What is divided by c is there for a basic problem only.
  Piecewise<Real> f_over_c;
  Weights<Piecewise<Real>> weights;

  [[nodiscard]] Operator<Real> operator_at(const Position<Real>& x) const {
    return {weights[weight_a](x), weights[weight_c](x), b(x)};
  }
};

template <class Real>
struct ModelData : ModelFunctions<Real> {
  /// The scaled problem has so many more bits, so that each of its numbers is rounded once.
  static constexpr long guard_bits = 32;

  explicit ModelData(const Problem& problem) : scaled(problem, bits + guard_bits) {}

  /// A result in more digits than the data have would only look more accurate.
  void require_precision() const {
    if (precision_bits<Real>() <= bits) return;
    throw InputError("the model was made at " + std::to_string(digits_for_bits(bits)) +
                     " digits, fewer than the " +
                     std::to_string(digits_for_bits(precision_bits<Real>())) +
                     " now in force; make it again");
  }

  /// Where a number is, as far as its rounding tells.
  [[nodiscard]] Position<Real> position_of(const Real& x) const {
    const auto past = std::upper_bound(anchors.begin() + 1, anchors.end() - 1, x);
    const auto piece = static_cast<std::size_t>(past - anchors.begin()) - 1;
    return from_nearer_anchor<Real>({2 * piece, x - anchors[piece]}, lengths[piece]);
  }

  long bits = precision_bits<Real>();
  ScaledProblem scaled;
  Real eps{};
  Fields<Real> units;
  std::vector<Real> anchors, lengths;
  std::vector<NodeCondition<Real>> conditions;
};

template <class Real>
void round_numbers(ModelData<Real>& data) {
  const ScaledProblem& scaled = data.scaled;
  require_resolved(scaled, precision_bits<Real>());
  data.eps = from_ball<Real>(scaled.eps);
  const Real fourth = data.eps * data.eps * data.eps * data.eps;
  if (!(fourth > 0) || !is_finite<Real>(fourth + 1 / fourth)) {
    throw LimitError("eps = " + short_decimal(scaled.eps.mid()) +
                         " is beyond the exponent range of this precision; use quad or MPFR",
                     "eps");
  }
  for (const Ball& size : {scaled.solution_size(), scaled.solution_size() * scaled.restraint.low}) {
    if (is_zero(size) || from_ball<Real>(ldexp(size, -2 * precision_bits<Real>())) > 0) continue;
    throw LimitError("the data, of size " + short_decimal(size.mid()) +
                     ", are below the exponent range of this precision; use quad or MPFR");
  }
  const Fields<Ball> units = scaled.units();
  for (const Field field : all_fields) data.units[field] = from_ball<Real>(units[field]);
  for (const Ball& anchor : scaled.anchor_values) data.anchors.push_back(from_ball<Real>(anchor));
  for (const Piece& piece : scaled.pieces) {
    data.lengths.push_back(from_ball<Real>(piece.length));

    if (!(data.lengths.back() / 4 > 0))
      throw LimitError("two breakpoints are closer than this precision can hold");
  }
  for (const auto& condition : scaled.conditions)
    data.conditions.push_back(condition.map(from_ball<Real>));
}

template <class Real>
void approximate_expressions(ModelData<Real>& data) {
  const ScaledProblem& scaled = data.scaled;
  data.constant_coefficients = scaled.has_constant_coefficients();
  data.f = approximate<Real>(scaled, weighted_load(scaled, {}));
  data.b = approximate<Real>(scaled, weight_function(scaled, symbolic_operator.b));
  for (std::size_t i = 0; i < data.weights.size(); ++i) {
    if (i != weight_over_c || scaled.is_basic())
      data.weights[i] =
          approximate<Real>(scaled, weight_function(scaled, symbolic_operator.weights()[i]));
  }
  if (!scaled.is_basic()) return;
  if (!data.constant_coefficients) {
    data.f_over_c = approximate<Real>(scaled, weighted_load(scaled, 1 / symbolic_operator.c));
    return;
  }
  data.f_over_c = data.f;
  for (std::size_t side = 0; side < data.f.sides.size(); ++side) {
    for (Panel<Real>& panel : data.f_over_c.sides[side]) {
      for (Real& term : panel.coefficients)
        term *= data.weights[weight_over_c].sides[side][0].coefficients[0];
    }
  }
}

template <class Real>
void approximate_callables(ModelData<Real>& data, const Callables<Real>& given) {
  using Function = std::function<Real(const Real&)>;
  if (data.scaled.problem.exact)
    throw InputError("a manufactured solution needs its coefficients as expressions", "exact");
  const auto sampled = [&](const Function& g, const char* name) {
    return Sampler<Real>(data.scaled, g, name).run();
  };
  const auto positive = [](const Function& g, const std::string& name) {
    return [&g, name](const Real& x) {
      Real value = g(x);
      if (!(value > 0))
        throw InputError(name + " must be positive, but is " + short_decimal(to_mpfr(value)) +
                             " at x = " + short_decimal(to_mpfr(x)),
                         name);
      return value;
    };
  };
  const auto or_else = [&](const Function& g, const Piecewise<Real>& known) -> Function {
    if (g) return g;
    return [&](const Real& x) { return known(data.position_of(x)); };
  };
  if (given.c && !(data.scaled.bounds.c.low > 0))
    throw InputError("a callable c must be positive, and so must the expression that it replaces",
                     "c");
  data.sampled = true;
  data.constant_coefficients = data.constant_coefficients && !given.a && !given.c;
  if (given.f) data.f = sampled(given.f, "f");
  if (given.a) {
    data.weights[weight_a] = sampled(positive(given.a, "a"), "a");
    data.weights[weight_over_a] = sampled([&](const Real& x) { return 1 / given.a(x); }, "a");
  }
  if (given.c) {
    data.weights[weight_c] = sampled(positive(given.c, "c"), "c");
    data.weights[weight_over_c] = sampled([&](const Real& x) { return 1 / given.c(x); }, "c");
  }
  if ((given.f || given.c) && data.scaled.is_basic()) {
    const Function f = or_else(given.f, data.f);
    const Function c = or_else(given.c, data.weights[weight_c]);
    data.f_over_c = sampled([&](const Real& x) { return f(x) / c(x); }, "f");
  }
}

/// A weight of a form, or f times it, from the model's expressions or callables.
template <class Real>
Piecewise<Real> weight_panels(const ModelData<Real>& data, CoefficientPower power, bool with_load) {
  const ScaledProblem& scaled = data.scaled;
  if (with_load && power == CoefficientPower{}) return data.f;
  if (with_load && power == 1 / symbolic_operator.c && scaled.is_basic()) return data.f_over_c;
  if (!data.sampled)
    return approximate<Real>(scaled, (with_load ? weighted_load : weight_function)(scaled, power));
  const int of_a = std::exchange(power.of_a, 0);
  const int of_c =
      std::exchange(power.of_c, 0) + (scaled.bounds.c.low > 0 ? std::exchange(power.of_k, 0) : 0);
  const Piecewise<Real> rest = approximate<Real>(scaled, weight_function(scaled, power));
  const auto product = [&](const Real& x) {
    const Position<Real> at = data.position_of(x);
    Real value = with_load ? Real(data.f(at) * rest(at)) : rest(at);
    for (const auto& [index, times] : {std::pair(weight_a, of_a), std::pair(weight_c, of_c)}) {
      const Real factor = data.weights[index](at);
      for (int i = 0; i < std::abs(times); ++i)
        value = times > 0 ? Real(value * factor) : Real(value / factor);
    }
    return value;
  };
  return Sampler<Real>(scaled, product, with_load ? "f" : "a").run();
}

}  // namespace balfem::detail
