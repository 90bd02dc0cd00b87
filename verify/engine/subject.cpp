#include "engine/subject.hpp"

#include "io/text.hpp"

namespace balfem::cli {

const Reference& Subject::reference(int digits) {
  return references_.get(digits, [&] { return balfem::reference(problem, digits); });
}

const Solution<Mpfr>& Subject::finer_solution(int digits) {
  return finer_solutions_.get(digits, [&] {
    const Spline& spline = reference(digits).spline();
    const auto guard = Precision::from_bits(
        std::max(bits_for_digits(digits), mpfr_get_prec(spline.nodes[1][0].backend().data())));
    return to_solution(Model<Mpfr>(problem), spline);
  });
}

std::string Subject::describe_exact(bool has_formula, int digits) {
  if (has_formula) return problem.exact ? "the manufactured solution" : "the closed form";
  const Reference& finer = reference(digits);
  return fmt::format(
      "a much finer solution ({} elements of degree {}, with a proved error below {} in the "
      "balanced norm)",
      finer.spline().runs.size(), finer.spline().degree,
      upper_decimal(finer.norm_bounds().balanced, 2));
}

}  // namespace balfem::cli
