#include "balfem/certify/compare.hpp"

#include "reference_data.hpp"

namespace balfem {
namespace detail {
namespace {

using Values = std::array<Ball, all_columns.size()>;
constexpr long layer_widths = 10;
/// A jump is never looked for further away than this share of a layer, as a power of two.
constexpr long layer_slip = -10;
/// To which the maximum of a field is enclosed: a verdict is open only that near the tolerance.
constexpr long scale_bits = 64;

/// The values at a position, and those across each jump that it may count as being beyond.
struct Candidates {
  Values here;
  std::vector<Values> across = {};
  bool beside = false;  ///< the position is known not to be at a jump itself

  /// Of column i, the one nearest to a value: `here` unless another is certainly nearer.
  [[nodiscard]] const Ball& nearest(const Ball& value, std::size_t i) const {
    const Ball* best = &here[i];
    for (const Values& other : across) {
      if (abs(value - other[i]) < abs(value - *best)) best = &other[i];
    }
    return *best;
  }
};

/// For a position, and how far from it a jump may be.
using Truth = std::function<Candidates(const Position<Ball>&, const Ball&)>;

/// The values moved by the jump from `own` to `other`, in the columns from `first` on: the others
/// are continuous.
Values across_jump(Values values, const Values& own, const Values& other, Column first) {
  for (auto i = static_cast<std::size_t>(first); i < values.size(); ++i)
    values[i] += other[i] - own[i];
  return values;
}

/// The position of x, moved into [0, 1] if it is outside.
Position<Ball> place(const ScaledProblem& scaled, const Ball& x) {
  const auto& anchors = scaled.anchor_values;
  if (x <= 0 || x >= 1) return {x <= 0 ? 0 : 2 * scaled.pieces.size() - 1, 0};
  const std::size_t piece = scaled.piece_at(x);
  const Ball offset = x - anchors[piece];
  return 2 * offset > scaled.pieces[piece].length
             ? Position<Ball>{2 * piece + 1, x - anchors[piece + 1]}
             : Position<Ball>{2 * piece, offset};
}

/// How far from a row a jump may be for either side to count, if x is a double.
Ball reach_of_double(const Samples& samples, const ScaledProblem& scaled) {
  const Ball slip = ldexp(1 + abs(samples.start) / samples.length, Samples::slip_exponent);
  return smaller(upper_end(slip), ldexp(scaled.layer, layer_slip));
}

/// The same for any x: no more than its rounding, if it cannot be a double.
Ball reach_of(const Reading& x, const Samples& samples, const Ball& most) {
  const Ball printed =
      (samples.start + x.value * samples.length).widen(x.rounding * samples.length);
  const bool may_be_double = printed.overlaps(to_ball(static_cast<double>(printed.mid())));
  return may_be_double ? most : smaller(most, magnitude(x.rounding));
}

/// u'' as a response, with the given stiffness.
Response curvature(const Expression& a, const Expression& eps) {
  return {Quantity::moment, 0, {.v = 1 / (pow(eps, Expression(3) / 2) * a)}};
}

/// What a column of the samples holds.
Response response_of(const Samples& samples, const Problem& problem, Column column) {
  if (column == Column::d2u) return curvature(problem.a, problem.eps);
  Response response = Response::of(static_cast<Field>(column));
  if (column == Column::dv && samples.dv_is_shear)
    response.factors.du = -problem.b / sqrt(problem.eps);
  return response;
}

/// Turns the fields at a position into the columns of the samples.
class ColumnMaker {
 public:
  ColumnMaker(const Samples& samples, const ScaledProblem& scaled) {
    for (std::size_t side = 0; side < 2 * scaled.pieces.size(); ++side) {
      const auto& [a, c, b] = scaled.pieces[side / 2].op;
      const Problem piece{.eps = scaled.problem.eps, .a = a, .b = b};
      if (!samples.d2u.empty())
        curvature_.emplace_back(
            scaled.on_side(response_of(samples, piece, Column::d2u).factors.v, side), "a");
      if (samples.dv_is_shear)
        shear_.emplace_back(
            scaled.on_side(response_of(samples, piece, Column::dv).factors.du, side), "b");
    }
  }

