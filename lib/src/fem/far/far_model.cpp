#include "balfem/problem/model.hpp"
#include "far_mesh.hpp"

namespace balfem {
namespace {

/// Positions are told from their anchors, and a wave's angle is known across the whole domain.
long accuracy_for(const Problem& problem) {
  return Precision::bits() + detail::spare_bits + bits_below_one(checked_eps(problem.eps));
}

/// A closed form's waves, and what is left of it.
std::optional<detail::FarData::Parts> parts_of(const detail::ScaledProblem& scaled,
                                               const detail::ClosedForm& form, long bits) {
  using namespace detail;
  FarData::Parts parts;
  std::vector<Expression> rest;
  for (std::size_t k = 0; k < scaled.pieces.size(); ++k) {
    PieceWaves& waves = parts.waves.emplace_back();
    const SortedTerms terms = sort_terms(form.regular.empty() ? form.u[k] : form.regular[k]);
    rest.push_back(terms.rest);
    if (!append_waves(waves, scaled, k, terms.waves, Role::regular) ||
        !(form.layers.empty() || append_waves(waves, scaled, k, form.layers[k], Role::layer)))
      return std::nullopt;
  }
  if (std::ranges::all_of(rest, &Expression::is_zero)) return parts;
  const auto guard = Precision::from_bits(bits);
  parts.smooth = SmoothPart::of(scaled, rest);
  return parts.smooth ? std::optional(std::move(parts)) : std::nullopt;
}

/// Without a closed form: the series in eps where that is accurate enough, and else a solve.
std::optional<detail::FarData::Parts> parts_from_load(const detail::ScaledProblem& scaled,
                                                      long bits) {
  using namespace detail;
  std::optional<int> terms;
  {
    const auto guard = Precision::from_bits(bits);
    const std::optional<SmoothPart> load = SmoothPart::of(scaled, scaled.loads());
    if (!load) return std::nullopt;
    terms = load->asymptotic_terms();
    if (!terms) {
      FarData::Parts parts{std::vector<PieceWaves>(scaled.pieces.size()),
                           load->solved(scaled.problem)};
      return parts.smooth ? std::optional(std::move(parts)) : std::nullopt;
    }
  }
  return parts_of(scaled, asymptotic_form(scaled, *terms), bits);
}

}  // namespace

detail::FarData::FarData(const Problem& problem) : scaled(problem, Precision::bits()) {
  const long bits = Precision::bits();
  require_resolved(scaled, bits);
  if (!scaled.is_basic())
    throw InputError(
        "without a stored mesh, only a problem with b = 0, c > 0 and no springs, supports or "
        "hinges can be treated");
  const auto guard = Precision::from_bits(accuracy_for(problem));
  for (std::size_t side = 0; side < 2 * scaled.pieces.size(); ++side) {
    const Expression width = scaled.pieces[side / 2].op.layer_width();
    widths.push_back(from_ball<Mpfr>(width.with_x(scaled.anchors[(side + 1) / 2]).enclose()));
  }
  std::optional<ClosedForm> formula = closed_form(scaled);
  is_exact = formula.has_value();
  solution = formula ? std::move(*formula) : asymptotic_form(scaled, 1);
  if (scaled.has_constant_coefficients())
    parts = is_exact ? parts_of(scaled, solution, bits) : parts_from_load(scaled, bits);
}

FarModel::FarModel(const Problem& problem) : data_(std::make_shared<detail::FarData>(problem)) {}

std::string FarModel::obstacle(MeshKind mesh, Measured measured) const {
  if (mesh != MeshKind::shishkin && mesh != MeshKind::uniform)
    return "the mesh is neither a Shishkin mesh nor uniform";
  if (!data_->scaled.has_constant_coefficients()) return "a or c is not piecewise constant";
  if (!data_->parts)
    return "the data are neither smooth nor short sums of polynomials, exponentials and sines";
  const bool needs_parts =
      measured == Measured::tilde || measured == Measured::close || measured == Measured::layers;
  const bool has_parts = data_->is_exact && !data_->solution.regular.empty();
  return needs_parts && !has_parts ? "the solution's regular part is not known" : "";
}

bool FarModel::has_closed_form() const { return data_->is_exact; }

long FarModel::least_size() const {
  return data_->parts && data_->parts->smooth ? data_->parts->smooth->least_size() : 1;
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
