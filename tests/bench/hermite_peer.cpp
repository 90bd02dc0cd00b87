// The fastest textbook method:  hermite_peer tapered|graded N EPS
// Hermite cubics for the standard form, four Gauss points, and LAPACK's banded Cholesky, in double.
// "tapered" is the tank of bench.py on a Shishkin mesh; "graded" is the two-layer example on a
// Bakhvalov-Shishkin mesh. It prints u at the middle node.
#include <array>
#include <cmath>
#include <iostream>
#include <string>
#include <vector>

// NOLINTNEXTLINE(readability-identifier-naming): LAPACK's name
extern "C" void dpbsv_(const char* triangle, const int* n, const int* kd, const int* nrhs,
                       double* ab, const int* ldab, double* b, const int* ldb, int* info,
                       std::size_t triangle_length);

namespace hermite {

constexpr std::size_t shapes = 4;
constexpr double sigma = 4;
constexpr double taper = 5.0 / 7;

struct GaussPoint {
  double place;  ///< in [0, 1]
  double weight;
  std::array<double, shapes> value;
  std::array<double, shapes> second;
};

std::vector<GaussPoint> gauss_points() {
  std::vector<GaussPoint> points;
  for (const double inner : {-1.0, 1.0}) {
    const double root = std::sqrt((3 - 2 * inner * std::sqrt(6.0 / 5)) / 7);
    for (const double t : {(1 - root) / 2, (1 + root) / 2}) {
      const double s = 1 - t;
      points.push_back({t,
                        (18 + inner * std::sqrt(30.0)) / 72,
                        {s * s * (1 + 2 * t), t * s * s, t * t * (1 + 2 * s), -t * t * s},
                        {12 * t - 6, 6 * t - 4, 6 - 12 * t, 6 * t - 2}});
    }
  }
  return points;
}

std::vector<double> nodes_of(bool is_tapered, std::size_t n, double eps) {
  const std::size_t fine = n / 4;
  const auto count = static_cast<double>(n);
  const double right_width = is_tapered ? std::sqrt(1 - taper) : 1;
  const double log_count = std::log(count);
  std::vector<double> x(n + 1);
  for (std::size_t i = 0; i <= fine; ++i) {
    const double s = static_cast<double>(i) / static_cast<double>(fine);
    const double depth = sigma * eps * (is_tapered ? s * log_count : -std::log(1 - s + s / count));
    x[i] = depth;
    x[n - i] = 1 - right_width * depth;
  }
  const double step = 2 * (x[n - fine] - x[fine]) / count;
  for (std::size_t i = 1; i < n / 2; ++i) x[fine + i] = x[fine] + static_cast<double>(i) * step;
  return x;
}

/// The lower band by columns, as LAPACK stores it, and the load.
struct BandSystem {
  std::vector<double> band;
  std::vector<double> load;
};

BandSystem assemble(bool is_tapered, const std::vector<double>& x, double eps) {
  const std::vector<GaussPoint> points = gauss_points();
  const double eps4 = std::pow(eps, 4);
  BandSystem system{std::vector<double>(2 * shapes * x.size()), std::vector<double>(2 * x.size())};
  for (std::size_t e = 0; e + 1 < x.size(); ++e) {
    const double h = x[e + 1] - x[e];
    const double bending = eps4 / (h * h * h);
    const std::array<double, shapes> unit = {1, h, 1, h};
    std::array<std::array<double, shapes>, shapes> matrix{};
    for (const auto& [place, weight, value, second] : points) {
      const double y = x[e] + h * place;
      const double c = is_tapered ? 1 - taper * y : 1;
      const double f = is_tapered ? 4 * (y - 1) : (eps4 + 4) * std::exp(y);
      for (std::size_t i = 0; i < shapes; ++i) {
        const double stiffness = weight * c * c * c * bending * second[i];
        const double mass = weight * 4 * c * h * value[i];
        for (std::size_t j = 0; j < shapes; ++j)
          matrix[i][j] += stiffness * second[j] + mass * value[j];
        system.load[2 * e + i] += weight * h * f * value[i] * unit[i];
      }
    }
    for (std::size_t i = 0; i < shapes; ++i) {
      for (std::size_t j = i; j < shapes; ++j)
        system.band[shapes * (2 * e + i) + j - i] += matrix[i][j] * unit[i] * unit[j];
    }
  }
  return system;
}

}  // namespace hermite

int main(int argc, char** argv) try {
  const std::vector<std::string> words(argv + 1, argv + argc);
  const bool is_tapered = words.at(0) == "tapered";
  const std::size_t n = std::stoul(words.at(1));
  const double eps = std::stod(words.at(2));
  auto [band, u] = hermite::assemble(is_tapered, hermite::nodes_of(is_tapered, n, eps), eps);
  // The two unknowns of a clamped end are left out; the tank is free at the top.
  const auto size = static_cast<int>(u.size() - (is_tapered ? 2 : 4));
  constexpr int rows = hermite::shapes;
  constexpr int below_diagonal = rows - 1;
  constexpr int one = 1;
  int info = 0;
  dpbsv_("L", &size, &below_diagonal, &one, &band[2 * hermite::shapes], &rows, &u[2], &size, &info,
         1);
  std::cout << u[n] << '\n';
  return info == 0 ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << "usage: hermite_peer tapered|graded N EPS (" << error.what() << ")\n";
  return 2;
}
