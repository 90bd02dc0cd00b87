#include "node.hpp"

#include <algorithm>
#include <boost/container_hash/hash.hpp>
#include <set>
#include <unordered_map>
#include <utility>

namespace balfem::detail {
namespace {

/// Rationals are folded up to this size; larger ones stay as operations on smaller ones.
constexpr std::size_t max_folded_bits = std::size_t{1} << 20;
constexpr int max_tracked_degree = 1000;

bool equals(const Expression& g, long value) {
  return as_number(g) != nullptr && *as_number(g) == value;
}

std::optional<long> as_small_integer(const Expression& g) {
  const mpq_class* q = as_number(g);
  if (q == nullptr || q->get_den() != 1 || abs(*q) > 100000) return std::nullopt;
  return q->get_num().get_si();
}

int degree_of(const Node& node) {
  if (!node.has_x) return 0;
  if (node.op == Op::x) return 1;
  const int first = node.arguments.front().node().degree;
  const int last = node.arguments.back().node().degree;
  if (first < 0 || last < 0) return -1;
  long degree = -1;
  if (node.op == Op::add) degree = std::max(first, last);
  if (node.op == Op::multiply) degree = first + last;
  if (node.op == Op::divide && !node.arguments[1].depends_on_x()) degree = first;
  const long count = as_small_integer(node.arguments.back()).value_or(-1);
  if (node.op == Op::power && count >= 0) degree = first * count;
  if (node.op == Op::derivative && node.arguments[1].node().op == Op::x) degree = first - count;
  return degree < 0 || degree > max_tracked_degree ? -1 : static_cast<int>(degree);
}

Expression plain(Op op, std::vector<Expression> arguments) {
  Node node;
  node.op = op;
  node.arguments = std::move(arguments);
  node.hash = static_cast<std::size_t>(op);
  node.has_x = op == Op::x;
  node.has_eps = op == Op::eps;
  node.has_branch = op == Op::if_negative;
  for (const Expression& argument : node.arguments) {
    const Node& child = argument.node();
    boost::hash_combine(node.hash, child.hash);
    node.depth = std::max(node.depth, child.depth + 1);
    node.has_x = node.has_x || child.has_x;
    node.has_eps = node.has_eps || child.has_eps;
    node.has_branch = node.has_branch || child.has_branch;
  }
  if (op == Op::derivative) node.has_x = node.arguments[1].depends_on_x();
  if (node.depth > limits::max_expression_depth) {
    throw LimitError("an expression is more than " + std::to_string(limits::max_expression_depth) +
                     " operations deep");
  }
  node.degree = degree_of(node);
  return Expression(std::make_shared<const Node>(std::move(node)));
}

std::optional<mpq_class> fold_power(const mpq_class& base, const mpq_class& exponent) {
  if (abs(exponent.get_num()) > 100000 || exponent.get_den() > 64) return std::nullopt;
  const unsigned long times = mpz_get_ui(exponent.get_num_mpz_t());
  const unsigned long root = exponent.get_den().get_ui();
  if (bits_of(base) * times > max_folded_bits || (base == 0 && exponent < 0) ||
      (base < 0 && root > 1)) {
    return std::nullopt;
  }
  mpq_class result = base;
  for (mpz_ptr part : {result.get_num_mpz_t(), result.get_den_mpz_t()}) {
    if (mpz_root(part, part, root) == 0) return std::nullopt;
    mpz_pow_ui(part, part, times);
  }
  return exponent < 0 ? mpq_class(1 / result) : result;
}

std::optional<mpq_class> fold(Op op, const mpq_class& a, const mpq_class& b) {
  if (op == Op::power) return fold_power(a, b);
  if (bits_of(a) + bits_of(b) > max_folded_bits) return std::nullopt;
  if (op == Op::add) return a + b;
  if (op == Op::multiply) return a * b;
  if (b != 0) return a / b;
  return std::nullopt;
}

/// True if g is certainly a real number for all x and eps > 0, so that 0 * g and g - g may be
/// dropped without hiding an error.
bool is_total(const Expression& g, int budget = 12) {
  const Node& node = g.node();
  const auto& arguments = node.arguments;
  if (!node.has_x && !node.has_eps && !arguments.empty()) return g.enclose().is_finite();
  if (budget == 0) return false;
  if (node.op == Op::divide) {
    const Expression& divisor = arguments[1];
    const bool constant = !divisor.depends_on_x() && !divisor.depends_on_eps();
    return constant && is_total(1 / divisor) && is_total(arguments[0], budget - 1);
  }
  const bool closed = node.op == Op::add || node.op == Op::multiply || node.op == Op::exp ||
                      node.op == Op::sin || node.op == Op::cos || arguments.empty() ||
                      (node.op == Op::power && as_small_integer(arguments[1]).value_or(-1) >= 0);
  return closed &&
         std::ranges::all_of(arguments, [&](const auto& a) { return is_total(a, budget - 1); });
}

bool is_negation_of(const Expression& a, const Expression& b) {
  const Node& node = a.node();
  return node.op == Op::multiply && equals(node.arguments[0], -1) &&
         identical(node.arguments[1], b);
}

/// 1 / g in a form that balls follow more closely than a quotient, if there is one.
std::optional<Expression> stable_reciprocal(const Expression& g) {
  const Node& node = g.node();
  if (!node.has_x) return std::nullopt;
  if (node.op == Op::cosh) return make(Op::sech, node.arguments);
  if (node.op == Op::exp) return make(Op::exp, {-node.arguments[0]});
  if (node.op == Op::power && !node.arguments[1].depends_on_x()) {
    if (auto base = stable_reciprocal(node.arguments[0])) return pow(*base, node.arguments[1]);
    const mpq_class* exponent = as_number(node.arguments[1]);
    if (exponent != nullptr && *exponent > 0)
      return plain(Op::power, {node.arguments[0], -node.arguments[1]});
  }
  for (std::size_t i = 0; i < 2 && (node.op == Op::multiply || (node.op == Op::divide && i == 0));
       ++i) {
    const Expression& factor = node.arguments[1 - i];
    if (factor.depends_on_x() || (node.op == Op::divide && !is_total(1 / factor))) continue;
    if (auto rest = stable_reciprocal(node.arguments[i]))
      return node.op == Op::divide ? *rest * factor : *rest / factor;
  }
  if (node.op != Op::add) return std::nullopt;
  for (std::size_t i = 0; i < 2; ++i) {
    const Expression& shift = node.arguments[i];
    const Node& other = node.arguments[1 - i].node();
    if (as_number(shift) != nullptr && *as_number(shift) > 0 && other.op == Op::exp) {
      return (1 - make(Op::tanh, {(other.arguments[0] - make(Op::log, {shift})) / 2})) /
             (2 * shift);
    }
  }
  return std::nullopt;
}

std::optional<Expression> simplify_sum(const Expression& a, const Expression& b) {
  if (equals(a, 0)) return b;
  if (equals(b, 0)) return a;
  if ((is_negation_of(a, b) || is_negation_of(b, a)) && is_total(a)) return 0;
  return std::nullopt;
}

std::optional<Expression> simplify_product(const Expression& a, const Expression& b) {
  if (equals(a, 1)) return b;
  if (equals(b, 1)) return a;
  if ((equals(a, 0) && is_total(b)) || (equals(b, 0) && is_total(a))) return 0;
  const Node& inner = b.node();
  const bool twice_negated =
      equals(a, -1) && inner.op == Op::multiply && equals(inner.arguments[0], -1);
  if (twice_negated) return inner.arguments[1];
  return std::nullopt;
}

std::optional<Expression> simplify_quotient(const Expression& a, const Expression& b) {
  if (equals(b, 1)) return a;
  const bool trivial = (equals(a, 0) || identical(a, b)) && is_total(plain(Op::divide, {1, b}));
  if (trivial) return equals(a, 0) ? 0 : 1;
  const auto reciprocal = stable_reciprocal(b);
  if (!reciprocal) return std::nullopt;
  // a / (k + a) = 1 - k / (k + a), in which a huge a stands only once.
  for (std::size_t i = 0; i < 2 && b.node().op == Op::add; ++i) {
    if (a.depends_on_x() && identical(a, b.node().arguments[i]))
      return 1 - b.node().arguments[1 - i] * *reciprocal;
  }
  return a * *reciprocal;
}

std::optional<Expression> simplify_power(const Expression& a, const Expression& b) {
  if (equals(b, 1)) return a;
  if (a.node().op == Op::exp && equals(a.node().arguments[0], 1)) return make(Op::exp, {b});
  if (b.depends_on_x()) return make(Op::exp, {b * make(Op::log, {a})});
  if (as_number(b) != nullptr && *as_number(b) < 0) {
    if (auto reciprocal = stable_reciprocal(a)) return pow(*reciprocal, -b);
  }
  return std::nullopt;
}

std::optional<Expression> simplify_binary(Op op, const Expression& a, const Expression& b) {
  if (as_number(a) != nullptr && as_number(b) != nullptr) {
    if (auto value = fold(op, *as_number(a), *as_number(b))) return number(*value);
    return std::nullopt;
  }
  if (op == Op::add) return simplify_sum(a, b);
  if (op == Op::multiply) return simplify_product(a, b);
  return op == Op::divide ? simplify_quotient(a, b) : simplify_power(a, b);
}

std::optional<Expression> simplify(Op op, const std::vector<Expression>& arguments) {
  if (arguments.size() == 2) return simplify_binary(op, arguments[0], arguments[1]);
  if (arguments.empty()) return std::nullopt;
  const Expression& first = arguments[0];
  if (op == Op::if_negative) {
    if (first.depends_on_x() || first.depends_on_eps()) return std::nullopt;
    const Ball test = first.enclose();
    if (test.is_finite() && (test < 0 || test >= 0)) return arguments[test < 0 ? 1 : 2];
  } else if (op == Op::derivative) {
    if (first.node().degree >= 0 && first.node().degree < *as_number(arguments[2])) return 0;
  } else if (op == Op::log) {
    if (equals(first, 1)) return 0;
  } else if (equals(first, 0)) {
    return op == Op::exp || op == Op::cos || op == Op::cosh || op == Op::sech ? 1 : 0;
  }
  return std::nullopt;
}

using NodePairs = std::set<std::pair<const Node*, const Node*>>;

bool identical(const Node& a, const Node& b, NodePairs& seen) {
  if (&a == &b) return true;
  if (a.hash != b.hash || a.op != b.op || a.number != b.number) return false;
  if (!seen.emplace(&a, &b).second) return true;
  return std::ranges::equal(a.arguments, b.arguments, [&](const auto& x, const auto& y) {
    return identical(x.node(), y.node(), seen);
  });
}

}  // namespace

std::size_t bits_of(const mpq_class& q) {
  return mpz_sizeinbase(q.get_num_mpz_t(), 2) + mpz_sizeinbase(q.get_den_mpz_t(), 2);
}

Expression number(const mpq_class& value) {
  Node node;
  node.number = value;
  node.hash = mpz_get_ui(value.get_num_mpz_t()) * 31 + mpz_get_ui(value.get_den_mpz_t());
  return Expression(std::make_shared<const Node>(std::move(node)));
}

Expression make(Op op, std::vector<Expression> arguments) {
  if (auto simpler = simplify(op, arguments)) return *simpler;
  return plain(op, std::move(arguments));
}

const mpq_class* as_number(const Expression& g) {
  return g.node().op == Op::number ? &g.node().number : nullptr;
}

bool identical(const Expression& a, const Expression& b) {
  NodePairs seen;
  return identical(a.node(), b.node(), seen);
}

Expression rewrite(const Expression& g, const std::function<bool(const Node&)>& enter,
                   const std::function<Expression(const Expression&)>& replace, bool bound_too) {
  std::unordered_map<const Node*, Expression> done;
  const std::function<Expression(const Expression&)> visit = [&](const Expression& subtree) {
    const Node& node = subtree.node();
    if (!enter(node)) return subtree;
    if (const auto found = done.find(&node); found != done.end()) return found->second;
    std::vector<Expression> arguments;
    for (const Expression& argument : node.arguments) {
      const bool keep = node.op == Op::derivative && arguments.empty() && !bound_too;
      arguments.push_back(keep ? argument : visit(argument));
    }
    const Expression rebuilt = arguments.empty() ? subtree : make(node.op, std::move(arguments));
    return done.emplace(&node, replace(rebuilt)).first->second;
  };
  return visit(g);
}

std::optional<Affine> as_affine(const Expression& g) {
  const Node& node = g.node();
  if (!node.has_x) return Affine{g, 0};
  if (node.op == Op::x) return Affine{0, 1};
  if (node.degree != 1 || node.arguments.size() != 2) return std::nullopt;
  const auto a = as_affine(node.arguments[0]);
  const auto b = as_affine(node.arguments[1]);
  if (!a || !b) return std::nullopt;
  if (node.op == Op::add) return Affine{a->offset + b->offset, a->slope + b->slope};
  if (node.op == Op::divide) return Affine{a->offset / b->offset, a->slope / b->offset};
  if (node.op != Op::multiply) return std::nullopt;
  const bool first_varies = node.arguments[0].depends_on_x();
  return Affine{a->offset * b->offset, first_varies ? a->slope * b->offset : a->offset * b->slope};
}

}  // namespace balfem::detail
