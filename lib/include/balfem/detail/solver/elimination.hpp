/// @file
/// Block elimination from left to right, with iterative refinement: the solver for any mesh and
/// any coefficients.
///
/// Each step eliminates an element's deformation rather than its left node. The element's stiffness
/// then sits in the pivot alone and is never subtracted from itself, so round-off grows like N, not
/// like (eps / h)^4. Where the part to the left is stiffer than the element, or is a support, the
/// roles are reversed and the step eliminates the node's own value.
#pragma once

#include "balfem/detail/element/condensation.hpp"
#include "balfem/detail/solver/block.hpp"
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
  }

  static std::size_t numbers_needed(const ModelData<Real>& model, std::size_t elements, int p) {
    const auto degree = static_cast<std::size_t>(p);
    // Each bubble has its own value, and its response to the eight unknowns of the ends.
    const std::size_t per_element = link_numbers + 4 + 2 * (degree - 3) * (1 + 8);
    // Variable coefficients fill the matrix of the element at hand.
    return elements * per_element + (model.constant_coefficients ? 0 : 4 * degree * degree);
  }

  Coefficients<Real> solve() {
    Coefficients<Real> result = Coefficients<Real>::zero(mesh_.data(), system_.degree);
    factor(result.bubbles);
    correct(true);
    const Real settled = power_of_two<Real>(-precision_bits<Real>() / 2);
    for (int step = 0; step < max_refinements && correct(false) > settled;) ++step;

    const std::size_t bubble_count = result.bubbles.size() / links_.size();
    for (std::size_t e = 0; e < links_.size(); ++e) {
      const Link& link = links_[e];
      result.nodes[e + link.piece + 1] = link.right;
      if (link.starts_piece) result.nodes[e + link.piece] = left_of(e);
      add_response(result.bubbles.data() + e * bubble_count, link.response, link.right, link.bent);
    }
    return result;
  }

 private:
  using Values = NodeValues<Real>;
  static constexpr std::size_t link_numbers = 160;  ///< about the size of a Link, in scalars
  static constexpr int max_refinements = 4;

  /// An element. In a step, z is its deformation or, where `nodal`, its left node.
  struct Link {
    std::size_t piece = 0;
    bool starts_piece = false;
    std::array<bool, 4> nodal{};
    Real length;
    EndMatrix<Real> matrix;
    std::array<Real, 8> load;
    std::vector<Real> response;
    Block<Real> before;   ///< all to the left, condensed onto the left node
    Block<Real> pivot;    ///< the inverse of the block of z
    Block<Real> follow;   ///< z per unit of the right node
    Block<Real> forward;  ///< the right node's load per unit of z
    Values right, bent;   ///< the solution so far
    Values offset;        ///< z for a right node at rest, in the current correction
    Values gap;           ///< the left node, less what the right node and the deformation make it
  };

  [[nodiscard]] Values left_of(std::size_t e) const {
    const Values& left = e == 0 ? first_ : links_[e - 1].right;
    return links_[e].starts_piece ? system_.conditions[links_[e].piece].continued(left) : left;
  }

  /// Of the left (0) or the right (1) end.
  [[nodiscard]] const NodeCondition<Real>& end_condition(std::size_t end) const {
    return end == 0 ? system_.conditions.front() : system_.conditions.back();
  }

  /// Replaces the equations of an end's prescribed values by those values, at the diagonal's scale.
  Values prescribe(Block<Real>& block, std::size_t end) const {
    Values scales{};
    for (std::size_t i = 0; i < 4; ++i) {
      if (!end_condition(end).prescribed[i]) continue;
      scales[i] = is_zero(block(i, i)) ? Real(1) : block(i, i);
      for (std::size_t j = 0; j < 4; ++j) block(i, j) = i == j ? scales[i] : Real(0);
    }
    return scales;
  }

  /// The loads on the right node that are equivalent to `in` on the left one, where
  /// the link eliminates a deformation.
  static Values carried_by(const Link& link, const Values& in) {
    Values out{};
    for (std::size_t i = 0; i < 4; ++i) {
      if (!link.nodal[i]) out[i] = in[i];
    }
    for (std::size_t i = 0; i < 4; i += 2) add_product(out[i + 1], Real(-link.length), out[i]);
    return out;
  }

  void factor(LongVector<Real>& bubbles) {
    Assembler<Real> assembler(system_);
    Block<Real> before;
    links_.resize(mesh_.size());
    for (std::size_t e = 0; e < links_.size(); ++e) {
      const Element<Real> element = mesh_.element(e);
      assembler.move_to(element);
      Condensation<Real> condensed(assembler.form);
      condensed.condense(assembler.load);
      Link& link = links_[e];
      link.piece = element.start.piece();
      link.starts_piece = e == 0 || links_[e - 1].piece != link.piece;
      link.length = assembler.length;
      link.matrix = std::move(condensed.ends);
      link.response = std::move(condensed.response);
      std::copy_n(assembler.load.begin(), 8, link.load.begin());
      std::copy(assembler.load.begin() + 8, assembler.load.end(),
                bubbles.data() + e * (assembler.load.size() - 8));
      link.before = std::move(before);
      before = eliminate(link, e == 0);
    }
    scales_[1] = prescribe(before, 1);
    last_pivot_ = inverse(before);
  }

  /// Returns the link and all to its left, condensed onto its right node.
  Block<Real> eliminate(Link& link, bool first) {
    EndMatrix<Real> matrix = link.matrix;
    const Block<Real>& before = link.before;
    for (std::size_t i = 0; i < 4; ++i) {
      link.nodal[i] = first ? end_condition(0).prescribed[i].has_value()
                            : abs(before(i, i)) > abs(link.matrix[4 + i][4 + i]);
      if (link.nodal[i]) to_nodal_matrix(matrix, i, link.length);
    }
    for (std::size_t i = 0; i < 4; ++i) {
      const Values own = {before(i, 0), before(i, 1), before(i, 2), before(i, 3)};
      const Values moved = carried_by(link, own);
      for (std::size_t j = 0; j < 8; ++j) {
        const Real& entry = j < 4 ? moved[j] : own[j - 4];
        add_signed(matrix[4 + i][j], entry, false);
        if (link.nodal[i]) continue;
        add_signed(matrix[i][j], entry, false);
        if (i % 2 == 0) add_product(matrix[i + 1][j], Real(-link.length), entry);
      }
    }
    Block<Real> diagonal = Block<Real>::quarter(matrix, 4, 4);
    if (first) {
      scales_[0] = prescribe(diagonal, 0);
      for (std::size_t i = 0; i < 4; ++i) {
        if (link.nodal[i]) std::fill_n(matrix[4 + i].begin(), 4, Real(0));
      }
    }
    link.pivot = inverse(diagonal);
    link.follow = -applied(link.pivot, Block<Real>::quarter(matrix, 4, 0));
    link.forward = Block<Real>::quarter(matrix, 0, 4);
    Block<Real> after = Block<Real>::quarter(matrix, 0, 0);
    add_applied(after, link.forward, link.follow);
    link.forward = -std::move(link.forward);
    return after;
  }

  /// The load less the form at the solution so far, against the link's right node and deformation.
  static std::array<Real, 8> residual(const Link& link, bool from_zero) {
    std::array<Real, 8> result = link.load;
    for (std::size_t j = 0; j < 8 && !from_zero; ++j) {
      const Real x = j < 4 ? Real(-link.right[j]) : Real(-link.bent[j - 4]);
      for (std::size_t i = 0; i < 8; ++i) add_product(result[i], link.matrix[i][j], x);
    }
    return result;
  }

  /// The residual at a node: the shear and moment of the elements on its two sides nearly cancel.
  Values node_residual(std::size_t node, const std::array<Real, 8>& on_left,
                       const std::array<Real, 8>& on_right, bool wide) const {
    Values result;
    for (std::size_t i = 0; i < 4; ++i) {
      Real small = on_left[i];
      if (i % 2 == 1 && node > 0) add_product(small, links_[node - 1].length, on_left[3 + i]);
      if (node == links_.size() || links_[node].starts_piece)
        small += system_.point_loads[node == links_.size() ? links_.back().piece + 1
                                                           : links_[node].piece][i];
      result[i] = (wide ? wide_difference(on_right[4 + i], on_left[4 + i], small)
                        : Real(on_right[4 + i] - on_left[4 + i] + small));
    }
    return result;
  }

  void measure_gap(std::size_t e) {
    Link& link = links_[e];
    const Values left = left_of(e);
    for (std::size_t i = 0; i < 4; ++i) {
      Real rest = -link.bent[i];
      if (i % 2 == 0) add_product(rest, link.length, link.right[i + 1]);
      link.gap[i] = wide_difference(left[i], link.right[i], rest);
    }
  }

  void impose(Values& load, std::size_t end, const Values& current, const Values& gap) const {
    for (std::size_t i = 0; i < 4; ++i) {
      if (const auto& value = end_condition(end).prescribed[i])
        load[i] = scales_[end][i] * (*value - current[i] + gap[i]);
    }
  }

  /// Eliminates the residual from left to right; returns the correction of the last node.
  Values sweep_forward(bool from_zero) {
    Values carried{};
    std::array<Real, 8> previous{};
    for (std::size_t e = 0; e <= links_.size(); ++e) {
      const std::array<Real, 8> current =
          e < links_.size() ? residual(links_[e], from_zero) : std::array<Real, 8>{};
      Values load = node_residual(e, previous, current, !from_zero);
      for (std::size_t i = 0; i < 4; ++i) load[i] += carried[i];
      if (e == links_.size()) {
        impose(load, 1, links_.back().right, {});
        return applied(last_pivot_, load);
      }
      Link& link = links_[e];
      if (!from_zero || link.starts_piece) {
        measure_gap(e);
        add_applied(load, link.before, link.gap);
      }
      carried = carried_by(link, load);
      if (e == 0) impose(load, 0, first_, link.gap);
      link.offset = applied(link.pivot, load);
      add_applied(carried, link.forward, link.offset);
      previous = current;
    }
    return {};
  }

  /// Solves for the error of the solution so far and removes it; returns its relative size.
  Real correct(bool from_zero) {
    Values change = sweep_forward(from_zero);
    Real largest_change = 0;
    Real largest_value = 0;
    for (std::size_t e = links_.size(); e-- > 0;) {
      Link& link = links_[e];
      Values z = link.offset;
      add_applied(z, link.follow, change);
      for (std::size_t i = 0; i < 4; ++i) {
        link.right[i] += change[i];
        if (i % 2 == 0 && !from_zero) {
          raise_to<Real>(largest_change, abs(change[i]));
          raise_to<Real>(largest_value, abs(link.right[i]));
        }
        Real rigid = change[i];
        if (i % 2 == 0) add_product(rigid, Real(-link.length), change[i + 1]);
        link.bent[i] += link.nodal[i] ? Real(z[i] - rigid) : z[i];
        change[i] = (link.nodal[i] ? z[i] : Real(z[i] + rigid)) - link.gap[i];
      }
    }
    for (std::size_t i = 0; i < 4; ++i) first_[i] += change[i];
    first_ = end_condition(0).imposed(first_);
    links_.back().right = end_condition(1).imposed(links_.back().right);
    return is_zero(largest_value) ? largest_value : Real(largest_change / largest_value);
  }

  const System<Real>& system_;
  const Mesh<Real>& mesh_;
  LongVector<Link> links_;
  Values first_{};
  std::array<Values, 2> scales_{};
  Block<Real> last_pivot_;
};

}  // namespace balfem::detail
