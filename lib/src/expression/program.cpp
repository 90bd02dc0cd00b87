#include "program.hpp"

#include <algorithm>

namespace balfem::detail {
namespace {

Ball enclose_rational(const mpq_class& q) {
  Ball numerator;
  Ball denominator;
  arf_set_mpz(arb_midref(numerator.get()), q.get_num_mpz_t());
  arf_set_mpz(arb_midref(denominator.get()), q.get_den_mpz_t());
  return numerator / denominator;
}

}  // namespace

Program::Program(Expression g, std::optional<Ball> eps)
    : root_(std::move(g)), eps_(std::move(eps)) {
  if (root_.depends_on_eps() && !eps_) throw InputError("eps has no value in this expression");
  std::unordered_map<const Node*, std::size_t> known;
  compile(root_.node(), known);
}

std::size_t Program::compile(const Node& node,
                             std::unordered_map<const Node*, std::size_t>& known) {
  if (const auto found = known.find(&node); found != known.end()) return found->second;
  Step step{&node, {}, nullptr, {}};
  if (node.op == Op::derivative) {
    step.inner = std::make_unique<Program>(node.arguments[0], eps_);
    step.arguments = {compile(node.arguments[1].node(), known)};
  } else {
    for (const Expression& argument : node.arguments)
      step.arguments.push_back(compile(argument.node(), known));
  }
  steps_.push_back(std::move(step));
  return known[&node] = steps_.size() - 1;
}

Jet Program::evaluate(const Step& step, std::size_t length) const {
  const auto argument = [&](std::size_t i) -> const Jet& {
    return steps_[step.arguments[i]].value;
  };
  const Node& node = *step.node;
  switch (node.op) {
    case Op::number:
      return {enclose_rational(node.number)};
    case Op::eps:
      return {eps_.value()};
    case Op::pi:
      return {arb_call(arb_const_pi)};
    case Op::add:
      return jet_add(argument(0), argument(1));
    case Op::multiply:
      return jet_multiply(argument(0), argument(1), length);
    case Op::divide:
      return jet_divide(argument(0), argument(1), length);
    case Op::power:
      return jet_power(argument(0), argument(1)[0], arb_is_int(argument(1)[0].get()) != 0, length);
    case Op::if_negative:
      return jet_choose(argument(0), argument(1), argument(2), length);
    case Op::derivative: {
      const std::size_t order = node.arguments[2].node().number.get_num().get_ui();
      return jet_derivative(step.inner->jet(argument(0)[0], 1, length + order), order, argument(0),
                            length);
    }
    default:
      return jet_function(node.op, argument(0), length);
  }
}

long Program::evaluate_constants(long bits) {
  const auto guard = Precision::from_bits(bits);
  long largest = 0;
  for (Step& next : steps_) {
    if (next.node->has_x) continue;
    next.value = evaluate(next, 1);
    if (next.arguments.size() == 1)
      largest = std::max(largest, exponent_of(steps_[next.arguments[0]].value[0]));
  }
  return largest;
}

std::pair<long, long> Program::exponent_range() const {
  std::pair<long, long> range;
  for (const Step& step : steps_) {
    const Ball& value = step.value[0];
    if (step.node->has_x || is_zero(value) || !value.is_finite()) continue;
    if (step.node->op == Op::number) range.first = std::min(range.first, exponent_of(value));
    range.second = std::max(range.second, exponent_of(value));
  }
  return range;
}

bool Program::has_cancelled() const {
  constexpr long accurate_bits = 30;
  constexpr long huge_exponent = 16;
  return std::ranges::any_of(steps_, [&](const Step& step) {
    if (!step.node->has_x) return false;
    if (step.inner) return step.inner->has_cancelled();
    const auto is_sound = [&](std::size_t i) {
      const Ball& argument = steps_[i].value[0];
      return argument.is_accurate(accurate_bits) &&
             (step.arguments.size() > 1 || exponent_of(argument) < huge_exponent);
    };
    return !step.value[0].is_accurate(accurate_bits) &&
           std::ranges::all_of(step.arguments, is_sound);
  });
}

Jet Program::jet(const Ball& centre, const Ball& step, std::size_t length) {
  if (constant_bits_ < Precision::bits()) {
    constant_bits_ = Precision::bits() + spare_bits;
    // A function loses the bits that its argument has before the point, as in sinh(1 / eps).
    const long lost = evaluate_constants(constant_bits_);
    if (lost > spare_bits / 2)
      evaluate_constants(constant_bits_ + std::min(lost, max_argument_bits));
  }
  for (Step& next : steps_) {
    if (next.node->op == Op::x) {
      next.value = length > 1 ? Jet{centre, step} : Jet{centre};
    } else if (next.node->has_x) {
      next.value = evaluate(next, length);
    }
  }
  Jet result = steps_.back().value;
  result.resize(length);
  return result;
}

}  // namespace balfem::detail
