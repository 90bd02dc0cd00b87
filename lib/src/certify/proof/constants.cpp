#include "balfem/certify/constants.hpp"

#include <bit>

#include "balfem/detail/element/node_space.hpp"
#include "balfem/detail/element/term_form.hpp"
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

/// Encloses a form on the elements of a mesh.
class FormEncloser {
 public:
  FormEncloser(const ScaledProblem& scaled, int degree, const VariationalForm<Ball>& formula,
               NodeSpace<Ball> space)
      : scaled_(scaled),
        form_(degree, {formula, scaled}),
        space_(std::move(space)),
        cover_(scaled, Precision::bits() - weight_relief_bits) {
    for (const CoefficientPower power : form_.terms().weights) {
      DataFunction weight = weight_function(scaled, power);
      ceilings_.push_back(weight.ceiling);
      is_uniform_ = is_uniform_ && std::ranges::none_of(weight.pieces, &Expression::depends_on_x);
      cover_.add(std::move(weight));
    }
  }

  [[nodiscard]] const NodeSpace<Ball>& space() const { return space_; }

  /// In the unknowns of its nodes. The elements must come in order.
  LocalMatrix on(const std::vector<ExactElement>& elements, std::size_t e) {
    if (e == 0 || elements[e].run != elements[e - 1].run || !is_uniform_) {
      form_.set(elements[e].length, weights_on(elements[e]));
      nodal_ = form_.nodal_matrix();
    }
    LocalMatrix matrix = nodal_;
    std::vector<Ball> no_load(matrix.size());
    space_.constrain(e, matrix, no_load);
    return matrix;
  }

 private:
  /// Their Legendre coefficients.
  std::vector<std::vector<Ball>> weights_on(const ExactElement& element) {
    const std::size_t size = form_.weight_size();
    std::vector<std::vector<Ball>> weights(ceilings_.size(), std::vector<Ball>(size));
    std::vector<Ball> mean_errors = ceilings_;
    for (Ball& error : mean_errors) error *= scaled_.slack.length / element.radius;
    std::vector<Ball> series;
    cover_.visit(element, [&](const Subinterval& part, const std::vector<TaylorModel>& models) {
      for (std::size_t i = 0; i < models.size(); ++i) {
        legendre_.from_powers(models[i].coefficients, size, series);
        legendre_.add_extended(weights[i], series, part.centre, part.radius);
        mean_errors[i] += models[i].remainder * part.radius;
      }
    });
    for (std::size_t i = 0; i < weights.size(); ++i) {
      for (std::size_t k = 0; k < size; ++k)
        weights[i][k].widen(mean_errors[i] * static_cast<long>(2 * k + 1));
      while (weights[i].size() > 1 && is_zero(weights[i].back())) weights[i].pop_back();
    }
    return weights;
  }

  const ScaledProblem& scaled_;
  TermForm<Ball> form_;
  NodeSpace<Ball> space_;
  ElementCover cover_;
  std::vector<Ball> ceilings_;
  bool is_uniform_ = is_zero(scaled_.slack.length);  ///< the same on all elements of a run
  LocalMatrix nodal_;
  Legendre<Ball> legendre_;
};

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
  const auto runs = runs_of(make_mesh(model, choice));
  const auto elements =
      exact_elements(scaled, runs, ldexp(Ball(1), node_rounding_bits - Precision::bits()));
  const auto local_size = 2 * static_cast<std::size_t>(choice.p + 1);
  require_memory<Mpfr>(elements.size() * local_size * local_size * (continuity ? 12 : 3));

  const Ball lambda = choice.lambda_at(scaled.problem.eps).enclose();
  const Form used = usable_form(scaled, choice.form);
  FormEncloser form(scaled, choice.p,
                    variational_form(used, scaled.eps, lambda, Generality::general),
                    {scaled.conditions, runs, used, scaled.eps});
  FormEncloser norm(scaled, choice.p, balanced_product(scaled.eps),
                    {scaled.conditions, runs, used, 0});
  const Numbering numbering(form.space(), choice.p);
  PencilBuilder pencil(continuity);
  for (std::size_t e = 0; e < elements.size(); ++e)
    pencil.add(numbering.of_element(e), form.on(elements, e), norm.on(elements, e));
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
    if (!scaled.is_basic()) extra += 2 * scaled.cancelling_bits();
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
  if (!scaled.is_basic()) throw InputError("Lemma 1 gives constants for a basic problem only");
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
