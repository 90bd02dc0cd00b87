#include "claims/constant_bound.hpp"

#include "io/text.hpp"

namespace balfem::cli {
namespace {

constexpr int first_digits = 12;
constexpr int most_digits = 800;

struct Proof {
  Ball constant;
  Ball bound;
  Verdict verdict = Verdict::undecided;
  Mpfr margin;  ///< by which the bound holds, relative to it if it is not zero
};

Proof prove_one(Verifier& verifier, const Setting& setting, const ConstantBound& claim) {
  Proof proof{{}, claim.bound(setting), Verdict::undecided, 0};
  for (int digits = first_digits; digits <= most_digits && proof.verdict == Verdict::undecided;
       digits *= 4) {
    const Precision guard(digits + 20);
    proof.constant = verifier.best_constant(setting, claim.continuity, digits);
    const Ball margin =
        claim.continuity ? proof.bound - proof.constant : proof.constant - proof.bound;
    proof.margin = (proof.bound > 0 ? margin / proof.bound : margin).mid();
    if (margin > 0 || margin < 0) proof.verdict = margin > 0 ? Verdict::proved : Verdict::refuted;
  }
  return proof;
}

}  // namespace

std::string describe_grid(const std::vector<Setting>& settings) {
  std::array<std::vector<std::string>, 4> values;
  for (const Setting& setting : settings) {
    const std::array here = {setting.family, setting.subject->eps_text,
                             std::to_string(setting.choice.N), std::to_string(setting.choice.p)};
    for (std::size_t i = 0; i < 4; ++i) {
      if (std::ranges::count(values[i], here[i]) == 0) values[i].push_back(here[i]);
    }
  }
  return fmt::format("{} case{} ({}; eps = {}; N = {}; p = {})", settings.size(),
                     settings.size() == 1 ? "" : "s", join(values[0], ", "), join(values[1], ", "),
                     join(values[2], ", "), join(values[3], ", "));
}

Finding prove(Verifier& verifier, const ConstantBound& claim) {
  std::vector<Setting> settings = verifier.proof_settings();
  for (std::size_t i = 0; claim.lambda && i < settings.size(); ++i)
    settings[i].choice.lambda = *(settings[i].scheme.lambda = claim.lambda);
  std::vector<Proof> proofs(settings.size());
  verifier.in_parallel(settings.size(),
                       [&](std::size_t i) { proofs[i] = prove_one(verifier, settings[i], claim); });

  Finding finding;
  finding.table.columns = {"case", "verdict", "lower", "upper", "bound"};
  std::size_t worst = 0;
  for (std::size_t i = 0; i < proofs.size(); ++i) {
    const Proof& proof = proofs[i];
    finding.table.rows.push_back({settings[i].describe(), name_of(proof.verdict),
                                  Cell::number(lower_decimal(proof.constant, first_digits)),
                                  Cell::number(upper_decimal(proof.constant, first_digits)),
                                  Cell::number(proof.bound.mid().str(first_digits))});
    if (proof.verdict > proofs[worst].verdict ||
        (proof.verdict == proofs[worst].verdict && proof.margin < proofs[worst].margin))
      worst = i;
  }
  const Proof& proof = proofs[worst];
  const std::vector<Cell>& row = finding.table.rows[worst];
  finding.verdict = proof.verdict;
  finding.worst = settings[worst].describe();
  finding.constant = Cell::real(proof.constant.mid(), 3, first_digits);
  const std::string enclosure = fmt::format(
      "the best {} constant is in [{}, {}] and the bound is {}",
      claim.continuity ? "continuity" : "coercivity", row[2].shown, row[3].shown, row[4].shown);
  if (proof.verdict == Verdict::proved) {
    finding.sharp = proof.bound > 0 ? std::optional(proof.margin < 0.1) : std::nullopt;
    finding.summary = fmt::format(
        "Proved in ball arithmetic for every function of the discrete space in {}, and for no "
        "other parameters. In the closest case {}.",
        describe_grid(settings), enclosure);
  } else {
    finding.summary =
        fmt::format("For {}, {}{}.", finding.worst, enclosure,
                    proof.verdict == Verdict::refuted ? ", as ball arithmetic proves"
                                                      : ", which cannot be told apart");
  }
  return finding;
}

}  // namespace balfem::cli
