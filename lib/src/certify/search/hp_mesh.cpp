// Doubles here are logarithms of error estimates, which only steer: the bound is proved afterwards.
#include "hp_mesh.hpp"

#include <numbers>

namespace balfem::detail {
namespace {

/// To which the data are modelled when only their sizes are wanted.
constexpr long rough_bits = 32;
/// Ends whose depths differ by so many bits are cut at their geometric mean.
constexpr long far_apart_bits = 16;
/// An element is not cut once its length has only so many bits above the rounding of its place.
constexpr long least_length_bits = 16;
/// Where on a panel the interpolant is tried, in parts of its length: near both ends, and at no
/// point of symmetry.
constexpr std::array trial_places = {1, 37, 96};
constexpr int trial_parts = 97;

/// The logarithm of the longest element G, in units of 1 / |r|, on which polynomials of degree
/// m - 1 follow exp(-r xi) to exp(-decay): its Legendre coefficient m is about
/// sqrt(pi m) exp(-damping G / 2) (G / 4)^m / m!.
/// @param damping the real part of r over its size
double log_layer_step(double m, double decay, double damping) {
  double low = -decay;
  double high = std::log(2 * std::numbers::sqrt2 * m);
  constexpr int bisections = 50;
  for (int i = 0; i < bisections; ++i) {
    const double middle = (low + high) / 2;
    const double stirling = m * (middle + std::log(std::numbers::e / (4 * m)));
    (stirling - damping * std::exp(middle) / 2 < -decay ? low : high) = middle;
  }
  return low;
}

/// Steps away from an anchor, for as long as one of the two modes has not decayed.
class LayerWalk {
 public:
  LayerWalk(const ModelData<Mpfr>& model, std::size_t side, int degree, long bits)
      : model_(model), side_(side), degree_(degree) {
    decays_.fill(static_cast<double>(bits) * std::numbers::ln2);
  }

  /// The distances from the anchor of the nodes, short of the middle of the piece.
  std::vector<Mpfr> depths(std::size_t most) {
    std::vector<Mpfr> result;
    for (Mpfr depth = 0; result.size() <= most;) {
      const Mpfr left = model_.lengths[side_ / 2] / 2 - depth;
      Mpfr length = step_at(depth, left);
      // The roots may grow within the step, most of all from a zero of a coefficient.
      while (2 * step_at(depth + length, left) < length) length /= 2;
      if (length >= left) break;
      length = std::min<Mpfr>(length, left * 3 / 4);
      const auto modes = modes_at(depth + length / 2);
      for (std::size_t i = 0; i < modes.size(); ++i)
        decays_[i] -= static_cast<double>(modes[i].decay * length / model_.eps);
      result.push_back(depth += length);
    }
    return result;
  }

 private:
  [[nodiscard]] std::array<Mode<Mpfr>, 2> modes_at(const Mpfr& depth) const {
    return model_.operator_at({side_, side_ % 2 == 0 ? depth : -depth}).modes();
  }

  [[nodiscard]] Mpfr step_at(const Mpfr& depth, Mpfr longest) const {
    const auto modes = modes_at(depth);
    for (std::size_t i = 0; i < modes.size(); ++i) {
      const auto& [size, decay] = modes[i];
      if (decays_[i] <= 0 || size == 0) continue;
      const Mpfr step =
          exp(Mpfr(log_layer_step(degree_ - 1, decays_[i], static_cast<double>(decay / size))));
      longest = std::min<Mpfr>(longest, step * model_.eps / size);
    }
    return longest;
  }