  Values operator()(Fields<Ball> fields, const Position<Ball>& x) {
    if (!shear_.empty()) fields.dv += fields.du * shear_[x.side].jet(x.offset, 1, 1)[0];
    Ball second =
        curvature_.empty() ? Ball() : fields.v * curvature_[x.side].jet(x.offset, 1, 1)[0];
    return {std::move(fields.u), std::move(fields.du), std::move(fields.v), std::move(fields.dv),
            std::move(second)};
  }

 private:
  std::vector<Modeller> curvature_, shear_;  ///< the factors of v and of du, on each side
};

/// The first column that may jump at an anchor; u'' does wherever a does.
Column first_jumping(const ScaledProblem& scaled, std::size_t anchor) {
  return static_cast<Column>(
      std::min<std::size_t>(scaled.conditions[anchor].first_jump(), value_m_xi));
}

class ReferenceTruth {
 public:
  ReferenceTruth(const ReferenceData& data, const Samples& samples)
      : data_(data),
        columns_(samples, data.scaled),
        wanted_{!samples.u.empty(), !samples.du.empty() || samples.dv_is_shear,
                !samples.v.empty() || !samples.d2u.empty(), !samples.dv.empty()} {}

  Candidates operator()(const Position<Ball>& x, const Ball& reach) {
    const ScaledProblem& scaled = data_.scaled;
    Candidates result{values(x)};
    const Ball most = reach + scaled.slack.length;
    if (abs(x.offset) > most) return result;
    result.beside = abs(x.offset) > scaled.slack.length;
    const Ball place = scaled.anchor_values[x.anchor()] + x.offset;
    for (const bool rightwards : {false, true}) {
      Values moved = result.here;
      std::size_t k = x.piece() + (rightwards ? 1 : 0);
      for (; !scaled.is_end(k) && !(abs(scaled.anchor_values[k] - place) > most);
           rightwards ? ++k : --k) {
        const Values left = values({2 * k - 1, 0});
        const Values right = values({2 * k, 0});
        moved = across_jump(moved, rightwards ? left : right, rightwards ? right : left,
                            first_jumping(scaled, k));
        result.across.push_back(moved);
      }
    }
    if (scaled.is_end(x.anchor()) || !x.offset.contains(0)) return result;
    // x may truly be on the other side, so its values there must be among the candidates.
    result.across.push_back(values({x.side % 2 == 0 ? x.side - 1 : x.side + 1, x.offset}));
    return result;
  }

 private:
  Values values(const Position<Ball>& x) { return columns_(data_.on_piece(x, wanted_), x); }

