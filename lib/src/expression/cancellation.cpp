// A constant becomes a quotient of polynomials in atoms: integers under a root, pi, and values of
// functions. Every rewriting is an identity, so a numerator without terms proves a zero. Relations
// between atoms that are not listed here go unseen.
#include "cancellation.hpp"

#include <algorithm>
#include <map>
#include <unordered_map>

#include "node.hpp"

namespace balfem::detail {
namespace {

/// Limits on the work, beyond which the constant is left to the balls.
constexpr long max_term_products = 20000;
constexpr long max_expanded_power = 1000;
constexpr std::size_t max_coefficient_bits = std::size_t{1} << 17;
constexpr unsigned long max_trial_divisor = 1000;

struct OutOfReach {};

/// The exponent of each atom, by its index. Only a positive atom has a fractional one.
using Monomial = std::map<std::size_t, mpq_class>;
/// The coefficient of each monomial; none is zero.
using Polynomial = std::map<Monomial, mpq_class>;

Polynomial rational(const mpq_class& value) {
  return value == 0 ? Polynomial{} : Polynomial{{Monomial{}, value}};
}

struct Fraction {
  Polynomial numerator;
  Polynomial denominator = rational(1);

  [[nodiscard]] bool is_polynomial() const { return denominator == rational(1); }
  [[nodiscard]] bool is_one_term() const { return is_polynomial() && numerator.size() == 1; }
  [[nodiscard]] std::optional<mpq_class> as_rational() const {
    if (numerator.empty()) return 0;
    if (!is_one_term() || !numerator.begin()->first.empty()) return std::nullopt;
    return numerator.begin()->second;
  }
};

/// `op` of the arguments. For Op::number and Op::power with one argument, that positive number
/// itself, to take a root of.
struct Atom {
  Op op;
  std::vector<Fraction> arguments = {};
  bool positive = false;
  std::optional<Expression> tree =
      {};  ///< of a branch or derivative, which is only equal to itself
};

template <class Key>
void add_to(std::map<Key, mpq_class>& sum, const Key& key, const mpq_class& value) {
  if ((sum[key] += value) == 0) sum.erase(key);
}

mpq_class integer_power(const mpq_class& base, const mpz_class& exponent) {
  if (abs(exponent) * bits_of(base) > max_coefficient_bits) throw OutOfReach{};
  mpq_class result;
  mpz_pow_ui(result.get_num_mpz_t(), base.get_num_mpz_t(), exponent.get_ui());
  mpz_pow_ui(result.get_den_mpz_t(), base.get_den_mpz_t(), exponent.get_ui());
  return exponent < 0 ? mpq_class(1 / result) : result;
}

class Normaliser {
 public:
  const Fraction& normal_form(const Expression& g) {
    if (const auto found = done_.find(&g.node()); found != done_.end()) return found->second;
    Fraction result = rewrite_root(g);
    return done_.emplace(&g.node(), std::move(result)).first->second;
  }

 private:
  Fraction rewrite_root(const Expression& g) {
    const Node& node = g.node();
    const auto argument = [&](std::size_t i) { return normal_form(node.arguments[i]); };
    switch (node.op) {
      case Op::number:
        return {rational(node.number)};
      case Op::pi:
        return raised(pi(), 1);
      case Op::add:
        return sum(argument(0), argument(1));
      case Op::multiply:
        return product(argument(0), argument(1));
      case Op::divide:
        return product(argument(0), reciprocal(argument(1)));
      case Op::power:
        return power(node.arguments[0], argument(1));
      case Op::exp:
        return exponential(argument(0));
      case Op::sin:
      case Op::cos:
        return circular(node.op, argument(0));
      case Op::if_negative:
      case Op::derivative:
        return raised(index_of({.op = node.op, .tree = g}), 1);
      default:
        return raised(index_of({node.op, {argument(0)}}), 1);
    }
  }

  std::size_t pi() { return index_of({.op = Op::pi, .positive = true}); }

  std::size_t index_of(Atom atom) {
    const auto same_value = [&](const Fraction& a, const Fraction& b) {
      return product(a.numerator, b.denominator) == product(b.numerator, a.denominator);
    };
    for (std::size_t i = 0; i < atoms_.size(); ++i) {
      const Atom& known = atoms_[i];
      if (known.op != atom.op || (atom.tree && !identical(*atom.tree, known.tree.value())))
        continue;
      if (std::ranges::equal(known.arguments, atom.arguments, same_value)) return i;
    }
    atoms_.push_back(std::move(atom));
    return atoms_.size() - 1;
  }

  /// Adds a term, with the whole powers of its integers moved into the coefficient.
  void add_term(Polynomial& total, const Monomial& factors, mpq_class coefficient) {
    if (++term_products_ > max_term_products || bits_of(coefficient) > max_coefficient_bits)
      throw OutOfReach{};
    Monomial reduced;
    for (auto [index, exponent] : factors) {
      if (atoms_[index].op == Op::number) {
        mpz_class whole;
        mpz_fdiv_q(whole.get_mpz_t(), exponent.get_num_mpz_t(), exponent.get_den_mpz_t());
        coefficient *= integer_power(atoms_[index].arguments[0].as_rational().value(), whole);
        exponent -= whole;
      }
      add_to(reduced, index, exponent);
    }
    add_to(total, reduced, coefficient);
  }

