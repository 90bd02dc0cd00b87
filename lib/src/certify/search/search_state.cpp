#include "search_state.hpp"

namespace balfem::detail {

SearchState::SearchState(const Problem& given, const ReferenceOptions& chosen,
                         ScaledProblem analysed)
    : problem(given),
      options(chosen),
      rough(std::move(analysed)),
      energy(bound_energy(rough)),
      eps_bits(std::abs(exponent_of(rough.eps))) {
  for (std::size_t k = 0; k < rough.pieces.size() && !rough.is_basic(); ++k) {
    const Piece& piece = rough.pieces[k];
    const long value = exponent_of(energy.weights[k].value);
    // Step 4 divides by the power 3/2 of the piece's length, in units of the bound's own length.
    const long own_length =
        std::min((exponent_of(energy.weights[k].curvature) - value) / 4, -exponent_of(rough.eps));
    const long shortness = std::max(0L, own_length - exponent_of(piece.length / rough.eps));
    bound_bits = std::max(bound_bits, energy.lost_bits + 3 * shortness / 2);
    const long largest_term =
        exponent_of(piece.bounds.a.high) + 4 * exponent_of(largest_root(piece.bounds) + rough.eps);
    cancelling_bits = std::max(cancelling_bits, largest_term - value);
  }
}

void SearchState::tell(const std::string& step) const {
  if (options.progress) options.progress(step);
}

long SearchState::first_bits(int digits) const {
  // What the constants of the bound usually cost. It integrates over a domain 1 / eps layers long.
  constexpr long bound_constant_bits = 14;
  return bits_for_digits(digits) + eps_bits / 2 + bound_constant_bits + bound_bits;
}

std::shared_ptr<ReferenceData> SearchState::prove(ScaledProblem scaled, Candidate candidate) {
  auto data =
      std::make_shared<ReferenceData>(std::move(scaled), std::move(candidate), options.in_parallel);
  if (!best || data->eta < best->eta || data->digits > best->digits) best = data;
  return data;
}

Ball eta_for(const ReferenceData& data, int digits) {
  Ball least = magnitude(data.eta);
  for (const Field field : all_fields) {
    if (is_zero(data.radius[field])) continue;
    least = smaller(least, mignitude(ldexp(data.eta * data.sampled[field] / data.radius[field],
                                           -bits_for_digits(digits) - goal_margin_bits)));
  }
  return least;
}

}  // namespace balfem::detail
