// Each element is solved for its load and for unit values of u and m at its two ends. The
// conditions at the nodes then give those values.
#include "tau_method.hpp"

#include "balfem/detail/core/band_matrix.hpp"

namespace balfem::detail {
namespace {

using Sparse = Basis<Mpfr>::Sparse;
/// Of Legendre polynomials in t.
using Terms = std::vector<Mpfr>;

/// Four cases for the values (u, m) at the left and at the right end, and one for the load.
constexpr std::size_t end_cases = 4;
constexpr std::size_t load_case = end_cases;

struct LocalSolution {
  Terms u_tt, m;
  NodeLimits<Mpfr> ends;  ///< at its left and its right node
};
using LocalSolutions = std::array<LocalSolution, end_cases + 1>;

/// A polynomial with its first two derivatives in t.
using Shape = std::array<Sparse, 3>;

class ElementSolver {
 public:
  ElementSolver(const ModelData<Mpfr>& model, int degree)
      : model_(model),
        size_(static_cast<std::size_t>(degree) - 1),
        f_(model.f),
        a_(model.weights[weight_a]),
        b_(model.b),
        c_(model.weights[weight_c]) {
    // The function that vanishes at both ends and whose second derivative is P_k.
    const Mpfr third = Mpfr(1) / 3;
    shapes_.push_back({Sparse{{0, -third}, {2, third}}, {{1, 1}}, {{0, 1}}});
    shapes_.push_back({Sparse{{1, -third / 5}, {3, third / 5}}, {{2, third}}, {{1, 1}}});
    const Basis<Mpfr> basis(degree);
    for (std::size_t m = 4; m < basis.size(); ++m)
      shapes_.push_back({basis.values[m], basis.firsts[m], basis.seconds[m]});
  }

  LocalSolutions solve(const Element<Mpfr>& element) {
    prepare(element);
    BandMatrix<Mpfr> matrix(size_, reach_ + 4, /*equal_rows=*/true);
    for (std::size_t k = 0; k < size_; ++k) {
      const Terms column = mismatch(shapes_[k], {});
      for (std::size_t i = matrix.first(k); i < matrix.last(k); ++i) matrix(i, k) = column[i];
    }
    matrix.factor();
    LocalSolutions solutions;
    for (std::size_t each = 0; each < solutions.size(); ++each) {
      LocalSolution& solution = solutions[each];
      if (each != load_case) solution.ends[each / 2][each % 2 == 0 ? value_u : value_m] = 1;
      const Shape u = line_of(solution.ends, value_u);
      solution.u_tt = mismatch(u, each == load_case ? f_.project(element, size_) : Terms());
      const Shape m = line_of(solution.ends, value_m);
      for (const auto& [i, term] : m[0]) solution.u_tt[i] -= term;
      for (Mpfr& term : solution.u_tt) term = -term;
      matrix.solve(solution.u_tt.data());
      complete(solution);
    }
    return solutions;
  }

 private:
  void prepare(const Element<Mpfr>& element) {
    half_ = element.length / (2 * model_.eps);
    const std::size_t seen = 2 * size_ + 3;
    const Mpfr square = half_ * half_;
    const auto scaled = [](Terms series, const Mpfr& factor) {
      for (Mpfr& term : series) term *= factor;
      return series;
    };
    const Terms b = b_.project(element, seen);
    // By the second equation, m_tt = half^2 f + b u_tt + b_t u_t - 4 c half^2 u.
    const std::array weights = {scaled(c_.project(element, seen), -4 * square),
                                legendre_derivative(b), b,
                                scaled(a_.project(element, seen), 1 / square)};
    reach_ = 0;
    for (std::size_t i = 0; i < weights.size(); ++i) {
      const bool is_none = weights[i].size() == 1 && weights[i].front() == 0;
      products_[i].clear();
      if (!is_none) products_[i] = legendre_.weighted_products(weights[i], size_ + 2);
      reach_ = std::max(reach_, weights[i].size());
    }
  }

