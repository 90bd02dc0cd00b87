/// @file
/// The variational forms, written as their formulas in the variables of operator.hpp. Integrals are
/// over xi. The solvers and the proofs read their terms from here.
#pragma once

#include <stdexcept>
#include <utility>
#include <vector>

#include "balfem/detail/problem/weight.hpp"
#include "balfem/fem/discretisation.hpp"

namespace balfem::detail {

/// What a form is linear in, for the trial pair and for the test pair.
enum Symbol : std::size_t { symbol_u, symbol_u_xixi, symbol_m, symbol_m_xixi, symbol_u_xi };
inline constexpr std::size_t symbol_count = 5;
/// The last one comes with b only.
inline constexpr std::size_t basic_symbol_count = 4;

/// u (0) or m (1).
constexpr std::size_t field_of(Symbol symbol) {
  return symbol == symbol_m || symbol == symbol_m_xixi ? 1 : 0;
}
/// Of its derivative.
constexpr std::size_t order_of(Symbol symbol) { return symbol == symbol_u_xi ? 1 : symbol % 2 * 2; }

/// The place of a power among the operator's Weights; nothing for 1.
inline std::optional<std::size_t> weight_index(CoefficientPower power) {
  if (power == CoefficientPower{}) return std::nullopt;
  const Weights<CoefficientPower> weights = symbolic_operator.weights();
  for (std::size_t i = 0; i < weights.size(); ++i) {
    if (weights[i] == power) return i;
  }
  throw std::logic_error("a form has a weight that the operator does not prepare");
}

/// A sum of symbols, each times a number and a power of the coefficients.
template <class T>
struct Combination {
  struct Term {
    T factor;
    CoefficientPower weight;
    Symbol symbol;
  };
  std::vector<Term> terms;

  static Combination only(Symbol symbol) { return {{{T(1), {}, symbol}}}; }
  static std::array<Combination, basic_symbol_count> symbols() {
    return {only(symbol_u), only(symbol_u_xixi), only(symbol_m), only(symbol_m_xixi)};
  }

  friend Combination operator+(Combination x, const Combination& y) {
    x.terms.insert(x.terms.end(), y.terms.begin(), y.terms.end());
    return x;
  }
  friend Combination operator-(const Combination& x, const Combination& y) { return x + T(-1) * y; }
  friend Combination operator*(const T& factor, Combination x) {
    for (Term& term : x.terms) term.factor *= factor;
    return x;
  }
  friend Combination operator*(CoefficientPower weight, Combination x) {
    for (Term& term : x.terms) term.weight = term.weight * weight;
    return x;
  }
  friend Combination operator/(const Combination& x, CoefficientPower weight) {
    return 1 / weight * x;
  }
};

/// A bilinear form of a basic problem, multiplied out: the factor of each test symbol with each
/// trial symbol.
template <class T>
struct FormFactors {
  std::array<std::array<T, basic_symbol_count>, basic_symbol_count> table{};  ///< [test][trial]
  /// If set, u_xixi, u, m_xixi and m meet themselves under the operator's four Weights.
  bool weighted = false;

  // A field is u (0) or m (1).
  [[nodiscard]] const T& stiffness(std::size_t field) const {
    return table[2 * field + 1][2 * field + 1];
  }
  [[nodiscard]] const T& mass(std::size_t field) const { return table[2 * field][2 * field]; }
  /// Of the second derivative of the field's test function with the other field.
  [[nodiscard]] const T& on_test(std::size_t field) const {
    return table[2 * field + 1][2 - 2 * field];
  }
  /// Of the field's test function with the second derivative of the other field.
  [[nodiscard]] const T& on_trial(std::size_t field) const {
    return table[2 * field][3 - 2 * field];
  }

