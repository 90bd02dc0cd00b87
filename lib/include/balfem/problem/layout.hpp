/// @file
/// Layout: a Problem checked and cut into pieces on which its data have no branches.
///
/// Internally all is in the stretched variable xi = x / eps, with w = sqrt(eps) v = a u_xixi.
/// A node carries the scaled values (u, u_xi, w, w_xi), which are O(1) in a layer.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "balfem/expression/taylor_model.hpp"
#include "balfem/problem/position.hpp"
#include "balfem/problem/problem.hpp"

namespace balfem::detail {

/// Short exact numbers with low <= g <= high.
struct Bounds {
  Ball low;
  Ball high;
};

struct Piece {
  Expression f, a, c;
  std::optional<Expression> exact;
  Ball length;
  Bounds a_bounds, c_bounds;
  Ball jump;  ///< of w_xi at the start of the piece, from rings
};

/// What is known on the tiny intervals where the branch of the data could not be decided.
struct Slack {
  Ball length;  ///< at least their total length; zero if every breakpoint is exact
  Ball f;       ///< at least |f| there
};

struct Layout {
  /// @param accuracy in bits, the relative accuracy of the numbers below
  /// @throws InputError if the problem is not well posed or beyond the limits
  Layout(const Problem& given, long accuracy);

  /// Where x is. A breakpoint belongs to the piece that it starts.
  /// @throws InputError if x is outside [0, 1]
  [[nodiscard]] Position<Ball> locate(const Expression& x) const;
  /// The last piece that may hold x, or the nearest one.
  [[nodiscard]] std::size_t piece_at(const Ball& x) const;
  /// g as a function of the offset on a side.
  [[nodiscard]] Expression on_side(const Expression& g, std::size_t side) const;
  /// Roughly the integral of |g|, for g given piece by piece.
  /// @throws InputError if g is not finite everywhere
  [[nodiscard]] Ball survey(const std::vector<Expression>& g, const std::string& name) const;
  [[nodiscard]] std::vector<Expression> each(Expression Piece::*member) const;
  /// The factors that turn scaled values into u, u', v, v'.
  [[nodiscard]] Fields<Ball> units() const;
  [[nodiscard]] bool has_constant_coefficients() const;

  Problem problem;  ///< with eps substituted
  long bits;
  Ball eps;
  Ball layer;  ///< min(eps, 1)
  std::vector<Expression> anchors;
  std::vector<Ball> anchor_values;
  std::vector<Piece> pieces;
  Bounds a_bounds, c_bounds;  ///< over all of [0, 1]
  Ball load_size;             ///< survey() of f
  Slack slack;
  /// The scaled values that the left and the right end prescribe.
  std::array<std::array<std::optional<Ball>, 4>, 2> ends;
};

/// @throws InputError unless eps is a positive constant within the limits
Ball checked_eps(const Expression& eps);

/// @throws InputError if the two are seen to differ in eps or a breakpoint
void require_same_pieces(const Layout& first, const Layout& second);

/// The field of a solution u, as an expression.
Expression field_of(const Expression& u, Field field, const Expression& a, const Expression& eps);
/// The load under which u is a solution.
Expression load_of(const Expression& u, const Expression& a, const Expression& c,
                   const Expression& eps);

}  // namespace balfem::detail
