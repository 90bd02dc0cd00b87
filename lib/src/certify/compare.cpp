#include "balfem/certify/compare.hpp"

#include "reference_data.hpp"

namespace balfem {
namespace detail {
namespace {

using Values = std::array<Ball, all_columns.size()>;
/// The values at a position: two sets where they may jump.
using Truth = std::function<std::vector<Values>(const Position<Ball>&)>;

constexpr long double_slip = -50;
constexpr long layer_widths = 10;

/// The position of x, moved into [0, 1] if it is outside.
Position<Ball> place(const Layout& layout, const Ball& x) {
  const Ball middle = midpoint_of(x);
  const auto& anchors = layout.anchor_values;
  if (middle <= 0 || middle >= 1) return {middle <= 0 ? 0 : 2 * layout.pieces.size() - 1, 0};
  const std::size_t piece = layout.piece_at(middle);
  const Ball offset = x - anchors[piece];
  return 2 * offset > layout.pieces[piece].length
             ? Position<Ball>{2 * piece + 1, x - anchors[piece + 1]}
             : Position<Ball>{2 * piece, offset};
}

/// How near to a jump a row has to be for either limit to count: a slip of x in double.
Ball reach(const Layout& layout) {
  return smaller(ldexp(Ball(1), double_slip), ldexp(layout.layer, -10));
}

class ReferenceTruth {
 public:
  ReferenceTruth(const Reference& exact, bool curvature) : exact_(exact) {
    const Layout& layout = exact.data().layout;
    for (std::size_t side = 0; curvature && side < 2 * layout.pieces.size(); ++side) {
      const Expression factor =
          1 / (pow(layout.problem.eps, Expression(3) / 2) * layout.pieces[side / 2].a);
      factors_.emplace_back(layout.on_side(factor, side), "a");
    }
  }

  std::vector<Values> operator()(const Position<Ball>& x) {
    const Layout& layout = exact_.data().layout;
    const std::size_t anchor = x.anchor();
    if (anchor == 0 || anchor == layout.pieces.size() || !(abs(x.offset) <= reach(layout)))
      return {values(x)};
    // u, u' and v are continuous, so they are taken where x is.
    std::vector<Values> limits = {values({2 * anchor - 1, 0}), values({2 * anchor, 0})};
    const Values here = values(x);
    for (Values& limit : limits) std::copy_n(here.begin(), 3, limit.begin());
    return limits;
  }

 private:
  Values values(const Position<Ball>& x) {
    Fields<Ball> fields = exact_.at(x);
    Ball curvature = factors_.empty() ? Ball() : fields.v * factors_[x.side].jet(x.offset, 1, 1)[0];
    return {std::move(fields.u), std::move(fields.du), std::move(fields.v), std::move(fields.dv),
            std::move(curvature)};
  }

  const Reference& exact_;
  std::vector<Modeller> factors_;
};

/// The scheme's values at x, and just beside it if a node is that near.
std::vector<Values> scheme_values(const Solution<Mpfr>& scheme, const Position<Ball>& x) {
  const auto at = [&](const Position<Mpfr>& position) {
    const Fields<Mpfr> fields = scheme.at(position);
    return Values{Ball(fields.u), Ball(fields.du), Ball(fields.v), Ball(fields.dv),
                  Ball(scheme.curvature(position))};
  };
  const Position<Mpfr> position{x.side, x.offset.mid()};
  std::vector<Values> result = {at(position)};
  const auto [index, t] = scheme.mesh().find(position);
  const std::size_t neighbour = t < 0 ? index - 1 : index + 1;
  if (neighbour >= scheme.mesh().size() || 1 - abs(t) > 1e-4) return result;
  const Element<Mpfr> beside = scheme.mesh().element(neighbour);
  Position<Mpfr> inside = t < 0 ? beside.end : beside.start;
  inside.offset += ldexp(t < 0 ? -beside.length : beside.length, -Precision::bits() / 2);
  result.push_back(at(inside));
  std::copy_n(result[0].begin(), scheme.form() == Form::balanced ? 3 : 2, result[1].begin());
  return result;
}

Ball scale_of(const ReferenceData& data, Column column) {
  const Ball layer_size = larger(data.maximum.u, mignitude(data.maximum.v / data.units.v));
  if (column == Column::d2u)
    return is_zero(data.maximum.v) ? mignitude(layer_size * data.units.du * data.units.du)
                                   : data.curvature_maximum;
  const auto field = static_cast<Field>(column);
  return is_zero(data.maximum[field]) ? mignitude(layer_size * data.units[field])
                                      : data.maximum[field];
}

class Comparison {
 public:
  Comparison(const Samples& samples, const ReferenceData& data, Truth truth)
      : samples_(samples), data_(data), truth_(std::move(truth)) {
    const Layout& layout = data.layout;
    for (std::size_t side = 0; side < 2 * layout.pieces.size(); ++side) {
      const Piece& piece = layout.pieces[side / 2];
      const Ball ratio = layout.on_side(piece.a / piece.c, side).jet(0, 1)[0];
      layer_depths_.push_back(layer_widths * layout.eps * sqrt(sqrt(ratio)));
    }
    for (const Column column : all_columns) {
      if (samples[column].empty()) continue;
      if (samples[column].size() != samples.x.size())
        throw InputError("a column is not as long as that of x");
      ColumnErrors& result = results_.emplace_back();
      result.column = column;
      result.scale = scale_of(data, column);
      result.errors.reserve(samples.x.size());
    }
    if (results_.empty()) throw InputError("there are no values to compare");
  }