  const ReferenceData& data_;
  ColumnMaker columns_;
  Fields<bool> wanted_;
};

/// A scheme's higher derivatives jump at every node. Another program's nodes are rounded, so a row
/// counts as being at a node within a small share of the element.
Candidates scheme_values(const Solution<Mpfr>& scheme, ColumnMaker& columns,
                         const Position<Ball>& x) {
  constexpr double node_share = 1e-4;
  const auto at = [&](const Position<Mpfr>& position) {
    Values values = columns(to_balls(scheme.at(position)), {position.side, Ball(position.offset)});
    values.back() = Ball(scheme.curvature(position));
    return values;
  };
  const Position<Mpfr> position{x.side, x.offset.contains(0) ? Mpfr(0) : x.offset.mid()};
  Candidates result{at(position)};
  const auto [index, t] = scheme.mesh().find(position);
  const std::size_t neighbour = t < 0 ? index - 1 : index + 1;
  if (neighbour >= scheme.mesh().size() || 1 - abs(t) > node_share) return result;
  const auto limit = [&](std::size_t e, bool at_start) {
    const Element<Mpfr> element = scheme.mesh().element(e);
    Position<Mpfr> inside = at_start ? element.start : element.end;
    inside.offset += ldexp(at_start ? element.length : -element.length, -Precision::bits() / 2);
    return at(inside);
  };
  Column first = scheme.form() == Form::standard ? Column::v : Column::dv;
  const std::size_t next_piece = scheme.mesh().element(neighbour).start.piece();
  if (next_piece != x.piece())
    first = std::min(first,
                     first_jumping(scheme.model().data().scaled, std::max(next_piece, x.piece())));
  result.across = {across_jump(result.here, limit(index, t < 0), limit(neighbour, t >= 0), first)};
  return result;
}

/// Contains the maximum of the size of a response.
Ball largest_size(const ReferenceData& data, const Response& response) {
  const Extremes range = reference_extremes(data, {response}, scale_bits).front();
  return max(range.max.value, -range.min.value);
}

Ball scale_of(const ReferenceData& data, const Samples& samples, Column column) {
  const bool second = column == Column::d2u;
  const Field field = second ? Field::v : static_cast<Field>(column);
  const Response response = response_of(samples, data.scaled.problem, column);
  if (!data.vanishes[field] || !(is_zero(response.factors.du) || data.vanishes.du))
    return largest_size(data, response);
  const Ball layer_size = max(largest_size(data, Response::of(Field::u)),
                              largest_size(data, Response::of(Field::v)) / data.units.v);
  return layer_size * (second ? data.units.du * data.units.du : data.units[field]);
}

/// Makes a ball contain the larger of its own and another's points.
void raise_maximum(Ball& maximum, const Ball& x) {
  if (!(x < maximum)) maximum = max(maximum, x);
}

/// Rounded to the bits that a ball holds without memory of its own.
Ball shortened(const Ball& x) {
  const auto guard = Precision::from_bits(ARF_NOPTR_LIMBS * FLINT_BITS);
  return x * 1;
}

/// The samples, which must outlive the result, as a source.
SampleSource parts_of(const Samples& samples) {
  for (const Column column : all_columns) {
    if (!samples[column].empty() && samples[column].size() != samples.x.size())
      throw InputError("a column is not as long as that of x");
  }
  const auto part = [&samples](std::size_t first, std::size_t end) {
    const auto cut = [&](const std::vector<Reading>& column) {
      return column.empty() ? column : std::vector(column.data() + first, column.data() + end);
    };
    Samples result{.x = cut(samples.x),
                   .length = samples.length,
                   .start = samples.start,
                   .dv_is_shear = samples.dv_is_shear};
    for (const Column column : all_columns) result[column] = cut(samples[column]);
    return result;
  };
  return {samples.x.size(), part};
}

/// The least-squares fit of values by a multiple of the true ones. It only gives a hint.
class ProportionalFit {
 public:
  void add(const Ball& value, const Ball& truth) {
    add_product(value_squares_, value, value);
    add_product(products_, value, truth);
    add_product(true_squares_, truth, truth);
    if (!truth.contains(0)) ++rows_;
  }

  [[nodiscard]] std::optional<Mpfr> clear_factor() const {
    // The fit must leave a twentieth of the error at most, and change the values by a thousandth.
    constexpr long least_gain = 20;
    constexpr long least_change = 1000;
    constexpr std::size_t least_rows = 3;
    const Ball factor = products_ / true_squares_;
    const Ball before = value_squares_ - 2 * products_ + true_squares_;
    const Ball after = (value_squares_ - factor * products_) / min(factor * factor, 1);
    // Any one or two rows are nearly proportional, so they can only show a sign.
    const bool is_telling = rows_ >= least_rows || least_gain * abs(factor + 1) < 1;
    const bool is_clear =
        least_gain * least_gain * after < min(before, true_squares_ * max(factor * factor, 1)) &&
        least_change * abs(factor - 1) > 1;
    return is_telling && is_clear ? std::optional(factor.mid()) : std::nullopt;
  }

