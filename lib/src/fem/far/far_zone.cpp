#include "far_zone.hpp"

namespace balfem::detail {
namespace {

/// Over this share of the shortest length of a wave or a layer, a maximum changes by under 1%.
constexpr long samples_per_length = 32;

/// The factor of a test symbol with a trial symbol, for constant coefficients.
Mpfr factor_of(const FormFactors<Mpfr>& factors, const Operator<Mpfr>& op, std::size_t test,
               std::size_t trial) {
  const Mpfr& factor = factors.table[test][trial];
  // The weights are those of u_xixi, u, m_xixi and m, in that order.
  return factors.weighted && test == trial ? factor * op.weights()[test ^ 1U] : factor;
}

/// The length over which each field's stiffness outweighs its mass.
std::array<Mpfr, 2> stiff_lengths(const FormFactors<Mpfr>& factors, const Operator<Mpfr>& op) {
  const auto length = [&](Symbol second, Symbol value) {
    return Mpfr(
        sqrt(sqrt(factor_of(factors, op, second, second) / factor_of(factors, op, value, value))));
  };
  return {length(symbol_u_xixi, symbol_u), length(symbol_m_xixi, symbol_m)};
}

unsigned top_level_of(const ZoneShape& shape, const std::optional<SmoothPiece>& smooth) {
  const auto whole = static_cast<unsigned>(bit_length(shape.count) - 1);
  return smooth ? std::min(whole, smooth->top_level(shape.step)) : whole;
}

WaveSpace space_of(PieceWaves waves, const std::optional<SmoothPiece>& smooth,
                   const ZoneShape& shape) {
  WaveSpace space(std::move(waves), shape.start, shape.end);
  if (smooth) {
    space.add_smooth_family(
        [piece = *smooth](const Mpfr& length) { return piece.degree_on(length); },
        ldexp(shape.step, static_cast<int>(top_level_of(shape, smooth))));
  }
  return space;
}

}  // namespace

Dense values_at(const WaveSpace& waves, const Operator<Mpfr>& op, const WavePoint& point,
                const std::function<bool(const Family&)>& counts) {
  Dense amplitudes = waves.amplitudes(point, point);
  const Dense derivative = waves.derivative();
  Dense values(node_size, 1);
  for (Index order = 0; order < node_size; ++order) {
    for (const Family& family : waves.families()) {
      if (counts(family)) values(order, 0) += amplitudes(family.first, 0);
    }
    if (order >= 2) values(order, 0) = op.moment(values(order, 0));
    amplitudes = times(derivative, amplitudes);
  }
  return values;
}

FarZone::FarZone(const ZoneTask& task, const Operator<Mpfr>& op, PieceWaves waves,
                 const std::optional<SmoothPiece>& smooth, ZoneShape shape)
    : task_(task),
      op_(op),
      shape_(std::move(shape)),
      top_level_(top_level_of(shape_, smooth)),
      waves_(space_of(std::move(waves), smooth, shape_)),
      space_(waves_, shape_.step, task.degree),
      doubling_(waves_, prepare_element(), shape_.step, stiff_lengths(task.factors, op),
                top_level_ + 1) {
  const auto guard = Precision::from_bits(task.wide_bits);
  const auto eta_at = [&](const WavePoint& point) {
    Dense values = values_at(waves_, op_, point, [&](const Family& family) {
      return share_in_eta(family) == Share::whole;
    });
    if (task.form == Form::standard && task.measured != Measured::best)
      values.bottomRows(2).setZero();
    return values;
  };
  for (Count first = 0; first < shape_.count;) {
    const unsigned level = std::min(top_level_, msb(Count(shape_.count - first)));
    const WavePoint start = node(first);
    const WavePoint end = node(first += Count(1) << level);
    Dense state(ends_size + waves_.size(), 1);
    state.bottomRows(waves_.size()) = waves_.amplitudes(start, end);
    if (smooth) {
      const Index terms = waves_.families().back().size();
      std::ranges::move(smooth->series(start, terms), state.bottomRows(terms).data());
    }
    runs_.push_back({level, std::move(state)});
    eta_at_ends_.emplace_back(ends_size, 1) << eta_at(end), eta_at(start);
  }
}

WavePoint FarZone::node(const Count& index) const {
  if (2 * index <= shape_.count)
    return {shape_.start.from, shape_.start.offset + to_mpfr(index) * shape_.step};
  return {shape_.end.from, shape_.end.offset - to_mpfr(Count(shape_.count - index)) * shape_.step};
}

FarZone::Share FarZone::share_in_eta(const Family& family) const {
  if (family.role == Role::cubic_in_u || family.role == Role::cubic_in_m) return Share::none;
  return space_.resolves(family) ? Share::interpolation_error : Share::whole;
}

FarZone::Share FarZone::share_in_tilde(const Family& family) const {
  const bool interpolated = family.role == Role::regular || family.role == Role::smooth ||
                            (family.role == Role::layer && shape_.fine);
  return interpolated ? Share::interpolation_error : Share::whole;
}

FarZone::Pairs FarZone::pairs(const std::function<Share(const Family&)>& share_of) const {
  const Dense derivative = waves_.derivative();
  const Dense moment = op_.moment(Mpfr(1)) * times(derivative, derivative);
  // From the state's amplitudes to those of each field, for the two shares that are not zero.
  const auto amplitudes = [&](std::size_t field, Share share) {
    Dense map(waves_.size(), waves_.size());
    for (const Family& family : waves_.families()) {
      if (share_of(family) != share ||
          family.role == (field == 0 ? Role::cubic_in_m : Role::cubic_in_u))
        continue;
      auto block = map.block(family.first, family.first, family.size(), family.size());
      block.setIdentity();
      if (field == 1 && family.role != Role::cubic_in_m)
        block = moment.block(family.first, family.first, family.size(), family.size());
    }
    return map;
  };
  Pairs result;
  for (std::size_t field = 0; field < result.size(); ++field) {
    result[field] = space_.whole(amplitudes(field, Share::whole));
    const WithDerivatives errors =
        space_.interpolation_error(amplitudes(field, Share::interpolation_error));
    for (std::size_t order = 0; order < errors.size(); ++order)
      result[field][order] += errors[order];
  }
  return result;
}

Dense FarZone::prepare_element() {
  const Measured measured = task_.measured;
  Pairs known = pairs([&](const Family& family) {
    if (task_.solves()) return share_in_eta(family);
    if (measured == Measured::tilde) return share_in_tilde(family);
    if (measured == Measured::interpolation) return Share::interpolation_error;
    return measured == Measured::solution || family.role == Role::layer ? Share::whole
                                                                        : Share::none;
  });
  if (task_.solves() && task_.form == Form::standard && measured != Measured::best) {
    for (Dense& function : known[1]) function.setZero();
  }
  // The unknowns are the state and then the bubbles; the test functions are those but the waves.
  const Index bubbles = task_.degree - 3;
  const WithDerivatives shapes = space_.shapes();
  Pairs trial;
  Pairs test;
  for (std::size_t field = 0; field < trial.size(); ++field) {
    for (std::size_t order = 0; order < shapes.size(); ++order) {
      const auto place = static_cast<Index>(field);
      Dense ends(space_.rows(), ends_size);
      Dense inner(space_.rows(), 2 * bubbles);
      ends.middleCols(2 * place, 2) = shapes[order].leftCols(2);
      ends.middleCols(node_size + 2 * place, 2) = shapes[order].middleCols(2, 2);
      inner.middleCols(place * bubbles, bubbles) = shapes[order].rightCols(bubbles);
      trial[field][order] = side_by_side({ends, known[field][order], inner});
      test[field][order] = side_by_side({ends, inner});
    }
  }
  const Index size = ends_size + waves_.size();
  Dense form(ends_size + 2 * bubbles, size + 2 * bubbles);
  for (std::size_t i = 0; i < basic_symbol_count && task_.solves(); ++i) {
    for (std::size_t j = 0; j < basic_symbol_count; ++j) {
      const Mpfr factor = factor_of(task_.factors, op_, i, j);
      if (!is_zero(factor))
        form += factor * space_.products(test[i / 2][i % 2 * 2], trial[j / 2][j % 2 * 2]);
    }
  }
  const Dense condensed = task_.solves() ? eliminating_last(2 * bubbles, form)
                                         : Dense(Dense::Identity(form.cols(), size));
  const std::optional<Pairs> tilde =
      measured == Measured::close
          ? std::optional(pairs([&](const Family& family) { return share_in_tilde(family); }))
          : std::nullopt;
  for (std::size_t field = 0; field < trial.size(); ++field) {
    for (std::size_t order = 0; order < shapes.size(); ++order) {
      // The known parts first: where they are equal, they then cancel exactly.
      if (tilde) trial[field][order].middleCols(ends_size, waves_.size()) -= (*tilde)[field][order];
      measured_[field][order] = times(trial[field][order], condensed);
    }
  }
  return times(form.topRows(ends_size), condensed);
}

NodalEquations FarZone::equations(std::size_t run) const {
  const Doubling::Level& level = doubling_[runs_[run].level];
  const Dense change = from_nodes(level.deformed, level.length);
  const Dense tested = times(change.transpose(), level.equations);
  const Dense matrix = times(tested.leftCols(ends_size), change);
  return {matrix,
          times(tested.rightCols(waves_.size()), runs_[run].state.bottomRows(waves_.size())) -
              times(matrix, eta_at_ends_[run])};
}

void FarZone::set_errors(std::size_t run, const Dense& errors) {
  const Doubling::Level& level = doubling_[runs_[run].level];
  runs_[run].state.topRows(ends_size) =
      times(from_nodes(level.deformed, level.length), Dense(errors - eta_at_ends_[run]));
}

PartSums FarZone::sums_of(const Dense& sum_of_squares, const Dense& samples) const {
  PartSums sums;
  for (std::size_t field = 0; field < measured_.size(); ++field) {
    for (std::size_t order = 0; order < measured_[field].size(); ++order) {
      const Dense& functions = measured_[field][order];
      sums.squares[field][order] =
          space_.products(functions, functions).cwiseProduct(sum_of_squares).sum();
    }
  }
  if (task_.measured != Measured::maxima) return sums;
  const Dense sampling = space_.sampling();
  for (std::size_t field = 0; field < measured_.size(); ++field) {
    Dense to_values = times(sampling, measured_[field][0]);
    // At a node the interpolation errors vanish; their round-off must not hide the nodal error.
    for (const Family& family : waves_.families()) {
      if (space_.resolves(family))
        to_values.block(0, ends_size + family.first, 2, family.size()).setZero();
    }
    const Dense values = times(to_values, samples).cwiseAbs();
    sums.anywhere[field] = values.maxCoeff();
    sums.nodal[field] = values.topRows(2).maxCoeff();
  }
  return sums;
}

void FarZone::add_to(PartSums& fine, PartSums& coarse, PartSums& edge) const {
  Dense samples;
  if (task_.measured == Measured::maxima) {
    Mpfr fastest = 1 / op_.layer_width();
    for (const Family& family : waves_.families())
      raise_to<Mpfr>(fastest, hypot(family.rate, family.frequency));
    samples = doubling_.sampled_elements(runs_, 1 / (samples_per_length * fastest));
  }
  (shape_.fine ? fine : coarse) += sums_of(doubling_.sum_of_squares(runs_), samples);
  if (shape_.fine) return;
  Dense outer = doubling_.element_at_end(runs_.front(), 0);
  if (shape_.count > 1) outer = side_by_side({outer, doubling_.element_at_end(runs_.back(), 1)});
  edge += sums_of(times(outer, outer.transpose()), outer);
}

}  // namespace balfem::detail
