#include "balfem/problem/model.hpp"
#include "far_mesh.hpp"

namespace balfem {
namespace {

/// Positions are told from their anchors, and a wave's angle is known across the whole domain.
long accuracy_for(const Problem& problem) {
  return Precision::bits() + detail::spare_bits + bits_below_one(checked_eps(problem.eps));
}

}  // namespace

detail::FarData::FarData(const Problem& problem) : scaled(problem, Precision::bits()) {
  require_resolved(scaled, Precision::bits());
  const auto guard = Precision::from_bits(accuracy_for(problem));
  for (std::size_t side = 0; side < 2 * scaled.pieces.size(); ++side) {
    const Expression width = scaled.pieces[side / 2].op.layer_width();
    widths.push_back(from_ball<Mpfr>(width.with_x(scaled.anchors[(side + 1) / 2]).enclose()));
  }
  std::optional<ClosedForm> formula = closed_form(scaled);
  is_exact = formula.has_value();
  solution = formula ? std::move(*formula) : leading_terms(scaled);
  bool all_waves = is_exact && scaled.has_constant_coefficients();
  for (std::size_t k = 0; k < scaled.pieces.size() && all_waves; ++k) {
    PieceWaves& found = waves.emplace_back();
    all_waves = solution.regular.empty()
                    ? append_waves(found, scaled, k, solution.u[k], Role::regular)
                    : append_waves(found, scaled, k, solution.regular[k], Role::regular) &&
                          append_waves(found, scaled, k, solution.layers[k], Role::layer);
  }
  if (!all_waves) waves.clear();
}

FarModel::FarModel(const Problem& problem) : data_(std::make_shared<detail::FarData>(problem)) {}

std::string FarModel::obstacle(MeshKind mesh, Measured measured) const {
  if (mesh != MeshKind::shishkin && mesh != MeshKind::uniform)
    return "the mesh is neither a Shishkin mesh nor uniform";
  if (!data_->scaled.has_constant_coefficients()) return "a or c is not piecewise constant";
  if (data_->waves.empty())
    return "the solution is not known as a short sum of polynomials, exponentials and sines";
  const bool needs_parts =
      measured == Measured::tilde || measured == Measured::close || measured == Measured::layers;
  return needs_parts && data_->solution.regular.empty() ? "the solution's regular part is not known"
                                                        : "";
}

bool has_inner_feature(const Problem& problem) {
  // Polynomials that follow the data to so many bits are then this much shorter than their distance
  // from the anchor, even at a singularity as weak as |x|^6.5.
  constexpr long bits = 160;
  constexpr int shortness_bits = 16;
  const auto guard = Precision::from_bits(bits);
  const Model<Mpfr> model(problem);
  const detail::ModelData<Mpfr>& data = model.data();
  for (const auto* function :
       {&data.f, &data.weights[detail::weight_a], &data.weights[detail::weight_c]}) {
    for (const auto& panels : function->sides) {
      if (std::ranges::any_of(panels, [&](const auto& panel) {
            return ldexp(panel.radius(), shortness_bits) < abs(panel.centre());
          }))
        return true;
    }
  }
  return false;
}

FarMeshFacts far_mesh(const FarModel& model, const Discretisation& discretisation, const Count& n) {
  // The steps of a graded mesh are differences of depths.
  const auto guard = Precision::from_bits(Precision::bits() + 2 * bit_length(n));
  return detail::FarMesh(model.data(), discretisation, n).facts();
}

}  // namespace balfem
