#include "engine/curve.hpp"

#include "io/text.hpp"

namespace balfem::cli {
namespace {

constexpr int magnified_widths = 10;
constexpr std::size_t max_magnified = 5;

bool comes_before(const Position<Mpfr>& a, const Position<Mpfr>& b) {
  return a.side != b.side ? a.side < b.side : a.offset < b.offset;
}

}  // namespace

std::vector<std::string> quantity_columns(const Case& problem) {
  std::vector<std::string> names = {"w",
                                    "slope",
                                    "moment",
                                    "shear",
                                    "hoop",
                                    "axial_stress_outer",
                                    "axial_stress_inner",
                                    "hoop_stress_outer",
                                    "hoop_stress_inner"};
  names.resize(problem.structure ? problem.structure->responses.size() : 0);
  for (const Field field : all_fields) names.emplace_back(name_of(field));
  return names;
}

std::size_t shown_columns(const Case& problem) {
  return problem.source.kind == ProblemKind::shell ? 5 : 4;
}

std::vector<Ball> quantities_at(const Case& problem, const Expression& x,
                                const Fields<Ball>& fields) {
  std::vector<Ball> values;
  if (problem.structure) {
    for (const Response& response : problem.structure->responses)
      values.push_back(response.at(x, fields));
  }
  values.insert(values.end(), {fields.u, fields.du, fields.v, fields.dv});
  return values;
}

Survey::Survey(Subject& subject, const Curve& curve)
    : subject_(subject),
      curve_(curve),
      model_(subject.model<Mpfr>()),
      length_(subject.length().value<Mpfr>()) {
  std::vector<Position<Mpfr>> points;
  const std::vector<Mpfr>& lengths = model_.data().lengths;
  const int even = static_cast<int>(std::max<std::size_t>(8, 80 / lengths.size()));
  for (std::size_t side = 0; side < 2 * lengths.size(); ++side) {
    const Mpfr half = lengths[side / 2] / 2;
    const Mpfr width = std::min(model_.layer_width(side), half);
    const auto add = [&](const Mpfr& depth) {
      if (depth <= half) points.push_back({side, side % 2 == 0 ? depth : -depth});
    };
    // A breakpoint is approached from both sides, as a stress may jump there.
    add(side == 0 || side + 1 == 2 * lengths.size() ? Mpfr(0)
                                                    : ldexp(width, -Precision::bits() * 3 / 4));
    for (int i = 1; i <= 8 * magnified_widths; ++i) add(width * i / 8);
    for (int i = 1; i <= even; ++i) add(half * i / even);
  }
  std::ranges::copy_if(curve.landmarks, std::back_inserter(points),
                       [](const Position<Mpfr>& x) { return x.offset != 0; });
  std::ranges::sort(points, comes_before);
  for (const Position<Mpfr>& point : points) {
    if (samples_.empty() || comes_before(samples_.back().position, point))
      samples_.push_back(sample(point));
  }
}

Survey::Sample Survey::sample(const Position<Mpfr>& position) const {
  const Expression x =
      model_.data().layout.anchors[position.anchor()] + Expression::exactly(position.offset);
  return {position, quantities_at(subject_, x, curve_.at(x))};
}

Survey::Sample Survey::refine(std::size_t index, std::size_t column, int sign) const {
  const Position<Mpfr>& centre = samples_[index].position;
  const auto reach = [&](std::size_t neighbour) {
    const bool same_piece =
        neighbour < samples_.size() && samples_[neighbour].position.piece() == centre.piece();
    return same_piece ? detail::distance(centre, samples_[neighbour].position,
                                         model_.data().lengths[centre.piece()])
                      : Mpfr(0);
  };
  Mpfr low = reach(index - 1);
  Mpfr high = reach(index + 1);
  Mpfr place = 0;
  Sample best = samples_[index];
  for (int step = 0; step < 64; ++step) {
    const bool upwards = high - place > place - low;
    const Mpfr trial = place + ((upwards ? high : low) - place) * 382 / 1000;
    Sample here = sample({centre.side, centre.offset + trial});
    if (sign * (here.values[column].mid() - best.values[column].mid()) > 0) {
      (upwards ? low : high) = std::exchange(place, trial);
      best = std::move(here);
    } else {
      (upwards ? high : low) = trial;
    }
  }
  return best;
}

std::array<Extreme, 2> Survey::extremes(std::size_t column) const {
  std::array<Extreme, 2> result;
  for (const int sign : {-1, 1}) {
    const auto height = [&](std::size_t i) { return sign * samples_[i].values[column].mid(); };
    std::vector<std::size_t> peaks;
    for (std::size_t i = 0; i < samples_.size(); ++i) {
      if ((i == 0 || height(i) > height(i - 1)) &&
          (i + 1 == samples_.size() || height(i) >= height(i + 1)))
        peaks.push_back(i);
    }
    std::ranges::stable_sort(peaks,
                             [&](std::size_t a, std::size_t b) { return height(a) > height(b); });
    Sample best = samples_[peaks.at(0)];
    for (std::size_t k = 0; k < std::min<std::size_t>(peaks.size(), 8) &&
                            height(peaks[0]) - height(peaks[k]) <= abs(height(peaks[0])) / 10;
         ++k) {
      Sample refined = refine(peaks[k], column, sign);
      if (sign * (refined.values[column].mid() - best.values[column].mid()) > 0)
        best = std::move(refined);
    }
    result[sign < 0 ? 0 : 1] = {model_.coordinate(best.position) * length_, best.values[column]};
  }
  return result;
}

std::string Survey::plot() const {
  const std::size_t last = model_.anchors().size() - 1;
  std::vector<std::size_t> anchors;
  for (std::size_t k = 0; k < std::min(last, max_magnified - 1); ++k) anchors.push_back(k);
  anchors.push_back(last);
  std::vector<Plot> plots;
  for (std::size_t column = 0; column < shown_columns(subject_); ++column) {
    const std::string name = quantity_columns(subject_)[column];
    Series whole{"", {}, Stroke::line};
    for (const Sample& point : samples_)
      whole.points.emplace_back(model_.coordinate(point.position) * length_,
                                point.values[column].mid());
    plots.push_back({name, {"x"}, {name}, {whole}});
    for (const std::size_t anchor : anchors) {
      Series near{"", {}, Stroke::line};
      for (const Sample& point : samples_) {
        const Position<Mpfr>& x = point.position;
        if (x.anchor() == anchor && abs(x.offset) <= magnified_widths * model_.layer_width(x.side))
          near.points.emplace_back(x.offset * length_, point.values[column].mid());
      }
      const std::string where = detail::quote(model_.anchors()[anchor] * length_);
      plots.push_back({fmt::format("{}: the layer at x = {}", name, where),
                       {anchor == 0 ? "x" : "x - " + where},
                       {name},
                       {near}});
    }
  }
  return as_svg(subject_.source.describe(), plots, anchors.size() + 1);
}

}  // namespace balfem::cli
