// (D w'')'' + k w = q in closed form, for stepped D and k, a load that is linear on each step, and
// point forces. It uses nothing of the library but its numbers, so it serves as its oracle.
#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "balfem/balfem.hpp"

namespace oracle {

using balfem::Mpfr;

/// w, the slope, the moment -D w'' and the shear, its derivative.
using State = std::array<Mpfr, 4>;

struct Step {
  Mpfr start, end;
  Mpfr stiffness, foundation;
  Mpfr load, load_slope;  ///< q = load + load_slope * x
  Mpfr force;             ///< at its start
};

/// At the thread's Precision.
class SteppedBeam {
 public:
  /// @param held at each end, the two entries of the state that are zero
  SteppedBeam(std::vector<Step> steps, const std::array<std::array<std::size_t, 2>, 2>& held)
      : steps_(std::move(steps)) {
    const std::size_t last = steps_.size() - 1;
    for (const std::size_t i : held[0]) add_side(new_row(), 0, steps_[0].start, i, 1);
    for (const std::size_t i : held[1]) add_side(new_row(), last, steps_[last].end, i, 1);
    for (std::size_t k = 1; k <= last; ++k) {
      for (std::size_t i = 0; i < 4; ++i) {
        std::vector<Mpfr>& row = new_row();
        add_side(row, k, steps_[k].start, i, 1);
        add_side(row, k - 1, steps_[k].start, i, -1);
        if (i == 3) row.back() -= steps_[k].force;
      }
    }
    eliminate();
  }

  [[nodiscard]] const std::vector<Step>& steps() const { return steps_; }

  [[nodiscard]] State at(std::size_t step, const Mpfr& x) const {
    State state = particular(step, x);
    for (std::size_t mode = 0; mode < 4; ++mode) {
      const State shape = layer(step, mode, x);
      for (std::size_t i = 0; i < 4; ++i) state[i] += rows_[4 * step + mode].back() * shape[i];
    }
    return state;
  }

 private:
  [[nodiscard]] State particular(std::size_t k, const Mpfr& x) const {
    const Step& step = steps_[k];
    return {(step.load + step.load_slope * x) / step.foundation, step.load_slope / step.foundation,
            0, 0};
  }

  /// exp(-s) cos s or exp(-s) sin s, with s = beta times the distance from the start or the end.
  [[nodiscard]] State layer(std::size_t k, std::size_t mode, const Mpfr& x) const {
    const Step& step = steps_[k];
    const Mpfr beta = sqrt(sqrt(step.foundation / (4 * step.stiffness))) * (mode < 2 ? 1 : -1);
    const Mpfr s = beta * (x - (mode < 2 ? step.start : step.end));
    Mpfr cosine = exp(-s) * cos(s);
    Mpfr sine = exp(-s) * sin(s);
    State state;
    for (std::size_t i = 0; i < 4; ++i) {
      state[i] = (mode % 2 == 0 ? cosine : sine) * (i < 2 ? Mpfr(1) : -step.stiffness);
      std::tie(cosine, sine) = std::pair(-beta * (cosine + sine), beta * (cosine - sine));
    }
    return state;
  }

  std::vector<Mpfr>& new_row() { return rows_.emplace_back(4 * steps_.size() + 1); }

  void add_side(std::vector<Mpfr>& row, std::size_t k, const Mpfr& x, std::size_t i,
                int sign) const {
    for (std::size_t mode = 0; mode < 4; ++mode) row[4 * k + mode] = sign * layer(k, mode, x)[i];
    row.back() -= sign * particular(k, x)[i];
  }

  /// Gauss-Jordan with row exchanges; the last column becomes the solution.
  void eliminate() {
    for (std::size_t k = 0; k < rows_.size(); ++k) {
      const auto size = [&](const std::vector<Mpfr>& row) { return abs(row[k]); };
      std::swap(rows_[k], *std::ranges::max_element(rows_.begin() + static_cast<long>(k),
                                                    rows_.end(), {}, size));
      const Mpfr pivot = rows_[k][k];
      for (Mpfr& entry : rows_[k]) entry /= pivot;
      for (std::size_t i = 0; i < rows_.size(); ++i) {
        const Mpfr factor = rows_[i][k];
        for (std::size_t j = k; j < rows_[i].size() && i != k; ++j)
          rows_[i][j] -= factor * rows_[k][j];
      }
    }
  }

  std::vector<Step> steps_;
  std::vector<std::vector<Mpfr>> rows_;
};

}  // namespace oracle
