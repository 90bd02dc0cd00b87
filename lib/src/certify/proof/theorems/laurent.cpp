#include "laurent.hpp"

#include <algorithm>

#include "expression/node.hpp"

namespace balfem::detail {
namespace {

/// What is recognised this way is short: the depth of a layer, or an end's slope.
constexpr int highest_power = 8;
constexpr int deepest_tree = 12;
constexpr std::size_t most_terms = 16;

}  // namespace

Laurent::Laurent(const mpq_class& factor, const Powers& powers) {
  if (factor != 0) terms_[powers] = factor;
}

std::optional<Laurent> Laurent::of(const Expression& g) {
  const Node& node = g.node();
  if (node.op == Op::number) return Laurent(node.number, {0, 0});
  if (node.op == Op::x || node.op == Op::eps) return node.op == Op::x ? variable() : eps();
  if (node.arguments.size() != 2 || node.depth > deepest_tree) return std::nullopt;
  const std::optional<Laurent> first = of(node.arguments[0]);
  std::optional<Laurent> second = of(node.arguments[1]);
  if (second && node.op == Op::divide) second = second->reciprocal();
  if (!first || !second || std::max(first->terms_.size(), second->terms_.size()) > most_terms)
    return std::nullopt;
  if (node.op == Op::power) return first->to_the(node.arguments[1]);
  return node.op == Op::add ? *first + *second : *first * *second;
}

std::optional<Laurent> Laurent::reciprocal() const {
  if (terms_.size() != 1) return std::nullopt;
  const auto& [powers, factor] = *terms_.begin();
  return powers[1] == 0 ? std::optional(Laurent(1 / factor, {-powers[0], 0})) : std::nullopt;
}

std::optional<Laurent> Laurent::to_the(const Expression& exponent) const {
  const mpq_class* power = as_number(exponent);
  if (power == nullptr || power->get_den() != 1 || abs(*power) > highest_power) return std::nullopt;
  const std::optional<Laurent> base = *power < 0 ? reciprocal() : *this;
  if (!base) return std::nullopt;
  Laurent result = 1;
  for (int k = 0; k < abs(*power); ++k) result *= *base;
  const auto is_high = [](const auto& term) {
    return std::abs(term.first[0]) + term.first[1] > highest_power;
  };
  return std::ranges::any_of(result.terms_, is_high) ? std::nullopt : std::optional(result);
}

bool Laurent::is_affine() const {
  return std::ranges::all_of(terms_, [](const auto& term) {
    return term.first[0] >= 0 && term.first[0] + term.first[1] <= 1;
  });
}

Expression Laurent::at(const Expression& eps, const Expression& variable) const {
  const auto power = [](const Expression& base, int exponent) {
    return exponent == 0 ? 1 : pow(base, exponent);
  };
  Expression sum = 0;
  for (const auto& [powers, factor] : terms_)
    sum = sum + number(factor) * power(eps, powers[0]) * power(variable, powers[1]);
  return sum;
}

Laurent& Laurent::operator+=(const Laurent& other) {
  for (const auto& [powers, factor] : other.terms_) terms_[powers] += factor;
  std::erase_if(terms_, [](const auto& term) { return term.second == 0; });
  return *this;
}

Laurent& Laurent::operator*=(const Laurent& other) {
  Laurent product;
  for (const auto& [first, left] : terms_) {
    for (const auto& [second, right] : other.terms_)
      product += Laurent(left * right, {first[0] + second[0], first[1] + second[1]});
  }
  return *this = std::move(product);
}

}  // namespace balfem::detail
