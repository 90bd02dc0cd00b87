// The error of the best polynomial on each element, from the solution's Taylor coefficients at
// sampled points, integrated over the mesh.
#include <map>

#include "far_mesh.hpp"

namespace balfem {
namespace detail {
namespace {

/// The samples need few digits, but a position needs the bits that tell it from its anchor.
constexpr long sample_bits = 64;
/// Beyond so many widths from where it is cut off, a layer no longer counts.
constexpr long layer_reach = 24;
struct Sample {
  Mpfr depth;
  PartSums density;  ///< the squares are per unit of xi
};

/// The integral of a function that is a power of the depth between each two samples.
PartSums integral(const std::vector<Sample>& samples) {
  PartSums sums;
  for (std::size_t i = 0; i < samples.size(); ++i) {
    const Sample& before = samples[i > 0 ? i - 1 : 0];
    const Mpfr span = log(samples[i].depth / before.depth);
    const auto guard = Precision::from_bits(sample_bits);
    PartSums cell = samples[i].density;
    for (std::size_t field = 0; field < cell.squares.size(); ++field) {
      for (std::size_t order = 0; order < cell.squares[field].size(); ++order) {
        Mpfr& share = cell.squares[field][order];

        const Mpfr first = before.density.squares[field][order] * before.depth;
        const Mpfr second = share * samples[i].depth;
        const Mpfr rise = first > 0 && second > 0 ? log(second / first) : Mpfr(0);
        const Mpfr mean =
            exponent_of(rise) < -sample_bits / 2 ? (first + second) / 2 : (second - first) / rise;
        share = mean * span;
      }
    }
    sums += cell;
  }
  return sums;
}

/// Half a piece.
class Side {
 public:
  Side(const FarData& data, std::size_t side, int degree)
      : data_(data),
        side_(side),
        degree_(static_cast<std::size_t>(degree)),
        width_(data.widths[side]) {
    const std::size_t piece = side / 2;
    a_ = in_depth(data.scaled.pieces[piece].op.a);
    exact_ = in_depth(data.is_exact ? data.solution.u[piece] : data.solution.layers[piece]);
    if (data.is_exact) return;
    regular_ = in_depth(data.solution.regular[piece]);
    smoothed_ = derivatives(regular_, width_);
  }

  /// @param in_layer whether layers, which oscillate, may matter there
  [[nodiscard]] Sample at(const Mpfr& depth, const Mpfr& step, bool in_layer) const {
    const auto guard = Precision::from_bits(sample_bits);
    const std::vector<Mpfr> u = solution_at(depth);
    const std::vector<Mpfr> a = derivatives(a_, std::max(depth, width_));
    std::vector<Mpfr> m(u.size() - 2);
    for (std::size_t k = 0; k < m.size(); ++k) {
      Mpfr binomial = 1;
      for (std::size_t j = 0; j <= k; ++j) {
        m[k] += binomial * a[j] * u[k - j + 2];
        binomial = binomial * (k - j) / (j + 1);
      }
    }
    Sample sample{depth, {}};
    for (std::size_t field = 0; field < 2; ++field) {
      const std::vector<Mpfr>& g = field == 0 ? u : m;
      // A layer's derivatives of orders k and k + 2 are a quarter turn apart.
      const Mpfr turn = in_layer ? pow(std::min(depth, width_), 2) / 2 : Mpfr(0);
      const auto size = [&](std::size_t k) { return Mpfr(hypot(g[k], turn * g[k + 2])); };
      const Mpfr leading = size(degree_ + 1);
      // Beyond the length over which the function changes, no polynomial follows it anyway.
      const Mpfr next = size(degree_ + 3);
      const Mpfr half =
          is_zero(next) ? step / 2 : std::min<Mpfr>(step / 2, degree_ * sqrt(leading / next));
      for (std::size_t order = 0; order < 3; ++order) {
        // The monic Legendre polynomial of degree n is the least, and its mean square is known.
        const std::size_t n = degree_ + 1 - order;
        Mpfr error = leading / sqrt(Mpfr(2 * n + 1));
        for (std::size_t j = 1; j <= n; ++j) error *= half / (2 * j - 1);
        sample.density.squares[field][order] = error * error;
        if (order == 0) sample.density.anywhere[field] = error;
      }
    }
    return sample;
  }

 private:
  [[nodiscard]] Expression in_depth(const Expression& g) const {
    const Expression offset = data_.scaled.problem.eps * Expression::x();
    return data_.scaled.on_side(g, side_).with_x(side_ % 2 == 0 ? offset : -offset);
  }

  /// In the depth, up to the order that at() reads: four beyond the leading one of m.
  [[nodiscard]] std::vector<Mpfr> derivatives(const Expression& g, const Mpfr& depth) const {
    const Ball point(depth);
    const auto guard =
        Precision::from_bits(sample_bits + spare_bits + bits_below_one(point * data_.scaled.layer));
    std::vector<Mpfr> result;
    Ball factorial = 1;
    for (const Ball& coefficient : g.jet(point, degree_ + 8)) {
      const bool known = coefficient.is_finite() && !coefficient.contains(0);
      result.push_back(known ? (coefficient * factorial).mid() : Mpfr(0));
      factorial *= static_cast<long>(result.size());
    }
    return result;
  }

