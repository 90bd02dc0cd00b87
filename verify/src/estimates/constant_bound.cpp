#include "estimates/constant_bound.hpp"

#include <fmt/format.h>

namespace balfem {
namespace {

/// The digits are quadrupled up to this limit, until a constant can be told from its bound.
constexpr int most_digits = 800;
/// A bound is sharp if a constant comes within this share of it.
constexpr double sharp_margin = 0.1;

/// By which the bound holds, relative to it if it is not zero.
Ball margin_of(const ConstantEvidence& found, bool continuity) {
  const Ball margin = continuity ? found.bound - found.constant : found.constant - found.bound;
  return found.bound > 0 ? margin / found.bound : margin;
}

ConstantEvidence prove_one(Verifier& verifier, const GridPoint& point, const ConstantBound& claim) {
  constexpr int guard_digits = 20;
  ConstantEvidence found{.point = point.describe(), .bound = claim.bound(point)};
  for (int digits = ConstantEvidence::digits;
       digits <= most_digits && found.verdict == Verdict::undecided; digits *= 4) {
    const Precision guard(digits + guard_digits);
    found.constant = verifier.best_constant(point, claim.continuity, digits);
    const Ball margin = margin_of(found, claim.continuity);
    if (margin > 0 || margin < 0) found.verdict = margin > 0 ? Verdict::proved : Verdict::refuted;
  }
  return found;
}

}  // namespace

std::string describe_grid(const std::vector<GridPoint>& points) {
  std::array<std::vector<std::string>, 4> values;
  for (const GridPoint& point : points) {
    const std::array here = {point.name, point.eps.text(), std::to_string(point.discretisation.N),
                             std::to_string(point.discretisation.p)};
    for (std::size_t i = 0; i < 4; ++i) {
      if (std::ranges::count(values[i], here[i]) == 0) values[i].push_back(here[i]);
    }
  }
  return fmt::format("{} case{} ({}; eps = {}; N = {}; p = {})", points.size(),
                     points.size() == 1 ? "" : "s", fmt::join(values[0], ", "),
                     fmt::join(values[1], ", "), fmt::join(values[2], ", "),
                     fmt::join(values[3], ", "));
}

ClaimResult prove(Verifier& verifier, const ConstantBound& claim) {
  std::vector<GridPoint> points = verifier.proof_points();
  if (points.empty()) return {.summary = no_proof_point};
  for (std::size_t i = 0; claim.lambda && i < points.size(); ++i) {
    points[i].scheme.lambda = claim.lambda;
    points[i].discretisation.lambda = claim.lambda->at({}, "lambda");
  }
  std::vector<ConstantEvidence> proofs(points.size());
  verifier.in_parallel(points.size(),
                       [&](std::size_t i) { proofs[i] = prove_one(verifier, points[i], claim); });

  const ConstantEvidence& proof =
      *std::ranges::max_element(proofs, {}, [&](const ConstantEvidence& each) {
        return std::pair(each.verdict, -margin_of(each, claim.continuity).mid());
      });
  ClaimResult result{.verdict = proof.verdict, .worst = proof.point, .evidence = proofs};
  if (proof.constant.is_finite()) result.constant = proof.constant.mid();
  const std::string enclosure =
      fmt::format("the best {} constant is in [{}, {}] and the bound is {}",
                  claim.continuity ? "continuity" : "coercivity",
                  lower_decimal(proof.constant, ConstantEvidence::digits),
                  upper_decimal(proof.constant, ConstantEvidence::digits),
                  proof.bound.mid().str(ConstantEvidence::digits));
  if (proof.verdict == Verdict::proved) {
    if (proof.bound > 0) result.sharp = margin_of(proof, claim.continuity).mid() < sharp_margin;
    result.summary = fmt::format(
        "Proved in ball arithmetic for every function of the discrete space in {}. In the closest "
        "case {}.",
        describe_grid(points), enclosure);
  } else {
    result.summary =
        fmt::format("For {}, {}{}.", result.worst, enclosure,
                    proof.verdict == Verdict::refuted ? ", as ball arithmetic proves"
                                                      : ", which cannot be told apart");
  }
  return result;
}

ClaimResult prove_lemma_one(Verifier& verifier, const ConstantBound& claim) {
  const auto is_basic = [](const GridPoint& point) { return point.cache->is_basic(); };
  if (std::ranges::all_of(verifier.proof_points(), is_basic)) return prove(verifier, claim);
  return {
      .summary =
          "Lemma 1 states no constant for this problem; 'balfem constants' encloses the best one."};
}

}  // namespace balfem
