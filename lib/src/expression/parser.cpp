// Recursive descent over
//   sum     = product {("+" | "-") product}
//   product = signed {("*" | "/") signed}
//   signed  = ("+" | "-") signed | atom [("^" | "**") signed]
//   atom    = number | name | name "(" arguments ")" | "(" sum ")"
// on the text in its plain_spelling().
#include <algorithm>
#include <cctype>
#include "core/format.hpp"
#include "node.hpp"

namespace balfem {
namespace {

using detail::lower_case;
using detail::make;
using detail::Op;
using Unary = Expression (*)(const Expression&);

template <Op op>
Expression apply(const Expression& g) {
  return make(op, {g});
}

Expression choose(const Expression& g, const Expression& if_negative, const Expression& otherwise) {
  return make(Op::if_negative, {g, if_negative, otherwise});
}
Expression step(const Expression& g, const Expression& at_zero) {
  return choose(g, 0, choose(-g, 1, at_zero));
}
Expression root(const Expression& g, long order) { return pow(g, Expression(1) / order); }

const std::map<std::string, Unary, std::less<>>& unary_functions() {
  using E = const Expression&;
  static const std::map<std::string, Unary, std::less<>> functions = {
      {"exp", apply<Op::exp>},
      {"log", apply<Op::log>},
      {"ln", apply<Op::log>},
      {"sin", apply<Op::sin>},
      {"cos", apply<Op::cos>},
      {"tan", apply<Op::tan>},
      {"asin", apply<Op::asin>},
      {"atan", apply<Op::atan>},
      {"sinh", apply<Op::sinh>},
      {"cosh", apply<Op::cosh>},
      {"tanh", apply<Op::tanh>},
      {"sech", apply<Op::sech>},
      {"asinh", apply<Op::asinh>},
      {"atanh", apply<Op::atanh>},
      {"erf", apply<Op::erf>},
      {"sqrt", [](E g) { return root(g, 2); }},
      {"cbrt", [](E g) { return choose(g, -root(-g, 3), root(g, 3)); }},
      {"acos", [](E g) { return make(Op::pi) / 2 - apply<Op::asin>(g); }},
      {"acosh", [](E g) { return apply<Op::log>(g + root(g * g - 1, 2)); }},
      {"log2", [](E g) { return apply<Op::log>(g) / apply<Op::log>(2); }},
      {"log10", [](E g) { return apply<Op::log>(g) / apply<Op::log>(10); }},
      {"sign", [](E g) { return choose(g, -1, choose(-g, 1, 0)); }},
      {"heaviside", [](E g) { return step(g, Expression(1) / 2); }},
      {"abs", [](E g) { return choose(g, -g, g); }}};
  return functions;
}

bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_'; }

/// The usual name of a function that other languages call differently.
std::string function_name(std::string_view written) {
  static const std::map<std::string, std::string> other_names = {
      {"sgn", "sign"},  {"fabs", "abs"},    {"power", "pow"},  {"where", "if"},
      {"ifelse", "if"}, {"minimum", "min"}, {"maximum", "max"}};
  const std::string name = lower_case(written);
  if (name.starts_with("arc")) return "a" + name.substr(3);
  return other_names.contains(name) ? other_names.at(name) : name;
}

class Parser {
 public:
  Parser(std::string_view text, Expression::Symbols symbols)
      : text_(text), symbols_(std::move(symbols)) {
    symbols_.emplace("pi", make(Op::pi));
    symbols_.emplace("e", apply<Op::exp>(1));
  }

  Expression whole() {
    Expression result = sum();
    if (peek() == '\0' && at_ == text_.size()) return result;
    const bool operand = is_letter(peek()) || is_digit(peek()) || peek() == '(';
    fail(operand ? "an operator such as '*' is missing" : "unexpected " + found());
  }

 private:
  template <class Error = InputError>
  [[noreturn]] void fail(const std::string& what, const std::string& hint = {}) const {
    const std::size_t from = at_ > 40 ? at_ - 40 : 0;
    const std::string excerpt = (from > 0 ? "..." : "") + std::string(text_.substr(from, 80)) +
                                (text_.size() > from + 80 ? "..." : "");
    throw Error(what + " at position " + std::to_string(at_ + 1) + " of '" + excerpt + "'" + hint);
  }

  [[nodiscard]] char at(std::size_t index) const {
    return index < text_.size() ? text_[index] : '\0';
  }

  char peek() {
    while (std::isspace(static_cast<unsigned char>(at(at_))) != 0) ++at_;
    return at(at_);
  }

  std::string found() {
    const auto c = static_cast<unsigned char>(peek());
    if (at_ == text_.size()) return "end of the expression";
    return c >= ' ' && c < 127 ? "'" + std::string(1, peek()) + "'"
                               : "character outside printable ASCII";
  }

  bool accept(std::string_view token) {
    peek();
    if (!text_.substr(at_).starts_with(token)) return false;
    at_ += token.size();
    return true;
  }

  void expect(std::string_view token) {
    if (!accept(token)) fail("expected '" + std::string(token) + "' but found " + found());
  }

  Expression sum() {
    Expression result = product();
    while (peek() == '+' || peek() == '-') {
      result = text_[at_++] == '+' ? result + product() : result - product();
    }
    return result;
  }

  Expression product() {
    Expression result = signed_power();
    while (peek() == '*' || peek() == '/') {
      result = text_[at_++] == '*' ? result * signed_power() : result / signed_power();
    }
    return result;
  }

