/// @file
/// Model: a Problem prepared for one scalar type and precision.
#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "balfem/problem/sampling.hpp"

namespace balfem {

/// Data as functions of x, in place of a Problem's expressions; those left empty keep theirs.
/// List their jumps and kinks in Problem::breakpoints. They are sampled, so they cannot be
/// certified.
template <class Real>
struct Callables {
  std::function<Real(const Real&)> f = {};
  std::function<Real(const Real&)> a = {};
  std::function<Real(const Real&)> c = {};
};

namespace detail {

template <class Real>
struct ModelFunctions {
  bool sampled = false;
  bool constant_coefficients = true;  ///< on each piece
  Piecewise<Real> f, a, c, over_a, over_c, f_over_c;
};

template <class Real>
struct ModelData : ModelFunctions<Real> {
  explicit ModelData(const Problem& problem) : layout(problem, bits + 32) {}

  /// A result in more digits than the data have would only look more accurate.
  void require_precision() const {
    if (precision_bits<Real>() <= bits) return;
    throw InputError("the model was made at " + std::to_string(digits_for_bits(bits)) +
                     " digits, fewer than the " +
                     std::to_string(digits_for_bits(precision_bits<Real>())) +
                     " now in force; make it again");
  }

  long bits = precision_bits<Real>();
  Layout layout;
  Real eps{};
  Fields<Real> units;
  std::vector<Real> anchors, lengths, jumps;
  std::array<std::array<std::optional<Real>, 4>, 2> ends;
};

}  // namespace detail

/// Preparing costs as much as a small solve, so keep one Model for many meshes. Copies share their
/// data. A Model<Mpfr> has the Precision at which it was made, and is refused at a higher one.
template <class Real>
class Model {
 public:
  /// @throws InputError if eps, a or c is not positive, f is not finite, or a ring is out of range
  explicit Model(const Problem& problem, const Callables<Real>& callables = {});
  explicit Model(std::shared_ptr<const detail::ModelData<Real>> data) : data_(std::move(data)) {}

  [[nodiscard]] const Real& eps() const { return data_->eps; }
  /// The ends and breakpoints, in increasing order.
  [[nodiscard]] const std::vector<Real>& anchors() const { return data_->anchors; }
  /// @throws InputError if x is outside [0, 1]
  [[nodiscard]] Position<Real> locate(const Expression& x) const {
    const Position<Ball> exact = data_->layout.locate(x);
    return {exact.side, detail::from_ball<Real>(exact.offset)};
  }
  [[nodiscard]] Real coordinate(const Position<Real>& x) const {
    detail::require_inside(x, data_->lengths);
    return data_->anchors[x.anchor()] + x.offset;
  }
  /// The width eps (a/c)^(1/4) of the layer on a side of an anchor.
  [[nodiscard]] Real layer_width(std::size_t side) const {
    using std::sqrt;
    const Position<Real> at{side, Real(0)};
    detail::require_inside(at, data_->lengths);
    return data_->eps * sqrt(sqrt(data_->a(at) / data_->c(at)));
  }

  /// For the library's own use.
  [[nodiscard]] const detail::ModelData<Real>& data() const { return *data_; }