  [[nodiscard]] std::vector<Mpfr> solution_at(const Mpfr& depth) const {
    std::vector<Mpfr> u = derivatives(exact_, depth);
    if (data_.is_exact) return u;
    const std::vector<Mpfr> regular = derivatives(regular_, depth);
    for (std::size_t k = 0; k < u.size(); ++k) {
      // Within a layer's width of a singularity of f, the equation makes u four orders smoother.
      Mpfr size = abs(regular[k]);
      if (depth < width_)
        size =
            std::min<Mpfr>(size, abs(smoothed_[k]) +
                                     (k >= 4 ? 4 * abs(regular[k - 4]) / pow(width_, 4) : Mpfr(0)));
      u[k] += regular[k] < 0 ? -size : size;
    }
    return u;
  }

  const FarData& data_;
  std::size_t side_;
  std::size_t degree_;
  Mpfr width_;
  Expression a_;
  Expression exact_;            ///< the solution; without a closed form, its layers
  Expression regular_;          ///< then f / 4c
  std::vector<Mpfr> smoothed_;  ///< its derivatives at one width
};

/// The lengths of a layer mesh's sampled elements, by a depth inside each.
std::map<Mpfr, Mpfr> sampled_steps(const FarMesh& mesh, const LayerMesh& layer, const Mpfr& width) {
  std::map<Mpfr, Mpfr> steps;
  for (const Count& i : FarMesh::sampled_elements(layer)) {
    const Mpfr start = mesh.depth(layer, i);
    const Mpfr step = mesh.depth(layer, i + 1) - start;
    if (!(step > 0)) throw InputError("the mesh function must increase", "mesh-function");
    steps[start + std::min(step, width) / 4] = step;
    if (i == 0 || i + 1 == layer.count) steps[start + step * 3 / 4] = step;
  }
  return steps;
}

PartSums in_layer_mesh(const Side& side, const FarMesh& mesh, const LayerMesh& layer,
                       const Mpfr& width) {
  // Where the layer itself is, the depths are the same for all N: the error of the sampling then is
  // too, and cannot pass for growth.
  constexpr int least_half_octave = -12;
  constexpr int most_half_octave = 9;
  const auto depth_at = [&](int half_octave) {
    return Mpfr(width * pow(sqrt(Mpfr(2)), half_octave));
  };
  const std::map<Mpfr, Mpfr> known = sampled_steps(mesh, layer, width);
  std::map<Mpfr, Mpfr> steps = known;
  std::erase_if(steps, [&](const auto& each) {
    return each.first > depth_at(least_half_octave) && each.first < depth_at(most_half_octave);
  });
  steps.insert({*known.begin(), *known.rbegin()});
  for (int half_octave = least_half_octave; half_octave <= most_half_octave; ++half_octave) {
    const Mpfr depth = depth_at(half_octave);
    const auto after = known.upper_bound(depth);
    if (after == known.begin() || after == known.end()) continue;
    const auto& [start, step] = *std::prev(after);
    steps[depth] = step * pow(after->second / step, log(depth / start) / log(after->first / start));
  }
  std::vector<Sample> samples;
  samples.reserve(steps.size());
  for (const auto& [depth, step] : steps)
    samples.push_back(side.at(depth, step, layer.thin || depth < layer_reach * width));
  return integral(samples);
}

/// Adds the stretch from the transition point to the middle of the piece.
void add_coarse(PartSums& coarse, PartSums& edge, const Side& side, const Mpfr& start,
                const Mpfr& middle, const Mpfr& step, const Mpfr& width) {
  const Mpfr nearest = std::min(step, width) / 4;
  std::set<Mpfr> distances = {step};
  const Mpfr spacing = (middle - start) / even_samples;
  for (long i = 1; i <= even_samples; ++i) distances.insert(spacing * i);
  // The integrand changes its power at the layer's width and at the element's length. Samples are
  // placed from each of these marks, so that their error is the same for all N.
  const auto [shorter, longer] = std::minmax(step, width);
  const std::array<Mpfr, 4> marks = {nearest, std::min(shorter, spacing), std::min(longer, spacing),
                                     spacing};
  for (std::size_t k = 0; k + 1 < marks.size(); ++k) {
    const long last = exponent_of(Mpfr(marks[k + 1] / marks[k])) - 1;
    for (const long octave : octaves_up_to(last)) {
      distances.insert(2 * octave <= last ? ldexp(marks[k], static_cast<int>(octave))
                                          : ldexp(marks[k + 1], static_cast<int>(octave - last)));
    }
  }
  std::vector<Sample> samples;
  for (const Mpfr& distance : distances) {
    if (distance > spacing * even_samples) continue;
    samples.push_back(side.at(start + distance, step, distance < layer_reach * width));
    if (distance == step) edge += integral(samples);
  }
  coarse += integral(samples);
}

}  // namespace
}  // namespace detail

FarErrors local_errors(const FarModel& model, const Discretisation& discretisation,
                       const Count& n) {
  using namespace detail;
  Discretisation{.p = discretisation.p}.check();
  const FarData& data = model.data();
  const auto guard = Precision::from_bits(sample_bits + 2 * bit_length(n));
  const FarMesh mesh(data, discretisation, n);
  PartSums fine;
  PartSums coarse;
  PartSums edge;
  for (std::size_t k = 0; k < mesh.sides.size(); ++k) {
    const Side side(data, k, discretisation.p);
    const LayerMesh& layer = mesh.sides[k];
    if (layer.count > 0) fine += in_layer_mesh(side, mesh, layer, data.widths[k]);
    add_coarse(coarse, edge, side, layer.depth, mesh.lengths[k / 2] / 2, mesh.coarse_steps[k / 2],
               data.widths[k]);
  }
  return errors_from(data.scaled.eps.mid(), fine, coarse, edge);
}

}  // namespace balfem