  /// Adds the Legendre coefficients of a weight times a series, up to the degree p - 2.
  void add_weighted(Terms& sum, std::size_t weight, const Sparse& series) {
    const auto& products = products_[weight];
    for (const auto& [j, term] : series) {
      const std::size_t end = products.empty() ? 0 : std::min(size_, j + reach_);
      for (std::size_t i = j - std::min(j, reach_); i < end; ++i) {
        const auto& row = products[std::min(i, j)];
        const std::size_t apart = std::max(i, j) - std::min(i, j);
        if (apart < row.size()) add_product(sum[i], term, row[apart]);
      }
    }
  }

  void divide_by_norms(Terms& integrals) {
    for (std::size_t i = 0; i < integrals.size(); ++i) {
      if (!is_zero(integrals[i])) integrals[i] = ldexp(integrals[i] * (2 * i + 1), -1);
    }
  }

  /// a u_xixi - m up to the degree p - 2, where m vanishes at both ends and meets the second
  /// equation with this u and load.
  Terms mismatch(const Shape& u, const Terms& load) {
    Terms m_tt(size_);
    for (std::size_t order = 0; order < u.size(); ++order) add_weighted(m_tt, order, u[order]);
    divide_by_norms(m_tt);
    for (std::size_t i = 0; i < std::min(size_, load.size()); ++i)
      m_tt[i] += half_ * half_ * load[i];
    Terms result = moment_of(u[2]);
    for (std::size_t k = 0; k < size_; ++k) {
      if (is_zero(m_tt[k])) continue;
      const Mpfr factor = -m_tt[k];
      for (const auto& [i, term] : shapes_[k][0]) {
        if (i < size_) add_product(result[i], factor, term);
      }
    }
    return result;
  }

  Terms moment_of(const Sparse& u_tt) {
    Terms result(size_);
    add_weighted(result, products_.size() - 1, u_tt);
    divide_by_norms(result);
    return result;
  }

  static Shape line_of(const NodeLimits<Mpfr>& ends, std::size_t value) {
    const Mpfr slope = (ends[1][value] - ends[0][value]) / 2;
    return {Sparse{{0, ends[0][value] + slope}, {1, slope}}, {{0, slope}}, {}};
  }

  /// Sets m and the slopes. In a long element the second equation gives m as a difference of huge
  /// terms, so it is taken from the first, and its two highest terms from its end values.
  void complete(LocalSolution& solution) {
    Sparse u_tt;
    for (std::size_t k = 0; k < size_; ++k) u_tt.emplace_back(k, solution.u_tt[k]);
    Terms& m = solution.m = moment_of(u_tt);
    NodeLimits<Mpfr>& ends = solution.ends;
    // The even and the odd terms add up to these.
    const Shape line = line_of(ends, value_m);
    std::array<Mpfr, 2> missing = {line[0][0].second, line[0][1].second};
    for (std::size_t k = 0; k < size_; ++k) missing[k % 2] -= m[k];
    m.push_back(missing[size_ % 2]);
    m.push_back(missing[(size_ + 1) % 2]);
    std::array<Mpfr, 2> slopes;
    for (std::size_t k = 1; k < m.size(); ++k) slopes[k % 2] += m[k] * (k * (k + 1) / 2);
    const Mpfr mean_slope = (ends[1][value_u] - ends[0][value_u]) / 2 + solution.u_tt[1] / 3;
    for (std::size_t end = 0; end < 2; ++end) {
      const int sign = end == 0 ? -1 : 1;
      ends[end][value_u_xi] = (mean_slope + sign * solution.u_tt[0]) / half_;
      ends[end][value_m_xi] = (slopes[1] + sign * slopes[0]) / half_;
    }
  }

