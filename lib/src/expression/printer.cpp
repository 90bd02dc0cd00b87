// Writes an expression in the syntax that the parser reads.
#include <map>

#include "node.hpp"

namespace balfem {
namespace {

using detail::Node;
using detail::Op;

/// How tightly a text holds together, from the loosest.
enum class Binding { sum, product, power, atom };

struct Printed {
  std::string text;
  Binding binding = Binding::atom;

  /// In parentheses, unless it binds at least so tightly.
  [[nodiscard]] std::string as(Binding least) const {
    return binding < least ? "(" + text + ")" : text;
  }
};

/// As a decimal where that is exact and short, else as a fraction.
Printed print_number(const mpq_class& value) {
  constexpr std::size_t max_plain_zeros = 4;
  if (value < 0) return {"-" + print_number(-value).text, Binding::sum};
  mpz_class rest = value.get_den();
  const auto twos = mpz_remove(rest.get_mpz_t(), rest.get_mpz_t(), mpz_class(2).get_mpz_t());
  const auto fives = mpz_remove(rest.get_mpz_t(), rest.get_mpz_t(), mpz_class(5).get_mpz_t());
  if (rest != 1 || twos > fives + max_plain_zeros + 4) return {value.get_str(), Binding::product};
  const std::size_t decimals = std::max(twos, fives);
  mpz_class scale;
  mpz_ui_pow_ui(scale.get_mpz_t(), 10, decimals);
  std::string digits = mpq_class(value * scale).get_str();
  if (decimals == 0) return {digits};
  if (decimals > digits.size() + max_plain_zeros - 1)
    return {digits + "e-" + std::to_string(decimals)};
  digits.insert(0, decimals + 1 - std::min(decimals + 1, digits.size()), '0');
  return {digits.insert(digits.size() - decimals, ".")};
}

/// h, if g is -1 * h.
std::optional<Expression> negated(const Expression& g) {
  const Node& node = g.node();
  const bool is_negation = node.op == Op::multiply && (node.arguments[0] + 1).is_zero();
  return is_negation ? std::optional(node.arguments[1]) : std::nullopt;
}

Printed print(const Expression& g);

/// abs, min and max keep their names: written out, each would double the length.
Printed print_branch(const Expression& test, const Expression& negative,
                     const Expression& otherwise) {
  using detail::identical;
  const auto call = [](const char* name, const Expression& a, const Expression& b) {
    return Printed{std::string(name) + "(" + print(a).text + ", " + print(b).text + ")"};
  };
  if (identical(test, otherwise) && identical(-test, negative))
    return {"abs(" + print(test).text + ")"};
  if (identical(test, negative - otherwise)) return call("min", negative, otherwise);
  if (identical(test, otherwise - negative)) return call("max", otherwise, negative);
  return {"if(" + print(test).text + " < 0, " + print(negative).text + ", " +
          print(otherwise).text + ")"};
}

Printed print_root(const Expression& g) {
  static const std::map<Op, std::string> names = {
      {Op::x, "x"},       {Op::eps, "eps"},   {Op::pi, "pi"},       {Op::exp, "exp"},
      {Op::log, "log"},   {Op::sin, "sin"},   {Op::cos, "cos"},     {Op::tan, "tan"},
      {Op::asin, "asin"}, {Op::atan, "atan"}, {Op::sinh, "sinh"},   {Op::cosh, "cosh"},
      {Op::tanh, "tanh"}, {Op::sech, "sech"}, {Op::asinh, "asinh"}, {Op::atanh, "atanh"},
      {Op::erf, "erf"}};
  const Node& node = g.node();
  const auto part = [&](std::size_t i, Binding least) {
    return print(node.arguments[i]).as(least);
  };
  if (const auto positive = negated(g))
    return {"-" + print(*positive).as(Binding::product), Binding::sum};
  switch (node.op) {
    case Op::number:
      return print_number(node.number);
    case Op::add: {
      const std::string first = part(0, Binding::sum);
      const std::string second = part(1, Binding::sum);
      return {first + (second.starts_with('-') ? " - " + second.substr(1) : " + " + second),
              Binding::sum};
    }
    case Op::multiply:
      return {part(0, Binding::product) + "*" + part(1, Binding::power), Binding::product};
    case Op::divide:
      return {part(0, Binding::product) + "/" + part(1, Binding::power), Binding::product};
    case Op::power:
      return {part(0, Binding::atom) + "^" + part(1, Binding::atom), Binding::power};
    case Op::if_negative:
      return print_branch(node.arguments[0], node.arguments[1], node.arguments[2]);
    case Op::derivative:
      return {"derivative(" + part(0, Binding::sum) + ", order " + part(2, Binding::sum) + ", at " +
              part(1, Binding::sum) + ")"};
    default:
      return {names.at(node.op) +
              (node.arguments.empty() ? "" : "(" + part(0, Binding::sum) + ")")};
  }
}

Printed print(const Expression& g) {
  Printed result = print_root(g);
  if (result.text.size() > limits::max_expression_length) {
    throw LimitError("an expression is too long to print: it has more than " +
                     std::to_string(limits::max_expression_length) + " characters");
  }
  return result;
}

}  // namespace

std::string to_string(const Expression& g) { return print(g).text; }

std::string outside_text(const Expression& x, const Expression& length, const Expression& start) {
  const bool before = !start.is_zero() && (x - start).enclose() < 0;
  const Expression near = before ? start : start + length;
  const long closeness = bits_below_one(((x - near) / near).enclose());
  const auto guard = Precision::from_bits(
      Precision::bits() + std::min(closeness, bits_for_digits(limits::max_eps_exponent)));
  const auto [shown, end] = distinct_decimals(x.enclose().mid(), near.enclose().mid());
  const std::string other = short_decimal((before ? start + length : start).enclose().mid());
  return "x = " + shown + " is outside [" + (before ? end + ", " + other : other + ", " + end) +
         "]";
}

}  // namespace balfem
