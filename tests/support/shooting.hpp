// (D w'')'' - (T w')' + k w = q by Taylor series, for data that are linear on each span. It uses
// nothing of the library but its numbers, so it serves as its oracle.
#pragma once

#include <optional>

#include "support/stepped_beam.hpp"

namespace oracle {

/// value + slope * x.
struct Line {
  Mpfr value = 0;
  Mpfr slope = 0;

  [[nodiscard]] Mpfr operator()(const Mpfr& x) const { return value + slope * x; }
};

struct Span {
  Line stiffness, tension, foundation, load;
};

struct Joint {
  Mpfr x;
  Mpfr force = 0, couple = 0, spring = 0, rotational_spring = 0;
  std::optional<Mpfr> support = {};
  bool hinge = false;
};

/// The two entries of the State that an end prescribes, and their values.
struct Outside {
  std::array<std::size_t, 2> held;
  std::array<Mpfr, 2> values;
};

/// The shear is moment' + T slope. The unknowns are the states on both sides of each joint.
class ShotBeam {
 public:
  /// @param joints one more than the spans; the first and the last have no support or hinge
  ShotBeam(std::vector<Span> spans, std::vector<Joint> joints, const std::array<Outside, 2>& ends)
      : spans_(std::move(spans)), joints_(std::move(joints)) {
    for (std::size_t k = 0; k < joints_.size(); ++k) add_joint(k);
    for (std::size_t k = 0; k < spans_.size(); ++k) add_span(k);
    for (std::size_t i = 0; i < 2; ++i) {
      add_row({{place(0, 0, ends[0].held[i]), 1}}, ends[0].values[i]);
      add_row({{place(spans_.size(), 1, ends[1].held[i]), 1}}, ends[1].values[i]);
    }
    eliminate();
  }

  /// It changes its sign at a simple buckling load, and is zero for a mechanism.
  [[nodiscard]] const Mpfr& determinant() const { return determinant_; }

  /// On the left (0) or the right (1) of a joint.
  [[nodiscard]] State beside(std::size_t joint, std::size_t side) const {
    State state;
    for (std::size_t i = 0; i < state.size(); ++i) state[i] = rows_[place(joint, side, i)].back();
    return state;
  }
  [[nodiscard]] State at(std::size_t span, const Mpfr& x) const {
    return carried(span, beside(span, 1), x, true);
  }

 private:
  enum Entry : std::size_t { w, slope, moment, shear };

  static std::size_t place(std::size_t joint, std::size_t side, std::size_t i) {
    return 8 * joint + 4 * side + i;
  }

  void add_row(const std::vector<std::pair<std::size_t, Mpfr>>& terms, const Mpfr& value) {
    std::vector<Mpfr>& row = rows_.emplace_back(8 * joints_.size() + 1);
    for (const auto& [column, factor] : terms) row[column] += factor;
    row.back() = value;
  }

  void add_joint(std::size_t k) {
    const Joint& joint = joints_[k];
    const auto left = [&](Entry i) { return place(k, 0, i); };
    const auto right = [&](Entry i) { return place(k, 1, i); };
    add_row({{right(w), 1}, {left(w), -1}}, 0);
    if (joint.hinge) {
      add_row({{left(moment), 1}}, 0);
    } else {
      add_row({{right(slope), 1}, {left(slope), -1}}, 0);
    }
    add_row({{right(moment), 1}, {left(moment), -1}, {left(slope), joint.rotational_spring}},
            joint.couple);
    if (joint.support) {
      add_row({{left(w), 1}}, *joint.support);
    } else {
      add_row({{right(shear), -1}, {left(shear), 1}, {left(w), joint.spring}}, joint.force);
    }
  }

  void add_span(std::size_t k) {
    std::array<State, 4> columns;
    for (std::size_t j = 0; j < columns.size(); ++j) {
      columns[j][j] = 1;
      columns[j] = carried(k, columns[j], joints_[k + 1].x, false);
    }
    const State loaded = carried(k, {}, joints_[k + 1].x, true);
    for (std::size_t i = 0; i < loaded.size(); ++i) {
      std::vector<std::pair<std::size_t, Mpfr>> terms = {{place(k + 1, 0, i), 1}};
      for (std::size_t j = 0; j < columns.size(); ++j)
        terms.emplace_back(place(k, 1, j), -columns[j][i]);
      add_row(terms, loaded[i]);
    }
  }

  /// From the start of a span to x, which must be well within the distance to a zero of D.
  [[nodiscard]] State carried(std::size_t k, State term, const Mpfr& x, bool with_load) const {
    const auto& [stiffness, tension, foundation, load] = spans_[k];
    const Mpfr& from = joints_[k].x;
    const Mpfr h = x - from;
    const std::array at_start = {stiffness(from), tension(from), foundation(from)};
    State sum = term;
    State before;
    Mpfr curvature = 0;
    // term holds coefficient n of each series, times h^n.
    for (int n = 0, quiet = 0; quiet < 4; ++n) {
      curvature = (-term[moment] - stiffness.slope * h * curvature) / at_start[0];
      State next = {term[slope], curvature,
                    term[shear] - at_start[1] * term[slope] - tension.slope * h * before[slope],
                    at_start[2] * term[w] + foundation.slope * h * before[w]};
      if (with_load && n < 2) next[shear] -= n == 0 ? load(from) : load.slope * h;
      ++quiet;
      for (std::size_t i = 0; i < next.size(); ++i) {
        next[i] *= h / (n + 1);
        if (sum[i] + next[i] != sum[i]) quiet = 0;
        sum[i] += next[i];
      }
      before = std::exchange(term, next);
    }
    return sum;
  }

  /// Gauss-Jordan elimination with partial pivoting.
  void eliminate() {
    for (std::size_t k = 0; k < rows_.size() && determinant_ != 0; ++k) {
      const auto first = rows_.begin() + static_cast<long>(k);
      const auto pivot = std::max_element(
          first, rows_.end(), [&](const auto& a, const auto& b) { return abs(a[k]) < abs(b[k]); });
      std::iter_swap(first, pivot);
      const Mpfr divisor = rows_[k][k];
      determinant_ *= pivot == first ? divisor : -divisor;
      for (Mpfr& entry : rows_[k]) entry /= divisor;
      for (std::size_t i = 0; i < rows_.size(); ++i) {
        const Mpfr factor = i == k ? Mpfr(0) : rows_[i][k];
        for (std::size_t j = k; factor != 0 && j < rows_[i].size(); ++j)
          rows_[i][j] -= factor * rows_[k][j];
      }
    }
  }

  std::vector<Span> spans_;
  std::vector<Joint> joints_;
  std::vector<std::vector<Mpfr>> rows_;
  Mpfr determinant_ = 1;
};

}  // namespace oracle
