// Doubles here are logarithms of error estimates, which only steer: the bound is proved afterwards.
#include "hp_mesh.hpp"

#include <numbers>

#include "balfem/analysis/errors.hpp"

namespace balfem::detail {
namespace {

/// The longest element, in layer widths, on which polynomials of degree m - 1 follow
/// exp(-(1 + i) xi) to exp(-decay): its Legendre coefficient m is about
/// sqrt(pi m) exp(-H / 2) (sqrt(2) H / 4)^m / m!.
double layer_step(double m, double decay) {
  double low = 0;
  double high = 2 * m;
  for (int i = 0; i < 40; ++i) {
    const double length = (low + high) / 2;
    const double stirling = m * std::log(std::numbers::sqrt2 * std::numbers::e * length / (4 * m));
    (stirling - length / 2 < -decay ? low : high) = length;
  }
  return low;
}

/// The distances from its anchor of the nodes on one side, short of the middle of the piece.
std::vector<Mpfr> layer_depths(const ModelData<Mpfr>& model, std::size_t side, int degree,
                               long bits, std::size_t most) {
  std::vector<Mpfr> depths;
  Mpfr depth = 0;
  for (double decay = static_cast<double>(bits) * std::numbers::ln2;
       decay > 0 && depths.size() <= most;) {
    const Position<Mpfr> x{side, side % 2 == 0 ? depth : -depth};
    const double step = layer_step(degree - 1, decay);
    const Mpfr length = step * model.eps * sqrt(sqrt(model.a(x) / model.c(x)));
    const Mpfr left = model.lengths[side / 2] / 2 - depth;
    if (length >= left) break;
    depth += std::min<Mpfr>(length, left * 3 / 4);
    depths.push_back(depth);
    decay -= step;
  }
  return depths;
}

Position<Mpfr> middle_of(const Element<Mpfr>& element) {
  // An element that starts at the middle of its piece belongs to the side of its end.
  return {element.end.side, element.end.offset - element.length / 2};
}

/// Halves elements until polynomials of the degree resolve the data on them.
class DataRefiner {
 public:
  DataRefiner(const ModelData<Mpfr>& model, int degree, long bits, std::size_t most)
      : mesh{model.lengths},
        model_(model),
        size_(static_cast<std::size_t>(degree) + 1),
        bits_(bits),
        most_(most) {
    projectors_.emplace_back(model.f);
    if (model.constant_coefficients) return;
    for (const auto* g : {&model.f_over_c, &model.a, &model.over_a, &model.c})
      projectors_.emplace_back(*g);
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
      const Position<Mpfr> middle = middle_of(element);
      pending.push_back({middle, element.end, element.length / 2});
      pending.push_back({element.start, middle, element.length / 2});
    }
  }

  MeshData<Mpfr> mesh;

 private:
  bool is_resolved(const Element<Mpfr>& element) {
    if (exponent_of(element.length) < exponent_of(element.end.offset) - bits_) return true;
    for (std::size_t i = 0; i < projectors_.size(); ++i) {
      std::vector<Mpfr> series = projectors_[i].project(element, size_);
      long size = exponent_of(i < 2 ? model_.layout.load_size : Ball());
      for (const Mpfr& term : series) size = std::max(size, exponent_of(term));
      // The last terms are a cheap first test, and are left as a margin.
      for (; series.size() + 3 > size_; series.pop_back()) {
        if (!is_negligible(series.back(), size, element.length)) return false;
      }
      // They barely feel what is far narrower than the element, such as the tail of a layer in f.
      bool resolved = true;
      for_each_difference(projectors_[i], legendre_, element, series,
                          [&](const Cell<Mpfr>& cell, const std::vector<Mpfr>& missed) {
                            resolved =
                                resolved && is_negligible(sqrt(legendre_.square_integral(missed)),
                                                          size, cell.radius * element.length);
                          });
      if (!resolved) return false;
    }
    return true;
  }

  /// The bound is in L2, where an error on less than a layer's width counts for less.
  [[nodiscard]] bool is_negligible(const Mpfr& error, long size, const Mpfr& length) const {
    const long shortness = std::max(0L, exponent_of(model_.layout.layer) - exponent_of(length));
    return error == 0 || exponent_of(error) <= size - bits_ + shortness / 2;
  }

  const ModelData<Mpfr>& model_;
  std::size_t size_;
  long bits_;
  std::size_t most_;
  std::vector<Projector<Mpfr>> projectors_;
  Legendre<Mpfr> legendre_;
};

}  // namespace

std::optional<Mesh<Mpfr>> hp_mesh(const Model<Mpfr>& model, int degree, long bits,
                                  std::size_t most) {
  const ModelData<Mpfr>& data = model.data();
  MeshData<Mpfr> graded{data.lengths};
  for (std::size_t side = 0; side < 2 * data.lengths.size(); ++side) {
    const std::vector<Mpfr> depths = layer_depths(data, side, degree, bits, most);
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

Mesh<Mpfr> halve(const Mesh<Mpfr>& mesh, const std::vector<bool>& marked) {
  MeshData<Mpfr> finer{mesh.data().lengths};
  for (std::size_t e = 0; e < mesh.size(); ++e) {
    const Element<Mpfr> element = mesh.element(e);
    if (marked[e]) finer.extend(middle_of(element));
    finer.extend(element.end);
  }
  return Mesh<Mpfr>(std::move(finer));
}

}  // namespace balfem::detail
