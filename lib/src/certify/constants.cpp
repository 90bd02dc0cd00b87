#include "balfem/certify/constants.hpp"

#include <bit>

#include "balfem/mesh/make_mesh.hpp"
#include "exact_mesh.hpp"
#include "pencil.hpp"

namespace balfem {
namespace detail {
namespace {

using LocalMatrix = std::vector<std::vector<Ball>>;

/// Encloses the Legendre coefficients of a, c, 1 / c and 1 / a on elements.
class WeightEncloser {
 public:
  WeightEncloser(const Layout& layout, int degree)
      : layout_(layout),
        cover_(layout, Precision::bits() - 48),
        size_(2 * static_cast<std::size_t>(degree) + 1) {
    cover_.add(layout.each(&Piece::a), "a", 0);
    cover_.add(layout.each(&Piece::c), "c", 0);
    cover_.add(reciprocals(layout.each(&Piece::c)), "c", 0);
    cover_.add(reciprocals(layout.each(&Piece::a)), "a", 0);
  }

  std::array<std::vector<Ball>, 4> on(const ExactElement& element) {
    std::array<std::vector<Ball>, 4> weights;
    weights.fill(std::vector<Ball>(size_));
    const Ball ceiling = layout_.a_bounds.high + layout_.c_bounds.high + 1 / layout_.a_bounds.low +
                         1 / layout_.c_bounds.low;
    Ball mean_error = ceiling * layout_.slack.length / element.radius;
    std::vector<Ball> series;
    cover_.visit(element, [&](const Part& part, const std::vector<TaylorModel>& models) {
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
  const Layout& layout_;
  ElementCover cover_;
  std::size_t size_;
  Legendre<Ball> legendre_;
};

LocalMatrix nodal_matrix(ElementForm<Ball>& form, const Ball& length,
                         const std::array<std::vector<Ball>, 4>& weights) {
  form.set(length, {weights.data(), &weights[1], &weights[2], &weights[3]});
  LocalMatrix matrix(form.size());
  for (std::size_t i = 0; i < form.size(); ++i) {
    for (std::size_t j = 0; j < form.size(); ++j) matrix[i].push_back(form.entry(i, j));
  }
  for (std::size_t i = 0; i < 4; ++i) to_nodal_matrix(matrix, i, length);
  return matrix;
}

/// The pencil whose least eigenvalue is the coercivity constant: the symmetric part of B against
/// the norm. If `doubled`, the one whose least is minus the continuity constant: [0 B; B' 0]
/// against two copies of the norm, interleaved.
class PencilBuilder {
 public:
  PencilBuilder(const Layout& layout, Form form, bool doubled)
      : layout_(layout), form_(form), copies_(doubled ? 2 : 1) {}

  void add(const LocalMatrix& form, const LocalMatrix& norm, bool last) {
    std::vector<std::optional<std::size_t>> index(form.size());
    const std::size_t known = a.rows.size();
    const std::size_t first = known - copies_ * shared_count_;
    const auto number = [&](std::size_t local, bool prescribed) {
      if (prescribed || (form_ == Form::standard && ElementForm<Ball>::field_of(local) == 1))
        return;
      index[local] = a.rows.size();
      for (std::size_t copy = 0; copy < copies_; ++copy)
        a.rows.emplace_back(a.rows.size() + 1 - first);
    };
    for (std::size_t i = 0; i < 4; ++i) {
      if (started_) index[4 + i] = shared_[i];
      if (!started_) number(4 + i, layout_.ends[0][i].has_value());
    }
    for (std::size_t i = 8; i < form.size(); ++i) number(i, false);
    for (std::size_t i = 0; i < 4; ++i) number(i, last && layout_.ends[1][i]);
    g.rows.insert(g.rows.end(), a.rows.begin() + static_cast<long>(known), a.rows.end());
    std::copy_n(index.begin(), 4, shared_.begin());
    shared_count_ = form_ == Form::standard ? 2 : 4;
    started_ = true;
    for (std::size_t i = 0; i < form.size(); ++i) {
      for (std::size_t j = 0; j < form.size(); ++j) {
        if (index[i] && index[j]) scatter(*index[i], *index[j], form[i][j], form[j][i], norm[i][j]);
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

  const Layout& layout_;
  Form form_;
  std::size_t copies_;
  bool started_ = false;
  std::array<std::optional<std::size_t>, 4> shared_;
  std::size_t shared_count_ = 0;
};

Ball enclose_constant(const Problem& problem, const Discretisation& choice, bool continuity,
                      long bits) {
  const Model<Mpfr> model(problem);
  const Layout& layout = model.data().layout;
  // The balls around the computed nodes hold the exact ones too, so the proof covers the exact
  // mesh.
  const auto elements = exact_elements(layout, runs_of(make_mesh(model, choice)),
                                       ldexp(Ball(1), 16 - Precision::bits()));
  const auto local_size = 2 * static_cast<std::size_t>(choice.p + 1);
  require_memory<Mpfr>(elements.size() * local_size * local_size * (continuity ? 12 : 3));

  const Ball lambda = choice.lambda_at(layout.problem.eps).enclose();
  ElementForm<Ball> form(choice.p, FormFactors<Ball>::of(choice.form, layout.eps, lambda));
  ElementForm<Ball> norm(choice.p, FormFactors<Ball>::of_norm(layout.eps));
  WeightEncloser weights(layout, choice.p);
  PencilBuilder pencil(layout, choice.form, continuity);
  const bool repeats = layout.has_constant_coefficients() && is_zero(layout.slack.length);
  LocalMatrix form_matrix;
  LocalMatrix norm_matrix;
  for (std::size_t e = 0; e < elements.size(); ++e) {
    const bool new_run = e == 0 || elements[e].run != elements[e - 1].run;
    if (new_run || !repeats)
      form_matrix = nodal_matrix(form, elements[e].length, weights.on(elements[e]));
    if (new_run) norm_matrix = nodal_matrix(norm, elements[e].length, {{{1}, {1}, {1}, {1}}});
    pencil.add(form_matrix, norm_matrix, e + 1 == elements.size());
  }
  if (pencil.a.rows.empty()) throw InputError("the test space of this mesh has no functions");
  return least_eigenvalue(pencil.a, pencil.g, bits);
}

Ball best_constant(const Problem& problem, const Discretisation& choice, bool continuity,
                   int digits) {
  const Precision checked(digits);
  const long bits = bits_for_digits(digits) + 4;
  long extra = 144 + 4L * choice.p;
  {
    const auto guard = Precision::from_bits(bits + extra);
    const Model<Mpfr> model(problem);
    const Mesh<Mpfr> mesh = make_mesh(model, choice);
    const Layout& layout = model.data().layout;
    extra += 4 * (bits_of_refinement(layout, runs_of(mesh)) +
                  static_cast<long>(std::bit_width(mesh.size())));
    if (choice.form == Form::standard) extra += bits_below_one(layout.eps);
  }
  Ball result;
  for (int attempt = 0; attempt < 3; ++attempt, extra *= 2) {
    const auto guard = Precision::from_bits(bits + extra);
    result = enclose_constant(problem, choice, continuity, bits);
    if (result.is_finite() && arb_rel_accuracy_bits(result.get()) >= bits - 6) break;
  }
  return result;
}

}  // namespace
}  // namespace detail

Ball coercivity_constant(const Problem& problem, const Discretisation& discretisation, int digits) {
  return detail::best_constant(problem, discretisation, false, digits);
}

Ball continuity_constant(const Problem& problem, const Discretisation& discretisation, int digits) {
  return -detail::best_constant(problem, discretisation, true, digits);
}

}  // namespace balfem
