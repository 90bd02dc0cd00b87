// Solutions of stiffness u'''' + spring u = f, for factors without x.
#pragma once

#include <optional>

#include "balfem/expression/expression.hpp"

namespace balfem::detail {

/// The first terms of the series in powers of the stiffness.
Expression regular_series(const Expression& f, const Expression& stiffness,
                          const Expression& spring, int terms);

/// For a sum of polynomials and of exp, sin, cos, sinh and cosh of affine arguments.
std::optional<Expression> particular_solution(const Expression& f, const Expression& stiffness,
                                              const Expression& spring);

}  // namespace balfem::detail
