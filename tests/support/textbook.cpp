#include "support/textbook.hpp"

#include <Eigen/SparseLU>
#include <numbers>

#include "balfem/core/eigen.hpp"

namespace textbook {
namespace {

template <class Real>
struct GaussPoint {
  Real t;
  Real weight;
  std::vector<Real> values, seconds;
};

/// P_n(t) and its derivative.
template <class Real>
std::pair<Real, Real> legendre(int n, const Real& t) {
  Real previous = 1;
  Real value = t;
  for (int k = 1; k < n; ++k)
    previous = std::exchange(value, Real(((2 * k + 1) * t * value - k * previous) / (k + 1)));
  return {value, n * (t * value - previous) / (t * t - 1)};
}

/// With the Hermite cubics and the bubbles (1 - t^2)^2 t^k there.
template <class Real>
GaussPoint<Real> gauss_point(int index, int count, int degree) {
  Real t = std::cos(std::numbers::pi * (index + 0.75) / (count + 0.5));
  for (int step = 0; step < 10; ++step) t -= legendre(count, t).first / legendre(count, t).second;
  const Real slope = legendre(count, t).second;
  const Real cube = t * t * t;
  GaussPoint<Real> point{t,
                         2 / ((1 - t * t) * slope * slope),
                         {(2 - 3 * t + cube) / 4, (1 - t - t * t + cube) / 4,
                          (2 + 3 * t - cube) / 4, (cube + t * t - t - 1) / 4},
                         {3 * t / 2, (3 * t - 1) / 2, -3 * t / 2, (3 * t + 1) / 2}};
  Real power = 1;
  for (int k = 0; k + 4 <= degree; ++k, power *= t) {
    point.values.push_back((1 - t * t) * (1 - t * t) * power);
    point.seconds.push_back(
        power * (k * (k - 1) / (t * t) - 2 * (k + 2) * (k + 1) + (k + 4) * (k + 3) * t * t));
  }
  return point;
}

template <class Real>
class ElementAssembler {
 public:
  ElementAssembler(const Problem<Real>& problem, int degree, int gauss_points)
      : size(2 * static_cast<std::size_t>(degree + 1)),
        problem_(problem),
        first_(size),
        trial_(size),
        test_(size) {
    using std::sqrt;
    root_ = problem.eps * sqrt(problem.eps);
    for (int i = 0; i < gauss_points; ++i)
      points_.push_back(gauss_point<Real>(i, gauss_points, degree));
  }

  void compute(const Real& start, const Real& h) {
    matrix.assign(size * size, Real(0));
    load.assign(size, Real(0));
    const Real half = h / 2;
    for (const GaussPoint<Real>& point : points_) {
      const Real x = start + half * (point.t + 1);
      const Real a = problem_.a(x);
      const Real c = problem_.c(x);
      evaluate(point, half, a, c);
      const Real weight = point.weight * half;
      const Real f = problem_.f(x);
      for (std::size_t i = 0; i < size; ++i) {
        const Real first = problem_.lambda * weight / a * first_[i];
        const Real second = weight * test_[i];
        load[i] += f * second;
        for (std::size_t j = 0; j < size; ++j)
          matrix[i * size + j] += first * first_[j] + second * trial_[j];
      }
    }
  }

  std::size_t size;
  std::vector<Real> matrix, load;

 private:
  /// For each unknown: v - eps^(3/2) a u'', eps^(5/2) v'' + 4 c u, and eps^(3/2) v'' / c + 4 u.
  void evaluate(const GaussPoint<Real>& point, const Real& half, const Real& a, const Real& c) {
    for (std::size_t m = 0; m < size / 2; ++m) {
      const Real scale = m == 1 || m == 3 ? half : Real(1);
      const Real value = scale * point.values[m];
      const Real second = root_ * scale * point.seconds[m] / (half * half);
      const std::size_t u = m < 4 ? m / 2 * (size - 4) + m % 2 : 2 * m - 4;
      const std::size_t v = u + (m < 4 ? 2 : 1);
      first_[u] = -a * second;
      trial_[u] = 4 * c * value;
      test_[u] = 4 * value;
      first_[v] = value;
      trial_[v] = problem_.eps * second;
      test_[v] = second / c;
    }
  }

