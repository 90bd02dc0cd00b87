#include "balfem/verify/values.hpp"

#include "balfem/certify/error_enclosure.hpp"
#include "balfem/fem/solve.hpp"
#include "curve.hpp"
#include "study/problem_cache.hpp"

namespace balfem {
namespace {

/// Factors and sums are evaluated to so many digits more than a value has.
constexpr int evaluation_guard_digits = 20;
/// A profile takes points of at most so many elements, and at most so many of each.
constexpr std::size_t landmark_elements = 1000;
constexpr int landmarks_of_scheme = 8;
constexpr int landmarks_of_reference = 40;

constexpr std::size_t first_doubled_size = 16;
constexpr std::size_t max_doubled_size = std::size_t{1} << 17;
/// Beyond this N, doubling stops once three doublings have gained no digit.
constexpr std::size_t patient_size = 1024;
constexpr std::size_t fruitless_growth = 8;

template <class Real>
std::vector<Position<Mpfr>> landmarks_of(const Mesh<Real>& mesh, int each) {
  std::vector<Position<Mpfr>> points;
  for (std::size_t e = 0; e < mesh.size(); e += mesh.size() / landmark_elements + 1) {
    for (int i = 0; i < each; ++i) {
      const Position<Real> x = mesh.point(e, Real(i) / each);
      points.push_back({x.side, to_mpfr(x.offset)});
    }
  }
  return points;
}

template <class Real>
Curve curve_of(const Solution<Real>& solution) {
  const auto at = [solution, bits = Precision::bits()](const Expression& x, Limit limit) {
    const auto guard = Precision::from_bits(bits);
    Fields<Ball> values = to_balls(solution.at(x, limit));
    if (!(values.u + values.du + values.v + values.dv).is_finite())
      throw LimitError("the solution overflows in this precision; raise it");
    return values;
  };
  return {at, [solution](const Expression& x) { return solution.model().straddles(x); },
          [solution](const auto& quantities) { return extremes(solution, quantities); },
          [solution] {
            return landmarks_of(solution.mesh(), std::min(solution.degree(), landmarks_of_scheme));
          },
          [solution] { return to_spline(solution); }};
}

Curve curve_of(const Reference& exact, ProblemCache& cache) {
  const auto landmarks = [exact, &cache] {
    const Spline& spline = exact.spline();
    return landmarks_of(to_solution(cache.model<Mpfr>(), spline).mesh(),
                        std::min(spline.degree, landmarks_of_reference));
  };
  return {[exact](const Expression& x, Limit limit) { return exact.at(x, limit); },
          [exact](const Expression& x) { return exact.straddles(x); },
          [exact](const auto& quantities) { return extremes(exact, quantities); }, landmarks,
          [exact] { return exact.spline(); }};
}

struct Solved {
  Curve curve;
  std::size_t elements;
};

Solved solve_in(const ScalarChoice& scalar, ProblemCache& cache,
                const Discretisation& discretisation) {
  return with_scalar(scalar, [&]<class Real>(std::type_identity<Real>) {
    const Solution<Real> solution = solve(cache.model<Real>(), discretisation);
    return Solved{curve_of(solution), solution.mesh().size()};
  });
}

/// @param exact gives the reference to certify against
SolutionValues evaluate(const Curve& curve, ProblemCache& cache, int digits,
                        const ValueRequest& request, const std::function<Reference()>& exact) {
  SolutionValues result;
  if (request.profile) {
    const Precision guard(default_digits);
    result.profile = profile_of(curve, cache.model<Mpfr>(), request.quantities);
  }
  const auto guard = Precision::from_bits(bits_for_digits(digits + evaluation_guard_digits));
  for (const Expression& x : request.points)
    result.points.push_back(values_at(curve, request.quantities, x));
  if (!request.extremes.empty()) result.extremes = curve.extremes(request.extremes);
  if (request.reactions) result.reactions = reactions(cache.problem, curve.at);
  if (!request.certify) return result;
  const Reference truth = exact();
  result.certificate = {enclose_errors(curve.spline(), truth)};
  for (const Expression& x : request.points) result.certificate->exact.push_back(truth.at(x));
  return result;
}

SolutionValues evaluate_discrete(ProblemCache& cache, const Discretisation& discretisation,
                                 const ScalarChoice& scalar, const ValueRequest& request) {
  const Solved solved = solve_in(scalar, cache, discretisation);
  SolutionValues result = evaluate(solved.curve, cache, scalar.printed_digits(), request,
                                   [&] { return cache.reference(reference_digits(scalar)); });
  result.discretisation = discretisation;
  result.elements = solved.elements;
  return result;
}

/// The digits, relative to the fields' maxima, in which a curve and the reference agree at the
/// points.
int agreement(const Curve& curve, const Reference& exact, const std::vector<Expression>& points,
              int most) {
  long bits = bits_for_digits(most);
  for (const Expression& x : points) {
    const Fields<Ball> ours = curve.at(x, Limit::right);
    const Fields<Ball> theirs = exact.at(x, Limit::right);
    for (const Field field : all_fields) {
      if (exact.maximum()[field].is_zero()) continue;
      bits = std::min(bits, bits_below_one((ours[field] - theirs[field]) / exact.maximum()[field]));
    }
  }
  return static_cast<int>(digits_for_bits(bits + 1));
}

}  // namespace

int digits_for_values(const Problem& problem, int digits) {
  // Away from the layers v' is smaller than in them by eps^3.
  constexpr long max_spread = 60;
  constexpr long rounding_digits = 3;
  const long spread = 3 * digits_for_bits(bits_below_one(checked_eps(problem.eps)) + 1);
  return static_cast<int>(
      std::min<long>(digits + rounding_digits + std::min(spread, max_spread), limits::max_digits));
}

SolutionValues reference_values(const Problem& problem, const Reference& exact, int digits,
                                const ValueRequest& request) {
  ProblemCache cache(problem);
  SolutionValues result =
      evaluate(curve_of(exact, cache), cache, digits, request, [&] { return exact; });
  result.reference = exact;
  result.elements = exact.elements();
  result.unresolved_field = exact.digits() < 0;
  // A field that is zero has no digits, yet the solution may be as good as asked.
  const Ball size = exact.maximum().u + exact.maximum().v;
  result.short_of_digits = exact.digits() < digits &&
                           !(ldexp(exact.norm_bounds().balanced, bits_for_digits(digits)) <= size);
  return result;
}

template <class Real>
SolutionValues solution_values(const Problem& problem, const Solution<Real>& solution, int digits,
                               const ValueRequest& request) {
  ProblemCache cache(problem);
  SolutionValues result = evaluate(curve_of(solution), cache, digits, request, [&] {
    return cache.reference(reference_digits(ScalarChoice::mpfr(digits)));
  });
  result.elements = solution.mesh().size();
  return result;
}
template SolutionValues solution_values(const Problem&, const Solution<double>&, int,
                                        const ValueRequest&);
template SolutionValues solution_values(const Problem&, const Solution<Quad>&, int,
                                        const ValueRequest&);
template SolutionValues solution_values(const Problem&, const Solution<Mpfr>&, int,
                                        const ValueRequest&);

SolutionValues discrete_values(const Problem& problem, const Discretisation& discretisation,
                               const ScalarChoice& scalar, const ValueRequest& request) {
  ProblemCache cache(problem);
  return evaluate_discrete(cache, discretisation, scalar, request);
}

SolutionValues settled_values(const Problem& problem,
                              const std::function<Discretisation(std::size_t)>& of_size,
                              const ScalarChoice& scalar, int digits, const ValueRequest& request) {
  ProblemCache cache(problem);
  const Reference& exact = cache.reference(reference_digits(scalar));
  int best_digits = -1;
  std::size_t best_size = 0;
  for (std::size_t n = first_doubled_size; n <= max_doubled_size && best_digits < digits; n *= 2) {
    if (n > patient_size && n > fruitless_growth * best_size) break;
    const int agreed = agreement(solve_in(scalar, cache, of_size(n)).curve, exact, request.points,
                                 scalar.printed_digits());
    if (agreed > best_digits) std::tie(best_digits, best_size) = std::pair(agreed, n);
  }
  SolutionValues result = evaluate_discrete(cache, of_size(best_size), scalar, request);
  result.agreed_digits = best_digits;
  result.unresolved_field = exact.digits() < 0;
  result.short_of_digits = best_digits < digits;
  return result;
}

}  // namespace balfem
