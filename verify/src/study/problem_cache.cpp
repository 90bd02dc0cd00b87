#include "problem_cache.hpp"

#include <fmt/format.h>

namespace balfem {

ProblemCache::ProblemCache(Problem given) : problem(std::move(given)) {}

ProblemCache::ProblemCache(Problem given, const Parameter& eps) : problem(std::move(given)) {
  problem.eps = eps.at({}, "eps");
  checked_eps(problem.eps);
}

const Model<Mpfr>& ProblemCache::rough_model() {
  constexpr long rough_bits = 64;
  const auto guard = Precision::from_bits(rough_bits);
  return model<Mpfr>();
}

std::string ProblemCache::far_obstacle(Form form) {
  if (!is_basic())
    return "the problem has b, a c that is not positive, springs, supports or hinges";
  return form == Form::least_squares ? "the least-squares form needs a stored mesh" : "";
}

const Reference& ProblemCache::reference(int digits, const RunControl& control) {
  return references_.get(digits, [&] {
    return balfem::reference(problem, digits,
                             {.progress = [&](const std::string&) { control.throw_if_stopped(); }});
  });
}

const Solution<Mpfr>& ProblemCache::finer_solution(int digits) {
  return finer_solutions_.get(digits, [&] {
    const Spline& spline = reference(digits).spline();
    const auto guard = Precision::from_bits(
        std::max(bits_for_digits(digits), mpfr_get_prec(spline.nodes[1][0].backend().data())));
    return to_solution(Model<Mpfr>(problem), spline);
  });
}

std::string ProblemCache::describe_exact(bool has_formula, int digits) {
  if (has_formula) return problem.exact ? "the manufactured solution" : "the closed form";
  const Reference& finer = reference(digits);
  return fmt::format(
      "a much finer solution ({} elements of degree {}, with a proved error below {} in the "
      "balanced norm)",
      finer.elements(), finer.degree(), upper_decimal(finer.norm_bounds().balanced, 2));
}

}  // namespace balfem
