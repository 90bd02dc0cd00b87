/// @file
/// What a Mesh holds: zones of equal elements.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "balfem/problem/position.hpp"

namespace balfem::detail {

/// @throws InputError unless a mesh has the pieces of a model
template <class Real>
void require_same_lengths(const std::vector<Real>& of_mesh, const std::vector<Real>& of_model) {
  if (of_mesh != of_model) throw InputError("the mesh belongs to a problem with other breakpoints");
}

}  // namespace balfem::detail

namespace balfem {

template <class Real>
struct Element;

}  // namespace balfem

namespace balfem::detail {

/// Equal elements within one piece.
template <class Real>
struct Zone {
  Position<Real> start;
  Position<Real> end;
  std::size_t first;  ///< the index of its first element
  std::size_t count;
  Real h;

  /// The offset of its node i on a side that the zone touches.
  [[nodiscard]] Real offset(std::size_t side, std::size_t i) const {
    return side % 2 == 0 ? Real(start.offset + from_count<Real>(i) * h)
                         : Real(end.offset - from_count<Real>(count - i) * h);
  }
};

/// The fine elements on one side of an anchor.
struct LayerRegion {
  std::size_t side;
  std::size_t first;
  std::size_t count;
};

template <class Real>
struct MeshData {
  std::vector<Real> lengths;  ///< of the pieces
  std::vector<Zone<Real>> zones = {};
  std::vector<LayerRegion> layers = {};
  Real resolution{};

  [[nodiscard]] std::size_t size() const {
    return zones.empty() ? 0 : zones.back().first + zones.back().count;
  }

  /// Appends `count` equal elements that end at `end`, and start where the last did or its piece
  /// does.
  void extend(const Position<Real>& end, std::size_t count = 1) {
    const std::size_t piece = end.piece();
    const bool continues = !zones.empty() && zones.back().end.piece() == piece;
    const Position<Real> start = continues ? zones.back().end : Position<Real>{2 * piece, Real(0)};
    const Position<Real> stop = from_nearer_anchor(end, lengths[piece]);
    const Real h = distance(start, stop, lengths[piece]) / from_count<Real>(count);
    if (!(h > 0) || stop.side < start.side)
      throw InputError("the mesh has an element whose length is not positive in this precision");
    zones.push_back({start, stop, size(), count, h});
  }

  [[nodiscard]] Position<Real> node(const Zone<Real>& zone, std::size_t i) const {
    if (i == 0 || i == zone.count) return i == 0 ? zone.start : zone.end;
    Position<Real> x{zone.start.side, zone.offset(zone.start.side, i)};
    if (zone.end.side != x.side && 2 * x.offset > lengths[x.piece()])
      x = {zone.end.side, zone.offset(zone.end.side, i)};
    return x;
  }

  /// Calls visit(index, element) from left to right.
  template <class Visit>
  void for_each_element(const Visit& visit) const {
    for (const Zone<Real>& zone : zones) {
      Element<Real> element{zone.start, zone.start, zone.h};
      for (std::size_t i = 0; i < zone.count; ++i) {
        element.start = std::exchange(element.end, node(zone, i + 1));
        visit(zone.first + i, element);
      }
    }
  }

  [[nodiscard]] const Zone<Real>& zone_of(std::size_t element) const {
    return *std::partition_point(zones.begin(), zones.end() - 1, [&](const auto& zone) {
      return zone.first + zone.count <= element;
    });
  }
};

/// The mesh on pieces whose lengths are known to more bits.
/// @throws InputError if those bits have told more pieces apart
template <class Real>
MeshData<Mpfr> same_nodes(const MeshData<Real>& mesh, const std::vector<Mpfr>& lengths) {
  if (lengths.size() != mesh.lengths.size())
    throw InputError(
        "two breakpoints are too close to tell whether they are one; write both alike");
  MeshData<Mpfr> same{lengths};
  for (const Zone<Real>& zone : mesh.zones)
    same.extend({zone.end.side, to_mpfr(zone.end.offset)}, zone.count);
  return same;
}

}  // namespace balfem::detail
