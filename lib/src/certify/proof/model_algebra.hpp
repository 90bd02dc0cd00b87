// Arithmetic and integrals of Taylor models on [-1, 1]. A spline's polynomial is one with no
// remainder.
#pragma once

#include "balfem/detail/expression/taylor_model.hpp"

namespace balfem::detail {

TaylorModel operator+(TaylorModel a, const TaylorModel& b);
TaylorModel operator-(TaylorModel a, const TaylorModel& b);
TaylorModel operator*(const Ball& factor, TaylorModel a);
TaylorModel operator*(const TaylorModel& a, const TaylorModel& b);

/// Of a polynomial, times `factor`.
TaylorModel derivative(const TaylorModel& polynomial, const Ball& factor);
TaylorModel second_derivative(const TaylorModel& polynomial, const Ball& factor);
/// The model at centre + radius * s, in s.
TaylorModel restrict(TaylorModel a, const Subinterval& part);
/// The model with its last terms in the remainder, as far as each is below `small`.
TaylorModel without_small_terms(TaylorModel a, const Ball& small);
Ball value_at(const TaylorModel& a, const Ball& s);
/// At least |a| on [-1, 1].
Ball sup_norm(const TaylorModel& a);
/// Contains a on [-1, 1].
Ball range_of(const TaylorModel& a);
bool is_zero(const TaylorModel& a);
Ball integral(const TaylorModel& a);
/// Contains the integral of a^2.
Ball square_integral(const TaylorModel& a);
/// At least that, by the triangle inequality: far quicker, and as good where the terms do not
/// cancel.
Ball termwise_square_integral(const TaylorModel& a);

}  // namespace balfem::detail
