/// @file
/// The solver for any problem and form. The elements' equations are made in the scalar of the run,
/// where a rigid motion is exact; the chain of their nodes is solved in extra precision.
#pragma once

#include "balfem/detail/element/condensation.hpp"
#include "balfem/detail/solver/general_system.hpp"
#include "balfem/detail/solver/node_chain.hpp"

namespace balfem::detail {

/// A node's stiffness exceeds what holds a rigid motion by the fourth power of the element's
/// shortness and, in the squared forms, by twice the contrast of the coefficients. As many bits
/// again as the scalar has are left for a weak spring or a load near buckling.
template <class Real>
long chain_bits(const ModelData<Real>& model, const MeshData<Real>& mesh) {
  long shortest = 0;
  for (const Zone<Real>& zone : mesh.zones)
    shortest = std::max(shortest, exponent_of(model.eps) - exponent_of(zone.h));
  return 2 * precision_bits<Real>() + 4 * shortest + 2 * model.scaled.contrast_bits() + spare_bits;
}

template <class Real>
NodeChain chain_of(const GeneralSystem<Real>& system, const MeshData<Real>& mesh) {
  const long bits = chain_bits(system.model, mesh);
  const auto guard = Precision::from_bits(bits);
  std::vector<NodeCondition<Mpfr>> conditions;
  for (const NodeCondition<Real>& condition : system.model.conditions)
    conditions.push_back(condition.map(to_mpfr<Real>));
  return {NodeSpace<Mpfr>(conditions, mesh.zones, system.form, to_mpfr(system.model.eps)), bits};
}

/// @throws SingularError
template <class Real>
Coefficients<Real> solve_general(const GeneralSystem<Real>& system, const Mesh<Real>& mesh) {
  Coefficients<Real> result = Coefficients<Real>::zero(mesh.data(), system.degree);
  const std::size_t bubble_count = result.bubbles.size() / mesh.size();
  NodeChain chain = chain_of(system, mesh.data());
  GeneralAssembler<Real> assembler(system);
  std::optional<Condensation<Real>> condensed;
  EndMatrix<Mpfr> matrix;
  require_memory<Real>(8 * result.bubbles.size());
  std::vector<std::vector<Real>> responses;
  mesh.data().for_each_element([&](std::size_t e, const Element<Real>& element) {
    if (assembler.move_to(element) || !condensed) {
      condensed.emplace(assembler.form);
      for (std::size_t i = 0; i < matrix.size(); ++i)
        std::ranges::transform(condensed->ends[i], matrix[i].begin(), to_mpfr<Real>);
    }
    condensed->condense(assembler.load);
    responses.push_back(condensed->response);
    const auto bubbles = assembler.load.begin() + 8;
    std::copy(bubbles, assembler.load.end(), result.bubbles.data() + e * bubble_count);
    std::array<Mpfr, 8> load;
    std::transform(assembler.load.begin(), bubbles, load.begin(), to_mpfr<Real>);
    chain.add(matrix, std::move(load), to_mpfr(assembler.length));
  });
  const auto rounded = [](const NodeValues<Mpfr>& wide) {
    NodeValues<Real> values;
    std::ranges::transform(wide, values.begin(), from_mpfr<Real>);
    return values;
  };
  for (std::size_t e = mesh.size(); e-- > 0;) {
    const NodeChain::Solved solved = chain.solve_last();
    NodeValues<Real>* nodes = &result.nodes[e + mesh.data().zone_of(e).start.piece()];
    nodes[0] = rounded(solved.left);
    nodes[1] = rounded(solved.right);
    add_response(result.bubbles.data() + e * bubble_count, responses[e], nodes[1],
                 rounded(solved.bent));
  }
  return result;
}

}  // namespace balfem::detail
