/// @file
/// Legendre expansions of a Piecewise function on elements.
#pragma once

#include <limits>

#include "balfem/detail/element/run_table.hpp"
#include "balfem/detail/problem/piecewise.hpp"
#include "balfem/fem/mesh.hpp"

namespace balfem::detail {

/// The part t = centre + radius * s of an element that lies in one panel.
template <class Real>
struct Cell {
  Real centre;
  Real radius;
  bool whole;
  Real rest =
      0;  ///< the integral over s of the square of the terms left out, if that was asked for
};

/// Fastest on elements taken from left to right: a panel is restricted once to a window of many
/// elements, where its degree is lower, and runs of equal elements are tabulated. Not for use by
/// two threads at once.
template <class Real>
class Projector {
 public:
  /// @param at_least powers kept on an element even if below working precision, as the load's
  ///                 derivatives enter the balanced form divided by the element's length
  explicit Projector(const Piecewise<Real>& g, std::size_t at_least = 1)
      : g_(g), at_least_(at_least) {}

  /// Calls visit(cell, series) with the Legendre series of the function on each cell: all of it,
  /// or at least the terms wanted.
  template <class Visit>
  void for_each_cell(const Element<Real>& element, const Visit& visit, const WantedTerms& terms) {
    if (element.start.piece() != piece_) enter_piece(element.start.piece());
    if (constant_) {
      series_.assign(1, *constant_);
      return visit(whole_, series_);
    }
    if (from_table(element, terms)) return visit(tabulated_, series_);
    const std::size_t count = terms.with_rest ? WantedTerms{}.count : terms.count;
    if (enter_window(element)) {
      const Real radius = element.length * window_.scale;
      (window_.whole_panel ? panel_polynomial_ : window_.polynomial)
          .restrict((element.start.offset - window_.start) * 2 * window_.scale + radius - 1, radius,
                    at_least_, powers_);
      legendre_.from_powers(powers_, count, series_);
      return visit(whole_, series_);
    }
    for (std::size_t side = element.start.side; side <= element.end.side; ++side)
      visit_side(element, side, visit, count);
  }

  /// The first `count` Legendre coefficients, or fewer if the rest vanish. Valid until the next
  /// call.
  const std::vector<Real>& project(const Element<Real>& element, std::size_t count) {
    projection_.clear();
    for_each_cell(element,
                  [&](const Cell<Real>& cell, const std::vector<Real>& series) {
                    if (cell.whole) return;
                    projection_.resize(count, Real(0));
                    legendre_.add_extended(projection_, series, cell.centre, cell.radius);
                  },
                  {count});
    return projection_.empty() ? series_ : projection_;
  }

  /// How many elements like this one fit in the rest of its panel, up to `most`.
  [[nodiscard]] std::size_t room_for(const Element<Real>& element, std::size_t most) const {
    const Real room = (panel_at(element.start).end - element.start.offset) / element.length;
    return room >= from_count<Real>(most)
               ? most
               : static_cast<std::size_t>(room > 0 ? static_cast<long>(room) : 0);
  }

  /// On the run that starts with this element, which must have room.
  RunSeries<Real> on_run(const Element<Real>& element, std::size_t size, const WantedTerms& terms) {
    const Panel<Real>& panel = panel_at(element.start);
    window_.side = std::numeric_limits<std::size_t>::max();
    enter_panel(panel);
    const Real half = element.length / 2;
    restrict_panel(element.start.offset + from_count<Real>(size) * half,
                   from_count<Real>(size - 1) * half);
    return table_.series_of(powers_, size,
                            panel_polynomial_.terms(half / panel.radius(), at_least_),
                            at_least_ > 1 ? at_least_ : 0, terms);
  }

 private:
  static constexpr long window_elements = 70;
  static constexpr std::size_t most_table = 256;

  struct Window {
    std::size_t side = std::numeric_limits<std::size_t>::max();
    Real start = 0;
    Real end = 0;
    Real scale = 0;  ///< 1 / (end - start)
    bool whole_panel = false;
    Restrictor<Real> polynomial;
  };

  bool from_table(const Element<Real>& element, const WantedTerms& terms) {
    const std::size_t alike = run_.count(element);
    if (alike == 0 || terms != last_terms_) table_.clear();
    last_terms_ = terms;
    if (table_.empty() && (alike < least_alike || !fill_table(element, terms))) return false;
    table_.pop(series_);
    tabulated_.rest = terms.with_rest ? Real(abs(series_.back())) : Real(0);
    if (terms.with_rest) series_.pop_back();
    return true;
  }

  [[gnu::noinline]] bool fill_table(const Element<Real>& element, const WantedTerms& terms) {
    const std::size_t size = room_for(element, most_table);
    if (size < least_run) return false;
    table_.fill(on_run(element, size, terms), size);
    return true;
  }

