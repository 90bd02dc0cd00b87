/// @file
/// ExactSolution: what errors are measured against.
#pragma once

#include <memory>
#include <optional>

#include "balfem/detail/problem/closed_form.hpp"
#include "balfem/fem/solution.hpp"

namespace balfem {

namespace detail {

/// [field][order]: u and m with their first two derivatives in xi.
template <class Real>
using Derivatives = std::array<std::array<Piecewise<Real>, 3>, 2>;

/// Of u, given piece by piece.
Derivatives<Mpfr> model_derivatives(const ScaledProblem& scaled, const std::vector<Expression>& u,
                                    long bits);
/// Of a discrete solution, which must have the problem's eps and breakpoints.
Derivatives<Mpfr> spline_derivatives(const ScaledProblem& scaled,
                                     const SolutionData<Mpfr>& solution, long bits);

}  // namespace detail

/// A pair (u, v) to working precision, prepared for integration on any mesh of its model.
template <class Real>
class ExactSolution {
 public:
  /// The manufactured solution, or the closed form that constant coefficients and a load of
  /// polynomials, exponentials, sines and cosines have; else nothing.
  static std::optional<ExactSolution> of(const Model<Real>& model) {
    return from_formula(model, &detail::ClosedForm::u);
  }
  /// Its part without layers, where that is known.
  static std::optional<ExactSolution> regular_part_of(const Model<Real>& model) {
    return from_formula(model, &detail::ClosedForm::regular);
  }
  /// The rest of it.
  static std::optional<ExactSolution> layer_part_of(const Model<Real>& model) {
    return from_formula(model, &detail::ClosedForm::layers);
  }
  /// Takes a much better discrete solution of the same problem as exact.
  /// @throws InputError if that has another eps or other breakpoints
  ExactSolution(const Model<Real>& model, const Solution<Mpfr>& better)
      : ExactSolution(
            model, detail::spline_derivatives(model.data().scaled, better.data(),
                                              precision_bits<Real>() + detail::panel_guard_bits)) {}

  [[nodiscard]] Fields<Real> at(const Expression& x) const { return at(model_.locate(x)); }
  [[nodiscard]] Fields<Real> at(const Position<Real>& x) const {
    const std::vector<Real>& lengths = model_.data().lengths;
    const Position<Real> inside = detail::inside_piece(x, lengths);
    const Position<Real> near = detail::from_nearer_anchor(inside, lengths[x.piece()]);
    Fields<Real> result;
    for (const Field field : all_fields) {
      result[field] = data()[detail::index_of(field) / 2][detail::index_of(field) % 2](near) *
                      model_.data().units[field];
    }
    return result;
  }
  [[nodiscard]] const Model<Real>& model() const { return model_; }

  /// For the library's own use.
  [[nodiscard]] const detail::Derivatives<Real>& data() const { return *data_; }

 private:
  ExactSolution(const Model<Real>& model, const detail::Derivatives<Mpfr>& wide);
  static std::optional<ExactSolution> from_formula(
      const Model<Real>& model, std::vector<Expression> detail::ClosedForm::*part);

  Model<Real> model_;
  std::shared_ptr<const detail::Derivatives<Real>> data_;
};

template <class Real>
ExactSolution<Real>::ExactSolution(const Model<Real>& model, const detail::Derivatives<Mpfr>& wide)
    : model_(model) {
  model.data().require_precision();
  auto rounded = std::make_shared<detail::Derivatives<Real>>();
  detail::Legendre<Real> legendre;
  for (std::size_t i = 0; i < 6; ++i) {
    detail::store_series(
        (*rounded)[i / 3][i % 3] = detail::round_panels<Real>(wide[i / 3][i % 3], "exact"),
        legendre);
  }
  data_ = std::move(rounded);
}

template <class Real>
std::optional<ExactSolution<Real>> ExactSolution<Real>::from_formula(
    const Model<Real>& model, std::vector<Expression> detail::ClosedForm::*part) {
  if (model.data().sampled) return std::nullopt;
  const auto formula = detail::closed_form(model.data().scaled);
  if (!formula || ((*formula).*part).empty()) return std::nullopt;
  return ExactSolution(
      model, detail::model_derivatives(model.data().scaled, (*formula).*part,
                                       precision_bits<Real>() + detail::panel_guard_bits));
}

#define BALFEM_DETAIL_EXACT_SOLUTION(prefix, Real) prefix template class ExactSolution<Real>;
BALFEM_DETAIL_FOR_EACH_SCALAR(BALFEM_DETAIL_EXACT_SOLUTION, extern)

}  // namespace balfem