  const ModelData<Mpfr>& model_;
  std::size_t size_;  ///< the terms of a second derivative
  Projector<Mpfr> f_, a_, b_, c_;
  Legendre<Mpfr> legendre_;
  std::vector<Shape> shapes_;
  Mpfr half_;
  /// Of the weights of u, u_t and u_tt in m_tt, and of u_tt in m; none for a weight that is zero.
  std::array<std::vector<std::vector<Mpfr>>, 4> products_;
  std::size_t reach_ = 0;  ///< the length of the longest weight
};

/// The factors of each element's end cases, for which the conditions hold at every node.
std::vector<Mpfr> matching_factors(const ModelData<Mpfr>& model, const Mesh<Mpfr>& mesh,
                                   const std::vector<LocalSolutions>& elements) {
  // The rows are not scaled alike; so many bits make any pivot good enough.
  const auto guard = Precision::from_bits(2 * Precision::bits());
  // The four rows of a node, after two of the left end, reach the factors of two elements.
  constexpr std::size_t band = 5;
  BandMatrix<Mpfr> matrix(end_cases * elements.size(), band, /*equal_rows=*/true);
  std::vector<Mpfr> factors(matrix.size());
  const auto plain = NodeCondition<Mpfr>{}.equations();
  std::size_t row = 0;
  std::size_t anchor = 0;
  for (std::size_t node = 0; node <= elements.size(); ++node) {
    const bool at_anchor = node == elements.size() || mesh.element(node).start.piece() == anchor;
    for (const NodeEquation<Mpfr>& equation :
         at_anchor ? model.conditions[anchor++].equations() : plain) {
      factors[row] += equation.value;
      for (std::size_t side = node == 0 ? 1 : 0; side < (node == elements.size() ? 1U : 2U);
           ++side) {
        const std::size_t e = node + side - 1;
        for (std::size_t each = 0; each <= load_case; ++each) {
          Mpfr sum = 0;
          for (std::size_t i = 0; i < 4; ++i)
            add_product(sum, equation.factors[side][i], elements[e][each].ends[1 - side][i]);
          if (each == load_case) {
            factors[row] -= sum;
          } else {
            matrix(row, end_cases * e + each) = sum;
          }
        }
      }
      ++row;
    }
  }
  matrix.factor();
  matrix.solve(factors.data());
  return factors;
}

LocalSolution combined(LocalSolutions solutions, const Mpfr* factors) {
  LocalSolution& sum = solutions[load_case];
  const auto add = [](auto& to, const auto& terms, const Mpfr& factor) {
    for (std::size_t k = 0; k < to.size(); ++k) add_product(to[k], factor, terms[k]);
  };
  for (std::size_t each = 0; each < end_cases; ++each) {
    add(sum.u_tt, solutions[each].u_tt, factors[each]);
    add(sum.m, solutions[each].m, factors[each]);
    for (std::size_t end = 0; end < 2; ++end)
      add(sum.ends[end], solutions[each].ends[end], factors[each]);
  }
  return std::move(sum);
}

}  // namespace

Spline solve_by_tau_method(const Model<Mpfr>& model, const Mesh<Mpfr>& mesh, int degree) {
  require_memory<Mpfr>(mesh.size() * 2 * (end_cases + 2) * static_cast<std::size_t>(degree));
  ElementSolver solver(model.data(), degree);
  std::vector<LocalSolutions> elements;
  elements.reserve(mesh.size());
  for (std::size_t e = 0; e < mesh.size(); ++e) elements.push_back(solver.solve(mesh.element(e)));
  const std::vector<Mpfr> factors = matching_factors(model.data(), mesh, elements);
  Spline spline{degree, Form::balanced, runs_of(mesh), {}, {}};
  for (std::size_t e = 0; e < mesh.size(); ++e) {
    const LocalSolution solution = combined(std::move(elements[e]), &factors[end_cases * e]);
    if (spline.nodes.size() == e + mesh.element(e).start.piece())
      spline.nodes.push_back(solution.ends[0]);
    spline.nodes.push_back(solution.ends[1]);
    const Terms m_tt = legendre_derivative(legendre_derivative(solution.m));
    for (std::size_t k = 2; k < solution.u_tt.size(); ++k)
      spline.bubbles.insert(spline.bubbles.end(), {solution.u_tt[k], m_tt[k]});
  }
  return spline;
}

}  // namespace balfem::detail
