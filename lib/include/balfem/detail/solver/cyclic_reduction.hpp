/// @file
/// Cyclic reduction: the solver for piecewise constant coefficients on a few uniform zones.
///
/// A zone is cut into runs of 2^k elements. Each run reduces to its two end nodes, the short chain
/// of runs is solved in extra precision, and the inner nodes follow level by level.
#pragma once

#include "balfem/detail/solver/uniform_zone.hpp"

namespace balfem::detail {

template <class Real>
class CyclicReduction {
 public:
  CyclicReduction(const System<Real>& system, const Mesh<Real>& mesh)
      : system_(system), mesh_(mesh.data()) {}

  /// Its zones keep dense matrices of the degree's size, which must stay small.
  static bool suits(const ModelData<Real>& model, int degree) {
    constexpr int most_degree = 400;
    return model.constant_coefficients && degree <= most_degree;
  }

  static bool applies(const System<Real>& system, const Mesh<Real>& mesh) {
    const std::size_t zones = mesh.data().zones.size();
    return suits(system.model, system.degree) && zones <= 4 * system.model.lengths.size() &&
           zones < mesh.size();
  }

  Coefficients<Real> solve() {
    Coefficients<Real> result = Coefficients<Real>::zero(mesh_, system_.degree);
    const long bits = wide_bits();
    std::vector<UniformZone<Real>> zones;
    zones.reserve(mesh_.zones.size());
    for (const Zone<Real>& zone : mesh_.zones) {
      UniformZone<Real>& prepared = zones.emplace_back(system_, mesh_, zone, bits);
      NodeValues<Real>* nodes = &result.nodes[zone.first + zone.start.piece()];
      prepared.add_loads(nodes);
      for (std::size_t k = 0; zone.count >> k != 0; ++k) {
        if ((zone.count >> k) % 2 == 0) continue;
        links_.push_back({&prepared, k, nodes});
        reduce_run(prepared, k, nodes);
        nodes += std::size_t{1} << k;
      }
    }
    solve_links(bits);
    for (const Link& link : links_) substitute_run(*link.zone, link.level, link.nodes);
    const std::size_t bubble_count = result.bubbles.size() / mesh_.size();
    for (UniformZone<Real>& prepared : zones) {
      const Zone<Real>& zone = prepared.zone();
      prepared.set_bubbles(&result.nodes[zone.first + zone.start.piece()],
                           result.bubbles.data() + zone.first * bubble_count);
    }
    return result;
  }

 private:
  /// Runs up to this level are swept level by level; longer ones are halved first, to stay in
  /// cache.
  static constexpr std::size_t cached_level = 9;

  struct Link {
    const UniformZone<Real>* zone;
    std::size_t level;
    NodeValues<Real>* nodes;

    [[nodiscard]] NodeValues<Real>& right() const { return nodes[std::size_t{1} << level]; }
    [[nodiscard]] std::size_t piece() const { return zone->zone().start.piece(); }
  };

  /// The matrices lose four times the bits by which an element is shorter than a layer.
  [[nodiscard]] long wide_bits() const {
    constexpr long guard_bits = 20;  // for the sums over at most 24 levels, and the chain
    long shortest = 0;
    for (const Zone<Real>& zone : mesh_.zones)
      shortest = std::max(shortest, exponent_of(system_.model.eps) - exponent_of(zone.h));
    return precision_bits<Real>() + 4 * shortest + system_.model.scaled.contrast_bits() +
           guard_bits;
  }

  static void reduce_run(const UniformZone<Real>& zone, std::size_t level,
                         NodeValues<Real>* nodes) {
    const std::size_t size = std::size_t{1} << level;
    if (level > cached_level) {
      reduce_run(zone, level - 1, nodes);
      reduce_run(zone, level - 1, nodes + size / 2);
    }
    for (std::size_t k = level > cached_level ? level - 1 : 0; k < level; ++k)
      reduce(zone.level(k), nodes, std::size_t{1} << k, size);
  }

  static void substitute_run(const UniformZone<Real>& zone, std::size_t level,
                             NodeValues<Real>* nodes) {
    const std::size_t size = std::size_t{1} << level;
    for (std::size_t k = level; k-- > (level > cached_level ? level - 1 : 0);)
      substitute(zone.level(k), nodes, std::size_t{1} << k, size);
    if (level > cached_level) {
      substitute_run(zone, level - 1, nodes);
      substitute_run(zone, level - 1, nodes + size / 2);
    }
  }

  void solve_links(long bits) {
    std::vector<NodeValues<Mpfr>> values(links_.size() + 1);
    std::vector<NodeCondition<Mpfr>> conditions(values.size());
    {
      const auto guard = Precision::from_bits(bits);
      const auto add = [&](std::size_t node, const NodeValues<Real>& load) {
        for (std::size_t i = 0; i < 4; ++i) values[node][i] += to_mpfr(load[i]);
      };
      std::vector<const RunMatrix*> runs;
      for (std::size_t r = 0; r < links_.size(); ++r) {
        const Link& link = links_[r];
        runs.push_back(&link.zone->run(link.level));
        add(r + 1, link.right());
        if (r > 0 && links_[r - 1].piece() == link.piece()) continue;
        add(r, link.nodes[0]);
        add(r, system_.point_loads[link.piece()]);
        conditions[r] = system_.conditions[link.piece()].map(to_mpfr<Real>);
      }
      add(links_.size(), system_.point_loads.back());
      conditions.back() = system_.conditions.back().map(to_mpfr<Real>);
      solve_chain(runs, conditions, values);
    }
    for (std::size_t r = 0; r < links_.size(); ++r) {
      for (std::size_t i = 0; i < 4; ++i) {
        links_[r].nodes[0][i] =
            from_mpfr<Real>(values[r][i]) + from_mpfr<Real>(conditions[r].jump[i]);
        links_[r].right()[i] = from_mpfr<Real>(values[r + 1][i]);
      }
    }
  }

  const System<Real>& system_;
  const MeshData<Real>& mesh_;
  std::vector<Link> links_;
};

}  // namespace balfem::detail
