/// @file
/// Block elimination from left to right, with iterative refinement: the solver for any mesh and
/// any coefficients.
#pragma once

#include "balfem/detail/element/condensation.hpp"
#include "balfem/detail/element/cubic_pair.hpp"
#include "balfem/detail/solver/elimination_step.hpp"
#include "balfem/detail/solver/system.hpp"

namespace balfem::detail {

/// a - b + rest, with the difference formed in twice the working precision by Knuth's two-sum.
template <class Real>
Real wide_difference(const Real& a, const Real& b, const Real& rest) {
  const Real high = a - b;
  const Real part = high - a;
  const Real low = (a - (high - part)) - (b + part);
  return (high + rest) + low;
}

template <class Real>
class Elimination {
 public:
  Elimination(const System<Real>& system, const Mesh<Real>& mesh) : system_(system), mesh_(mesh) {
    require_memory<Real>(numbers_needed(system.model, mesh.size(), system.degree));
    result_ = Coefficients<Real>::zero(mesh.data(), system.degree);
    links_.reserve(mesh.size());
    eliminated_.reserve(mesh.size());
    mesh.data().for_each_element([&](std::size_t /*e*/, const Element<Real>& element) {
      links_.push_back(
          {.piece = element.start.piece(), .length = element.length / system.model.eps});
    });
    steps_.resize(keeps_steps(system.degree) ? mesh.size() : 1);
    responses_.resize(system.degree > 3 ? mesh.size() : 0);
  }

  static std::size_t numbers_needed(const ModelData<Real>& model, std::size_t elements, int p) {
    const auto degree = static_cast<std::size_t>(p);
    const std::size_t bytes = sizeof(Link) + sizeof(Eliminated<Real>) + sizeof(Values) +
                              (keeps_steps(p) ? sizeof(Step) : 0);
    // Each bubble has its own value, and its response to the eight unknowns of the ends.
    const std::size_t per_element = bytes / sizeof(Real) + 2 * (degree - 3) * (1 + 8);
    // Variable coefficients fill the matrix of the element at hand.
    return elements * per_element + (model.constant_coefficients ? 0 : 4 * degree * degree);
  }

  Coefficients<Real> solve() {
    if (gains_by_coarser_start()) {
      start_from_coarser_mesh();
    } else {
      sweep_back(sweep_forward(true));
    }
    refine();
    for (std::size_t e = 0; e < links_.size(); ++e) {
      if (starts_piece(e)) result_.nodes[e + links_[e].piece] = left_of(e);
      if (!responses_.empty())
        add_response(bubbles_of(e), responses_[e], right_of(e), links_[e].bent);
    }
    return std::move(result_);
  }

 private:
  using Values = NodeValues<Real>;
  using Step = EliminationStep<Real>;
  using Residual = std::array<Values, 2>;  ///< against an element's right node and deformation
  static constexpr int max_refinements = 4;

  /// What every element keeps.
  struct Link {
    std::size_t piece = 0;
    Real length;    ///< scaled
    Values bent{};  ///< the deformation, in the solution so far
  };

  /// In hardware arithmetic, a cubic element's step is made anew in less time than its memory takes
  /// to get.
  static bool keeps_steps(int degree) { return !std::is_floating_point_v<Real> || degree > 3; }

  [[nodiscard]] bool starts_piece(std::size_t e) const {
    return e == 0 || links_[e - 1].piece != links_[e].piece;
  }
  Values& right_of(std::size_t e) { return result_.nodes[e + links_[e].piece + 1]; }
  Values left_of(std::size_t e) {
    const Values& left = e == 0 ? first_ : right_of(e - 1);
    return starts_piece(e) ? system_.conditions[links_[e].piece].continued(left) : left;
  }
  Real* bubbles_of(std::size_t e) {
    return result_.bubbles.data() + e * (result_.bubbles.size() / links_.size());
  }

  /// Of the left (0) or the right (1) end.
  [[nodiscard]] const NodeCondition<Real>& end_condition(std::size_t end) const {
    return end == 0 ? system_.conditions.front() : system_.conditions.back();
  }

  void refine() {
    const Real settled = power_of_two<Real>(-precision_bits<Real>() / 2);
    for (int step = 0; step < max_refinements && sweep_back(sweep_forward(false)) > settled;)
      ++step;
  }

