/// @file
/// The statements of Heuer and Linss with explicit constants, for every N and every eps in (0, 1].
/// proofs-notes/all-n-and-eps.md has the proofs.
///
/// A Problem stands here for its whole family: its own eps does not count, nor does a
/// Discretisation's N. All need a = c = 1, b = 0 and no point conditions. What is outside the scope
/// of a proof throws UndecidedError, with the reason as a clause.
#pragma once

#include <memory>

#include "balfem/certify/order.hpp"
#include "balfem/fem/discretisation.hpp"
#include "balfem/problem/problem.hpp"

namespace balfem {

// Lemma 1 and its consequences, on V and so on any mesh, for the balanced form with any kind of
// end. Each lambda and bound must be affine in eps. False means not proved.

/// B(y, y) >= constant |||y|||^2.
bool proves_coercivity(const Problem& problem, const Discretisation& method,
                       const Expression& constant);
/// B(y, z) <= max(bounds) |||y||| |||z|||.
bool proves_continuity(const Problem& problem, const Discretisation& method,
                       const std::vector<Expression>& bounds);
/// B((u - u_h, v - v_h), y) = 0 on V_h, where B has this lambda.
bool proves_orthogonality(const Problem& problem, const Discretisation& method,
                          const Expression& lambda);
/// At least the C of Proposition 3.
Ball quasi_optimality_constant(const Problem& problem, const Discretisation& method);
/// The standard form is at least constant * eps times the square of the balanced norm of u.
bool proves_standard_coercivity(const Problem& problem, const Expression& constant);

/// Contain the least C of Lemma 4 for k = 0, 1 and 2, to about so many digits. A ball that is not
/// finite means not proved.
std::array<Ball, 3> interpolation_constants(int p, int digits);

/// What UniformBounds can bound. The errors have the names of docs/verify.md; on a mesh that has
/// become uniform, (u~, v~) is the interpolant and every element is fine.
enum class Bounded {
  regular_derivatives,  ///< |u_reg^(k)| for k <= p + 3
  layer_derivatives,    ///< |u_bl^(k)| eps^k exp(dist / eps) for k <= p + 3
  layers_energy,
  over_layers_energy,  ///< its reciprocal
  layers_balanced,
  over_layers_balanced,
  fine_u,
  fine_u2,
  fine_v,
  fine_v2,
  coarse_u,
  coarse_u2,
  coarse_v,
  coarse_v2,
  balanced,
  close,
  u_plus_v
};

namespace detail {
struct UniformData;
}

/// For clamped ends, and a load with a closed form or a manufactured solution whose layers are
/// written as exp(-s) cos(s) and exp(-s) sin(s), with s = x/eps or (1-x)/eps. The errors need a
/// Shishkin mesh, and a lambda and sigma without eps.
class UniformBounds {
 public:
  UniformBounds(const Problem& problem, const Discretisation& method);

  /// An exact C with quantity <= C (the sum of the orders), for every eps in (0, 1] and every N
  /// that the mesh admits. It is infinite if the proof gives none.
  [[nodiscard]] Ball constant(Bounded quantity, const std::vector<Order>& bound) const;
  /// Contains the limit of the balanced error over (ln N / N)^(p-1), as N grows and eps ln N tends
  /// to zero, if sigma >= p - 1.
  [[nodiscard]] Ball balanced_limit() const;

 private:
  std::shared_ptr<const detail::UniformData> data_;
};

}  // namespace balfem
