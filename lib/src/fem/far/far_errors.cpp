// The Galerkin error on a Shishkin or uniform mesh, from its few runs of equal elements.
#include <deque>

#include "far_zone.hpp"

namespace balfem {
namespace detail {
namespace {

/// Appends the cubic of Lemmas 5 and 6, which has the layer part's value and slope at the
/// transition point and vanishes with its slope at the anchor.
void append_cubics(PieceWaves& waves, const Operator<Mpfr>& op, const WavePoint& transition) {
  const Dense layer = values_at(WaveSpace(waves, transition, transition), op, transition,
                                [](const Family& family) { return family.role == Role::layer; });
  const Mpfr& tau = transition.offset;
  for (Index field = 0; field < 2; ++field) {
    const Mpfr& value = layer(2 * field, 0);
    const Mpfr rise = layer(2 * field + 1, 0) * tau;
    waves[transition.from].push_back(
        {field == 0 ? Role::cubic_in_u : Role::cubic_in_m,
         {0, 0, (3 * value - rise) / (tau * tau), (rise - 2 * value) / (tau * tau * tau)}});
  }
}

std::deque<FarZone> zones_of(const FarData& data, const FarMesh& mesh, const ZoneTask& task,
                             long result_bits) {
  const FarData::Parts& parts = data.parts.value();
  std::deque<FarZone> zones;
  for (std::size_t piece = 0; piece < mesh.lengths.size(); ++piece) {
    std::vector<std::pair<ZoneShape, PieceWaves>> planned;
    Operator<Mpfr> op;
    {
      const auto guard = Precision::from_bits(task.wide_bits);
      op = data.scaled.pieces[piece].op.map(
          [](const Expression& g, const char*) { return g.value<Mpfr>(); });
      const LayerMesh& left = mesh.sides[2 * piece];
      const LayerMesh& right = mesh.sides[2 * piece + 1];
      const std::array<WavePoint, 4> ends = {{{0, 0}, {0, left.depth}, {1, -right.depth}, {1, 0}}};
      const auto plan_layer = [&](const LayerMesh& layer, std::size_t first,
                                  std::size_t transition) {
        if (layer.count == 0) return;
        PieceWaves waves = parts.waves[piece];
        if (task.measured == Measured::tilde || task.measured == Measured::close)
          append_cubics(waves, op, ends[transition]);
        planned.emplace_back(ZoneShape{ends[first], ends[first + 1], layer.count,
                                       layer.depth / to_mpfr(layer.count), true},
                             std::move(waves));
      };
      plan_layer(left, 0, 1);
      planned.emplace_back(
          ZoneShape{ends[1], ends[2], mesh.coarse_count, mesh.coarse_steps[piece], false},
          parts.waves[piece]);
      plan_layer(right, 2, 2);
    }
    std::optional<SmoothPiece> smooth;
    if (parts.smooth)
      smooth.emplace(*parts.smooth, piece, task.degree, mesh.coarse_steps[piece], result_bits);
    for (auto& [shape, waves] : planned)
      zones.emplace_back(task, op, std::move(waves), smooth, shape);
  }
  return zones;
}

/// Galerkin orthogonality at the nodes between the runs. The error has no jumps, and is zero in
/// what an end prescribes.
void solve_for_errors(std::deque<FarZone>& zones, const ScaledProblem& scaled) {
  constexpr Index band = ends_size - 1;
  Index size = node_size;
  for (const FarZone& zone : zones) size += node_size * static_cast<Index>(zone.run_count());
  Dense diagonals(size, 2 * band + 1);
  const auto entry = [&](Index i, Index j) -> Mpfr& { return diagonals(i, band + j - i); };
  Dense right(size, 1);
  // A run lists its right node first.
  const auto place = [](Index first, Index i) { return first + (i + node_size) % ends_size; };
  Index first = 0;
  for (const FarZone& zone : zones) {
    for (std::size_t run = 0; run < zone.run_count(); ++run, first += node_size) {
      const NodalEquations equations = zone.equations(run);
      for (Index i = 0; i < ends_size; ++i) {
        right(place(first, i), 0) -= equations.load(i, 0);
        for (Index j = 0; j < ends_size; ++j)
          entry(place(first, i), place(first, j)) += equations.matrix(i, j);
      }
    }
  }
  for (const Index node : {Index{0}, size - node_size}) {
    const auto& prescribed =
        (node == 0 ? scaled.conditions.front() : scaled.conditions.back()).prescribed;
    for (Index i = node; i < node + node_size; ++i) {
      if (!prescribed[static_cast<std::size_t>(i - node)]) continue;
      for (Index j = std::max<Index>(i - band, 0); j < std::min(i + band + 1, size); ++j)
        entry(i, j) = entry(j, i) = i == j ? 1 : 0;
      right(i, 0) = 0;
    }
  }
  const Dense errors = solved(band, entry, std::move(right));
  first = 0;
  for (FarZone& zone : zones) {
    for (std::size_t run = 0; run < zone.run_count(); ++run, first += node_size) {
      Dense at_ends(ends_size, 1);
      for (Index i = 0; i < ends_size; ++i) at_ends(i, 0) = errors(place(first, i), 0);
      zone.set_errors(run, at_ends);
    }
  }
}

/// In the nodal values between the runs, a run of length L loses L^-4 to its stiffness, and u loses
/// 1 / eps more to its small mass; a layer in a long element loses that element's length squared.
long bits_between_runs(const FarMesh& mesh, const FarData& data) {
  long shortest = 0;
  const std::optional<SmoothPart>& smooth = data.parts.value().smooth;
  for (std::size_t piece = 0; piece < mesh.lengths.size() && smooth; ++piece)
    shortest = std::min(shortest, exponent_of(smooth->longest_run(piece)) - 1);
  const auto include = [&](const Count& count, const Mpfr& step) {
    shortest = std::min(shortest, exponent_of(step) + static_cast<long>(lsb(count)));
  };
  for (const LayerMesh& layer : mesh.sides) {
    if (layer.count > 0) include(layer.count, layer.depth / to_mpfr(layer.count));
  }
  for (const Mpfr& step : mesh.coarse_steps) include(mesh.coarse_count, step);
  return -4 * shortest + 2 * bits_below_one(data.scaled.eps);
}

}  // namespace
}  // namespace detail

FarErrors far_errors(const FarModel& model, const Discretisation& discretisation, const Count& n,
                     Measured measured) {
  using namespace detail;
  if (const std::string obstacle = model.obstacle(discretisation.mesh, measured); !obstacle.empty())
    throw LimitError("the errors for N = " + n.str() + " cannot be computed: " + obstacle, "N");
  Discretisation{.p = discretisation.p}.check();
  const FarData& data = model.data();
  const long result_bits = Precision::bits();
  // The loads of neighbouring elements may cancel, where they would leave N^(1/2) times the error.
  const auto guard = Precision::from_bits(result_bits + bit_length(n) / 2);
  const Expression& eps = data.scaled.problem.eps;
  const Mpfr lambda = discretisation.lambda_at(eps).value<Mpfr>();
  const VariationalForm<Mpfr> form =
      measured == Measured::best
          ? balanced_product(eps.value<Mpfr>())
          : variational_form(discretisation.form, eps.value<Mpfr>(), lambda, Generality::basic);
  const FarMesh mesh(data, discretisation, n);
  const ZoneTask task{measured, discretisation.form, discretisation.p,
                      form.factors().integrated_by_parts(),
                      Precision::bits() + bits_between_runs(mesh, data)};
  std::deque<FarZone> zones = zones_of(data, mesh, task, result_bits);
  if (task.solves()) {
    const auto wide = Precision::from_bits(task.wide_bits);
    solve_for_errors(zones, data.scaled);
  }
  PartSums fine;
  PartSums coarse;
  PartSums edge;
  for (const FarZone& zone : zones) zone.add_to(fine, coarse, edge);
  return errors_from(eps.value<Mpfr>(), fine, coarse, edge);
}

}  // namespace balfem
