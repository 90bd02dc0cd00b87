/// @file
/// ScaledProblem: a Problem checked, put into the variables of operator.hpp, and cut into pieces on
/// which its data have no branches.
#pragma once

#include <optional>
#include <vector>

#include "balfem/detail/expression/taylor_model.hpp"
#include "balfem/detail/problem/node_condition.hpp"
#include "balfem/detail/problem/operator.hpp"
#include "balfem/problem/position.hpp"

namespace balfem::detail {

struct Piece {
  Expression f;
  Operator<Expression> op;
  std::optional<Expression> exact;
  Ball length;
  Operator<Bounds> bounds = {};
  Bounds restraint = {};   ///< as that of the whole problem
  Ball tension_slope = 0;  ///< at least |b_xi|
};

/// What is known on the tiny intervals where the branch of the data could not be decided.
struct Slack {
  Ball length;  ///< at least their total length; zero if every breakpoint is exact
  Ball f;       ///< at least |f| there
};

struct ScaledProblem {
  /// Breakpoints are placed more and more closely, up to a limit, until the slack is negligible.
  /// @param accuracy in bits, the relative accuracy of the numbers below
  /// @param piece_count if given, only until there are so many pieces, as a stored spline has
  /// @throws InputError if the problem is not well posed or beyond the limits
  ScaledProblem(const Problem& given, long accuracy, std::optional<std::size_t> piece_count = {});

  /// Where x is. A breakpoint belongs to the piece that it starts.
  /// @throws InputError if x is outside [0, 1]
  [[nodiscard]] Position<Ball> locate(const Expression& x) const;
  /// The same, but a point that may be a breakpoint is put on the given side of it.
  [[nodiscard]] Position<Ball> locate(const Expression& x, Limit limit) const;
  /// True if x can neither be told from a breakpoint nor shown to be there.
  [[nodiscard]] bool straddles(const Expression& x) const;
  /// A position whose midpoint may stand for x in a discrete solution.
  /// @throws InputError if x is not known that well, or straddles a ring and no limit is given
  [[nodiscard]] Position<Ball> place(const Expression& x, std::optional<Limit> limit) const;
  /// The last piece that may hold x, or the nearest one.
  [[nodiscard]] std::size_t piece_at(const Ball& x) const;
  [[nodiscard]] bool is_end(std::size_t anchor) const {
    return anchor == 0 || anchor == pieces.size();
  }
  /// g as a function of the offset on a side.
  [[nodiscard]] Expression on_side(const Expression& g, std::size_t side) const;

  /// f, piece by piece.
  [[nodiscard]] std::vector<Expression> loads() const;
  /// Roughly the integral of |g|, for g given piece by piece: the floor of its approximation.
  /// @param enough a size that it need not be told from zero below, if there is one
  /// @return nothing if g cannot be told from zero and there is none
  /// @throws InputError if g is not finite everywhere
  [[nodiscard]] std::optional<Ball> size_of(const std::vector<Expression>& g,
                                            const std::string& name, const Ball& enough = 0) const;
  /// units_of(eps).
  [[nodiscard]] Fields<Ball> units() const;
  [[nodiscard]] bool has_constant_coefficients() const;
  /// As is_basic(Problem).
  [[nodiscard]] bool is_basic() const;
  /// True if c > 0, b >= 0 and no spring is negative, which makes the balanced form coercive.
  [[nodiscard]] bool suits_balanced_form() const;
  /// The lengths in xi over which the layers on a side fall by a factor e, the thinner first. There
  /// are two where they differ much, and the piece's own length stands in where there is none.
  [[nodiscard]] std::vector<Mpfr> layer_widths(std::size_t side) const;
  /// The bits by which the fourth power of a layer's width in xi may exceed 1.
  [[nodiscard]] long contrast_bits() const;
  /// The bits by which the terms of the equation in a layer differ from the restraint beside it, as
  /// with two layer widths, or a c that vanishes at an anchor.
  [[nodiscard]] long cancelling_bits() const;
  /// Roughly the size of u that the load, the end data and the rings bring about.
  [[nodiscard]] Ball solution_size() const;
  /// True if nothing on the undecided intervals can move the solution at this accuracy.
  [[nodiscard]] bool has_negligible_slack() const;

  Problem problem;  ///< with eps substituted
  long bits;
  long closeness = 0;  ///< in bits, to which breakpoints are told apart
  Ball eps;
  Ball layer;  ///< min(eps, 1)
  std::vector<Expression> anchors;
  std::vector<Ball> anchor_values;
  std::vector<PointCondition> points;  ///< the sum of all that stands at each anchor
  std::vector<NodeCondition<Expression>> exact_conditions;  ///< at each anchor
  std::vector<NodeCondition<Ball>> conditions;              ///< their enclosures
  std::vector<Piece> pieces;
  Operator<Bounds> bounds;  ///< over all of [0, 1]
  /// Roughly what resists a smooth deflection: c, or else what b and a do over the whole domain.
  Bounds restraint;
  Ball load_size;  ///< size_of() f
  /// False if f cannot be told from zero and nothing else loads the problem; load_size is then only
  /// the size of f's enclosures.
  bool load_is_resolved = true;
  Slack slack;
};

/// @throws InputError unless the midpoints of the problem's numbers may stand for them to so many
/// bits, and its pieces for all of [0, 1]
void require_resolved(const ScaledProblem& scaled, long bits);

/// @throws InputError if the two are seen to differ in eps or a breakpoint
void require_same_pieces(const ScaledProblem& first, const ScaledProblem& second);

}  // namespace balfem::detail
