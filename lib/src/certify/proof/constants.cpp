#include "balfem/certify/constants.hpp"

#include <bit>

#include "balfem/detail/element/numbering.hpp"
#include "balfem/fem/make_mesh.hpp"
#include "exact_mesh.hpp"
#include "pencil.hpp"

namespace balfem {
namespace detail {
namespace {

using LocalMatrix = std::vector<std::vector<Ball>>;

// Bits below the working precision, each of which must stay under those of the pencil's sliver.
constexpr long node_rounding_bits = 16;  ///< of the computed nodes against the exact ones
constexpr long weight_relief_bits = 48;  ///< of the weights' models

/// Encloses the Legendre coefficients of a, c, 1 / c and 1 / a on elements.
class WeightEncloser {
 public:
  WeightEncloser(const ScaledProblem& scaled, int degree)
      : scaled_(scaled),
        cover_(scaled, Precision::bits() - weight_relief_bits),
        size_(2 * static_cast<std::size_t>(degree) + 1) {
    cover_.add_weights(weight_names.size());
  }

  std::array<std::vector<Ball>, 4> on(const ExactElement& element) {
    std::array<std::vector<Ball>, 4> weights;
    weights.fill(std::vector<Ball>(size_));
    const Ball ceiling = scaled_.bounds.a.high + scaled_.bounds.c.high + 1 / scaled_.bounds.a.low +
                         1 / scaled_.bounds.c.low;
    Ball mean_error = ceiling * scaled_.slack.length / element.radius;
    std::vector<Ball> series;
    cover_.visit(element, [&](const Subinterval& part, const std::vector<TaylorModel>& models) {
      for (std::size_t i = 0; i < 4; ++i) {
        legendre_.from_powers(models[i].coefficients, size_, series);
        legendre_.add_extended(weights[i], series, part.centre, part.radius);
        mean_error += models[i].remainder * part.radius;
      }
    });
    for (auto& weight : weights) {
      for (std::size_t k = 0; k < size_; ++k)
        weight[k].widen(mean_error * static_cast<long>(2 * k + 1));
      while (weight.size() > 1 && is_zero(weight.back())) weight.pop_back();
    }
    return weights;
  }

 private:
  const ScaledProblem& scaled_;
  ElementCover cover_;
  std::size_t size_;
  Legendre<Ball> legendre_;
};

LocalMatrix element_matrix(ElementForm<Ball>& form, const Ball& length,
                           const Weights<std::vector<Ball>>& weights) {
  form.set(length, pointers_to(weights));
  return nodal_matrix(form, length);
}

/// The pencil whose least eigenvalue is the coercivity constant: the symmetric part of B against
/// the norm. If `doubled`, the one whose least is minus the continuity constant: [0 B; B' 0]
/// against two copies of the norm, interleaved.
class PencilBuilder {
 public:
  explicit PencilBuilder(bool doubled) : copies_(doubled ? 2 : 1) {}

  /// Adds the next element, whose unknowns have these numbers.
  void add(const std::vector<std::optional<std::size_t>>& numbers, const LocalMatrix& form,
           const LocalMatrix& norm) {
    std::vector<std::size_t> present;
    for (const auto& number : numbers) {
      if (number) present.push_back(copies_ * *number);
    }
    if (present.empty()) return;
    const auto [first, last] = std::ranges::minmax(present);
    while (a.rows.size() < last + copies_)
      g.rows.push_back(a.rows.emplace_back(a.rows.size() + 1 - first));
    for (std::size_t i = 0; i < form.size(); ++i) {
      for (std::size_t j = 0; j < form.size(); ++j) {
        if (numbers[i] && numbers[j])
          scatter(copies_ * *numbers[i], copies_ * *numbers[j], form[i][j], form[j][i], norm[i][j]);
      }
    }
  }

  Profile<Ball> a, g;

 private:
  void scatter(std::size_t row, std::size_t column, const Ball& entry, const Ball& transposed,
               const Ball& norm) {
    if (copies_ == 2) (row > column ? a(row, column + 1) : a(column + 1, row)) += entry;
    if (row < column) return;
    if (copies_ == 1) a(row, column) += ldexp(entry + transposed, -1);
    for (std::size_t copy = 0; copy < copies_; ++copy) g(row + copy, column + copy) += norm;
  }

