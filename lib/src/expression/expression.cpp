#include "balfem/expression/expression.hpp"

#include "cancellation.hpp"
#include "node.hpp"
#include "program.hpp"

namespace balfem {

using detail::make;
using detail::Node;
using detail::Op;

namespace {

/// A constant is tried with up to so many more bits before it counts as one that cannot be told
/// from zero, and with as many again as its terms span, up to the second limit.
constexpr long cancellation_bits = 4096;
constexpr long max_span_bits = 1L << 16;

}  // namespace

Expression::Expression(long value) : Expression(detail::number(value)) {}

Expression::Expression(const std::string& text)
    : Expression(parse(text, {{"x", x()}, {"eps", eps()}})) {}

Expression Expression::exactly(const Mpfr& value) {
  if (!detail::is_finite(value)) throw InputError(short_decimal(value) + " is not a finite number");
  mpq_class exact;
  mpfr_get_q(exact.get_mpq_t(), value.backend().data());
  return detail::number(exact);
}

Expression Expression::x() { return make(Op::x); }
Expression Expression::eps() { return make(Op::eps); }

bool Expression::is_zero() const { return node_->op == Op::number && node_->number == 0; }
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
  const auto attempt = [&](long extra) {
    const auto guard = Precision::from_bits(bits + extra);
    return program.jet(0, 1, 1)[0];
  };
  long extra = detail::rounding_guard_bits;
  Ball result = attempt(extra);
  if (result.is_accurate(bits)) return result;
  if (result.is_finite() && result.contains(0) && detail::cancels_exactly(*this)) return 0;
  const auto [smallest, largest] = program.exponent_range();
  const long most = 2 * bits + cancellation_bits + std::min(largest - smallest, max_span_bits);
  while (extra < most && !result.is_accurate(bits)) {
    extra = std::min(4 * extra + bits, most);
    result = attempt(extra);
  }
  return result;
}

Ball detail::resolved(const Expression& constant, const std::string& name) {
  Ball value = constant.enclose();
  if (!value.is_finite() || value.is_accurate(Precision::bits())) return value;
  Program program(constant);
  (void)program.jet(0, 1, 1);
  // A root halves the bits to which a zero is known.
  const long negligible = program.exponent_range().first - cancellation_bits / 4;
  if (exponent_of(value) < negligible) return value.contains(0) ? Ball() : value;
  throw InputError(name + " is only known to be " + certain_decimal(value, 8) +
                   ": it has a huge argument, huge terms that cancel, or a condition that cannot "
                   "be decided");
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
