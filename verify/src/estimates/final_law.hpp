// What a path and a bound do in the end. Both are formulas, so they can be followed much further
// than any error, and the terms of a bound may change places late: those of h^4 + N^-3.9 at N =
// 2^310.
#pragma once

#include "estimates/far_samples.hpp"
#include "estimates/growth.hpp"

namespace balfem {

class FinalLaw {
 public:
  /// @param samples along a path, at growing N
  FinalLaw(const Series& series, const std::vector<FarSample>& samples);

  /// True if eps falls more slowly than any power of N, or not at all.
  [[nodiscard]] bool eps_is_slow() const;
  /// True if it falls more slowly than 1 / ln N, so that a layer mesh turns uniform in the end.
  [[nodiscard]] bool turns_uniform() const;
  /// False if the path leaves what the grid's conditions admit.
  [[nodiscard]] bool stays_admitted() const;
  /// For each sample, its bound over the law N^a ln^b N (ln ln N)^c that the bound has in the end;
  /// ones if that is not known.
  [[nodiscard]] std::vector<Mpfr> bound_factors() const;

 private:
  /// The parameters on the path where ln N has this value.
  [[nodiscard]] Expression::Symbols symbols_where(const Mpfr& log_n) const;
  [[nodiscard]] Mpfr log_bound(const Expression::Symbols& symbols) const;

  const Series& series_;
  const std::vector<FarSample>& samples_;
  Law eps_;
  bool is_exact_ = false;  ///< the law of eps has simple fractions for powers
};

}  // namespace balfem
