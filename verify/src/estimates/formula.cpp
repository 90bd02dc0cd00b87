#include "estimates/formula.hpp"

#include <fmt/format.h>

namespace balfem {

std::string as_factor(const std::string& formula) {
  int depth = 0;
  char before = '(';
  for (const char c : formula) {
    depth += c == '(' ? 1 : c == ')' ? -1 : 0;
    // After an operator, or in a number's exponent, it is a sign.
    const bool is_sign = std::string_view("(^*/eE").find(before) != std::string_view::npos;
    if ((c == '+' || c == '-') && depth == 0 && !is_sign) return "(" + formula + ")";
    if (c != ' ') before = c;
  }
  return formula;
}

Formula::Formula(std::string text, const std::string& subject,
                 const std::vector<std::string>& parameters,
                 const std::vector<std::string>& quantities)
    : text_(std::move(text)) {
  Expression::Symbols symbols;
  for (const std::string& name : parameters) symbols[name] = 1;
  const std::vector<std::string> written = names_in(text_);
  for (const std::string& name : quantities) {
    symbols[name] = 1;
    if (std::ranges::count(written, names_in(name).at(0)) > 0) measured_.push_back(name);
  }
  (void)Parameter(text_).at(symbols, subject);
}

Ball Formula::at(Expression::Symbols parameters, const NamedValues& values) const {
  for (const std::string& name : measured_) {
    if (!values.contains(name)) throw Unavailable{"there is no error " + name + " for this form"};
    parameters[name] = Expression::exactly(values.at(name));
  }
  return Expression::parse(text_, parameters).enclose();
}

Mpfr Ratio::at(const Expression::Symbols& parameters, const NamedValues& of_error,
               const NamedValues& of_bound, const std::function<std::string()>& point) const {
  const Ball top = abs(error.at(parameters, of_error));
  const Ball bottom = bound.at(parameters, of_bound);
  const bool is_formula = bound.measured().empty();
  if (is_formula && (bottom <= 0 || !bottom.is_finite())) {
    throw InputError(
        fmt::format("it must be positive, but is {} for {}", short_decimal(bottom.mid()), point()),
        "bound");
  }
  if (!top.is_finite()) throw InputError("it is not finite for " + point(), "error");
  if (!(top > 0)) return 0;
  const Ball ratio = top / abs(bottom);
  return ratio.is_finite() ? ratio.mid() : std::numeric_limits<Mpfr>::infinity();
}

}  // namespace balfem
