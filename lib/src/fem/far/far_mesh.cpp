#include "far_mesh.hpp"

#include "balfem/detail/fem/mesh_builder.hpp"

namespace balfem::detail {

std::set<long> octaves_up_to(long last) {
  std::set<long> octaves;
  for (long j = 0; 2 * j <= last + 1 && last >= 0; j = std::max(j + 1, 3 * j / 2))
    octaves.insert({j, std::max(last - j, 0L)});
  return octaves;
}

FarMesh::FarMesh(const FarData& data, const Discretisation& choice, Count n)
    : data_(data), choice_(choice), n_(std::move(n)), log_n_(log(to_mpfr(n_))) {
  if (choice.mesh == MeshKind::nodes)
    throw InputError("a mesh of given nodes cannot be continued to N = " + n_.str(), "N");
  check_count(n_);
  const ScaledProblem& scaled = data.scaled;
  const Mpfr sigma = choice.sigma_at(scaled.problem.eps).value<Mpfr>();
  coarse_count = choice.mesh == MeshKind::uniform ? n_ : n_ / 2;
  for (std::size_t piece = 0; piece < scaled.pieces.size(); ++piece) {
    lengths.push_back((scaled.pieces[piece].length / scaled.eps).mid());
    const LayerSides meshed = layer_sides(choice, piece, scaled.pieces.size());
    if (choice.mesh != MeshKind::uniform && n_ % meshed.share() != 0) meshed.refuse(n_.str());
    Mpfr rest = lengths.back();
    for (const bool has_mesh : {meshed.left, meshed.right}) {
      const Mpfr scale = sigma * data.widths[sides.size()];
      LayerMesh& layer = sides.emplace_back(
          LayerMesh{0, scale, lengths.back() / from_count<Mpfr>(meshed.share())});
      if (!has_mesh || choice.mesh == MeshKind::uniform) continue;
      layer.count = n_ / meshed.share();
      layer.thin = choice.mesh != MeshKind::bakhvalov || scale < layer.limit;
      if (choice.mesh == MeshKind::bakhvalov && layer.thin)
        layer.gap = bakhvalov_gap(scale, layer.limit);
      layer.thin = layer.thin && depth(layer, layer.count) < layer.limit;
      layer.depth = depth(layer, layer.count);
      rest -= layer.depth;
    }
    coarse_steps.push_back(rest / to_mpfr(coarse_count));
  }
}

Mpfr FarMesh::generating_value(const Count& i, const Count& count) const {
  const Mpfr s = to_mpfr(i) / to_mpfr(count);
  if (choice_.mesh == MeshKind::generated)
    return i == 0 ? Mpfr(0) : choice_.generator.with_x(Expression::exactly(s)).value<Mpfr>();
  return generating_function<Mpfr>(choice_.mesh, s, to_mpfr(Count(count - i)) / to_mpfr(count),
                                   to_mpfr(n_), log_n_);
}

Mpfr FarMesh::depth(const LayerMesh& layer, const Count& i) const {
  if (!layer.thin) return layer.limit * to_mpfr(i) / to_mpfr(layer.count);
  if (choice_.mesh != MeshKind::bakhvalov) return layer.scale * generating_value(i, layer.count);
  return layer.scale * bakhvalov_function<Mpfr>(
                           to_mpfr(Count(layer.count - i)) / to_mpfr(layer.count), layer.gap);
}

std::set<Count> FarMesh::sampled_elements(const LayerMesh& layer) {
  std::set<Count> indices;
  for (long i = 1; i < even_samples; ++i) indices.insert(layer.count * i / even_samples);
  for (const long octave : octaves_up_to(bit_length(layer.count) - 1)) {
    const Count from_end = layer.count >> static_cast<unsigned>(octave);
    indices.insert({from_end - 1, layer.count - from_end});
  }
  return indices;
}

Mpfr FarMesh::resolution(const LayerMesh& layer, const Mpfr& width) const {
  const auto of = [&](const Count& i) {
    const Mpfr start = depth(layer, i);
    return Mpfr((depth(layer, i + 1) - start) / width * exp(-start / layer.scale));
  };
  if (choice_.mesh == MeshKind::shishkin || choice_.mesh == MeshKind::bakhvalov) return of(0);
  // The largest lies between the neighbours of the largest sample. Each step cuts off a third.
  constexpr int steps = 12;
  const std::set<Count> samples = sampled_elements(layer);
  const auto largest = std::ranges::max_element(samples, {}, of);
  Count low = largest == samples.begin() ? *largest : *std::prev(largest);
  Count high = std::next(largest) == samples.end() ? *largest : *std::next(largest);
  for (int step = 0; step < steps; ++step) {
    const Count third = (high - low) / 3;
    if (of(low + third) < of(high - third)) {
      low += third;
    } else {
      high -= third;
    }
  }
  return std::max(of(*largest), of((low + high) / 2));
}

FarMeshFacts FarMesh::facts() const {
  const bool uniform = choice_.mesh == MeshKind::uniform;
  FarMeshFacts facts{n_ * lengths.size(), uniform ? 1 / to_mpfr(n_) : Mpfr(0), !uniform, true};
  for (std::size_t side = 0; side < sides.size(); ++side) {
    const LayerMesh& layer = sides[side];
    const Mpfr& width = data_.widths[side];
    if ((layer.count > 0 ? depth(layer, 1) : coarse_steps[side / 2]) > width)
      facts.resolves_anchors = false;
    if (layer.count == 0) continue;
    if (!layer.thin) facts.thin_layers = false;
    raise_to(facts.resolution, resolution(layer, width));
    const Mpfr reach = choice_.mesh == MeshKind::bakhvalov ? Mpfr(1) : generating_value(1, 1);
    const Mpfr eps = data_.scaled.eps.mid() * layer.limit / (layer.scale * reach);
    facts.switch_eps = std::min(eps, facts.switch_eps.value_or(eps));
  }
  return facts;
}

PartSums& PartSums::operator+=(const PartSums& other) {
  for (std::size_t field = 0; field < squares.size(); ++field) {
    for (std::size_t order = 0; order < squares[field].size(); ++order)
      squares[field][order] += other.squares[field][order];
    raise_to(anywhere[field], other.anywhere[field]);
    raise_to(nodal[field], other.nodal[field]);
  }
  return *this;
}

FarErrors errors_from(const Mpfr& eps, const PartSums& fine, const PartSums& coarse,
                      const PartSums& edge) {
  const Mpfr root = sqrt(eps);
  const auto sizes = [&](const PartSums& sums) {
    // A square that is negative is round-off, which another precision then shows.
    const auto norm = [&](std::size_t field, std::size_t order) {
      return Mpfr(sqrt(abs(sums.squares[field][order])));
    };
    return PairSizes{
        root * norm(0, 0), norm(0, 1),          norm(0, 2),       norm(1, 0),
        norm(1, 1),        norm(1, 2),          sums.anywhere[0], sums.anywhere[1] / root,
        sums.nodal[0],     sums.nodal[1] / root};
  };
  return {{sizes(PartSums(fine) += coarse), sizes(fine), sizes(coarse), sizes(edge)}};
}

}  // namespace balfem::detail
