// The named errors on meshes too large to store: the errors themselves, or their orders.
#pragma once

#include "measure.hpp"

namespace balfem {

/// What far_errors() must measure for a group; nothing if it cannot.
std::optional<Measured> far_measure_of(ErrorGroup group);

/// The group's errors on a part of the mesh. Those that are not sums over the mesh, or name their
/// part themselves, are the same for each part.
NamedValues named_errors(const FarErrors& errors, MeshPart part, ErrorGroup group, Form form,
                         const Mpfr& eps);

/// True for the groups whose orders follow from local_errors(); the nodal errors do not.
bool has_local_order(const std::string& name);

/// The errors that those of the best polynomials allow at most, up to a constant, by the arguments
/// of Propositions 3 and 8; proofs-notes/far.md has the terms.
FarErrors upper_orders(const FarErrors& local, const FarMeshFacts& mesh, const Mpfr& eps,
                       const Mpfr& lambda);

/// @throws InputError if measure_far() cannot serve the job
void check_far(const Job& job);
/// To the digits of the job's precision, with as many bits as that takes; or else the orders.
Measurement measure_far(const Job& job);

}  // namespace balfem