  Expression signed_power() {
    if (++nesting_ > limits::max_nesting)
      fail<LimitError>("more than " + std::to_string(limits::max_nesting) + " levels of nesting");
    Expression result;
    if (accept("-")) {
      result = -signed_power();
    } else if (accept("+")) {
      result = signed_power();
    } else {
      result = atom();
      if (accept("^") || accept("**")) result = pow(result, signed_power());
    }
    --nesting_;
    return result;
  }

  Expression atom() {
    if (accept("(")) {
      Expression inner = sum();
      expect(")");
      return inner;
    }
    if (is_digit(peek()) || (peek() == '.' && is_digit(at(at_ + 1)))) return literal();
    if (!is_letter(peek())) fail("expected a number, a name or '(' but found " + found());
    const std::size_t start = at_;
    while (is_letter(at(at_)) || is_digit(at(at_))) ++at_;
    const std::string_view name = text_.substr(start, at_ - start);
    return accept("(") ? call(name, start) : symbol(name, start);
  }

  Expression literal() {
    std::string digits;
    long exponent = 0;
    while (is_digit(at(at_))) digits += text_[at_++];
    if (at(at_) == '.') {
      for (++at_; is_digit(at(at_)); --exponent) digits += text_[at_++];
    }
    const std::size_t sign = at(at_ + 1) == '+' || at(at_ + 1) == '-' ? 1 : 0;
    if (std::string_view("eEdD").find(at(at_)) != std::string_view::npos &&
        is_digit(at(at_ + 1 + sign))) {
      const bool negative = at(at_ + 1) == '-';
      long written = 0;
      for (at_ += 1 + sign; is_digit(at(at_)); ++at_) {
        written = 10 * written + (text_[at_] - '0');
        if (written > limits::max_literal_exponent)
          fail<LimitError>("an exponent beyond " + std::to_string(limits::max_literal_exponent));
      }
      exponent += negative ? -written : written;
    }
    mpz_class scale;
    mpz_ui_pow_ui(scale.get_mpz_t(), 10, static_cast<unsigned long>(std::abs(exponent)));
    const mpq_class significand{mpz_class(digits, 10)};
    return detail::number(exponent < 0 ? mpq_class(significand / scale)
                                       : mpq_class(significand * scale));
  }

  Expression symbol(std::string_view name, std::size_t start) {
    if (const auto exact = symbols_.find(name); exact != symbols_.end()) return exact->second;
    std::vector<std::string> names;
    std::string list;
    for (const auto& [known, value] : symbols_) {
      // Beside a length L, an E would be meant as Young's modulus.
      if (lower_case(known) == lower_case(name) && !(known == "e" && symbols_.contains("L")))
        return value;
      names.push_back(known);
      list += (list.empty() ? "" : ", ") + known;
    }
    if (lower_case(name) == "epsilon" && symbols_.contains("eps")) return symbols_.at("eps");
    at_ = start;
    if (unary_functions().contains(lower_case(name)))
      fail("the function '" + std::string(name) + "' needs parentheses");
    fail("unknown name '" + std::string(name) + "'",
         did_you_mean(name, names) + "; known here: " + list);
  }

  Expression call(std::string_view written, std::size_t start) {
    const std::string name = function_name(written);
    Expression result;
    if (const auto unary = unary_functions().find(name); unary != unary_functions().end()) {
      const Expression argument = sum();
      result = name == "heaviside" && accept(",") ? step(argument, sum()) : unary->second(argument);
    } else if (name == "if") {
      result = conditional();
    } else if (name == "pow") {
      result = sum();
      expect(",");
      result = pow(result, sum());
    } else if (name == "min" || name == "max") {
      result = sum();
      expect(",");
      do {
        const Expression next = sum();
        result = name == "min" ? choose(result - next, result, next)
                               : choose(result - next, next, result);
      } while (accept(","));
    } else {
      std::vector<std::string> names = {"if", "pow", "min", "max"};
      for (const auto& known : unary_functions()) names.push_back(known.first);
      at_ = start;
      fail("unknown function '" + std::string(written) + "'", did_you_mean(name, names));
    }
    expect(")");
    return result;
  }

  /// The arguments of if(a < b, then, otherwise); comparisons may be chained, as in 0.2 < x < 0.4.
  Expression conditional() {
    struct Test {
      Expression g;
      bool holds_if_negative;
    };
    std::vector<Test> tests;
    for (Expression left = sum(); peek() == '<' || peek() == '>';) {
      const bool less = text_[at_++] == '<';
      const bool strict = !accept("=");
      const Expression right = sum();
      tests.push_back({less == strict ? left - right : right - left, strict});
      left = right;
    }
    if (tests.empty()) fail("expected one of < <= > >= but found " + found());
    expect(",");
    Expression result = sum();
    expect(",");
    const Expression otherwise = sum();
    for (const Test& test : tests) {
      result = test.holds_if_negative ? choose(test.g, result, otherwise)
                                      : choose(test.g, otherwise, result);
    }
    return result;
  }

  std::string_view text_;
  Expression::Symbols symbols_;
  std::size_t at_ = 0;
  int nesting_ = 0;
};

}  // namespace

Expression Expression::parse(std::string_view text, const Symbols& symbols) {
  if (text.size() > limits::max_expression_length) {
    throw LimitError("an expression of " + std::to_string(text.size()) +
                     " characters is beyond the limit of " +
                     std::to_string(limits::max_expression_length));
  }
  const std::string plain = plain_spelling(text);
  return Parser(plain, symbols).whole();
}

}  // namespace balfem
