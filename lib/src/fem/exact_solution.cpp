#include "balfem/fem/exact_solution.hpp"

namespace balfem::detail {
namespace {

/// Appends the part [start, end] of a polynomial, halved until its powers add up without much loss.
void append(std::vector<Panel<Mpfr>>& panels, Panel<Mpfr> panel, const Mpfr& floor, long bits) {
  std::vector<Mpfr>& terms = panel.coefficients;
  Mpfr size = floor;
  Mpfr sum = 0;
  for (std::size_t k = 0; k < terms.size(); ++k) {
    if (k < 3) raise_to<Mpfr>(size, abs(terms[k]));
    sum += abs(terms[k]);
  }
  if (sum <= max_power_sum * size) {
    while (terms.size() > 1 && abs(terms.back()) <= ldexp(size, -bits)) terms.pop_back();
    return panels.push_back(std::move(panel));
  }
  Restrictor<Mpfr> restrictor;
  restrictor.assign(terms);
  for (Panel<Mpfr> half :
       {Panel<Mpfr>{panel.start, panel.centre(), {}}, Panel<Mpfr>{panel.centre(), panel.end, {}}}) {
    restrictor.restrict(half.start == panel.start ? -0.5 : 0.5, 0.5, 1, half.coefficients);
    append(panels, std::move(half), floor, bits);
  }
}

void append_element(Piecewise<Mpfr>& g, const Element<Mpfr>& element, const Mpfr& half_piece,
                    std::vector<Mpfr> series, long bits) {
  Mpfr floor = 0;
  for (const Mpfr& term : series) raise_to<Mpfr>(floor, abs(term));
  // A reference for a tiny eps has far more digits, and terms, than are wanted here.
  const Mpfr negligible = ldexp(floor, -bits - spare_bits);
  while (series.size() > 1 && abs(series.back()) <= negligible) series.pop_back();
  // Powers of t are worse conditioned than Legendre polynomials by (1 + sqrt 2)^p.
  const auto guard = Precision::from_bits(bits + 2 * spare_bits + 2 * std::ssize(series));
  Restrictor<Mpfr> restrictor;
  restrictor.assign(legendre_to_powers(series));
  for (std::size_t side = element.start.side; side <= element.end.side; ++side) {
    const bool has_start = side == element.start.side;
    Panel<Mpfr> panel{has_start ? element.start.offset : -half_piece,
                      side == element.end.side ? element.end.offset : half_piece,
                      {}};
    const Mpfr share = 2 * panel.radius() / element.length;
    if (!(share > 0)) continue;
    restrictor.restrict(has_start ? share - 1 : 1 - share, share, 1, panel.coefficients);
    append(g.sides[side], std::move(panel), floor, bits);
  }
}

}  // namespace

Derivatives<Mpfr> model_derivatives(const ScaledProblem& scaled, const std::vector<Expression>& u,
                                    long bits) {
  const Expression& eps = scaled.problem.eps;
  Derivatives<Mpfr> result;
  // A field that cannot be told from zero is followed as closely as the solution as a whole.
  const Ball whole = mignitude(scaled.solution_size() * scaled.layer);
  for (std::size_t field = 0; field < result.size(); ++field) {
    std::vector<DataFunction> chain;
    for (int order = 0; order < std::ssize(result[field]); ++order) {
      std::vector<Expression> g;
      g.reserve(u.size());
      for (std::size_t k = 0; k < u.size(); ++k) {
        const Expression own =
            field == 0 ? u[k] : scaled.pieces[k].op.moment(pow(eps, 2) * u[k].derivative(2));
        g.push_back(pow(eps, order) * own.derivative(order));
      }
      chain.push_back({g, "exact", scaled.size_of(g, "exact", whole).value_or(0)});
    }
    std::ranges::move(model_panels(scaled, chain, bits), result[field].begin());
  }
  return result;
}

Derivatives<Mpfr> spline_derivatives(const ScaledProblem& scaled,
                                     const SolutionData<Mpfr>& solution, long bits) {
  require_same_pieces(scaled, solution.model.data().scaled);
  if (solution.form == Form::standard)
    throw InputError(
        "only a solution of the balanced form, or of least squares, can stand in for the exact "
        "one");
  const auto guard = Precision::from_bits(solution.model.data().scaled.bits + spare_bits);
  const MeshData<Mpfr>& mesh = solution.mesh.data();
  Derivatives<Mpfr> result;
  for (std::size_t field = 0; field < 2; ++field) {
    for (Piecewise<Mpfr>& g : result[field]) g.sides.resize(2 * mesh.lengths.size());
    for (std::size_t e = 0; e < mesh.size(); ++e) {
      const Element<Mpfr> element = solution.mesh.element(e);
      std::vector<Mpfr> series = solution.series(e, field);
      for (Piecewise<Mpfr>& g : result[field]) {
        append_element(g, element, mesh.lengths[element.start.piece()] / 2, series, bits);
        series = legendre_derivative(series);
        for (Mpfr& term : series) term *= 2 * solution.model.eps() / element.length;
      }
    }
  }
  return result;
}

}  // namespace balfem::detail
