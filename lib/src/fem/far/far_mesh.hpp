// The mesh of mesh_builder.hpp, as formulas in place of nodes. Lengths are in xi.
#pragma once

#include <set>

#include "balfem/detail/problem/closed_form.hpp"
#include "balfem/fem/far.hpp"
#include "smooth_part.hpp"

namespace balfem::detail {

/// What a FarModel holds.
struct FarData {
  explicit FarData(const Problem& problem);

  ScaledProblem scaled;
  std::vector<Mpfr> widths;  ///< of the layer on each side
  /// The solution, piece by piece; without a closed form, its leading terms for small eps.
  ClosedForm solution;
  bool is_exact = false;
  /// For piecewise constant coefficients, the solution as far_errors() needs it, if it has that
  /// form.
  struct Parts {
    std::vector<PieceWaves> waves;
    std::optional<SmoothPart> smooth = {};
  };
  std::optional<Parts> parts;
};

/// The layer mesh on a side; it has no elements if there is none.
struct LayerMesh {
  Count count;
  Mpfr scale;      ///< sigma times the layer's width
  Mpfr limit;      ///< the depth of as many elements of a uniform mesh
  Mpfr gap = 0;    ///< for Bakhvalov's mesh, bakhvalov_gap()
  Mpfr depth = 0;  ///< of the transition point
  bool thin = false;
};

/// Equally spaced samples in each layer mesh, and in the rest of a side.
inline constexpr long even_samples = 16;

/// 0, 1, 2, 3, 4, 6, 9, ... and the same down from `last`: a power of the distance needs samples
/// only where the power may change.
std::set<long> octaves_up_to(long last);

/// To be made and used with the bits of n to spare.
class FarMesh {
 public:
  /// @throws InputError if n does not fit the mesh
  FarMesh(const FarData& data, const Discretisation& choice, Count n);

  /// phi(i / count).
  [[nodiscard]] Mpfr generating_value(const Count& i, const Count& count) const;
  /// The distance of node i of a layer mesh from its anchor.
  [[nodiscard]] Mpfr depth(const LayerMesh& layer, const Count& i) const;
  /// Elements of a layer mesh that stand for all: evenly spread, and denser towards both ends.
  [[nodiscard]] static std::set<Count> sampled_elements(const LayerMesh& layer);
  [[nodiscard]] FarMeshFacts facts() const;

  std::vector<LayerMesh> sides;
  Count coarse_count;
  std::vector<Mpfr> lengths;       ///< of the pieces
  std::vector<Mpfr> coarse_steps;  ///< in each

 private:
  /// As MeshBuilder measures it.
  [[nodiscard]] Mpfr resolution(const LayerMesh& layer, const Mpfr& width) const;

  const FarData& data_;
  const Discretisation& choice_;
  Count n_;
  Mpfr log_n_;
};

/// Squares of the norms in xi, and maxima, of (e, sqrt(eps) d) on a part of the mesh.
struct PartSums {
  std::array<std::array<Mpfr, 3>, 2> squares = {};  ///< by field and order
  std::array<Mpfr, 2> anywhere = {}, nodal = {};

  PartSums& operator+=(const PartSums& other);
};

FarErrors errors_from(const Mpfr& eps, const PartSums& fine, const PartSums& coarse,
                      const PartSums& edge);

}  // namespace balfem::detail
