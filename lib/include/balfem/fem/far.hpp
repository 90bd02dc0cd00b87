/// @file
/// Errors on meshes far too fine to store, up to N = 2^1024. proofs-notes/far.md has both methods.
///
/// far_errors() gives the errors themselves, in time proportional to log N. It needs a Shishkin or
/// uniform mesh, piecewise constant a and c, and data that are smooth on each piece or made of
/// polynomials, exponentials and sines. local_errors() serves any generated mesh, coefficients and
/// load, but only gives the order of the best approximation on each element, which is a lower bound
/// for any method.
#pragma once

#include <memory>

#include "balfem/core/count.hpp"
#include "balfem/fem/discretisation.hpp"
#include "balfem/problem/problem.hpp"

namespace balfem {

/// The sizes of a pair (e, d), weighted as in the balanced norm.
struct PairSizes {
  Mpfr u;                               ///< ||e||
  Mpfr u1;                              ///< eps^(1/2) ||e'||
  Mpfr u2;                              ///< eps^(3/2) ||e''||
  Mpfr v;                               ///< ||d||
  Mpfr v1;                              ///< eps ||d'||
  Mpfr v2;                              ///< eps^2 ||d''||
  Mpfr u_max, v_max, u_nodal, v_nodal;  ///< by sampling
};

enum class MeshPart {
  whole,
  fine,    ///< the layer meshes
  coarse,  ///< the rest
  edge     ///< the first and last coarse element of each piece: at a transition point or an anchor
};
inline constexpr std::array all_mesh_parts = {MeshPart::whole, MeshPart::fine, MeshPart::coarse,
                                              MeshPart::edge};

struct FarErrors {
  std::array<PairSizes, all_mesh_parts.size()> parts;
  const PairSizes& operator[](MeshPart part) const { return parts[static_cast<std::size_t>(part)]; }
  PairSizes& operator[](MeshPart part) { return parts[static_cast<std::size_t>(part)]; }
};

struct FarMeshFacts {
  Count elements;
  Mpfr resolution;           ///< the rate variable; on a graded mesh, from samples
  bool thin_layers = false;  ///< as Mesh::has_thin_layers()
  /// False if an element at an end or breakpoint is longer than the layer there.
  bool resolves_anchors = false;
  /// The eps below which the layers are thin, if sigma and the coefficients stay as they are;
  /// nothing without a layer mesh.
  std::optional<Mpfr> switch_eps = {};
};

/// The pair that is measured.
enum class Measured {
  error,          ///< (u, v) less the discrete solution
  maxima,         ///< the same, with its maxima, which the others leave at zero
  best,           ///< (u, v) less best_approximation()
  interpolation,  ///< (u, v) less interpolant()
  tilde,          ///< (u, v) less layer_interpolant()
  close,          ///< layer_interpolant() less the discrete solution
  solution,       ///< (u, v)
  layers          ///< its layer part
};

namespace detail {
struct FarData;
}

/// A problem prepared for both methods, at the thread's Precision; it may be shared by threads.
class FarModel {
 public:
  /// @throws InputError if the problem is not well posed
  explicit FarModel(const Problem& problem);

  /// Why far_errors() cannot serve; empty if it can.
  [[nodiscard]] std::string obstacle(MeshKind mesh, Measured measured = Measured::error) const;
  /// True if the solution is manufactured or has a closed form.
  [[nodiscard]] bool has_closed_form() const;
  /// The least N that far_errors() is sure to serve. It is above 1 if a part of the solution is
  /// followed by Taylor series, which must converge over an element.
  [[nodiscard]] long least_size() const;
  [[nodiscard]] const detail::FarData& data() const { return *data_; }

 private:
  std::shared_ptr<const detail::FarData> data_;
};

/// Works with the bits of the thread's Precision and half those of n. That is not proved to be
/// enough: compare with a run at a higher Precision.
/// @param n stands for discretisation.N
/// @throws InputError with the model's obstacle(), or if n does not fit the mesh
FarErrors far_errors(const FarModel& model, const Discretisation& discretisation, const Count& n,
                     Measured measured = Measured::error);

/// The errors of the best polynomials on each element, up to a modest factor; no nodal ones.
/// @throws InputError for MeshKind::nodes
FarErrors local_errors(const FarModel& model, const Discretisation& discretisation, const Count& n);

/// True if f, a or c has a layer, a spike or a singularity away from the ends and breakpoints,
/// where local_errors() has too few samples to see it. Ask with the smallest eps that matters.
bool has_inner_feature(const Problem& problem);

FarMeshFacts far_mesh(const FarModel& model, const Discretisation& discretisation, const Count& n);

}  // namespace balfem
