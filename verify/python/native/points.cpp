#include "points.hpp"

namespace balfem::python {

Points::Points(const GivenProblem& problem, std::vector<double> x)
    : doubles_(std::move(x)),
      is_physical_(problem.stated.structure.has_value()),
      start_(problem.stated.start()),
      length_(problem.stated.length()),
      ends_{start_.value<double>(), (start_ + length_).value<double>()} {
  for (const double each : doubles_) {
    if (!std::isfinite(each)) throw InputError("an x is not finite");
    if (each < ends_[0] || each > ends_[1])
      throw InputError(outside_text(Expression::exactly(to_mpfr(each)), length_, start_));
  }
}

Points::Points(const GivenProblem& problem, const std::vector<std::string>& formulas) {
  for (const std::string& formula : formulas) {
    const std::vector<formats::StatedPoint> listed = problem.stated.points(formula, 1);
    if (listed.size() != 1)
      throw InputError("x = " + formats::excerpt(formula) + " is not one point");
    formulas_.push_back(listed[0].x);
  }
}

Expression Points::operator[](std::size_t i) const {
  if (doubles_.empty()) return formulas_[i];
  Expression x = Expression::exactly(to_mpfr(doubles_[i]));
  if (!is_physical_) return x;
  x = (x - start_) / length_;
  if (doubles_[i] == ends_[0] && x.enclose() < 0) return 0;
  return doubles_[i] == ends_[1] && (x - 1).enclose() > 0 ? 1 : x;
}

}  // namespace balfem::python