  Fraction raised(std::size_t atom, const mpq_class& exponent) {
    Fraction result;
    add_term(result.numerator, {{atom, exponent}}, 1);
    return result;
  }

  Polynomial product(const Polynomial& a, const Polynomial& b) {
    Polynomial result;
    for (const auto& [first, first_coefficient] : a) {
      for (const auto& [second, second_coefficient] : b) {
        Monomial factors = first;
        for (const auto& [index, exponent] : second) add_to(factors, index, exponent);
        add_term(result, factors, first_coefficient * second_coefficient);
      }
    }
    return result;
  }

  Fraction product(const Fraction& a, const Fraction& b) {
    return {product(a.numerator, b.numerator), product(a.denominator, b.denominator)};
  }

  Fraction sum(Fraction a, Fraction b) {
    if (a.denominator != b.denominator) {
      b.numerator = product(b.numerator, a.denominator);
      a = product(a, {b.denominator, b.denominator});
    }
    for (const auto& [factors, coefficient] : b.numerator)
      add_to(a.numerator, factors, coefficient);
    return a;
  }

  Fraction reciprocal(const Fraction& a) {
    if (a.numerator.empty()) throw OutOfReach{};
    if (a.numerator.size() > 1) return {a.denominator, a.numerator};
    return product({a.denominator}, term_power(a.numerator, -1));
  }

  /// For a fractional exponent, the coefficient and every atom of the term must be positive.
  Fraction term_power(const Polynomial& term, const mpq_class& exponent) {
    const auto& [factors, coefficient] = *term.begin();
    Fraction result = exponent.get_den() == 1
                          ? Fraction{rational(integer_power(coefficient, exponent.get_num()))}
                          : product(root(coefficient.get_num(), exponent),
                                    root(coefficient.get_den(), -exponent));
    for (const auto& [index, own] : factors)
      result = product(result, raised(index, own * exponent));
    return result;
  }

  /// A fractional power of a positive integer, factor by factor.
  Fraction root(mpz_class base, const mpq_class& exponent) {
    Fraction result{rational(1)};
    const auto include = [&](const mpz_class& factor, unsigned long times) {
      const std::size_t atom = index_of({Op::number, {{rational(factor)}}, true});
      result = product(result, raised(atom, exponent * times));
    };
    for (mpz_class divisor = 2; divisor <= max_trial_divisor && base > 1; ++divisor) {
      const auto times = mpz_remove(base.get_mpz_t(), base.get_mpz_t(), divisor.get_mpz_t());
      if (times > 0) include(divisor, times);
    }
    if (base > 1) include(base, 1);
    return result;
  }

  Fraction power(const Expression& tree, const Fraction& given_exponent) {
    const Fraction base = normal_form(tree);
    const std::optional<mpq_class> exponent = given_exponent.as_rational();
    if (exponent && *exponent > 0 && base.numerator.empty()) return {};
    const bool whole = exponent && exponent->get_den() == 1;
    if (exponent && base.is_one_term() && (whole || is_positive(base.numerator)))
      return term_power(base.numerator, *exponent);
    if (whole && abs(*exponent) <= max_expanded_power) {
      Fraction result{rational(1)};
      for (long i = 0; i < abs(*exponent); ++i) result = product(result, base);
      return *exponent < 0 ? reciprocal(result) : result;
    }
    if (exponent && tree.jet(0, 1)[0] > 0)
      return raised(index_of({Op::power, {base}, true}), *exponent);
    return raised(index_of({Op::power, {base, given_exponent}}), 1);
  }

  [[nodiscard]] bool is_positive(const Polynomial& term) const {
    const auto& [factors, coefficient] = *term.begin();
    return coefficient > 0 && std::ranges::all_of(factors, [&](const auto& factor) {
             return atoms_[factor.first].positive;
           });
  }

  /// exp(q m + r n) = exp(m)^q exp(n)^r.
  Fraction exponential(const Fraction& argument) {
    Fraction result{rational(1)};
    for (const auto& [factors, coefficient] : argument.numerator) {
      const Fraction unit{{{factors, 1}}, argument.denominator};
      result = product(result, raised(index_of({Op::exp, {unit}, true}), coefficient));
    }
    return result;
  }

  Fraction circular(Op op, const Fraction& angle) {
    const auto half_turns = product(angle, raised(pi(), -1)).as_rational();
    if (!half_turns || half_turns->get_den() > 2) return raised(index_of({op, {angle}}), 1);
    const mpz_class quarters = mpq_class(2 * *half_turns).get_num() + (op == Op::cos ? 1 : 0);
    constexpr std::array sines = {0, 1, 0, -1};
    return {rational(sines[mpz_fdiv_ui(quarters.get_mpz_t(), sines.size())])};
  }

  std::vector<Atom> atoms_;
  std::unordered_map<const Node*, Fraction> done_;
  long term_products_ = 0;
};

}  // namespace

bool cancels_exactly(const Expression& constant) {
  try {
    return Normaliser().normal_form(constant).numerator.empty();
  } catch (const OutOfReach&) {
    return false;
  }
}

}  // namespace balfem::detail
