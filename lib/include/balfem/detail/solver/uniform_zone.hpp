/// @file
/// One uniform zone in cyclic reduction: its rounded matrices, its loads and its bubbles.
#pragma once

#include <bit>

#include "balfem/detail/element/condensation.hpp"
#include "balfem/detail/solver/kernels.hpp"
#include "balfem/detail/solver/system.hpp"

namespace balfem::detail {

template <class Real>
class UniformZone {
 public:
  using Values = NodeValues<Real>;

  UniformZone(const System<Real>& system, const MeshData<Real>& mesh, const Zone<Real>& zone,
              long wide_bits)
      : mesh_(mesh),
        zone_(zone),
        f_(system.model.f),
        wide_bits_(wide_bits),
        length_(zone.h / system.model.eps),
        wide_(widen(system, zone, length_, wide_bits)),
        projector_(f_, wide_.loads.size() + 2) {
    for (const auto& load : wide_.loads) loads_.push_back(round_all(load));
    response_ = round_all(wide_.response);
    for (const Level<Mpfr>& level : wide_.levels) {
      levels_.push_back({round(level.to_left), round(level.own), round(level.from_left)});
    }
  }

  [[nodiscard]] const Zone<Real>& zone() const { return zone_; }
  [[nodiscard]] const Level<Real>& level(std::size_t k) const { return levels_[k]; }
  [[nodiscard]] const RunMatrix& run(std::size_t k) const { return wide_.runs[k]; }

  /// Adds the loads of the zone's nodes. Where a panel of f holds many nodes, their load is one
  /// polynomial in the node's position; other nodes get theirs from their two elements.
  void add_loads(Values* nodes) {
    std::size_t done = 0;
    for (std::size_t side = zone_.start.side; side <= zone_.end.side; ++side) {
      const Real origin = zone_.offset(side, 0);
      const auto node_at = [&](const Real& offset) {
        return static_cast<std::size_t>(static_cast<long>(
            std::clamp<Real>((offset - origin) / zone_.h, Real(0), from_count<Real>(zone_.count))));
      };
      for (const Panel<Real>& panel : f_.sides[side]) {
        // An element at a panel's edge has rounding in its load that only cancels between its own
        // two nodes, so both must get theirs from it.
        const std::size_t first = std::max(done, node_at(panel.start) + 3);
        const std::size_t end = std::max<std::size_t>(node_at(panel.end), 1) - 1;
        if (end < first + min_stretch) continue;
        add_element_loads(nodes, done, first);
        tabulate_panel(panel, side, nodes, first, end);
        done = end;
      }
    }
    add_element_loads(nodes, done, zone_.count + 1);
  }

  void set_bubbles(const Values* nodes, Real* bubbles) {
    const std::size_t count = response_.size() / 8;
    for (std::size_t e = 0; e < zone_.count && count > 0; ++e, bubbles += count) {
      const std::vector<Real>& series = project(e);
      for (std::size_t k = 0; k < series.size(); ++k) {
        for (std::size_t b = 0; b < count; ++b)
          add_product(bubbles[b], series[k], loads_[k][8 + b]);
      }
      add_response(bubbles, response_, nodes[e + 1], deformation(nodes[e], nodes[e + 1], length_));
    }
  }

 private:
  static constexpr std::size_t min_stretch = 16;
  static constexpr std::size_t window_nodes = std::is_floating_point_v<Real> ? 2048 : 256;

  static ZoneMatrices widen(const System<Real>& system, const Zone<Real>& zone, const Real& length,
                            long bits) {
    FormFactors<Mpfr> factors{.weighted = system.factors.weighted};
    for (std::size_t test = 0; test < basic_symbol_count; ++test)
      std::ranges::transform(system.factors.table[test], factors.table[test].begin(),
                             to_mpfr<Real>);
    std::array<Mpfr, 2> load_factors;
    for (const LoadTerm<Real>& term : system.loads) load_factors[term.field] = to_mpfr(term.factor);
    const Operator<Mpfr> op =
        system.model.operator_at(zone.start).map([](const Real& value, const char* /*name*/) {
          return to_mpfr(value);
        });
    const auto guard = Precision::from_bits(bits);
    return {
        system.degree,   factors,      op,
        to_mpfr(length), load_factors, static_cast<std::size_t>(std::bit_width(zone.count)) - 1};
  }

