// The constant of an estimate at one point, from the far methods.
#pragma once

#include "estimates/series.hpp"

namespace balfem {

struct FarSample {
  GridPoint point;
  NamedValues values;        ///< on the whole mesh; from local errors, their lower orders
  NamedValues upper_values;  ///< the same, or their upper orders
  /// With the errors of each MeshPart on the left side; from local errors, at the least.
  std::array<Mpfr, all_mesh_parts.size()> constants;
  Mpfr upper;  ///< on the whole mesh, at the most

  [[nodiscard]] const Mpfr& operator[](MeshPart part) const {
    return constants[static_cast<std::size_t>(part)];
  }
};

enum class FarMethod { errors, local };

class FarSampler {
 public:
  FarSampler(const Series& series, FarMethod method) : series_(series), method_(method) {}

  [[nodiscard]] FarMethod method() const { return method_; }
  [[nodiscard]] FarSample at(const GridPoint& point, long bits = verdict_bits) const;
  /// On all threads; the points that take longest come last.
  [[nodiscard]] std::vector<FarSample> at(const std::vector<GridPoint>& points,
                                          long bits = verdict_bits) const;

  /// Between samples of one N, the eps at which the constant should be largest, if the errors are
  /// powers of eps there; nothing if it would not be far above theirs.
  [[nodiscard]] std::optional<Mpfr> worse_eps(std::vector<FarSample> samples) const;

 private:
  const Series& series_;
  FarMethod method_;
};

}  // namespace balfem