  std::size_t copies_;
};

Ball enclose_constant(const Problem& problem, const Discretisation& choice, bool continuity,
                      long bits) {
  const Model<Mpfr> model(problem);
  const ScaledProblem& scaled = model.data().scaled;
  // The balls around the computed nodes hold the exact ones too, so the proof covers the exact
  // mesh.
  const auto elements = exact_elements(scaled, runs_of(make_mesh(model, choice)),
                                       ldexp(Ball(1), node_rounding_bits - Precision::bits()));
  const auto local_size = 2 * static_cast<std::size_t>(choice.p + 1);
  require_memory<Mpfr>(elements.size() * local_size * local_size * (continuity ? 12 : 3));

  const Ball lambda = choice.lambda_at(scaled.problem.eps).enclose();
  ElementForm<Ball> form(choice.p, variational_form(choice.form, scaled.eps, lambda).factors());
  ElementForm<Ball> norm(choice.p, balanced_product(scaled.eps).factors());
  WeightEncloser weights(scaled, choice.p);
  const Numbering numbering(scaled.conditions, elements.size(), choice.p, choice.form);
  PencilBuilder pencil(continuity);
  const bool repeats = scaled.has_constant_coefficients() && is_zero(scaled.slack.length);
  LocalMatrix form_matrix;
  LocalMatrix norm_matrix;
  for (std::size_t e = 0; e < elements.size(); ++e) {
    const bool new_run = e == 0 || elements[e].run != elements[e - 1].run;
    if (new_run || !repeats)
      form_matrix = element_matrix(form, elements[e].length, weights.on(elements[e]));
    if (new_run) norm_matrix = element_matrix(norm, elements[e].length, {{{1}, {1}, {1}, {1}}});
    pencil.add(numbering.of_element(e), form_matrix, norm_matrix);
  }
  if (pencil.a.rows.empty()) throw InputError("the test space of this mesh has no functions");
  return least_eigenvalue(pencil.a, pencil.g, bits);
}

Ball best_constant(const Problem& problem, const Discretisation& choice, bool continuity,
                   int digits) {
  const Precision checked(digits);
  // The enclosure loses a few of the bits that the search for the eigenvalue aims at.
  constexpr long aimed_beyond = 4;
  constexpr long lost_at_most = 6;
  constexpr int attempts = 3;
  const long bits = bits_for_digits(digits) + aimed_beyond;
  // The Gram matrix is as badly conditioned as the fourth power of the mesh's refinement.
  long extra = sliver_bits + spare_bits / 2 + 4L * choice.p;
  {
    const auto guard = Precision::from_bits(bits + extra);
    const Model<Mpfr> model(problem);
    const Mesh<Mpfr> mesh = make_mesh(model, choice);
    const ScaledProblem& scaled = model.data().scaled;
    extra += 4 * (bits_of_refinement(scaled, runs_of(mesh)) +
                  static_cast<long>(std::bit_width(mesh.size())));
    if (choice.form == Form::standard) extra += bits_below_one(scaled.eps);
  }
  Ball result;
  for (int attempt = 0; attempt < attempts; ++attempt, extra *= 2) {
    const auto guard = Precision::from_bits(bits + extra);
    result = enclose_constant(problem, choice, continuity, bits);
    if (result.is_accurate(bits - lost_at_most)) break;
  }
  return result;
}

}  // namespace
}  // namespace detail

ConstantBounds constant_bounds(const Problem& problem, const Expression& lambda) {
  const detail::ScaledProblem scaled(problem, detail::spare_bits);
  return {
      detail::coercivity_bound(scaled.bounds),
      detail::continuity_bound(scaled.bounds, scaled.eps, lambda.with_eps(problem.eps).enclose())};
}

Ball coercivity_constant(const Problem& problem, const Discretisation& discretisation, int digits) {
  return detail::best_constant(problem, discretisation, false, digits);
}

Ball continuity_constant(const Problem& problem, const Discretisation& discretisation, int digits) {
  return -detail::best_constant(problem, discretisation, true, digits);
}

}  // namespace balfem