  static std::vector<Real> round_all(const std::vector<Mpfr>& wide) {
    std::vector<Real> result;
    result.reserve(wide.size());
    for (const Mpfr& x : wide) result.push_back(from_mpfr<Real>(x));
    return result;
  }

  static Block<Real> round(const Block<Mpfr>& wide) {
    Block<Real> result;
    for (std::size_t i = 0; i < 16; ++i) result(i / 4, i % 4) = from_mpfr<Real>(wide(i / 4, i % 4));
    return result;
  }

  const std::vector<Real>& project(std::size_t e) {
    return projector_.project({mesh_.node(zone_, e), mesh_.node(zone_, e + 1), zone_.h},
                              loads_.size());
  }

  void add_element_loads(Values* nodes, std::size_t first, std::size_t end) {
    for (std::size_t e = std::max<std::size_t>(first, 1) - 1; e < std::min(end, zone_.count); ++e) {
      const std::vector<Real>& series = project(e);
      for (std::size_t k = 0; k < series.size(); ++k) {
        for (std::size_t i = 0; i < 4; ++i) {
          if (e >= first) add_product(nodes[e][i], series[k], loads_[k][4 + i]);
          if (e + 1 < end) add_product(nodes[e + 1][i], series[k], loads_[k][i]);
        }
      }
    }
  }

  /// The four components of a node's load, as polynomials in the panel's coordinate. The shares of
  /// its two elements, which nearly cancel, were added in extra precision.
  std::array<std::vector<Real>, 4> load_polynomials(const Panel<Real>& panel) {
    std::vector<Real> term = panel.coefficients;
    if (taylor_loads_.size() < term.size()) {
      const auto guard = Precision::from_bits(wide_bits_);
      taylor_loads_ = wide_.taylor_loads(term.size());
    }
    const Real step = zone_.h / (2 * panel.radius());
    std::array<std::vector<Real>, 4> result;
    result.fill(std::vector<Real>(term.size(), Real(0)));
    for (std::size_t k = 0; !term.empty(); ++k) {
      for (std::size_t i = 0; i < 4; ++i) {
        const Real factor = from_mpfr<Real>(taylor_loads_[k][i]);
        for (std::size_t j = 0; j < term.size(); ++j) add_product(result[i][j], factor, term[j]);
      }
      differentiate(term, Real(step / from_count<Real>(k + 1)));
    }
    return result;
  }

  void tabulate_panel(const Panel<Real>& panel, std::size_t side, Values* nodes, std::size_t first,
                      std::size_t end) {
    const auto polynomials = load_polynomials(panel);
    std::array<Restrictor<Real>, 4> restrictors;
    for (std::size_t i = 0; i < 4; ++i) restrictors[i].assign(polynomials[i]);
    std::vector<Real> powers;
    std::vector<Values> window;
    for (; first < end; first += window_nodes) {
      const std::size_t count = std::min(window_nodes, end - first);
      const Real radius = from_count<Real>(count - 1) * zone_.h / 2;
      window.clear();
      for (std::size_t i = 0; i < 4; ++i) {
        restrictors[i].restrict(
            (zone_.offset(side, first) + radius - panel.centre()) / panel.radius(),
            radius / panel.radius(), 1, powers);
        window.resize(std::max(window.size(), powers.size()));
        for (std::size_t k = 0; k < powers.size(); ++k) window[k][i] = powers[k];
      }
      tabulate(window, nodes + first, count);
    }
  }

  const MeshData<Real>& mesh_;
  const Zone<Real>& zone_;
  const Piecewise<Real>& f_;
  long wide_bits_;
  Real length_;
  ZoneMatrices wide_;
  Projector<Real> projector_;
  std::vector<NodeValues<Mpfr>> taylor_loads_;
  std::vector<std::vector<Real>> loads_;
  std::vector<Real> response_;
  std::vector<Level<Real>> levels_;
};

}  // namespace balfem::detail
