// Meshes for elements of high degree.
#pragma once

#include "balfem/mesh/mesh.hpp"
#include "balfem/problem/model.hpp"

namespace balfem::detail {

/// A mesh on which the layers and the data should be resolved to `bits` bits by the given degree.
/// Nothing if that takes more than `most` elements.
std::optional<Mesh<Mpfr>> hp_mesh(const Model<Mpfr>& model, int degree, long bits,
                                  std::size_t most);

/// The mesh with the marked elements halved.
Mesh<Mpfr> halve(const Mesh<Mpfr>& mesh, const std::vector<bool>& marked);

}  // namespace balfem::detail
