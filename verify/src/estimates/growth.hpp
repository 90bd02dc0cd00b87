// The rule for sequences that reach so far that they follow a law C = t^power ln^logs t;
// docs/verify.md explains it.
#pragma once

#include "estimates/decision.hpp"

namespace balfem {

/// Pairs (ln t, ln C), with increasing t.
using LogSequence = std::vector<std::pair<Mpfr, Mpfr>>;

struct Law {
  Mpfr power = 0;
  Mpfr logs = 0;

  /// ln C, up to a constant.
  [[nodiscard]] Mpfr at(const Mpfr& log_t) const { return power * log_t + logs * log(log_t); }
};

/// The law through three points, the last of which has this index.
Law law_through(const LogSequence& points, std::size_t last);

struct Growth {
  Verdict verdict = Verdict::undecided;  ///< observed if bounded, refuted if not
  Law law = {};
  std::optional<Mpfr> slope = {};  ///< the last one, of ln C over ln t

  bool wants_more = false;  ///< it is undecided, or rests on a power that has not taken over yet

  /// Such as "N^0.25 / ln(N)^4.00", or the same in 1 / eps.
  [[nodiscard]] std::string text(bool in_eps) const;
};

/// It needs so many points, and reads one more; ln t should about double from each to the next.
inline constexpr std::size_t law_points = 4;

Growth growth_of(const Sequence& constants);

}  // namespace balfem
