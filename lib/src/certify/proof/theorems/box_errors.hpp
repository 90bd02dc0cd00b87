// The paper's error estimates on one box of N and eps, with every constant carried along.
#pragma once

#include "balfem/certify/theorems.hpp"
#include "boxes.hpp"
#include "element_constants.hpp"
#include "split_solution.hpp"

namespace balfem::detail {

struct ShishkinScheme {
  int p;
  Ball lambda;
  Ball sigma;
  std::array<bool, 2> has_layer_mesh;  ///< at the left and the right end
  ElementConstants element;

  /// A layer mesh has one in so many elements.
  [[nodiscard]] long share() const { return has_layer_mesh[0] && has_layer_mesh[1] ? 4 : 2; }
};

/// Each result is at least the quotient of an error by the sum of the orders in `bound`, everywhere
/// in the box; it is not finite if there is no such number. All arguments must outlive it.
class BoxErrors {
 public:
  /// @param is_uniform of the points of the box, those where the mesh is uniform; else the others
  BoxErrors(const ShishkinScheme& scheme, const SolutionParts& parts, const Box& box,
            bool is_uniform, const std::vector<Order>& bound);

  /// One of the four terms of the balanced norm, in xi.
  struct Term {
    int field;  ///< as a derivative of u: 0 for u, 2 for m
    int order;  ///< 0 or 2
    Order weight = {};
  };
  /// u, u2, v and v2.
  static std::array<Term, 4> terms();

  [[nodiscard]] Ball fine(const Term& term) const;    ///< Lemmas 5 and 6
  [[nodiscard]] Ball coarse(const Term& term) const;  ///< likewise
  [[nodiscard]] Ball balanced() const;                ///< Theorem 7
  [[nodiscard]] Ball close() const;                   ///< Proposition 8
  [[nodiscard]] Ball u_plus_v() const;                ///< Theorem 9

 private:
  using NormOf = Order (BoxErrors::*)(int order) const;
  [[nodiscard]] Order layers_norm(int order) const;
  [[nodiscard]] Order regular_norm(int order) const;
  /// Of the solution; without a bound unless its end data are zero.
  [[nodiscard]] Order whole_norm(int order) const;
  [[nodiscard]] Ball relative(const Order& order) const { return box_.largest(order, bound_); }

  [[nodiscard]] Ball interpolation(const Term& term, const Order& step, NormOf norm) const;
  [[nodiscard]] Ball fine_interpolation(const Term& term) const;
  [[nodiscard]] Ball coarse_interpolation(const Term& term) const;
  [[nodiscard]] Ball transition_cubics(const Term& term) const;
  [[nodiscard]] Ball far_end_cubic(const Term& term) const;
  [[nodiscard]] Ball approximation(const Term& term) const;
  [[nodiscard]] Ball solution_size(const Term& term) const;
  using SizeOf = Ball (BoxErrors::*)(const Term& term) const;
  [[nodiscard]] Ball cea(SizeOf distance) const;
  [[nodiscard]] Ball by_cea() const;
  [[nodiscard]] Ball discrete_gap() const;

  const ShishkinScheme& scheme_;
  const SolutionParts& parts_;
  const Box& box_;
  bool is_uniform_;
  const std::vector<Order>& bound_;
  Ball of_difference_;  ///< lambda - 1 - eps, the factor of ||m - u''||^2 in the symmetric part
  Ball of_sum_;         ///< 1 + eps, that of ||m + u''||^2
};

}  // namespace balfem::detail
