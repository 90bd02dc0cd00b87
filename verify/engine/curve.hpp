// A solution seen as the quantities that a user asks about, with their extremes and plots.
#pragma once

#include <functional>

#include "engine/subject.hpp"
#include "io/figure.hpp"

namespace balfem::cli {

/// u, du, v and dv; for a shell or beam, its physical quantities and then those four.
std::vector<std::string> quantity_columns(const Case& problem);
/// How many of them, from the first, a table or plot shows.
std::size_t shown_columns(const Case& problem);
/// Their values at the dimensionless x, from the fields there.
std::vector<Ball> quantities_at(const Case& problem, const Expression& x,
                                const Fields<Ball>& fields);

struct Curve {
  std::function<Fields<Ball>(const Expression&)> at;
  /// Points that resolve whatever the mesh resolves.
  std::vector<Position<Mpfr>> landmarks;
};

/// Up to a few thousand points of a mesh, `each` to an element.
template <class Real>
std::vector<Position<Mpfr>> landmarks_of(const Mesh<Real>& mesh, std::size_t each) {
  std::vector<Position<Mpfr>> points;
  for (std::size_t e = 0; e < mesh.size(); e += mesh.size() / 1000 + 1) {
    const Element<Real> element = mesh.element(e);
    const Mpfr length = to_mpfr(mesh.data().lengths[element.start.piece()]);
    for (std::size_t i = 0; i < each; ++i) {
      const Mpfr step = to_mpfr(element.length) * i / each;
      points.push_back(detail::from_nearer_anchor<Mpfr>(
          {element.start.side, to_mpfr(element.start.offset) + step}, length));
    }
  }
  return points;
}

struct Extreme {
  Mpfr x;  ///< in the user's units
  Ball value;
};

/// A curve sampled over its domain and through every layer.
class Survey {
 public:
  Survey(Subject& subject, const Curve& curve);

  /// The least and the greatest value of a quantity: the best samples, refined by golden section.
  [[nodiscard]] std::array<Extreme, 2> extremes(std::size_t column) const;
  /// Each shown quantity over the domain, and magnified at the ends and the first breakpoints.
  [[nodiscard]] std::string plot() const;

 private:
  struct Sample {
    Position<Mpfr> position;
    std::vector<Ball> values;
  };

  [[nodiscard]] Sample sample(const Position<Mpfr>& position) const;
  [[nodiscard]] Sample refine(std::size_t index, std::size_t column, int sign) const;

  Subject& subject_;
  const Curve& curve_;
  const Model<Mpfr>& model_;
  Mpfr length_;
  std::vector<Sample> samples_;
};

}  // namespace balfem::cli
