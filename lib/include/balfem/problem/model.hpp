/// @file
/// Model: a Problem prepared for one scalar type and precision.
#pragma once

#include <memory>

#include "balfem/detail/problem/model_data.hpp"

namespace balfem {

/// Preparing costs as much as a small solve, so keep one Model for many meshes. Copies share their
/// data. A Model<Mpfr> has the Precision at which it was made, and is refused at a higher one.
template <class Real>
class Model {
 public:
  /// @throws InputError if eps or a is not positive, a datum is not finite, a point is out of
  /// range, or the problem is a mechanism
  explicit Model(const Problem& problem, const Callables<Real>& callables = {});
  explicit Model(std::shared_ptr<const detail::ModelData<Real>> data) : data_(std::move(data)) {}

  [[nodiscard]] const Real& eps() const { return data_->eps; }
  /// The ends and breakpoints, in increasing order.
  [[nodiscard]] const std::vector<Real>& anchors() const { return data_->anchors; }
  /// A breakpoint belongs to the piece that it starts.
  /// @throws InputError if x is outside [0, 1], or if it straddles() a ring
  [[nodiscard]] Position<Real> locate(const Expression& x) const {
    return rounded(data_->scaled.place(x, std::nullopt));
  }
  /// A point that is a breakpoint, or straddles() one, is put on the given side of it.
  [[nodiscard]] Position<Real> locate(const Expression& x, Limit limit) const {
    return rounded(data_->scaled.place(x, limit));
  }
  /// True if x can neither be told from a breakpoint nor shown to be there.
  [[nodiscard]] bool straddles(const Expression& x) const { return data_->scaled.straddles(x); }
  [[nodiscard]] Real coordinate(const Position<Real>& x) const {
    const Position<Real> inside = detail::inside_piece(x, data_->lengths);
    return data_->anchors[inside.anchor()] + inside.offset;
  }
  /// The same without rounding.
  [[nodiscard]] Expression point(const Position<Real>& x) const {
    const Position<Real> inside = detail::inside_piece(x, data_->lengths);
    return data_->scaled.anchors[inside.anchor()] + Expression::exactly(to_mpfr(inside.offset));
  }
  /// Roughly the size of u that the load, the end data and the rings bring about.
  [[nodiscard]] Mpfr solution_size() const { return data_->scaled.solution_size().mid(); }
  /// Of the pieces between the anchors.
  [[nodiscard]] const std::vector<Real>& lengths() const { return data_->lengths; }
  /// The lengths over which the layers on a side of an anchor fall by a factor e, the thinner
  /// first. For a basic problem there is one, eps (a/c)^(1/4); others may have two.
  [[nodiscard]] std::vector<Real> layer_widths(std::size_t side) const {
    const Position<Real> at = detail::inside_piece<Real>({side, Real(0)}, data_->lengths);
    if (data_->scaled.is_basic()) return {data_->eps * data_->operator_at(at).layer_width()};
    std::vector<Real> widths;
    for (const Mpfr& width : data_->scaled.layer_widths(side))
      widths.push_back(data_->eps * from_mpfr<Real>(width));
    return widths;
  }
  /// The thinnest of them.
  [[nodiscard]] Real layer_width(std::size_t side) const { return layer_widths(side).front(); }

  /// For the library's own use.
  [[nodiscard]] const detail::ModelData<Real>& data() const { return *data_; }

 private:
  static Position<Real> rounded(const Position<Ball>& x) {
    return {x.side, detail::from_ball<Real>(x.offset)};
  }

  std::shared_ptr<const detail::ModelData<Real>> data_;
};

template <class Real>
Model<Real>::Model(const Problem& problem, const Callables<Real>& callables) {
  auto data = std::make_shared<detail::ModelData<Real>>(problem);
  detail::round_numbers(*data);
  detail::approximate_expressions(*data);
  if (callables.f || callables.a || callables.c) detail::approximate_callables(*data, callables);
  data_ = std::move(data);
}

#define BALFEM_DETAIL_MODEL(prefix, Real) prefix template class Model<Real>;
BALFEM_DETAIL_FOR_EACH_SCALAR(BALFEM_DETAIL_MODEL, extern)

}  // namespace balfem
