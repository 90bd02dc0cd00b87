// Exact polynomials in eps, 1 / eps and one more variable, which is x or lambda.
#pragma once

#include <gmpxx.h>

#include <map>
#include <optional>

#include "balfem/expression/expression.hpp"

namespace balfem::detail {

class Laurent {
 public:
  Laurent(int value = 0) : Laurent(value, {0, 0}) {}
  static Laurent eps() { return {1, {1, 0}}; }
  static Laurent variable() { return {1, {0, 1}}; }
  /// With x for the variable; nothing unless its tree is that of such a polynomial.
  static std::optional<Laurent> of(const Expression& g);

  /// Without negative powers, and of degree at most one in eps and the variable together.
  [[nodiscard]] bool is_affine() const;
  [[nodiscard]] Expression at(const Expression& eps, const Expression& variable) const;

  Laurent& operator+=(const Laurent& other);
  Laurent& operator*=(const Laurent& other);
  friend Laurent operator+(Laurent a, const Laurent& b) { return std::move(a += b); }
  friend Laurent operator*(Laurent a, const Laurent& b) { return std::move(a *= b); }
  friend Laurent operator-(Laurent a, const Laurent& b) { return std::move(a += -1 * b); }
  bool operator==(const Laurent&) const = default;

 private:
  using Powers = std::array<int, 2>;  ///< of eps and of the variable
  Laurent(const mpq_class& factor, const Powers& powers);

  /// Nothing unless it is a multiple of a power of eps.
  [[nodiscard]] std::optional<Laurent> reciprocal() const;
  [[nodiscard]] std::optional<Laurent> to_the(const Expression& exponent) const;

  std::map<Powers, mpq_class> terms_;  ///< none is zero
};

}  // namespace balfem::detail
