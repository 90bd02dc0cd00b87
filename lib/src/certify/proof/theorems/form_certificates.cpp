// Section 1 of proofs-notes/all-n-and-eps.md: exact certificates for the forms, as the solvers read
// them from forms.hpp.
#include "balfem/detail/element/forms.hpp"
#include "expression/node.hpp"
#include "laurent.hpp"
#include "scope.hpp"

namespace balfem {
namespace detail {
namespace {

using FormTable = decltype(FormFactors<Laurent>::table);

bool is_affine_in_eps(const Expression& g) {
  return !g.depends_on_x() && as_affine(g.with_eps(Expression::x())).has_value();
}

/// With lambda for the variable.
VariationalForm<Laurent> symbolic_form(const Problem& problem, const Discretisation& method) {
  assume_paper_equation(problem);
  assume(method.form == Form::balanced, "the form is not the balanced one");
  return balanced_form(Laurent::eps(), Laurent::variable(), Generality::basic);
}

/// The matrix of a form in u, u_xixi, m and m_xixi, at one value of eps.
class FormMatrix {
 public:
  FormMatrix(const FormTable& table, const Expression& eps, const Expression& lambda) {
    for (std::size_t i = 0; i < basic_symbol_count; ++i) {
      for (std::size_t j = 0; j < basic_symbol_count; ++j) {
        const bool may_couple =
            i == j || (std::min(i, j) == symbol_u_xixi && std::max(i, j) == symbol_m);
        if (!table[i][j].is_affine() || !(may_couple || table[i][j] == 0))
          throw std::logic_error("a form does not have the shape that its certificate needs");
        entries_[i][j] = table[i][j].at(eps, lambda.with_eps(eps));
      }
    }
  }

  const Expression& operator()(std::size_t i, std::size_t j) const { return entries_[i][j]; }

 private:
  std::array<std::array<Expression, basic_symbol_count>, basic_symbol_count> entries_;
};

/// What is affine in eps is between its values there.
constexpr std::array ends_of_eps = {0, 1};

bool is_not_negative(const Expression& constant) { return constant.enclose() >= 0; }

FormMatrix norm_at(int eps) { return {balanced_product(Laurent::eps()).factors().table, eps, 0}; }

FormTable table_on_v(const Problem& problem, const Discretisation& method) {
  assume(is_affine_in_eps(lambda_in_eps(method)), "lambda is not affine in eps");
  return symbolic_form(problem, method).factors().integrated_by_parts().table;
}

}  // namespace
}  // namespace detail

bool proves_coercivity(const Problem& problem, const Discretisation& method,
                       const Expression& constant) {
  using namespace detail;
  assume(!constant.depends_on_eps(), "the constant depends on eps");
  const FormTable table = table_on_v(problem, method);
  // The symmetric part, less the constant times the norm, is positive semidefinite.
  return std::ranges::all_of(ends_of_eps, [&](int eps) {
    const FormMatrix form(table, eps, lambda_in_eps(method));
    const FormMatrix norm = norm_at(eps);
    std::array<Expression, basic_symbol_count> diagonal;
    for (std::size_t i = 0; i < diagonal.size(); ++i)
      diagonal[i] = form(i, i) - constant * norm(i, i);
    const Expression coupling = (form(symbol_u_xixi, symbol_m) + form(symbol_m, symbol_u_xixi)) / 2;
    return std::ranges::all_of(diagonal, is_not_negative) &&
           is_not_negative(diagonal[symbol_u_xixi] * diagonal[symbol_m] - coupling * coupling);
  });
}

bool proves_continuity(const Problem& problem, const Discretisation& method,
                       const std::vector<Expression>& bounds) {
  using namespace detail;
  assume(std::ranges::all_of(bounds, is_affine_in_eps), "a bound is not affine in eps");
  const FormTable table = table_on_v(problem, method);
  const auto is_bounded = [&](const Laurent& entry) {
    return std::ranges::any_of(bounds, [&](const Expression& bound) {
      return std::ranges::all_of(ends_of_eps, [&](int eps) {
        return is_not_negative((bound - entry.at(eps, lambda_in_eps(method))).with_eps(eps));
      });
    });
  };
  // The norm is diagonal, with eps for u and else 1. The block that couples is a multiple of the
  // identity plus two entries, so its norm is at most the one plus the larger of the others.
  (void)FormMatrix(table, 1, 1);
  const Laurent& own = table[symbol_m][symbol_m];
  const Laurent mass = table[symbol_u][symbol_u] * Laurent::of(1 / Expression::eps()).value();
  std::vector entries = {mass, table[symbol_m_xixi][symbol_m_xixi]};
  for (const Laurent& across : {table[symbol_m][symbol_u_xixi], table[symbol_u_xixi][symbol_m]})
    entries.insert(entries.end(), {own + across, own - across});
  return own == table[symbol_u_xixi][symbol_u_xixi] && mass.is_affine() &&
         std::ranges::all_of(entries, [&](const Laurent& entry) {
           return is_bounded(entry) && is_bounded(-1 * entry);
         });
}

bool proves_orthogonality(const Problem& problem, const Discretisation& method,
                          const Expression& lambda) {
  using namespace detail;
  const VariationalForm<Laurent> form = symbolic_form(problem, method);
  const FormTable table = form.factors().table;
  std::array<Laurent, basic_symbol_count> loaded;
  for (const auto& term : form.loaded.terms) loaded[term.symbol] += term.factor;
  // With u_xixi = m and m_xixi = f - 4 u, the factors of m and u vanish, and that of f is F's.
  for (std::size_t test = 0; test < basic_symbol_count; ++test) {
    const auto& row = table[test];
    if (row[symbol_u_xixi] + row[symbol_m] != 0 || row[symbol_u] != 4 * row[symbol_m_xixi] ||
        row[symbol_m_xixi] != loaded[test])
      return false;
  }
  // And u_h solves B = F only for the lambda that it was computed with.
  return identical(lambda, lambda_in_eps(method));
}

Ball quasi_optimality_constant(const Problem& problem, const Discretisation& method) {
  using namespace detail;
  assume(proves_coercivity(problem, method, 1), "lambda < 3/2 + eps");
  const Ball first = lambda_in_eps(method).with_eps(0).enclose();
  const Ball last = lambda_in_eps(method).with_eps(1).enclose();
  // The skew part against the symmetric part, and that against the balanced norm.
  const Ball least = min(first, last);
  const Ball skew = least >= 2 ? 1 / (least - 1) : 2;
  return magnitude(sqrt((1 + skew) * max(16, 2 * max(first, last) - 2)));
}

bool proves_standard_coercivity(const Problem& problem, const Expression& constant) {
  using namespace detail;
  assume_paper_equation(problem);
  const FormTable form = standard_form(Laurent::eps(), Generality::basic).factors().table;
  const Laurent over_eps = Laurent::of(1 / Expression::eps()).value();
  FormTable scaled;
  for (const Symbol i : {symbol_u, symbol_u_xixi}) {
    for (const Symbol j : {symbol_u, symbol_u_xixi}) scaled[i][j] = form[i][j] * over_eps;
  }
  return std::ranges::all_of(ends_of_eps, [&](int eps) {
    const FormMatrix matrix(scaled, eps, 0);
    return std::ranges::all_of(std::array{symbol_u, symbol_u_xixi}, [&](Symbol i) {
      return is_not_negative(matrix(i, i) - constant * norm_at(eps)(i, i));
    });
  });
}

}  // namespace balfem
