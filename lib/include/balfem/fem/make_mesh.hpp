/// @file
/// Builds the mesh that a Discretisation describes.
#pragma once

#include "balfem/detail/fem/mesh_builder.hpp"

namespace balfem {

/// @throws InputError if N does not fit the mesh
template <class Real>
Mesh<Real> make_mesh(const Model<Real>& model, const Discretisation& discretisation) {
  discretisation.check();
  return Mesh<Real>(detail::MeshBuilder<Real>(model, discretisation).build());
}

#define BALFEM_DETAIL_MAKE_MESH(prefix, Real) \
  prefix template Mesh<Real> make_mesh(const Model<Real>&, const Discretisation&);
BALFEM_DETAIL_FOR_EACH_SCALAR(BALFEM_DETAIL_MAKE_MESH, extern)

}  // namespace balfem