 private:
  std::shared_ptr<const detail::ModelData<Real>> data_;
};

namespace detail {

template <class Real>
void round_numbers(ModelData<Real>& data) {
  const Layout& layout = data.layout;
  data.eps = from_ball<Real>(layout.eps);
  const Real fourth = data.eps * data.eps * data.eps * data.eps;
  if (!(fourth > 0) || !is_finite<Real>(fourth + 1 / fourth)) {
    throw InputError("eps = " + quote(layout.eps.mid()) +
                         " is beyond the exponent range of this precision; use quad or MPFR",
                     "eps");
  }
  const Fields<Ball> units = layout.units();
  for (const Field field : all_fields) data.units[field] = from_ball<Real>(units[field]);
  for (const Ball& anchor : layout.anchor_values) data.anchors.push_back(from_ball<Real>(anchor));
  for (const Piece& piece : layout.pieces) {
    data.lengths.push_back(from_ball<Real>(piece.length));
    data.jumps.push_back(from_ball<Real>(piece.jump));
    if (!(data.lengths.back() / 4 > 0))
      throw InputError("two breakpoints are closer than this precision can hold");
  }
  for (std::size_t i = 0; i < 8; ++i) {
    if (const auto& value = layout.ends[i / 4][i % 4])
      data.ends[i / 4][i % 4] = from_ball<Real>(*value);
  }
}

template <class Real>
void approximate_expressions(ModelData<Real>& data) {
  const Layout& layout = data.layout;
  const auto of = [&](const auto& formula, const char* name, const Ball& floor) {
    std::vector<Expression> g;
    for (const Piece& piece : layout.pieces) g.push_back(formula(piece));
    return approximate<Real>(layout, g, name, floor);
  };
  data.constant_coefficients = layout.has_constant_coefficients();
  data.f = of([](const Piece& p) { return p.f; }, "f", layout.load_size);
  data.a = of([](const Piece& p) { return p.a; }, "a", 0);
  data.c = of([](const Piece& p) { return p.c; }, "c", 0);
  data.over_a = of([](const Piece& p) { return 1 / p.a; }, "a", 0);
  data.over_c = of([](const Piece& p) { return 1 / p.c; }, "c", 0);
  if (!data.constant_coefficients) {
    data.f_over_c = of([](const Piece& p) { return p.f / p.c; }, "f",
                       mignitude(layout.load_size / layout.c_bounds.high));
    return;
  }
  data.f_over_c = data.f;
  for (std::size_t side = 0; side < data.f.sides.size(); ++side) {
    for (Panel<Real>& panel : data.f_over_c.sides[side]) {
      for (Real& term : panel.coefficients) term *= data.over_c.sides[side][0].coefficients[0];
    }
  }
}

template <class Real>
void approximate_callables(ModelData<Real>& data, const Callables<Real>& given) {
  using Function = std::function<Real(const Real&)>;
  if (data.layout.problem.exact)
    throw InputError("a manufactured solution needs its coefficients as expressions", "exact");
  const auto sampled = [&](const Function& g, const char* name) {
    return Sampler<Real>(data.layout, g, name).run();
  };
  const auto positive = [](const Function& g, const std::string& name) {
    return [&g, name](const Real& x) {
      Real value = g(x);
      if (!(value > 0))
        throw InputError(name + " must be positive, but is " + quote(to_mpfr(value)) +
                             " at x = " + quote(to_mpfr(x)),
                         name);
      return value;
    };
  };
  const auto or_else = [&](const Function& g, const Piecewise<Real>& known) -> Function {
    if (g) return g;
    return [&](const Real& x) {
      const auto past = std::upper_bound(data.anchors.begin() + 1, data.anchors.end() - 1, x);
      const auto piece = static_cast<std::size_t>(past - data.anchors.begin()) - 1;
      return known(
          from_nearer_anchor<Real>({2 * piece, x - data.anchors[piece]}, data.lengths[piece]));
    };
  };
  data.sampled = true;
  data.constant_coefficients = data.constant_coefficients && !given.a && !given.c;
  if (given.f) data.f = sampled(given.f, "f");
  if (given.a) {
    data.a = sampled(positive(given.a, "a"), "a");
    data.over_a = sampled([&](const Real& x) { return 1 / given.a(x); }, "a");
  }
  if (given.c) {
    data.c = sampled(positive(given.c, "c"), "c");
    data.over_c = sampled([&](const Real& x) { return 1 / given.c(x); }, "c");
  }
  if (given.f || given.c) {
    const Function f = or_else(given.f, data.f);
    const Function c = or_else(given.c, data.c);
    data.f_over_c = sampled([&](const Real& x) { return f(x) / c(x); }, "f");
  }
}

}  // namespace detail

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