  /// On a very fine mesh, the solution on a coarser one is as good a start as a first sweep.
  [[nodiscard]] bool gains_by_coarser_start() const {
    constexpr std::size_t least_elements = 1U << 15U;
    // Below it, longer elements could overflow.
    constexpr long least_eps_exponent = -200;
    return !keeps_steps(system_.degree) && links_.size() >= least_elements &&
           exponent_of(system_.model.eps) > least_eps_exponent;
  }

  void start_from_coarser_mesh() {
    constexpr std::size_t joined = 16;
    const auto ends_group = [&](std::size_t e) {
      return (e + 1) % joined == 0 || e + 1 == links_.size() || starts_piece(e + 1);
    };
    MeshData<Real> coarser{mesh_.data().lengths};
    coarser.zones.reserve(links_.size() / joined + coarser.lengths.size());
    mesh_.data().for_each_element([&](std::size_t e, const Element<Real>& element) {
      if (ends_group(e)) coarser.extend(element.end);
    });
    const Mesh<Real> mesh(std::move(coarser));
    Elimination coarse(system_, mesh);
    coarse.sweep_back(coarse.sweep_forward(true));
    first_ = coarse.first_;
    std::size_t group = coarse.links_.size();
    CubicPair<Real> cubics;
    for (std::size_t e = links_.size(); e-- > 0;) {
      if (ends_group(e)) {
        const Link& link = coarse.links_[--group];
        cubics = {coarse.right_of(group), link.bent, link.length};
      }
      right_of(e) = cubics.values();
      links_[e].bent = cubics.move_left(links_[e].length);
    }
  }

  /// The equations of element e without its bubbles.
  [[gnu::noinline]] ElementEquations<Real> condense(std::size_t e, Assembler<Real>& assembler) {
    Condensation<Real> condensed(assembler.form);
    condensed.condense(assembler.load);
    responses_[e] = std::move(condensed.response);
    std::copy(assembler.load.begin() + 8, assembler.load.end(), bubbles_of(e));
    return ElementEquations<Real>::of(condensed.ends, assembler.load);
  }

  /// Makes the step of element e.
  /// @param left all to the left of the element, condensed onto a node; it then includes it
  void make_step(std::size_t e, const Element<Real>& element, Assembler<Real>& assembler,
                 Step& step, Block<Real>& left) {
    if (keeps_steps(system_.degree) || !run_.next(element, assembler, step.element)) {
      assembler.move_to(element);
      step.element = responses_.empty()
                         ? ElementEquations<Real>::of(assembler.form.ends(), assembler.load)
                         : condense(e, assembler);
    }
    Eliminated<Real> z;
    step.before = std::move(left);
    left = step.eliminate(links_[e].length, z, e == 0 ? &end_condition(0) : nullptr, scales_[0]);
    eliminated_.push_back(std::move(z));
  }

  /// The load less the form at the solution so far.
  Residual residual(std::size_t e, const Step& step) {
    Residual result = step.element.load;
    const Values right = negated(right_of(e));
    const Values bent = negated(links_[e].bent);
    add_applied(result[0], step.element.matrix.right_right, right);
    add_applied(result[0], step.element.matrix.right_z, bent);
    add_applied(result[1], step.element.matrix.z_right, right);
    add_applied(result[1], step.element.matrix.z_z, bent);
    return result;
  }

  /// The residual at a node: the shear and moment of the elements on its two sides nearly cancel.
  Values node_residual(std::size_t node, const Residual& on_left, const Residual& on_right) const {
    const bool is_last = node == links_.size();
    Values result;
    for (std::size_t i = 0; i < 4; ++i) {
      Real small = on_left[0][i];
      if (i % 2 == 1 && node > 0) add_product(small, links_[node - 1].length, on_left[1][i - 1]);
      if (is_last || starts_piece(node))
        small += system_.point_loads[is_last ? links_.back().piece + 1 : links_[node].piece][i];
      result[i] = wide_difference(on_right[1][i], on_left[1][i], small);
    }
    return result;
  }

  /// The left node, less what the right node and the deformation make it.
  Values gap_of(std::size_t e) {
    const Values& right = right_of(e);
    Values gap = left_of(e);
    for (std::size_t i = 0; i < 4; ++i) {
      Real rest = -links_[e].bent[i];
      if (i % 2 == 0) add_product(rest, links_[e].length, right[i + 1]);
      gap[i] = wide_difference(gap[i], right[i], rest);
    }
    return gap;
  }