  const ModelData<Mpfr>& model_;
  std::size_t side_;
  int degree_;
  std::array<double, 2> decays_{};  ///< the logarithm of the factor by which each has yet to fall
};

/// The bound is in L2, where an error on less than a layer's width counts for so many bits less.
long shortness(const ScaledProblem& scaled, const Mpfr& length) {
  return std::max(0L, exponent_of(scaled.layer) - exponent_of(length)) / 2;
}

/// On the side of the element's end, to which one that starts at the middle of its piece belongs.
Mpfr start_of(const Element<Mpfr>& element) {
  return element.start.side == element.end.side ? element.start.offset
                                                : element.end.offset - element.length;
}

/// Where to cut an element: in the middle, unless its ends are many orders apart in depth.
Position<Mpfr> cut_of(const Element<Mpfr>& element) {
  const auto& [side, end] = element.end;
  const Mpfr start = start_of(element);
  if (start == 0 || end == 0 || std::abs(exponent_of(start) - exponent_of(end)) < far_apart_bits)
    return {side, (start + end) / 2};
  return {side, (side % 2 == 0 ? 1 : -1) * sqrt(start * end)};
}

/// Cuts elements until polynomials of the degree resolve the data on them.
class DataRefiner {
 public:
  DataRefiner(const ModelData<Mpfr>& model, int degree, long bits, std::size_t most)
      : mesh{model.lengths}, model_(model), bits_(bits), most_(most) {
    const ScaledProblem& scaled = model.scaled;
    functions_.push_back({&model.f, scaled.load_size});
    if (!model.constant_coefficients) {
      const auto floor_of = [](const Bounds& g) { return g.low > 0 ? Ball() : g.size(); };
      functions_.insert(functions_.end(), {{&model.weights[weight_a], 0},
                                           {&model.weights[weight_over_a], 0},
                                           {&model.weights[weight_c], floor_of(scaled.bounds.c)}});
      functions_.push_back(scaled.is_basic() ? Function{&model.f_over_c, scaled.load_size}
                                             : Function{&model.b, floor_of(scaled.bounds.b)});
    }
    // Two degrees are left as a margin.
    for (int j = 0; j < degree - 1; ++j) {
      const Mpfr angle = acos(Mpfr(-1)) * (2 * j + 1) / (2 * (degree - 1));
      points_.push_back({cos(angle), j % 2 == 0 ? sin(angle) : -sin(angle)});
    }
  }

  void add(const Element<Mpfr>& whole) {
    std::vector<Element<Mpfr>> pending = {whole};
    while (!pending.empty() && mesh.size() <= most_) {
      const Element<Mpfr> element = std::move(pending.back());
      pending.pop_back();
      if (is_resolved(element)) {
        mesh.extend(element.end);
        continue;
      }
      const Position<Mpfr> cut = cut_of(element);
      const Mpfr& length = model_.lengths[cut.piece()];
      pending.push_back({cut, element.end, distance(cut, element.end, length)});
      pending.push_back({element.start, cut, distance(element.start, cut, length)});
    }
  }

  MeshData<Mpfr> mesh;

 private:
  struct Function {
    const Piecewise<Mpfr>* g;
    Ball floor;
    bool is_inverted = false;  ///< 1 / g is meant
  };

  [[nodiscard]] bool is_resolved(const Element<Mpfr>& element) const {
    if (exponent_of(element.length) <
        exponent_of(element.end.offset) + least_length_bits - Precision::bits())
      return true;
    const auto follows = [&](const Function& g) { return is_resolved(g, element); };
    if (!std::ranges::all_of(functions_, follows)) return false;
    const Piecewise<Mpfr>* divisor = divisor_on(element);
    return divisor == nullptr || follows({divisor, 0, true});
  }

  /// On an element far longer than a layer, the solution is a quotient by c or b, and has a layer
  /// of its own where that vanishes. A basic problem has f / c among its functions.
  [[nodiscard]] const Piecewise<Mpfr>* divisor_on(const Element<Mpfr>& element) const {
    if (model_.constant_coefficients || model_.scaled.is_basic()) return nullptr;
    const Mpfr start = start_of(element);
    const Mpfr longest = exp(Mpfr(log_layer_step(
        static_cast<double>(points_.size()), static_cast<double>(bits_) * std::numbers::ln2, 0)));
    std::array<bool, 2> is_long = {};
    for (const Mpfr& offset : {start, start + element.length / 2, element.end.offset}) {
      const auto modes = model_.operator_at({element.end.side, offset}).modes();
      for (std::size_t i = 0; i < modes.size(); ++i)
        is_long[i] = is_long[i] || modes[i].size * element.length > longest * model_.eps;
    }
    return is_long[1] ? &model_.weights[weight_c] : is_long[0] ? &model_.b : nullptr;
  }

