/// @file
/// Mesh: elements between positions, stored as zones of equal length.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "balfem/detail/fem/mesh_data.hpp"

namespace balfem {

template <class Real>
struct Element {
  Position<Real> start;
  Position<Real> end;
  Real length;
};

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

  /// The point at a share, from 0 to 1, of an element.
  [[nodiscard]] Position<Real> point(std::size_t index, const Real& share) const {
    const Element<Real> holder = element(index);
    const Position<Real> x{holder.start.side, holder.start.offset + share * holder.length};
    return detail::from_nearer_anchor(x, data_.lengths[x.piece()]);
  }

  /// True if it has layer meshes, and each is finer at its anchor than a uniform mesh would be.
  [[nodiscard]] bool has_thin_layers() const {
    const auto is_thin = [&](const detail::LayerRegion& layer) {
      // A layer mesh that has become uniform must not pass for a finer one by its rounding.
      const Real margin = Real(999) / 1000;
      const Real step =
          element(layer.side % 2 == 0 ? layer.first : layer.first + layer.count - 1).length;
      const Real per_piece = detail::from_count<Real>(size() / data_.lengths.size());
      return step * per_piece < margin * data_.lengths[layer.side / 2];
    };
    return !data_.layers.empty() && std::ranges::all_of(data_.layers, is_thin);
  }

  /// The element that holds a point, and its place in it, from -1 to 1.
  /// @throws InputError if the point is outside its piece
  [[nodiscard]] std::pair<std::size_t, Real> find(const Position<Real>& point) const {
    const Position<Real> x = detail::inside_piece(point, data_.lengths);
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