 private:
  Ball value_squares_, products_, true_squares_;
  std::size_t rows_ = 0;
};

class Comparison {
 public:
  Comparison(const SampleSource& source, const ReferenceData& data, Truth truth)
      : source_(source),
        samples_(source.part(0, std::min<std::size_t>(source.rows, 1))),
        data_(data),
        truth_(std::move(truth)),
        reach_(reach_of_double(samples_, data.scaled)),
        near_anchor_(reach_ + data.scaled.slack.length) {
    const ScaledProblem& scaled = data.scaled;
    for (std::size_t side = 0; side < 2 * scaled.pieces.size(); ++side)
      layer_depths_.push_back(layer_widths * scaled.eps * Ball(scaled.layer_widths(side).front()));
    for (const Column column : all_columns) {
      if (samples_[column].empty()) continue;
      ColumnErrors& result = results_.emplace_back();
      result.column = column;
      result.scale = scale_of(data, samples_, column);
      result.errors.reserve(source.rows);
    }
    if (results_.empty()) throw InputError("there are no values to compare");
  }

  std::vector<ColumnErrors> run() {
    constexpr std::size_t rows_at_once = 1024;
    for (std::size_t first = 0; first < source_.rows; first += rows_at_once) {
      take_part(first, std::min(first + rows_at_once, source_.rows));
      for (std::size_t i = 0; i < samples_.x.size(); ++i) add_row(first + i, i);
    }
    for (ColumnErrors& result : results_) {
      const std::size_t finite = source_.rows - result.non_finite_rows.size();
      result.common_factor = fits_[static_cast<std::size_t>(result.column)].clear_factor();
      if (finite == 0) continue;
      result.rms_error = sqrt(result.rms_error / static_cast<long>(finite));
      take_part(result.worst_row, result.worst_row + 1);
      result.explained_by_x = moved_by_x(samples_.x[0])[static_cast<std::size_t>(result.column)];
    }
    return std::move(results_);
  }

 private:
  void take_part(std::size_t first, std::size_t end) {
    samples_ = source_.part(first, end);
    const auto is_whole = [&](const ColumnErrors& result) {
      return samples_[result.column].size() == end - first;
    };
    if (samples_.x.size() != end - first || !std::ranges::all_of(results_, is_whole))
      throw InputError("a part of the table does not have the rows that were asked for");
  }

  /// How far the fields move when x moves by its rounding, to either side.
  Values moved_by_x(const Reading& x) {
    Values moved;
    if (is_zero(x.rounding)) return moved;
    const Values here = truth_(place(data_.scaled, x.value), 0).here;
    for (const Ball& shifted : {x.value - x.rounding, x.value + x.rounding}) {
      const Values there = truth_(place(data_.scaled, shifted), 0).here;
      for (std::size_t i = 0; i < moved.size(); ++i)
        moved[i] = larger(moved[i], magnitude(midpoint_of(there[i] - here[i])));
    }
    return moved;
  }

  /// @param in_part the place of the row in the part at hand
  void add_row(std::size_t row, std::size_t in_part) {
    const Reading& place_read = samples_.x[in_part];
    const Ball& x = place_read.value;
    if (!(x >= ends_[0] && x <= ends_[1])) {
      throw InputError("x = " + distinct_decimals(x.mid(), 1)[0] + " is outside [0, 1]",
                       "row" + std::to_string(row));
    }
    const Position<Ball> position = place(data_.scaled, x);
    const Ball depth = abs(position.offset);
    const Candidates candidates =
        truth_(position, depth > near_anchor_ ? reach_ : reach_of(place_read, samples_, reach_));
    const bool in_layer = depth < layer_depths_[position.side];
    std::optional<Values> moved;
    for (ColumnErrors& result : results_) {
      const auto i = static_cast<std::size_t>(result.column);
      const Reading& reading = samples_[result.column][in_part];
      Ball error = abs(reading.value - candidates.here[i]);
      for (const Values& other : candidates.across)
        error = min(error, abs(reading.value - other[i]));
      if (candidates.beside && &candidates.nearest(reading.value, i) != &candidates.here[i])
        result.rows_across_jump.push_back(row);
      result.errors.push_back(shortened(error));
      if (!reading.value.is_finite()) {
        result.non_finite_rows.push_back(row);
        continue;
      }
      if (row == result.non_finite_rows.size() ||
          midpoint_of(result.errors.back()) > midpoint_of(result.errors[result.worst_row])) {
        result.worst_row = row;
        result.explained_by_digits = reading.rounding;
      }
      raise_maximum(result.max_error, error);
      add_product(result.rms_error, error, error);
      if (candidates.across.empty()) fits_[i].add(reading.value, candidates.here[i]);
      std::optional<Ball>& region = in_layer ? result.layer_error : result.interior_error;
      raise_maximum(region ? *region : region.emplace(), error);
      if (!(error - reading.rounding > result.unexplained)) continue;
      if (!moved) moved = moved_by_x(place_read);
      const Ball left = error - reading.rounding - (*moved)[i];
      if (left > result.unexplained) result.unexplained = mignitude(left);
    }
  }

