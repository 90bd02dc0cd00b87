// A reference or a discrete solution, behind one interface.
#pragma once

#include "balfem/verify/values.hpp"

namespace balfem {

struct Curve {
  std::function<Fields<Ball>(const Expression&, Limit)> at;
  std::function<bool(const Expression&)> straddles;
  std::function<std::vector<Extremes>(const std::vector<Response>&)> extremes;
  /// Points that resolve whatever the mesh resolves.
  std::function<std::vector<Position<Mpfr>>()> landmarks;
  std::function<Spline()> spline;
};

PointValues values_at(const Curve& curve, const std::vector<Response>& quantities,
                      const Expression& x);

Profile profile_of(const Curve& curve, const Model<Mpfr>& model,
                   const std::vector<Response>& quantities);

}  // namespace balfem