  /// Whether g is near its Chebyshev interpolant on every panel. The interpolant's own coefficients
  /// would miss what is far narrower than the element, such as the tail of a layer in f.
  [[nodiscard]] bool is_resolved(const Function& function, const Element<Mpfr>& element) const {
    const Piecewise<Mpfr>& g = *function.g;
    const std::size_t side = element.end.side;
    const Mpfr& end = element.end.offset;
    const auto at = [&](const Mpfr& offset) {
      return function.is_inverted ? Mpfr(1 / g({side, offset})) : g({side, offset});
    };
    const Mpfr start = start_of(element);
    const Mpfr radius = element.length / 2;
    std::vector<Mpfr> values;
    long size = exponent_of(function.floor);
    for (const auto& point : points_) {
      values.push_back(at(start + radius * (1 + point.t)));
      if (!is_finite(values.back())) return false;
      size = std::max(size, exponent_of(values.back()));
    }
    const auto& panels = g.sides[side];
    for (std::size_t i = g.find(side, start); i < panels.size() && panels[i].start < end; ++i) {
      const Mpfr from = std::max(start, panels[i].start);
      const Mpfr length = std::min(end, panels[i].end) - from;
      for (const int place : trial_places) {
        const Mpfr x = from + length * place / trial_parts;
        const Mpfr error = at(x) - interpolate(values, (x - start) / radius - 1);
        if (!is_finite(error) ||
            (error != 0 && exponent_of(error) > size - bits_ + shortness(model_.scaled, length)))
          return false;
      }
    }
    return true;
  }

  /// The barycentric formula.
  [[nodiscard]] Mpfr interpolate(const std::vector<Mpfr>& values, const Mpfr& t) const {
    Mpfr sum = 0;
    Mpfr total = 0;
    for (std::size_t j = 0; j < values.size(); ++j) {
      if (t == points_[j].t) return values[j];
      const Mpfr weight = points_[j].weight / (t - points_[j].t);
      add_product(sum, weight, values[j]);
      total += weight;
    }
    return sum / total;
  }

  struct Point {
    Mpfr t;
    Mpfr weight;
  };

  const ModelData<Mpfr>& model_;
  long bits_;
  std::size_t most_;
  std::vector<Function> functions_;
  std::vector<Point> points_;
};

}  // namespace

DataScales scales_of(const ScaledProblem& scaled) {
  DataScales scales{exponent_of(scaled.load_size), 0};

  const auto include = [&](const DataFunction& g) {
    const auto& [pieces, name, floor, ceiling] = g;
    const Piecewise<Mpfr> panels = model_panels(scaled, {{pieces, name, floor}}, rough_bits)[0];
    for (const auto& side : panels.sides) {
      for (const Panel<Mpfr>& panel : side) {
        const std::vector<Mpfr>& terms = panel.coefficients;
        const long less = shortness(scaled, panel.radius());
        if (name == "f") scales.load = std::max(scales.load, exponent_of(terms[0]) - less);
        if (terms.size() < 2 || terms[1] == 0) continue;
        const long size =
            std::max({exponent_of(terms[0]), exponent_of(terms[1]), exponent_of(floor)});
        const Mpfr change = terms[1] * panel.centre() / panel.radius();
        scales.steepness = std::max(scales.steepness, exponent_of(change) - size - less);
      }
    }
  };
  include(weighted_load(scaled, {}));
  const auto [a, c, b] = symbolic_operator;
  for (const CoefficientPower power : {a, c, b}) include(weight_function(scaled, power));
  return scales;
}

std::optional<Mesh<Mpfr>> hp_mesh(const Model<Mpfr>& model, int degree, long bits,
                                  std::size_t most) {
  const ModelData<Mpfr>& data = model.data();
  MeshData<Mpfr> graded{data.lengths};
  for (std::size_t side = 0; side < 2 * data.lengths.size(); ++side) {
    const std::vector<Mpfr> depths = LayerWalk(data, side, degree, bits).depths(most);
    for (std::size_t i = 0; i < depths.size(); ++i)
      graded.extend({side, side % 2 == 0 ? depths[i] : -depths[depths.size() - 1 - i]});
    graded.extend({side, side % 2 == 0 ? data.lengths[side / 2] / 2 : Mpfr(0)});
    if (graded.size() > most) return std::nullopt;
  }
  DataRefiner refiner(data, degree, bits, most);
  for (const Zone<Mpfr>& zone : graded.zones) refiner.add({zone.start, zone.end, zone.h});
  if (refiner.mesh.size() > most) return std::nullopt;
  return Mesh<Mpfr>(std::move(refiner.mesh));
}

Mesh<Mpfr> cut_marked(const Mesh<Mpfr>& mesh, const std::vector<bool>& marked) {
  MeshData<Mpfr> finer{mesh.data().lengths};
  for (std::size_t e = 0; e < mesh.size(); ++e) {
    const Element<Mpfr> element = mesh.element(e);
    if (marked[e]) finer.extend(cut_of(element));
    finer.extend(element.end);
  }
  return Mesh<Mpfr>(std::move(finer));
}

}  // namespace balfem::detail
