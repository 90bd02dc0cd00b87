// The tree behind Expression, and the constructors that simplify it exactly.
#pragma once

#include <gmpxx.h>

#include <cstddef>
#include <functional>
#include <optional>
#include <vector>

#include "balfem/expression/expression.hpp"

namespace balfem::detail {

enum class Op {
  number,
  x,
  eps,
  pi,
  add,
  multiply,
  divide,
  power,
  exp,
  log,
  sin,
  cos,
  tan,
  asin,
  atan,
  sinh,
  cosh,
  tanh,
  sech,
  asinh,
  atanh,
  erf,
  if_negative,  ///< arguments: a switch g, the value where g < 0, the value elsewhere
  derivative    ///< arguments: g, in an x of its own; the point at which to take it; the order
};

struct Node {
  Op op = Op::number;
  std::vector<Expression> arguments;
  mpq_class number;
  std::size_t hash = 0;
  int depth = 1;
  int degree = 0;  ///< at least the degree as a polynomial in x; -1 if it may be none
  bool has_x = false;
  bool has_eps = false;
  bool has_branch = false;
};

/// The bits of the numerator and the denominator together.
std::size_t bits_of(const mpq_class& q);

Expression number(const mpq_class& value);
Expression make(Op op, std::vector<Expression> arguments = {});

/// The value of a literal, else null.
const mpq_class* as_number(const Expression& g);
/// True if the trees are the same.
bool identical(const Expression& a, const Expression& b);

/// Rebuilds g from the leaves up. `replace` sees each rebuilt subtree and returns what to put
/// there; subtrees that `enter` rejects stay as they are, as does the g of a derivative unless
/// `bound_too`.
Expression rewrite(const Expression& g, const std::function<bool(const Node&)>& enter,
                   const std::function<Expression(const Expression&)>& replace,
                   bool bound_too = true);

/// g = offset + slope * x.
struct Affine {
  Expression offset;
  Expression slope;
};
std::optional<Affine> as_affine(const Expression& g);

}  // namespace balfem::detail
