/// @file
/// Places the nodes of each kind of mesh, piece by piece.
#pragma once

#include <cmath>

#include "balfem/fem/discretisation.hpp"
#include "balfem/fem/mesh.hpp"
#include "balfem/problem/model.hpp"

namespace balfem::detail {

/// The given nodes strictly inside each piece. One within 1e-9 elements of an anchor is that
/// anchor.
std::vector<std::vector<Position<Ball>>> locate_nodes(const ScaledProblem& scaled,
                                                      const std::vector<Expression>& nodes);
/// phi(i / count) for i = 1 to count.
/// @throws InputError unless phi increases from phi(0) = 0
std::vector<Mpfr> generator_values(const Expression& phi, std::size_t count, long bits);

/// The sides of a piece that get a layer mesh.
struct LayerSides {
  bool left;
  bool right;

  /// Each has one in so many of the piece's elements.
  [[nodiscard]] std::size_t share() const { return left && right ? 4 : 2; }
  [[noreturn]] void refuse(const std::string& n) const {
    throw InputError("N = " + n + " does not fit a mesh with " +
                     (left && right ? "two layers" : "one layer") + ": it must be a multiple of " +
                     std::to_string(share()));
  }
};

inline LayerSides layer_sides(const Discretisation& choice, std::size_t piece, std::size_t pieces) {
  return {piece > 0 || choice.layers != Layers::right,
          piece + 1 < pieces || choice.layers != Layers::left};
}

/// phi(s) of a Shishkin-type mesh that has a name.
/// @param rest 1 - s, without cancellation
template <class Real>
Real generating_function(MeshKind kind, const Real& s, const Real& rest, const Real& n,
                         const Real& log_n) {
  if (kind == MeshKind::bakhvalov_shishkin) return -log(rest + s / n);
  if (kind == MeshKind::vulanovic) return s / (rest + 1 / log_n);
  return kind == MeshKind::polynomial ? Real(s * s * log_n) : Real(s * log_n);
}

/// Bakhvalov's nodes at t = q s are -scale ln(1 - s) up to s = 1 - gap, where the tangent through
/// (2, 2 limit) touches. It needs scale < limit.
template <class Real>
Real bakhvalov_gap(const Real& scale, const Real& limit) {
  // Newton's method on the convex 2 limit gap + scale (gap ln gap - 1 - gap) falls to its zero. It
  // doubles the right bits each step, so the limit only guards against a cycle of roundings.
  constexpr int max_steps = 200;
  Real gap = 1;
  for (int step = 0; step < max_steps; ++step) {
    const Real next = scale * (1 + gap) / (2 * limit + scale * log(gap));
    if (!(next < gap)) break;
    gap = next;
  }
  return gap;
}

/// The node at s = 1 - rest, over the scale.
template <class Real>
Real bakhvalov_function(const Real& rest, const Real& gap) {
  return rest > gap ? Real(-log(rest)) : Real(1 - rest / gap - log(gap));
}

template <class Real>
class MeshBuilder {
 public:
  MeshBuilder(const Model<Real>& model, const Discretisation& choice)
      : model_(model),
        choice_(choice),
        mesh_{model.data().lengths},
        sigma_(choice.sigma_at(model.data().scaled.problem.eps).template value<Real>()),
        log_n_(log(from_count<Real>(choice.N))) {}

  MeshData<Real> build() {
    const std::size_t pieces = mesh_.lengths.size();
    if (choice_.N * pieces > limits::max_elements) {
      throw LimitError("N = " + std::to_string(choice_.N) + " on each of " +
                       std::to_string(pieces) + " pieces is beyond the limit of " +
                       std::to_string(limits::max_elements) + " elements");
    }
    if (choice_.mesh == MeshKind::nodes) {
      from_nodes();
    } else {
      // Each graded element is a zone by itself; the other half make one or two.
      if (choice_.mesh != MeshKind::uniform && choice_.mesh != MeshKind::shishkin)
        mesh_.zones.reserve(pieces * (choice_.N / 2 + 2));
      for (std::size_t piece = 0; piece < pieces; ++piece) build_piece(piece);
    }
    return std::move(mesh_);
  }

 private:
  /// So many equal elements, which end at this distance from their anchor.
  struct Step {
    Real depth;
    std::size_t count;
  };
  using Grading = std::vector<Step>;

  void from_nodes() {
    const auto inside = locate_nodes(model_.data().scaled, choice_.nodes);
    const std::size_t given = choice_.nodes.size() - 1;
    if (choice_.N % given != 0) {
      throw InputError("N = " + std::to_string(choice_.N) + " is not a multiple of the " +
                       std::to_string(given) + " elements that the given nodes make");
    }
    for (std::size_t piece = 0; piece < inside.size(); ++piece) {
      for (const Position<Ball>& x : inside[piece])
        mesh_.extend({x.side, from_ball<Real>(x.offset)}, choice_.N / given);
      mesh_.extend({2 * piece + 1, Real(0)}, choice_.N / given);
    }
    mesh_.resolution = 1 / from_count<Real>(choice_.N);
  }

