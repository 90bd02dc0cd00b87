/// @file
/// Verdict: what a check has established.
#pragma once

#include <algorithm>
#include <string>
#include <vector>

namespace balfem {

/// From best to worst. A verdict that was never set is zero, and so undecided.
enum class Verdict { proved = -2, observed = -1, undecided = 0, refuted = 1 };

inline std::string name_of(Verdict verdict) {
  switch (verdict) {
    case Verdict::proved:
      return "proved";
    case Verdict::observed:
      return "observed";
    case Verdict::refuted:
      return "refuted";
    default:
      return "undecided";
  }
}

/// The worst of them; undecided if there is none.
inline Verdict worst_of(const std::vector<Verdict>& verdicts) {
  return verdicts.empty() ? Verdict::undecided : std::ranges::max(verdicts);
}

}  // namespace balfem