  std::vector<ColumnErrors> run() {
    for (std::size_t row = 0; row < samples_.x.size(); ++row) add_row(row);
    for (ColumnErrors& result : results_) {
      const std::size_t finite = samples_.x.size() - result.non_finite_rows.size();
      if (finite > 0) result.rms_error = sqrt(result.rms_error / static_cast<long>(finite));
      if (finite > 0)
        result.explained_by_x =
            moved_by_x(result.worst_row)[static_cast<std::size_t>(result.column)];
    }
    return std::move(results_);
  }

 private:
  /// How far the fields move when x moves by its rounding, to either side.
  Values moved_by_x(std::size_t row) {
    const Reading& x = samples_.x[row];
    Values moved;
    if (is_zero(x.rounding)) return moved;
    const Values here = truth_(place(data_.layout, x.value))[0];
    for (const Ball& shifted : {x.value - x.rounding, x.value + x.rounding}) {
      const Values there = truth_(place(data_.layout, shifted))[0];
      for (std::size_t i = 0; i < moved.size(); ++i)
        moved[i] = larger(moved[i], magnitude(midpoint_of(there[i] - here[i])));
    }
    return moved;
  }

  void add_row(std::size_t row) {
    const Ball& x = samples_.x[row].value;
    const Ball slip = ldexp(Ball(1), double_slip);
    if (!(x >= -slip && x <= 1 + slip)) {
      throw InputError("x = " + quote(x.mid()) + " is outside [0, 1]", "row" + std::to_string(row));
    }
    const Position<Ball> position = place(data_.layout, x);
    const std::vector<Values> candidates = truth_(position);
    const bool in_layer = abs(position.offset) < layer_depths_[position.side];
    std::optional<Values> moved;
    for (ColumnErrors& result : results_) {
      const auto i = static_cast<std::size_t>(result.column);
      const Reading& reading = samples_[result.column][row];
      Ball error = abs(reading.value - candidates[0][i]);
      if (candidates.size() > 1)
        error = arb_call(arb_min, error, abs(reading.value - candidates[1][i]));
      result.errors.push_back(error);
      if (!reading.value.is_finite()) {
        result.non_finite_rows.push_back(row);
        continue;
      }
      if (row == result.non_finite_rows.size() ||
          midpoint_of(error) > midpoint_of(result.errors[result.worst_row])) {
        result.worst_row = row;
        result.explained_by_digits = reading.rounding;
      }
      result.max_error = arb_call(arb_max, result.max_error, error);
      add_product(result.rms_error, error, error);
      std::optional<Ball>& region = in_layer ? result.layer_error : result.interior_error;
      region = arb_call(arb_max, region.value_or(0), error);
      if (!(error - reading.rounding > result.unexplained)) continue;
      if (!moved) moved = moved_by_x(row);
      const Ball left = error - reading.rounding - (*moved)[i];
      if (left > result.unexplained) result.unexplained = mignitude(left);
    }
  }

  const Samples& samples_;
  const ReferenceData& data_;
  Truth truth_;
  std::vector<Ball> layer_depths_;
  std::vector<ColumnErrors> results_;
};

}  // namespace
}  // namespace detail

bool ColumnErrors::within(const Expression& tolerance) const {
  return non_finite_rows.empty() && max_error <= tolerance.enclose() * scale;
}

bool ColumnErrors::beyond(const Expression& tolerance) const {
  return !non_finite_rows.empty() || max_error > tolerance.enclose() * scale;
}

std::vector<ColumnErrors> compare(const Samples& samples, const Reference& exact) {
  const auto guard = Precision::from_bits(exact.data().bits);
  detail::ReferenceTruth truth(exact, !samples.d2u.empty());
  return detail::Comparison(samples, exact.data(), std::ref(truth)).run();
}

ErrorSplit split_errors(const Samples& samples, const Reference& exact,
                        const Solution<Mpfr>& scheme) {
  const detail::ReferenceData& data = exact.data();
  detail::require_same_pieces(data.layout, scheme.model().data().layout);
  const auto guard = Precision::from_bits(std::max(data.bits, scheme.model().data().layout.bits));
  const auto truth = [&](const Position<Ball>& x) { return detail::scheme_values(scheme, x); };
  ErrorSplit split;
  split.round_off = detail::Comparison(samples, data, truth).run();

  Samples own{samples.x};
  for (std::size_t row = 0; row < samples.x.size(); ++row) {
    const auto candidates = truth(detail::place(data.layout, samples.x[row].value));
    for (const ColumnErrors& errors : split.round_off) {
      const auto i = static_cast<std::size_t>(errors.column);
      const Ball& given = samples[errors.column][row].value;
      const bool second = abs(given - candidates.back()[i]) < abs(given - candidates.front()[i]);
      own[errors.column].emplace_back(second ? candidates.back()[i] : candidates.front()[i], 0);
    }
  }
  split.discretisation = compare(own, exact);
  return split;
}

}  // namespace balfem
