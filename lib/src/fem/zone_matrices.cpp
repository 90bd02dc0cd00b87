#include "balfem/detail/solver/zone_matrices.hpp"

#include "balfem/detail/element/condensation.hpp"

namespace balfem::detail {

ZoneMatrices::ZoneMatrices(int degree, const FormFactors<Mpfr>& factors, const Operator<Mpfr>& op,
                           const Mpfr& length, const std::array<Mpfr, 2>& load_factors,
                           std::size_t level_count) {
  ElementForm<Mpfr> form(degree, factors);
  Weights<std::vector<Mpfr>> weights;
  std::ranges::transform(op.weights(), weights.begin(),
                         [](const Mpfr& value) { return std::vector{value}; });
  form.set(length, pointers_to(weights));
  Condensation<Mpfr> condensed(form);
  require_memory<Mpfr>(2 * form.basis().size() * form.size());
  for (std::size_t k = 0; k < form.basis().size(); ++k) {
    std::vector<Mpfr> series(k + 1);
    series[k] = 1;
    std::vector<Mpfr>& load = loads.emplace_back(form.size());
    form.add_load(load, series, load_factors[0], 0, false);
    form.add_load(load, series, load_factors[1] / op.c, 1, true);
    condensed.condense(load);
    for (std::size_t i = 0; i < 4; ++i) to_nodal(load, i, length);
  }
  response = std::move(condensed.response);

  EndMatrix<Mpfr>& matrix = condensed.ends;
  for (std::size_t i = 0; i < 4; ++i) to_nodal_matrix(matrix, i, length);
  using B = Block<Mpfr>;
  // A run is its own mirror image, which gives half of its blocks.
  B left_left = B::quarter(matrix, 4, 4);
  B left_right = B::quarter(matrix, 4, 0);
  while (true) {
    const RunMatrix& run = runs.emplace_back(
        RunMatrix{left_left, left_right, mirrored(left_right), mirrored(left_left)});
    if (levels.size() == level_count) break;
    B middle = left_left;
    for (std::size_t i = 0; i < 16; ++i) middle(i / 4, i % 4) += run.right_right(i / 4, i % 4);
    const B own = inverse(middle);
    const B to_left = -applied(left_right, own);
    const B from_left = -applied(own, run.right_left);
    const Level<Mpfr>& level = levels.emplace_back(Level<Mpfr>{to_left, own, from_left});
    add_applied(left_left, run.left_right, level.from_left);
    left_right = applied(run.left_right, mirrored(level.from_left));
  }
}

std::vector<NodeValues<Mpfr>> ZoneMatrices::taylor_loads(std::size_t count) const {
  Legendre<Mpfr> legendre;
  std::vector<NodeValues<Mpfr>> result(count);
  // (t + 1)^k on the element to the right; (t - 1)^k on the one to the left is its mirror image.
  std::vector<Mpfr> power = {1};
  for (std::size_t k = 0; k < count; ++k) {
    for (std::size_t l = 0; l < std::min(power.size(), loads.size()); ++l) {
      for (std::size_t i = 0; i < 4; ++i) {
        result[k][i] +=
            power[l] * (loads[l][4 + i] + ((k + l) % 2 == 0 ? loads[l][i] : -loads[l][i]));
      }
    }
    power = legendre.times_linear(power, 1, 1);
    power.resize(std::min(power.size(), loads.size() + count - k));
  }
  return result;
}

void solve_chain(const std::vector<const RunMatrix*>& runs,
                 const std::vector<NodeCondition<Mpfr>>& conditions,
                 std::vector<NodeValues<Mpfr>>& loads) {
  BandMatrix<Mpfr> matrix(4 * loads.size(), 7);
  std::vector<Mpfr> x(matrix.size());
  for (std::size_t i = 0; i < x.size(); ++i) x[i] = loads[i / 4][i % 4];
  for (std::size_t r = 0; r < runs.size(); ++r) {
    const RunMatrix& run = *runs[r];
    for (std::size_t i = 0; i < 4; ++i) {
      const std::size_t row = 4 * r + i;
      for (std::size_t j = 0; j < 4; ++j) {
        const std::size_t column = 4 * r + j;
        x[row] -= run.left_left(i, j) * conditions[r].jump[j];
        x[row + 4] -= run.right_left(i, j) * conditions[r].jump[j];
        matrix(row, column) += run.left_left(i, j);
        matrix(row, column + 4) = run.left_right(i, j);
        matrix(row + 4, column) = run.right_left(i, j);
        matrix(row + 4, column + 4) = run.right_right(i, j);
      }
    }
  }
  for (std::size_t row = 0; row < x.size(); ++row) {
    const auto& value = conditions[row / 4].prescribed[row % 4];
    if (!value) continue;
    for (std::size_t j = matrix.first(row); j < matrix.last(row); ++j) {
      x[j] -= matrix(j, row) * *value;
      matrix(j, row) = 0;
      matrix(row, j) = 0;
    }
    matrix(row, row) = 1;
    x[row] = *value;
  }
  matrix.factor();
  matrix.solve(x.data());
  for (std::size_t i = 0; i < x.size(); ++i) loads[i / 4][i % 4] = x[i];
}

}  // namespace balfem::detail
