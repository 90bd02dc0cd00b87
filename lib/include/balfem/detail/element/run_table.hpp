/// @file
/// The Legendre series of one polynomial on a run of equal elements.
#pragma once

#include "balfem/detail/element/tabulate.hpp"
#include "balfem/detail/problem/polynomial.hpp"
#include "balfem/fem/mesh.hpp"

namespace balfem::detail {

/// Which Legendre coefficients are wanted.
struct WantedTerms {
  std::size_t count = std::numeric_limits<std::size_t>::max();
  bool with_rest = false;  ///< and after them, the integral of the square of all the others

  bool operator==(const WantedTerms&) const = default;
};

/// Counts the equal elements that follow each other on one side of an anchor.
template <class Real>
class RunCounter {
 public:
  /// Takes the next element; returns how many of its run came before it.
  std::size_t count(const Element<Real>& element) {
    const bool follows = element.start.side == last_end_.side &&
                         element.start.side == element.end.side &&
                         element.start.offset == last_end_.offset && element.length == last_length_;
    last_end_ = element.end;
    if (!follows) last_length_ = element.length;
    return before_ = follows ? before_ + 1 : 0;
  }

 private:
  Position<Real> last_end_;
  Real last_length_ = 0;
  std::size_t before_ = 0;
};

/// Shorter runs do not repay their polynomials, which are made once so many elements have been
/// alike.
constexpr std::size_t least_run = 32;
constexpr std::size_t least_alike = 4;

/// Each Legendre coefficient of an element is a polynomial in the element's place, and so is the
/// square of the rest. The place is -1 at the first element of the run, and 1 at the last.
template <class Real>
using RunSeries = std::vector<std::vector<Real>>;

/// Makes a RunSeries, and tabulates it four coefficients at a time.
template <class Real>
class RunTable {
 public:
  /// @param powers the polynomial, with -1 and 1 at the centres of the first and the last element
  /// @param orders how many of its Taylor terms matter on one element
  /// @param kept so many coefficients keep their own relative accuracy, however small they are
  RunSeries<Real> series_of(std::vector<Real> powers, std::size_t size, std::size_t orders,
                            std::size_t kept, const WantedTerms& terms) {
    long level = std::numeric_limits<int>::min();
    for (const Real& term : powers) level = std::max(level, exponent_of(term));
    const long negligible = level - precision_bits<Real>() - 4;
    RunSeries<Real> lanes =
        coefficients(std::move(powers), size, orders, terms.with_rest ? orders : terms.count);
    for (std::size_t l = kept; l < lanes.size(); ++l) trim(lanes[l], negligible);
    if (terms.with_rest) fold_rest(lanes, terms.count, negligible);
    return lanes;
  }

  void fill(const RunSeries<Real>& lanes, std::size_t size) {
    size_ = size;
    next_ = 0;
    width_ = lanes.size();
    groups_.resize((width_ + 3) / 4 * size);
    for (std::size_t first = 0; first < width_; first += 4) {
      std::vector<NodeValues<Real>> group(1);
      for (std::size_t l = first; l < std::min(first + 4, width_); ++l) {
        group.resize(std::max(group.size(), lanes[l].size()));
        for (std::size_t j = 0; j < lanes[l].size(); ++j) group[j][l % 4] = lanes[l][j];
      }
      tabulate(group, &groups_[first / 4 * size], size);
    }
  }

  void clear() { size_ = 0; }
  [[nodiscard]] bool empty() const { return next_ >= size_; }

  /// Takes out the terms of the next element.
  void pop(std::vector<Real>& series) {
    if (series.size() != width_) series.resize(width_);
    const NodeValues<Real>* group = &groups_[next_];
    for (std::size_t first = 0; first < width_; first += 4, group += size_) {
      for (std::size_t l = 0; l < 4 && first + l < width_; ++l) series[first + l] = (*group)[l];
    }
    ++next_;
  }

 private:
  /// At most `count` Legendre coefficients, each in powers of the place.
  std::vector<std::vector<Real>> coefficients(std::vector<Real> powers, std::size_t size,
                                              std::size_t orders, std::size_t count) {
    std::vector<std::vector<Real>> taylor(powers.size());
    for (std::size_t k = 0; k < orders && !powers.empty(); ++k) {
      for (std::size_t j = 0; j < powers.size(); ++j) taylor[j].push_back(powers[j]);
      differentiate(powers, Real(1 / from_count<Real>((size - 1) * (k + 1))));
    }
    std::vector<std::vector<Real>> lanes(std::min(count, taylor[0].size()));
    for (const std::vector<Real>& terms : taylor) {
      legendre_.from_powers(terms, count, powers);
      for (std::size_t l = 0; l < powers.size(); ++l) lanes[l].push_back(powers[l]);
    }
    return lanes;
  }

  static void trim(std::vector<Real>& lane, long negligible) {
    while (!lane.empty() && exponent_of(lane.back()) < negligible) lane.pop_back();
  }

  /// Replaces the lanes from `count` on by the sum of their squares, each with its weight.
  void fold_rest(std::vector<std::vector<Real>>& lanes, std::size_t count, long negligible) {
    std::vector<Real> rest;
    for (std::size_t l = count; l < lanes.size(); ++l) {
      const std::vector<Real>& lane = lanes[l];
      rest.resize(std::max(rest.size(), 2 * lane.size()), Real(0));
      for (std::size_t i = 0; i < lane.size(); ++i) {
        const Real weighted = product(lane[i], legendre_.norm(l));
        for (std::size_t j = 0; j < lane.size(); ++j) add_product(rest[i + j], weighted, lane[j]);
      }
    }
    // An error d in a number r is one of 2 r d in its square.
    if (!rest.empty()) trim(rest, negligible + exponent_of(rest[0]) / 2);
    lanes.resize(count);
    lanes.push_back(std::move(rest));
  }

  std::size_t size_ = 0;
  std::size_t next_ = 0;
  std::size_t width_ = 0;
  std::vector<NodeValues<Real>> groups_;
  Legendre<Real> legendre_;
};

}  // namespace balfem::detail
