// Functions on one element, without quadrature: each is a column of Legendre coefficients, followed
// by the amplitudes of what that series leaves of waves too fast for it.
#pragma once

#include "waves.hpp"

namespace balfem::detail {

/// Functions in columns, and their first and second derivatives in xi.
using WithDerivatives = std::array<Dense, 3>;

class ElementSpace {
 public:
  /// @param length of the element, in xi
  ElementSpace(const WaveSpace& waves, const Mpfr& length, int degree);

  [[nodiscard]] Index rows() const { return terms_ + waves_.size(); }
  /// True if the family varies so slowly that the series alone hold it.
  [[nodiscard]] bool resolves(const Family& family) const;

  /// The functions with the amplitudes in the columns of a matrix.
  [[nodiscard]] WithDerivatives whole(const Dense& amplitudes) const;
  /// Those functions less their interpolants of Lemma 4.
  [[nodiscard]] WithDerivatives interpolation_error(const Dense& amplitudes) const;
  /// The shape functions of Basis, with slopes in xi.
  [[nodiscard]] WithDerivatives shapes() const;

  /// The integral over xi of each function of the first matrix with each of the second.
  [[nodiscard]] Dense products(const Dense& first, const Dense& second) const;
  /// From a function to its values: at the left node, at the right node, and at points inside.
  [[nodiscard]] Dense sampling() const;

 private:
  /// The integrals from the left node of series that end before the last term.
  [[nodiscard]] Dense integrated(const Dense& functions) const;
  /// The basis functions at a distance from the left node and one from the right node.
  [[nodiscard]] Dense basis_at(const Mpfr& from_left, const Mpfr& from_right) const;

  const WaveSpace& waves_;
  Mpfr length_;
  int degree_;
  Index terms_;
  Dense basis_;   ///< the basis functions of the waves
  Dense metric_;  ///< the products of the rows' own functions
};

}  // namespace balfem::detail
