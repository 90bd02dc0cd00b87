#include "estimates/series.hpp"

#include "balfem/fem/make_mesh.hpp"

namespace balfem {
namespace {

/// The variable whose powers the theory gives for a mesh. A mesh that is not adapted to the layers
/// is held to the paper's.
const char* rate_variable(MeshKind mesh) {
  switch (mesh) {
    case MeshKind::shishkin:
    case MeshKind::uniform:
      return "log(N)/N";
    case MeshKind::vulanovic:
      return "1/(N*(1 + 1/log(N)))";
    case MeshKind::polynomial:
      return "sqrt(log(N))/N";
    default:
      return "1/N";
  }
}

/// That of a user's mesh function, measured where the layers are thin.
Mpfr measured_rate_variable(const GridPoint& point) {
  // Up to this size every element is looked at.
  constexpr std::size_t small_size = 4096;
  const auto guard = Precision::from_bits(verdict_bits);
  const Problem thin{.eps = "1e-30"};
  return point.N <= small_size ? make_mesh(Model<Mpfr>(thin), point.discretisation).resolution()
                               : far_mesh(FarModel(thin), point.discretisation, point.N).resolution;
}

}  // namespace

Ratio ratio_of(const std::string& error, const std::string& bound) {
  const std::vector<std::string> parameters = {"N", "p", "eps", "lambda", "sigma", "h"};
  std::vector<std::string> quantities;
  for (const auto& group : error_names())
    quantities.insert(quantities.end(), group.second.begin(), group.second.end());
  return {{error, "error", parameters, quantities}, {bound, "bound", parameters, quantities}};
}

std::vector<ErrorGroup> groups_of(const Ratio& ratio) {
  std::vector<ErrorGroup> groups;
  for (const auto& [group, names] : error_names()) {
    if (std::ranges::find_first_of(names, ratio.error.measured()) != names.end() ||
        std::ranges::find_first_of(names, ratio.bound.measured()) != names.end())
      groups.push_back(group);
  }
  return groups;
}

Expression::Symbols symbols_at(const Expression& n, const Expression& eps,
                               const Discretisation& discretisation) {
  Expression::Symbols symbols = parameter_values(n, eps, discretisation);
  symbols["h"] = Expression::parse(rate_variable(discretisation.mesh), symbols);
  return symbols;
}

Expression::Symbols symbols_at(const GridPoint& point) {
  Expression::Symbols symbols =
      symbols_at(point.N.str(), point.problem().eps, point.discretisation);
  if (point.discretisation.mesh == MeshKind::generated)
    symbols["h"] = Expression::exactly(measured_rate_variable(point));
  return symbols;
}

bool CheckedConstant::is_clean() const {
  constexpr double tolerated_round_off = 0.01;
  return relative_difference(value, check) <= tolerated_round_off;
}

CheckedConstant solver_constant(Verifier& verifier, const Ratio& ratio, const GridPoint& point) {
  NamedValues values;
  NamedValues checks;
  for (const ErrorGroup group : groups_of(ratio)) {
    const Measurement& measured = verifier.measurement(point, group);
    if (measured.values.empty()) throw Unavailable{unknown_regular_part};
    values.insert(measured.values.begin(), measured.values.end());
    checks.insert(measured.checks.begin(), measured.checks.end());
  }
  const Expression::Symbols symbols = symbols_at(point);
  const auto describe = [&] { return point.describe(); };
  return {ratio.at(symbols, values, values, describe), ratio.at(symbols, checks, checks, describe)};
}

bool Series::needs_thin_layers() const {
  return std::ranges::any_of(groups_of(ratio), [](ErrorGroup group) {
    return group == ErrorGroup::tilde || group == ErrorGroup::close;
  });
}

std::optional<GridPoint> Series::point(const Parameter& eps, const Count& n) const {
  GridPoint result = verifier.point(sweep, eps, scheme, n);
  if (inequality.own_problem) {
    result.discretisation = {
        .N = result.discretisation.N, .p = scheme.p, .mesh = MeshKind::uniform};
    return result;
  }
  if (!verifier.admits(result) || (needs_thin_layers() && !result.has_thin_layers()))
    return std::nullopt;
  return result;
}

std::vector<GridPoint> Series::points(const std::vector<Parameter>& eps, const Count& n) const {
  std::vector<GridPoint> result;
  for (const Parameter& each : eps) {
    if (auto found = point(each, n)) result.push_back(std::move(*found));
  }
  std::ranges::stable_sort(result, std::greater(), &GridPoint::eps_value);
  return result;
}

SeriesEvidence Series::blank() const {
  return blank_evidence(sweep, scheme, inequality.error + " <= C " + as_factor(inequality.bound));
}

SeriesEvidence blank_evidence(const EpsSweep& sweep, const Scheme& scheme, std::string statement) {
  return {.series = sweep.problem.name + ", " + describe(scheme),
          .statement = std::move(statement),
          .scheme = describe(scheme)};
}

void note_sample(SeriesEvidence& evidence, const SampledConstant& sample,
                 const std::string& place) {
  evidence.samples.push_back(sample);
  if (sample.constant <= evidence.constant && !evidence.worst.empty()) return;
  evidence.constant = sample.constant;
  evidence.worst = place;
}

void note_constant(SeriesEvidence& evidence, const Mpfr& constant, const GridPoint& point) {
  note_sample(evidence, {point.N, point.eps_value(), point.eps.text(), constant}, point.describe());
}

std::vector<SampledConstant> SeriesEvidence::envelope() const {
  std::map<Count, SampledConstant> largest;
  for (const SampledConstant& sample : samples) {
    SampledConstant& kept = largest.try_emplace(sample.N, sample).first->second;
    if (sample.constant > kept.constant) kept = sample;
  }
  if (largest.size() == 1) return samples;
  std::vector<SampledConstant> result;
  std::ranges::transform(largest, std::back_inserter(result),
                         [](const auto& each) { return each.second; });
  return result;
}

}  // namespace balfem