  void impose(Values& load, std::size_t end, const Values& current, const Values& gap) const {
    for (std::size_t i = 0; i < 4; ++i) {
      if (const auto& value = end_condition(end).prescribed[i])
        load[i] = scales_[end][i] * (*value - current[i] + gap[i]);
    }
  }

  /// Eliminates the residual from left to right; returns the correction of the last node.
  /// @param from_zero the solution so far is zero, and no step has been made
  Values sweep_forward(bool from_zero) {
    const bool is_kept = keeps_steps(system_.degree);
    std::optional<Assembler<Real>> assembler;
    if (from_zero || !is_kept) {
      assembler.emplace(system_);
      eliminated_.clear();
    }
    Block<Real> left;
    Values carried{};
    Residual previous{};
    const auto load_on = [&](std::size_t node, const Residual& on_right) {
      Values load = node_residual(node, previous, on_right);
      add_to(load, carried);
      return load;
    };
    const auto pass = [&](std::size_t e, const Element<Real>& element) {
      Step& step = steps_[is_kept ? e : 0];
      if (assembler) make_step(e, element, *assembler, step, left);
      Eliminated<Real>& z = eliminated_[e];
      const Residual current = from_zero ? step.element.load : residual(e, step);
      Values load = load_on(e, current);
      const bool has_gap = !from_zero || starts_piece(e);
      const Values gap = has_gap ? gap_of(e) : Values{};
      if (has_gap) add_applied(load, step.before, gap);
      carried = z.carried(load, links_[e].length);
      if (e == 0) impose(load, 0, first_, gap);
      z.offset = applied(step.pivot, load);
      add_applied(carried, step.forward, z.offset);
      previous = current;
    };
    with_widest_vectors<Real>([&] { mesh_.data().for_each_element(pass); });
    if (assembler) {
      scales_[1] = prescribe(left, end_condition(1));
      last_pivot_ = inverse(left);
    }
    Values load = load_on(links_.size(), {});
    impose(load, 1, right_of(links_.size() - 1), {});
    return applied(last_pivot_, load);
  }

  /// Corrects the solution from right to left; returns the relative size of the correction.
  /// @param change of the last node
  Real sweep_back(Values change) {
    Real largest_change = 0;
    Real largest_value = 0;
    const auto correct = [&](std::size_t e) {
      Link& link = links_[e];
      Values& right = right_of(e);
      const Values gap = gap_of(e);
      const Eliminated<Real>& eliminated = eliminated_[e];
      Values z = eliminated.offset;
      add_applied(z, eliminated.follow, change);
      add_to(right, change);
      Values rigid = change;
      for (std::size_t i = 0; i < 4; i += 2) {
        raise_to<Real>(largest_change, abs(change[i]));
        raise_to<Real>(largest_value, abs(right[i]));
        add_product(rigid[i], Real(-link.length), change[i + 1]);
      }
      for (std::size_t i = 0; i < 4; ++i) {
        link.bent[i] += eliminated.nodal[i] ? Real(z[i] - rigid[i]) : z[i];
        change[i] = (eliminated.nodal[i] ? z[i] : Real(z[i] + rigid[i])) - gap[i];
      }
    };
    with_widest_vectors<Real>([&] {
      for (std::size_t e = links_.size(); e-- > 0;) correct(e);
    });
    add_to(first_, change);
    first_ = end_condition(0).imposed(first_);
    Values& last = right_of(links_.size() - 1);
    last = end_condition(1).imposed(last);
    return is_zero(largest_value) ? largest_value : Real(largest_change / largest_value);
  }

  const System<Real>& system_;
  const Mesh<Real>& mesh_;
  Coefficients<Real> result_;  ///< the solution so far, at the right node of each element
  Values first_{};             ///< and at the left end
  LongVector<Link> links_;
  LongVector<Eliminated<Real>> eliminated_;
  LongVector<Step> steps_;                    ///< all, or the one at hand
  std::vector<std::vector<Real>> responses_;  ///< as in Condensation; none for cubics
  std::array<Values, 2> scales_{};
  Block<Real> last_pivot_;
  CubicRun<Real> run_;
};

}  // namespace balfem::detail
