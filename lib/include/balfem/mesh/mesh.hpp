/// @file
/// Mesh: elements between positions, stored as runs of equal length.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "balfem/problem/position.hpp"
#include "balfem/scalar/scalar.hpp"

namespace balfem {

template <class Real>
struct Element {
  Position<Real> start;
  Position<Real> end;
  Real length;
};

namespace detail {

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

}  // namespace detail

template <class Real>
class Mesh {
 public:
  explicit Mesh(detail::MeshData<Real> data) : data_(std::move(data)) {}

  /// The number of elements.
  [[nodiscard]] std::size_t size() const { return data_.size(); }

  [[nodiscard]] Element<Real> element(std::size_t index) const {
    if (index >= size())
      throw InputError("there is no element " + std::to_string(index) + " among " +
                       std::to_string(size()));
    const detail::Zone<Real>& zone = data_.zone_of(index);
    return {data_.node(zone, index - zone.first), data_.node(zone, index - zone.first + 1), zone.h};
  }

  /// The element that holds x, and the place of x in it, from -1 to 1.
  /// @throws InputError if x is outside its piece
  [[nodiscard]] std::pair<std::size_t, Real> find(const Position<Real>& x) const {
    detail::require_inside(x, data_.lengths);
    const Real& length = data_.lengths[x.piece()];
    const auto& zone =
        *(std::partition_point(data_.zones.begin() + 1, data_.zones.end(),
                               [&](const auto& next) {
                                 return next.start.piece() == x.piece()
                                            ? detail::distance(next.start, x, length) >= 0
                                            : next.start.piece() < x.piece();
                               }) -
          1);
    const bool from_end = x.side % 2 == 1 && zone.end.side == x.side;
    const Real steps =
        (from_end ? Real(zone.end.offset - x.offset) : detail::distance(zone.start, x, length)) /
        zone.h;
    const std::size_t whole =
        std::min(zone.count - 1, static_cast<std::size_t>(std::max(0L, static_cast<long>(steps))));
    const Real t = 2 * (steps - detail::from_count<Real>(whole)) - 1;
    return {zone.first + (from_end ? zone.count - 1 - whole : whole), from_end ? Real(-t) : t};
  }

  /// What errors are a power of: the largest step in a layer, in layer widths, times
  /// exp(-depth / sigma). It is proportional to ln N / N on a Shishkin mesh, and to 1 / N on
  /// uniform, Bakhvalov and Bakhvalov-Shishkin meshes.
  [[nodiscard]] const Real& resolution() const { return data_.resolution; }

  /// For the library's own use.
  [[nodiscard]] const detail::MeshData<Real>& data() const { return data_; }

 private:
  detail::MeshData<Real> data_;
};

}  // namespace balfem
