// One timed run for bench.py:  bench_solver WHO PRECISION N WALL
// WHO is balfem, balfem-lu, sparse-lu, dgbsv or multiply-add; WALL is uniform, tapered, or graded
// for a Bakhvalov-Shishkin mesh. It prints the seconds taken and the nodal error of sqrt(eps) v on
// the paper's example at eps = exp(-10), p = 3. If WHO is errors or gauss-errors, it times and
// prints the balanced error; if it is points, the values of a solution at N points.
#include <chrono>
#include <iostream>
#include <string>

#include "balfem/fem/errors.hpp"
#include "balfem/fem/solve.hpp"
#include "support/textbook.hpp"

// NOLINTNEXTLINE(readability-identifier-naming): LAPACK's name
extern "C" void dgbsv_(const int* n, const int* kl, const int* ku, const int* nrhs, double* ab,
                       const int* ldab, int* pivots, double* b, const int* ldb, int* info);

namespace {

using namespace balfem;
using Clock = std::chrono::steady_clock;

double seconds_since(Clock::time_point start) {
  return std::chrono::duration<double>(Clock::now() - start).count();
}

/// Times dgbsv alone, on the matrix already assembled in its storage.
double time_dgbsv(const textbook::LinearSystem<double>& system, std::vector<double>& x) {
  constexpr int band = 7;
  constexpr int rows = 3 * band + 1;
  constexpr int one = 1;
  const auto size = static_cast<int>(system.load.size());
  std::vector<double> matrix(system.load.size() * rows);
  for (const auto& entry : system.entries)
    matrix[static_cast<std::size_t>(long{entry.j} * rows + (2 * band + entry.i - entry.j))] +=
        entry.x;
  std::vector<int> pivots(system.load.size());
  x = system.load;
  int info = 0;
  const auto start = Clock::now();
  dgbsv_(&size, &band, &band, &one, matrix.data(), &rows, pivots.data(), x.data(), &size, &info);
  if (info != 0) throw std::runtime_error("dgbsv failed");
  return seconds_since(start);
}

/// The time of one multiply-add in the solver's own kernel, on data that stay in cache.
template <class Real>
double time_multiply_add() {
  detail::Level<Real> level{};
  for (std::size_t i = 0; i < 16; ++i)
    level.to_left(i / 4, i % 4) = Real(1) / static_cast<int>(i + 7);
  std::vector<detail::NodeValues<Real>> nodes(257, level.to_left.columns[0]);
  const int rounds = std::is_same_v<Real, double> ? 20000 : 400;
  const auto start = Clock::now();
  for (int round = 0; round < rounds; ++round) detail::reduce(level, nodes.data(), 1, 256);
  return seconds_since(start) / (rounds * 128.0 * 32);
}

/// Our time includes preparing the exact solution.
template <class Real>
void time_errors(bool ours, std::size_t n) {
  const Solution<Real> solution =
      solve<Real>(one_layer_example("exp(-10)"), {.N = n, .layers = Layers::left});
  std::vector<Real> x;
  for (const auto& node : solution.data().coefficients.nodes) {
    for (const Field field : all_fields)
      x.push_back(node[detail::index_of(field)] * solution.model().data().units[field]);
  }
  const auto start = Clock::now();
  const Real error =
      ours ? errors(solution, ExactSolution<Real>::of(solution.model()).value()).balanced
           : textbook::one_layer_error(solution.model().eps(), solution.mesh(), x, 6);
  std::cout << seconds_since(start) << ' ' << to_decimal(error) << '\n';
}

/// The points that bench.py gives to Python, by the fastest call.
void time_points(std::size_t count) {
  const Solution<double> solution = solve<double>(two_layer_example("1e-3"), {.N = 256});
  double sum = 0;
  const auto start = Clock::now();
  for (std::size_t i = 0; i < count; ++i) {
    const double x = static_cast<double>(i) / static_cast<double>(count);
    sum += solution.at(2 * x > 1 ? Position<double>{1, x - 1} : Position<double>{0, x}).u;
  }
  std::cout << seconds_since(start) << ' ' << sum << '\n';
}

template <class Real>
void run(const std::string& who, std::size_t n, const std::string& wall) {
  using std::abs, std::exp, std::sin, std::sqrt;
  if (who == "multiply-add") return void(std::cout << time_multiply_add<Real>() << " 0\n");
  if (who == "points") return time_points(n);
  if (who.ends_with("errors")) return time_errors<Real>(who == "errors", n);
  const bool tapered = wall == "tapered";
  const Discretisation choice{
      .N = n,
      .mesh = wall == "graded" ? MeshKind::bakhvalov_shishkin : MeshKind::shishkin,
      .layers = Layers::left,
      .solver = who == "balfem-lu" ? Solver::lu : Solver::structured};
  Problem problem = one_layer_example("exp(-10)");
  if (tapered)
    problem = {problem.eps,
               "(eps^4+4)*exp(x)",
               "(1-x/2)^3",
               "1-x/2",
               {EndKind::clamped, 2, "1-1/eps"},
               {EndKind::clamped, "e", "e"}};
  const Real eps = problem.eps.value<Real>();
  std::vector<Real> x;
  std::optional<Solution<Real>> solution;
  std::optional<Mesh<Real>> mesh;
  double seconds = 0;
  if (who.starts_with("balfem")) {
    const auto start = Clock::now();
    solution = solve<Real>(problem, choice);
    seconds = seconds_since(start);
  } else {
    mesh = make_mesh(Model<Real>({.eps = problem.eps}), choice);
    const auto start = Clock::now();
    const auto system =
        textbook::assemble(textbook::one_layer(eps, tapered), *mesh, choice.p, choice.p + 3);
    if (who == "sparse-lu") x = textbook::sparse_lu(system);
    seconds = seconds_since(start);
    if constexpr (std::is_same_v<Real, double>) {
      if (who == "dgbsv") seconds = time_dgbsv(system, x);
    }
  }
  Real error = 0;
  for (std::size_t i = 0; i < n && !tapered;
       i += std::is_same_v<Real, double> && n > 262144 ? 1 : n / 64) {
    const Position<Real> node = (solution ? solution->mesh() : mesh.value()).element(i).start;
    const Real at = node.offset + static_cast<int>(node.side);
    const Real m =
        solution ? solution->data().coefficients.nodes[i][2] : sqrt(eps) * x.at(4 * i + 2);
    detail::raise_to<Real>(error,
                           abs(m - 2 * exp(-at / eps) * sin(at / eps) - eps * eps * exp(at)));
  }
  std::cout << seconds << ' ' << to_decimal(error, 2) << '\n';
}

}  // namespace

int main(int argc, char** argv) try {
  const std::vector<std::string> words(argv + 1, argv + argc);
  const std::string& precision = words.at(1);
  const Precision guard(precision == "double" || precision == "quad" ? 50 : std::stoi(precision));
  (precision == "double" ? run<double>
   : precision == "quad" ? run<Quad>
                         : run<Mpfr>)(words[0], std::stoul(words.at(2)), words.at(3));
  return 0;
} catch (const std::exception& error) {
  std::cerr << "usage: bench_solver WHO PRECISION N WALL (" << error.what() << ")\n";
  return 2;
}