  void build_piece(std::size_t piece) {
    const Position<Real> end{2 * piece + 1, Real(0)};
    if (choice_.mesh == MeshKind::uniform) {
      mesh_.extend(end, choice_.N);
      mesh_.resolution = 1 / from_count<Real>(choice_.N);
      return;
    }
    const LayerSides sides = layer_sides(choice_, piece, mesh_.lengths.size());
    const auto [left, right] = sides;
    const std::size_t share = sides.share();
    if (choice_.N % share != 0) sides.refuse(std::to_string(choice_.N));
    const std::size_t count = choice_.N / share;
    const Real limit = mesh_.lengths[piece] / from_count<Real>(share);
    if (left) {
      mesh_.layers.push_back({2 * piece, mesh_.size(), count});
      for (const Step& step : grade_side(2 * piece, count, limit))
        mesh_.extend({2 * piece, step.depth}, step.count);
    }
    const Grading grading = right ? grade_side(end.side, count, limit) : Grading{{Real(0), 0}};
    const Position<Real> coarse_end{end.side, -grading.back().depth};
    if (choice_.mesh == MeshKind::bakhvalov && share == 4) {
      mesh_.extend({2 * piece, mesh_.lengths[piece] / 2}, count);
      mesh_.extend(coarse_end, count);
    } else {
      mesh_.extend(coarse_end, choice_.N / 2);
    }
    if (!right) return;
    mesh_.layers.push_back({end.side, mesh_.size(), count});
    for (std::size_t i = grading.size() - 1; i > 0; --i)
      mesh_.extend({end.side, -grading[i - 1].depth}, grading[i].count);
    mesh_.extend(end, grading.front().count);
  }

  /// Two layers get half of the elements each, unless the coarse mesh can follow the wider one.
  Grading grade_side(std::size_t side, std::size_t count, const Real& limit) {
    const std::vector<Real> widths = model_.layer_widths(side);
    if (widths.size() < 2 || count < 2 || sigma_ * widths.back() * log_n_ >= limit)
      return grade(widths.front(), count, limit);
    Grading grading = grade(widths.front(), count / 2, limit / 2);
    const Real inner_depth = grading.back().depth;
    for (const Step& step : grade(widths.back(), count - count / 2, limit - inner_depth))
      grading.push_back({inner_depth + step.depth, step.count});
    return grading;
  }

  Grading grade(const Real& width, std::size_t count, const Real& limit) {
    using std::exp;
    const Real scale = sigma_ * width;
    Grading grading;
    if (choice_.mesh != MeshKind::shishkin) grading.reserve(count);
    if (choice_.mesh == MeshKind::bakhvalov) {
      for (const Real& depth : bakhvalov(scale, count, limit)) grading.push_back({depth, 1});
    } else if (choice_.mesh != MeshKind::shishkin) {
      for (const Real& phi : generated(count)) grading.push_back({phi * scale, 1});
    }
    if (grading.empty() || grading.back().depth >= limit) {
      const bool shishkin = choice_.mesh == MeshKind::shishkin;
      grading = {{shishkin ? std::min<Real>(limit, scale * log_n_) : limit, count}};
    }
    // Bakhvalov's last step grows like ln(1 / eps) and leaves the layer: its first step is its
    // measure.
    const std::size_t measured = choice_.mesh == MeshKind::bakhvalov ? 1 : grading.size();
    for (std::size_t i = 0; i < measured; ++i) {
      const Real start = i == 0 ? Real(0) : grading[i - 1].depth;
      raise_to<Real>(mesh_.resolution, (grading[i].depth - start) /
                                           (from_count<Real>(grading[i].count) * width) *
                                           exp(-start / scale));
    }
    return grading;
  }

  [[nodiscard]] std::vector<Real> generated(std::size_t count) const {
    std::vector<Real> phi;
    phi.reserve(count);
    if (choice_.mesh == MeshKind::generated) {
      for (const Mpfr& value : generator_values(choice_.generator, count, precision_bits<Real>()))
        phi.push_back(from_mpfr<Real>(value));
      return phi;
    }
    for (std::size_t i = 1; i <= count; ++i) {
      const Real s = from_count<Real>(i) / from_count<Real>(count);
      const Real rest = from_count<Real>(count - i) / from_count<Real>(count);
      phi.push_back(
          generating_function(choice_.mesh, s, rest, from_count<Real>(choice_.N), log_n_));
    }
    return phi;
  }

  /// None if the curve is nowhere finer than the uniform mesh.
  static std::vector<Real> bakhvalov(const Real& scale, std::size_t count, const Real& limit) {
    if (scale >= limit) return {};
    const Real gap = bakhvalov_gap(scale, limit);
    std::vector<Real> depths;
    for (std::size_t i = 1; i <= count; ++i) {
      const Real rest = from_count<Real>(count - i) / from_count<Real>(count);
      depths.push_back(scale * bakhvalov_function(rest, gap));
    }
    return depths;
  }

  const Model<Real>& model_;
  const Discretisation& choice_;
  MeshData<Real> mesh_;
  Real sigma_;
  Real log_n_;
};

}  // namespace balfem::detail