  [[nodiscard]] const Panel<Real>& panel_at(const Position<Real>& x) const {
    return g_.sides[x.side][g_.find(x.side, x.offset)];
  }

  [[gnu::noinline]] void enter_piece(std::size_t piece) {
    const auto& first = g_.sides[2 * piece];
    const auto& second = g_.sides[2 * piece + 1];
    const bool is_constant = first.size() == 1 && second.size() == 1 &&
                             first[0].coefficients.size() == 1 &&
                             first[0].coefficients == second[0].coefficients;
    piece_ = piece;
    constant_ = is_constant ? first[0].coefficients.data() : nullptr;
  }

  /// Makes the window one that holds the element, if a single panel does.
  bool enter_window(const Element<Real>& element) {
    const std::size_t side = element.start.side;
    if (element.end.side != side) return false;
    const Real& start = element.start.offset;
    const Real& end = element.end.offset;
    if (side == window_.side && start >= window_.start && end <= window_.end) return true;
    const Panel<Real>& panel = g_.sides[side][g_.find(side, start)];
    if (end > panel.end && end > start) return false;
    window_.side = side;
    window_.whole_panel = window_elements * element.length > panel.radius() || !(end > start);
    window_.start = window_.whole_panel ? panel.start : start;
    window_.end = window_.whole_panel
                      ? panel.end
                      : std::clamp<Real>(start + window_elements * element.length, end, panel.end);
    window_.scale = 1 / (window_.end - window_.start);
    enter_panel(panel);
    if (window_.whole_panel) return true;
    const Real radius = (window_.end - start) / 2;
    restrict_panel(start + radius, radius);
    window_.polynomial.assign(powers_);
    return true;
  }

  void enter_panel(const Panel<Real>& panel) {
    if (panel_ != &panel) panel_polynomial_.assign(panel.coefficients);
    panel_ = &panel;
  }

  void restrict_panel(const Real& centre, const Real& radius) {
    panel_polynomial_.restrict((centre - panel_->centre()) / panel_->radius(),
                               radius / panel_->radius(), at_least_, powers_);
  }

  template <class Visit>
  [[gnu::noinline]] void visit_side(const Element<Real>& element, std::size_t side,
                                    const Visit& visit, std::size_t count) {
    window_.side = std::numeric_limits<std::size_t>::max();
    const auto& panels = g_.sides[side];
    // The cells must fill the element exactly, though its length and its ends were rounded apart.
    const bool crosses = element.start.side != element.end.side;
    const Real extent =
        crosses ? Real((g_.sides[element.start.side].back().end - element.start.offset) +
                       (element.end.offset - g_.sides[element.end.side].front().start))
                : Real(element.end.offset - element.start.offset);
    const bool has_start = side == element.start.side;
    const Real& start = has_start ? element.start.offset : panels.front().start;
    const Real& end = side == element.end.side ? element.end.offset : panels.back().end;
    for (std::size_t i = g_.find(side, start); i < panels.size() && panels[i].start < end; ++i) {
      const Real from = std::max(start, panels[i].start);
      const Real radius = (std::min(end, panels[i].end) - from) / 2;
      if (!(radius > 0)) continue;
      if (start <= panels[i].start && end >= panels[i].end && !panels[i].series.empty()) {
        series_ = panels[i].series;
      } else {
        enter_panel(panels[i]);
        restrict_panel(from + radius, radius);
        legendre_.from_powers(powers_, count, series_);
      }
      const Real place = 2 * (from - (has_start ? start : end) + radius) / extent;
      visit(Cell<Real>{has_start ? Real(place - 1) : Real(place + 1), 2 * radius / extent, false},
            series_);
    }
  }

  const Piecewise<Real>& g_;
  std::size_t at_least_;
  std::size_t piece_ = std::numeric_limits<std::size_t>::max();
  const Real* constant_ = nullptr;  ///< the function's value on that piece, if it has only one
  Cell<Real> whole_{Real(0), Real(1), true};
  Window window_;
  Cell<Real> tabulated_ = whole_;
  RunTable<Real> table_;
  RunCounter<Real> run_;
  WantedTerms last_terms_;
  const Panel<Real>* panel_ = nullptr;
  Restrictor<Real> panel_polynomial_;
  Legendre<Real> legendre_;
  std::vector<Real> powers_, series_, projection_;
};

/// Stores each panel's Legendre series, for a function whose panels are often whole cells.
template <class Real>
void store_series(Piecewise<Real>& g, Legendre<Real>& legendre) {
  for (auto& side : g.sides) {
    for (Panel<Real>& panel : side)
      legendre.from_powers(panel.coefficients, panel.coefficients.size(), panel.series);
  }
}

}  // namespace balfem::detail