  const Problem<Real>& problem_;
  Real root_;
  std::vector<GaussPoint<Real>> points_;
  std::vector<Real> first_, trial_, test_;
};

}  // namespace

template <class Real>
LinearSystem<Real> assemble(const Problem<Real>& problem, const balfem::Mesh<Real>& mesh,
                            int degree, int gauss_points) {
  ElementAssembler<Real> element(problem, degree, gauss_points);
  const std::size_t stride = element.size - 4;
  const std::size_t last = stride * mesh.size();
  LinearSystem<Real> system{{}, std::vector<Real>(last + 4, Real(0))};
  system.entries.reserve(mesh.size() * element.size * element.size);
  const std::array<std::size_t, 4> clamped = {0, 1, last, last + 1};
  for (std::size_t e = 0; e < mesh.size(); ++e) {
    const balfem::Element<Real> cell = mesh.element(e);
    element.compute(cell.start.offset + static_cast<int>(cell.start.side), cell.length);
    for (std::size_t i = 0; i < element.size; ++i) {
      const std::size_t row = e * stride + i;
      if (std::ranges::count(clamped, row) > 0) continue;
      system.load[row] += element.load[i];
      for (std::size_t j = 0; j < element.size; ++j) {
        system.entries.push_back({static_cast<int>(row), static_cast<int>(e * stride + j),
                                  element.matrix[i * element.size + j]});
      }
    }
  }
  for (std::size_t i = 0; i < 4; ++i) {
    // A heavy row keeps its place as the pivot.
    const Real heavy = balfem::detail::power_of_two<Real>(200);
    system.entries.push_back({static_cast<int>(clamped[i]), static_cast<int>(clamped[i]), heavy});
    system.load[clamped[i]] = heavy * problem.ends[i];
  }
  return system;
}

template <class Real>
std::vector<Real> sparse_lu(const LinearSystem<Real>& system) {
  using Vector = Eigen::Matrix<Real, Eigen::Dynamic, 1>;
  const auto size = static_cast<Eigen::Index>(system.load.size());
  Eigen::SparseMatrix<Real> matrix(size, size);
  matrix.setFromTriplets(system.entries.begin(), system.entries.end());
  const Eigen::SparseLU<Eigen::SparseMatrix<Real>> lu(matrix);
  if (lu.info() != Eigen::Success) throw std::runtime_error("SparseLU failed");
  const Vector x = lu.solve(Eigen::Map<const Vector>(system.load.data(), size));
  return {x.begin(), x.end()};
}

template <class Real>
Real one_layer_error(const Real& eps, const balfem::Mesh<Real>& mesh, const std::vector<Real>& x,
                     int gauss_points) {
  using std::cos, std::exp, std::sin, std::sqrt;
  std::vector<GaussPoint<Real>> points;
  points.reserve(static_cast<std::size_t>(gauss_points));
  for (int i = 0; i < gauss_points; ++i) points.push_back(gauss_point<Real>(i, gauss_points, 3));
  const Real root = eps * sqrt(eps);
  const Real square = eps * eps;
  const std::array<Real, 4> weights = {Real(1), root * root, Real(1), square * square};
  Real sum = 0;
  for (std::size_t e = 0; e < mesh.size(); ++e) {
    const balfem::Element<Real> cell = mesh.element(e);
    const Real half = cell.length / 2;
    for (const GaussPoint<Real>& point : points) {
      const Real at = cell.start.offset + static_cast<int>(cell.start.side) + half * (point.t + 1);
      const Real smooth = exp(at);
      const Real decay = exp(-at / eps);
      const Real layer = decay * cos(at / eps);
      const Real second = 2 * decay * sin(at / eps) / square + smooth;
      std::array<Real, 4> errors = {layer + smooth, second, root * second,
                                    root * (smooth - 4 * layer / weights[3])};
      for (std::size_t m = 0; m < 4; ++m) {
        const Real value = m % 2 == 1 ? Real(point.values[m] * half) : point.values[m];
        const Real bend = point.seconds[m] / (m % 2 == 1 ? half : Real(half * half));
        for (std::size_t i = 0; i < 4; ++i)
          errors[i] -= x[4 * (e + m / 2) + i / 2 * 2 + m % 2] * (i % 2 == 0 ? value : bend);
      }
      for (std::size_t i = 0; i < 4; ++i)
        sum += point.weight * half * weights[i] * errors[i] * errors[i];
    }
  }
  return sqrt(sum);
}

template <class Real>
Problem<Real> one_layer(const Real& eps, bool tapered) {
  using std::cos;
  using std::exp;
  using std::sin;
  const Real tail = exp(-1 / eps);
  const Real e = exp(Real(1));
  const Real factor = eps * eps * eps * eps + 4;
  return {eps,
          Real(4),
          [factor](const Real& x) { return Real(factor * exp(x)); },
          [tapered](const Real& x) {
            return tapered ? Real((1 - x / 2) * (1 - x / 2) * (1 - x / 2)) : Real(1);
          },
          [tapered](const Real& x) { return tapered ? Real(1 - x / 2) : Real(1); },
          {Real(2), 1 - 1 / eps, tail * cos(1 / eps) + e,
           e - tail * (cos(1 / eps) + sin(1 / eps)) / eps}};
}

#define TEXTBOOK(prefix, Real)                                                                     \
  template LinearSystem<Real> assemble(const Problem<Real>&, const balfem::Mesh<Real>&, int, int); \
  template std::vector<Real> sparse_lu(const LinearSystem<Real>&);                                 \
  template Real one_layer_error(const Real&, const balfem::Mesh<Real>&, const std::vector<Real>&,  \
                                int);                                                              \
  template Problem<Real> one_layer(const Real&, bool);
BALFEM_DETAIL_FOR_EACH_SCALAR(TEXTBOOK, )

}  // namespace textbook
