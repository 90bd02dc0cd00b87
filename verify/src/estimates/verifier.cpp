#include "verifier.hpp"

#include <fmt/format.h>

#include "balfem/certify/constants.hpp"
#include "balfem/fem/make_mesh.hpp"

#include "study/parallel.hpp"

namespace balfem {

EpsSweep::EpsSweep(NamedProblem swept, const std::vector<Parameter>& listed, bool thorough)
    : problem(std::move(swept)),
      family(problem.problem),
      eps(listed),
      stands_for_all(listed.empty() && !problem.eps) {
  if (eps.empty() && problem.eps) eps = {*problem.eps};
  if (!stands_for_all) return;
  eps = {"1", "exp(-2)", "exp(-5)", "exp(-8)", "exp(-10)"};
  if (thorough) eps.insert(eps.end(), {"1e-8", "1e-16", "1e-30"});
}

std::string describe(const Scheme& scheme) {
  return fmt::format("p = {}{}{}", scheme.p,
                     scheme.lambda ? ", lambda = " + scheme.lambda->text() : "",
                     scheme.sigma ? ", sigma = " + scheme.sigma->text() : "");
}

Discretisation GridPoint::measured() const {
  Discretisation result = discretisation;
  if (is_uniform) result.mesh = MeshKind::uniform;
  return result;
}

std::string GridPoint::describe() const {
  return fmt::format("{}, eps = {}, N = {}, {}", name, eps.text(), size_text(N),
                     balfem::describe(scheme));
}

FarMeshFacts GridPoint::mesh_facts() const {
  const auto guard = Precision::from_bits(verdict_bits);
  return far_mesh(cache->far_model(), measured(), N);
}

bool GridPoint::has_thin_layers() const {
  if (discretisation.mesh == MeshKind::nodes) return false;
  return cache->is_basic() ? mesh_facts().thin_layers
                           : make_mesh(cache->rough_model(), measured()).has_thin_layers();
}

Verifier::Verifier(const std::vector<NamedProblem>& problems, Grid given, VerifyOptions chosen)
    : grid(std::move(given)), options(std::move(chosen)), scalar(grid.scalars().front()) {
  if (problems.empty()) throw InputError("there is no problem to check the claims on");
  if (grid.precision.size() > 1)
    throw InputError("claims are checked in one precision at a time", "precision");
  grid.check();
  if (grid.p.empty())
    grid.p = options.thorough ? std::vector{3, 4, 5, 6, 7, 8} : std::vector{3, 4, 5};
  for (const NamedProblem& problem : problems)
    sweeps_.emplace_back(problem, grid.eps, options.thorough);
  for (const GridPoint& each : proof_points()) {
    Job{each.cache, each.N, each.discretisation, scalar}.check();
    if (!each.cache->is_basic()) grid.form = usable_form(each.problem(), grid.form);
  }
}

std::vector<Scheme> Verifier::schemes(
    const std::vector<std::optional<Parameter>>& default_lambdas) const {
  return grid.schemes(grid.p, default_lambdas);
}

std::vector<Count> Verifier::sizes_or(std::vector<Count> defaults) const {
  // Where the far methods take over anyway, the solver need not run long.
  constexpr int largest_beside_far = 4096;
  std::vector<Count> sizes = grid.sizes(defaults);
  if (far_size()) std::erase_if(sizes, [&](const Count& n) { return n > largest_beside_far; });
  std::ranges::sort(sizes);
  return sizes.empty() ? std::move(defaults) : std::move(sizes);
}

std::vector<Count> Verifier::sizes() const {
  return sizes_or(options.thorough ? std::vector<Count>{32, 64, 128, 256, 512}
                                   : std::vector<Count>{16, 32, 64, 128, 256});
}

std::optional<Count> Verifier::far_size() const {
  if (grid.N.empty() || std::ranges::max(grid.N) <= limits::max_elements) return std::nullopt;
  return std::ranges::max(grid.N);
}

GridPoint Verifier::point(const EpsSweep& sweep, const Parameter& eps, const Scheme& scheme,
                          const Count& n) const {
  const Parameter value = eps.for_size(n);
  return {sweep.problem.name,     value,  n,
          sweep.family.at(value), scheme, grid.discretisation(scheme, n, sweep.problem.layers)};
}

bool Verifier::admits(const GridPoint& point) const {
  return grid.where.empty() ||
         grid.admits(parameter_values(point.N.str(), point.problem().eps, point.discretisation));
}

std::vector<GridPoint> Verifier::points(const EpsSweep& sweep, const Scheme& scheme,
                                        const Count& n) const {
  std::vector<GridPoint> result;
  for (const Parameter& eps : sweep.eps) {
    if (GridPoint each = point(sweep, eps, scheme, n); admits(each))
      result.push_back(std::move(each));
  }
  std::ranges::stable_sort(result, std::greater(), &GridPoint::eps_value);
  return result;
}

std::vector<GridPoint> Verifier::proof_points() const {
  std::vector<GridPoint> result;
  for (const EpsSweep& sweep : sweeps_) {
    for (const Scheme& scheme : schemes()) {
      const auto first = std::ssize(result);
      for (const Count& n :
           sizes_or(options.thorough ? std::vector<Count>{8, 32} : std::vector<Count>{16}))
        std::ranges::move(points(sweep, scheme, n), std::back_inserter(result));
      std::ranges::stable_sort(result.begin() + first, result.end(), std::greater(),
                               &GridPoint::eps_value);
    }
  }
  return result;
}

void Verifier::in_parallel(std::size_t count, const std::function<void(std::size_t)>& work) const {
  // Neighbours wait for the same preparations, so the indices are taken in two interleaved halves.
  for_each_step(options.control, stage, count, [&](std::size_t i) {
    work(i % 2 == 0 ? count - 1 - i / 2 : count / 2 - 1 - i / 2);
  });
}

Verifier::Key Verifier::key_of(const GridPoint& point) {
  const Discretisation choice = point.measured();
  return {point.cache, point.N,    choice.p, to_string(point.lambda()), to_string(point.sigma()),
          choice.mesh, choice.form};
}

const Measurement& Verifier::measurement(const GridPoint& point, ErrorGroup group) {
  options.control.throw_if_stopped();
  return measurements_.get({key_of(point), group}, [&] {
    return measure({point.cache, point.N, point.discretisation, scalar, group}, options.control);
  });
}

const FarErrors& Verifier::far(const GridPoint& point, std::optional<Measured> measured,
                               long bits) {
  options.control.throw_if_stopped();
  return far_errors_.get({key_of(point), measured, bits}, [&] {
    const auto guard = Precision::from_bits(bits);
    const FarModel& model = point.cache->far_model();
    return measured ? far_errors(model, point.measured(), point.N, *measured)
                    : local_errors(model, point.measured(), point.N);
  });
}

const Ball& Verifier::best_constant(const GridPoint& point, bool continuity, int digits) {
  options.control.throw_if_stopped();
  return constants_.get({key_of(point), continuity, digits}, [&] {
    return (continuity ? continuity_constant : coercivity_constant)(point.problem(),
                                                                    point.discretisation, digits);
  });
}

}  // namespace balfem
