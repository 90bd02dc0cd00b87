#include "balfem/expression/expression.hpp"

#include "node.hpp"
#include "program.hpp"

namespace balfem {

using detail::make;
using detail::Node;
using detail::Op;

Expression::Expression(long value) : Expression(detail::number(value)) {}

Expression::Expression(const std::string& text)
    : Expression(parse(text, {{"x", x()}, {"eps", eps()}})) {}

Expression Expression::exactly(const Mpfr& value) {
  if (!detail::is_finite(value)) throw InputError(detail::quote(value) + " is not a finite number");
  mpq_class exact;
  mpfr_get_q(exact.get_mpq_t(), value.backend().data());
  return detail::number(exact);
}

Expression Expression::x() { return make(Op::x); }
Expression Expression::eps() { return make(Op::eps); }

bool Expression::depends_on_x() const { return node_->has_x; }
bool Expression::depends_on_eps() const { return node_->has_eps; }

Expression Expression::with_x(const Expression& value) const {
  return detail::rewrite(
      *this, [](const Node& node) { return node.has_x; },
      [&](const Expression& g) { return g.node().op == Op::x ? value : g; }, false);
}

Expression Expression::with_eps(const Expression& value) const {
  return detail::rewrite(
      *this, [](const Node& node) { return node.has_eps; },
      [&](const Expression& g) { return g.node().op == Op::eps ? value : g; });
}

Expression Expression::derivative(int order) const {
  if (order < 0)
    throw InputError("a derivative of order " + std::to_string(order) + " does not exist");
  return order == 0 ? *this : make(Op::derivative, {*this, x(), order});
}

Ball Expression::enclose() const {
  if (depends_on_x()) throw InputError("a constant is needed here, but the expression contains x");
  detail::Program program(*this);
  const long bits = Precision::bits();
  Ball result;
  for (long extra = 16; extra <= 8 * bits + 4096; extra = 4 * extra + bits) {
    const auto guard = Precision::from_bits(bits + extra);
    result = program.jet(0, 1, 1)[0];
    if (result.is_finite() && arb_rel_accuracy_bits(result.get()) >= bits) break;
  }
  return result;
}

std::vector<Ball> Expression::jet(const Ball& x, std::size_t length) const {
  return length == 0 ? std::vector<Ball>() : detail::Program(*this).jet(x, 1, length);
}

Expression operator+(const Expression& a, const Expression& b) { return make(Op::add, {a, b}); }
Expression operator-(const Expression& a, const Expression& b) { return a + -b; }
Expression operator*(const Expression& a, const Expression& b) {
  return make(Op::multiply, {a, b});
}
Expression operator/(const Expression& a, const Expression& b) { return make(Op::divide, {a, b}); }
Expression operator-(const Expression& a) { return -1 * a; }
Expression pow(const Expression& base, const Expression& exponent) {
  return make(Op::power, {base, exponent});
}

}  // namespace balfem
