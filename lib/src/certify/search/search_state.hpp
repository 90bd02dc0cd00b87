// What the two ways to a candidate share.
#pragma once

#include "certify/proof/reference_data.hpp"

namespace balfem::detail {

// All of these only steer: a poor value costs time, never a false digit.

/// The solve has so many bits beyond its result.
inline constexpr long solve_guard_bits = 24;
/// The residual is aimed so many bits below what would just give the digits.
inline constexpr long goal_margin_bits = 4;
/// A shortage of bits up to the first is left to refinement; a restart adds the second.
inline constexpr long tolerated_shortage_bits = 12;
inline constexpr long restart_margin_bits = 8;
/// So many bits are added when the residual does not fall.
inline constexpr long stalled_bits = 24;
/// A request is judged against the limit on the work by a mesh for at most so many bits.
inline constexpr long probe_bits = 400;

inline constexpr const char* too_much_work = "more digits need more work than the limit allows";

struct SearchState {
  /// @throws UndecidedError if the energy cannot be proved positive
  SearchState(const Problem& given, const ReferenceOptions& chosen, ScaledProblem analysed);

  void tell(const std::string& step) const;
  /// Of the result that should give so many digits.
  [[nodiscard]] long first_bits(int digits) const;
  /// Proves a bound on the candidate, and keeps it if it is the best so far.
  std::shared_ptr<ReferenceData> prove(ScaledProblem scaled, Candidate candidate);

  const Problem& problem;
  const ReferenceOptions& options;
  ScaledProblem rough;
  EnergyBound energy;
  long eps_bits;
  long bound_bits = 0;       ///< what small weights and short pieces cost the general bound
  long cancelling_bits = 0;  ///< by which the terms of the equation exceed its residual's weight
  double work_left = 0;
  std::shared_ptr<ReferenceData> best;
};

/// The largest eta that gives the digits, judging by a solution; zero if a field looks like zero.
Ball eta_for(const ReferenceData& data, int digits);

class CandidateSource {
 public:
  CandidateSource() = default;
  CandidateSource(const CandidateSource&) = delete;
  CandidateSource& operator=(const CandidateSource&) = delete;
  virtual ~CandidateSource() = default;

  /// Works at `bits` bits relative to the solution's size, and raises them if they prove too few.
  /// @param most_bits at which there will be no further call
  /// @return the reason for stopping short; nothing on success, or with more bits
  virtual std::string refine(int digits, long& bits, long most_bits) = 0;
  /// The elements of a solve at so many bits that fit into the work that is left.
  [[nodiscard]] virtual std::size_t affordable_elements(long bits) const = 0;
  /// True if one solve fits. Fewer bits with a degree lower in proportion need about as many
  /// elements, so the question costs little.
  virtual bool is_affordable(int digits) = 0;
};

std::unique_ptr<CandidateSource> taylor_series(SearchState& state);
/// Of high degree, in the balanced form or else by least squares.
std::unique_ptr<CandidateSource> finite_elements(SearchState& state);

}  // namespace balfem::detail
