// Meshes for elements of high degree.
#pragma once

#include "balfem/fem/mesh.hpp"
#include "balfem/problem/model.hpp"

namespace balfem::detail {

/// Binary exponents that tell how many bits the data cost.
struct DataScales {
  long load;       ///< of f, in the norm of the bound, where a spike weighs more than its integral
  long steepness;  ///< what rounding a position loses, as in a narrow spike far from any anchor
};

DataScales scales_of(const ScaledProblem& scaled);

/// A mesh on which the layers and the data should be resolved to `bits` bits by the given degree.
/// Nothing if that takes more than `most` elements.
std::optional<Mesh<Mpfr>> hp_mesh(const Model<Mpfr>& model, int degree, long bits,
                                  std::size_t most);

/// The mesh with the marked elements cut in two.
Mesh<Mpfr> cut_marked(const Mesh<Mpfr>& mesh, const std::vector<bool>& marked);

}  // namespace balfem::detail