  /// The same form on pairs without end data, with the second derivatives that couple the fields
  /// moved from m to u: equation (*) of proofs-notes/formulation.md.
  [[nodiscard]] FormFactors integrated_by_parts() const {
    FormFactors moved = *this;
    auto& to = moved.table;
    to[symbol_m][symbol_u_xixi] += std::exchange(to[symbol_m_xixi][symbol_u], T(0));
    to[symbol_u_xixi][symbol_m] += std::exchange(to[symbol_u][symbol_m_xixi], T(0));
    return moved;
  }
};

/// B(trial, test) is the sum of the integrals of the products, and F(test) that of f times
/// `loaded`.
template <class T>
struct VariationalForm {
  struct Product {
    Combination<T> trial;
    Combination<T> test;
  };
  std::vector<Product> products;
  Combination<T> loaded = {};

  [[nodiscard]] FormFactors<T> factors() const {
    FormFactors<T> result;
    for (const auto& [trial, test] : products) {
      for (const auto& first : trial.terms) {
        for (const auto& second : test.terms) {
          result.table[second.symbol][first.symbol] += first.factor * second.factor;
          result.weighted = result.weighted || weight_index(first.weight * second.weight);
        }
      }
    }
    return result;
  }
};

/// Whether a form is written for basic problems, or with the terms in b.
enum class Generality { basic, general };

template <class T>
Combination<T> shear_slope(Generality generality) {
  const auto [u, u_xixi, m, m_xixi] = Combination<T>::symbols();
  if (generality == Generality::basic) return m_xixi;
  return symbolic_operator.shear_slope(Combination<T>::only(symbol_u_xi), u_xixi, m_xixi,
                                       symbolic_b_xi);
}

/// Equation (4) of Heuer and Linss.
template <class T>
VariationalForm<T> balanced_form(const T& eps, const T& lambda, Generality generality) {
  const auto [a, c, b] = symbolic_operator;
  const auto [u, u_xixi, m, m_xixi] = Combination<T>::symbols();
  const Combination<T> q_xi = shear_slope<T>(generality);
  const Combination<T> mismatch = m - symbolic_operator.moment(u_xixi);
  const Combination<T> loaded = q_xi / c + T(4 * eps) * u;
  return {{{lambda * mismatch, mismatch / a}, {symbolic_operator.load(u, q_xi), loaded}}, loaded};
}

template <class T>
VariationalForm<T> least_squares_form(const T& lambda) {
  const auto [u, u_xixi, m, m_xixi] = Combination<T>::symbols();
  const Combination<T> mismatch = m - symbolic_operator.moment(u_xixi);
  const Combination<T> load = symbolic_operator.load(u, shear_slope<T>(Generality::general));
  return {{{lambda * mismatch, mismatch / symbolic_operator.a}, {load, load / symbolic_k}},
          load / symbolic_k};
}

/// The energy form, without its springs. It has no m, which gets a definite block of its own and so
/// stays zero.
template <class T>
VariationalForm<T> standard_form(const T& eps, Generality generality) {
  const auto [a, c, b] = symbolic_operator;
  const auto [u, u_xixi, m, m_xixi] = Combination<T>::symbols();
  const Combination<T> u_xi = Combination<T>::only(symbol_u_xi);
  const bool is_basic = generality == Generality::basic;
  VariationalForm<T> form{{{symbolic_operator.moment(u_xixi), eps * u_xixi},
                           {symbolic_operator.load(u, Combination<T>{}), eps * u},
                           {m, m / a},
                           {m_xixi, m_xixi / (is_basic ? c : a)}},
                          eps * u};
  if (!is_basic) form.products.push_back({b * u_xi, eps * u_xi});
  return form;
}

/// The inner product of the balanced norm.
template <class T>
VariationalForm<T> balanced_product(const T& eps) {
  const auto [u, u_xixi, m, m_xixi] = Combination<T>::symbols();
  return {{{u, eps * u}, {u_xixi, u_xixi}, {m, m}, {m_xixi, m_xixi}}};
}

template <class T>
VariationalForm<T> variational_form(Form form, const T& eps, const T& lambda,
                                    Generality generality) {
  if (form == Form::least_squares) return least_squares_form(lambda);
  return form == Form::balanced ? balanced_form(eps, lambda, generality)
                                : standard_form(eps, generality);
}

inline Form usable_form(const ScaledProblem& scaled, Form asked) {
  return asked == Form::balanced && !scaled.suits_balanced_form() ? Form::least_squares : asked;
}

}  // namespace balfem::detail