  const SampleSource& source_;
  Samples samples_;  ///< the part at hand
  const ReferenceData& data_;
  Truth truth_;
  Ball reach_;
  Ball near_anchor_;
  /// With the slip of a double at each end.
  std::array<Ball, 2> ends_ = {-ldexp(Ball(1), Samples::slip_exponent),
                               1 + ldexp(Ball(1), Samples::slip_exponent)};
  std::vector<Ball> layer_depths_;
  std::vector<ColumnErrors> results_;
  std::array<ProportionalFit, all_columns.size()> fits_;
};

}  // namespace
}  // namespace detail

bool ColumnErrors::within(const Expression& tolerance) const {
  return non_finite_rows.empty() && max_error <= tolerance.enclose() * scale;
}

bool ColumnErrors::beyond(const Expression& tolerance) const {
  return !non_finite_rows.empty() || max_error > tolerance.enclose() * scale;
}

SampleSource SampleSource::of(Samples samples) {
  const auto held = std::make_shared<const Samples>(std::move(samples));
  return {held->x.size(),
          [held, parts = detail::parts_of(*held)](std::size_t first, std::size_t end) {
            return parts.part(first, end);
          }};
}

std::vector<ColumnErrors> compare(const Samples& samples, const Reference& exact) {
  return compare_in_parts(detail::parts_of(samples), exact);
}

std::vector<ColumnErrors> compare_in_parts(const SampleSource& source, const Reference& exact) {
  const auto guard = Precision::from_bits(exact.data().bits);
  detail::ReferenceTruth truth(exact.data(), source.part(0, std::min<std::size_t>(source.rows, 1)));
  return detail::Comparison(source, exact.data(), std::ref(truth)).run();
}

ErrorSplit split_errors(const Samples& samples, const Reference& exact,
                        const Solution<Mpfr>& scheme) {
  const detail::ReferenceData& data = exact.data();
  detail::require_same_pieces(data.scaled, scheme.model().data().scaled);
  const auto guard = Precision::from_bits(std::max(data.bits, scheme.model().data().scaled.bits));
  detail::ColumnMaker columns(samples, data.scaled);
  const auto truth = [&](const Position<Ball>& x, const Ball& /*reach*/) {
    return detail::scheme_values(scheme, columns, x);
  };
  ErrorSplit split;
  split.round_off = detail::Comparison(detail::parts_of(samples), data, truth).run();

  Samples own{.x = samples.x,
              .length = samples.length,
              .start = samples.start,
              .dv_is_shear = samples.dv_is_shear};
  for (std::size_t row = 0; row < samples.x.size(); ++row) {
    const auto candidates = truth(detail::place(data.scaled, samples.x[row].value), 0);
    for (const ColumnErrors& errors : split.round_off) {
      const auto i = static_cast<std::size_t>(errors.column);
      const Ball& given = samples[errors.column][row].value;
      own[errors.column].emplace_back(candidates.nearest(given, i), 0);
    }
  }
  split.discretisation = compare(own, exact);
  return split;
}

}  // namespace balfem
