#include "claims/estimate.hpp"

#include "claims/formula.hpp"
#include "io/text.hpp"

namespace balfem::cli {
namespace {

/// A default grid that cannot tell is continued this many doublings.
constexpr int max_extensions = 3;
/// The share of the load that a mesh may miss before it is too coarse to refute anything.
constexpr double resolved_load = 0.01;
constexpr const char* spoilt_reason = "round-off spoils the errors; raise --precision";

/// A constant, and the same from the higher precision.
struct Twice {
  Mpfr value;
  Mpfr check;
  [[nodiscard]] bool polluted() const {
    return !(relative_difference(value, check) <= 10 * pollution_limit());
  }
};

struct Ratio {
  Formula error;
  Formula bound;

  [[nodiscard]] Twice at(Verifier& verifier, const Setting& setting) const {
    std::array<Mpfr, 2> values;
    for (const bool from_checks : {false, true}) {
      const Ball top = error.at(verifier, setting, from_checks);
      const Ball bottom = bound.at(verifier, setting, from_checks);
      if (!bound.is_measured() && !(bottom > 0 && bottom.is_finite())) {
        throw InputError(fmt::format("--bound: it must be positive, but is {} for {}",
                                     detail::quote(bottom.mid()), setting.describe()));
      }
      if (!top.is_finite()) throw InputError("--error: it is not finite for " + setting.describe());
      values[from_checks ? 1 : 0] = detail::is_zero(top) ? Mpfr(0) : abs((top / bottom).mid());
    }
    return {values[0], values[1]};
  }
};

std::string series_name(const Family& family, const Scheme& scheme) {
  return fmt::format("{}, p = {}{}{}", family.name, scheme.p,
                     scheme.lambda ? ", lambda = " + *scheme.lambda : "",
                     scheme.sigma ? ", sigma = " + *scheme.sigma : "");
}

Mpfr over_eps(const Subject& subject) { return 1 / subject.problem.eps.value<Mpfr>(); }

void note_constant(Judgement& judgement, const Mpfr& constant, const Setting& setting) {
  if (constant <= judgement.constant && !judgement.worst.empty()) return;
  judgement.constant = constant;
  judgement.worst = setting.describe();
}

/// Decides on constants over eps. Growth is only believed if it goes on at two far smaller values.
Decision settle_in_eps(Verifier& verifier, const Family& family, const Setting& smallest,
                       Sequence& constants, const ConstantAt& constant, Judgement& judgement) {
  Decision decision = decide_in_eps(constants);
  if (decision.verdict == Verdict::observed || constants.size() < 3) return decision;
  const auto probes = verifier.probes(family, *smallest.subject);
  for (const auto& probe : probes) {
    const Setting setting = verifier.setting(family, probe, smallest.scheme, smallest.choice.N);
    const std::optional<Mpfr> value = constant(setting);
    if (!value) return {Verdict::undecided, spoilt_reason};
    constants.emplace_back(over_eps(*probe), *value);
    note_constant(judgement, *value, setting);
    decision = decide_in_eps(constants);
    if (decision.verdict == Verdict::observed) break;
  }
  return decision;
}

/// One problem and scheme over N and eps.
class Series {
 public:
  Series(Verifier& verifier, const Estimate& estimate, const Ratio& ratio, const Family& family,
         Scheme scheme)
      : verifier_(verifier),
        estimate_(estimate),
        ratio_(ratio),
        family_(family),
        scheme_(std::move(scheme)),
        sizes_(verifier.sizes()) {}

  [[nodiscard]] std::vector<Setting> settings() const {
    std::vector<Setting> result;
    for (const auto& member : members()) {
      for (const std::size_t n : sizes_) result.push_back(setting(member, n));
    }
    return result;
  }

  Judgement judge() {
    Judgement judgement = judge_grid();
    for (int step = 0; step < max_extensions && may_extend_ && !verifier_.setup.options.has("N");
         ++step) {
      sizes_.push_back(2 * sizes_.back());
      judgement = judge_grid();
    }
    return judgement;
  }

 private:
  [[nodiscard]] Setting setting(const std::shared_ptr<Subject>& member, std::size_t n) const {
    Setting result = verifier_.setting(family_, member, scheme_, n);
    if (estimate_.own_problem) result.choice = {.N = n, .p = scheme_.p, .mesh = MeshKind::uniform};
    return result;
  }

  [[nodiscard]] std::vector<std::shared_ptr<Subject>> members() const {
    auto result = family_.members;
    if (estimate_.needs_thin_layers)
      std::erase_if(result, [&](const auto& member) {
        return !setting(member, sizes_.back()).has_thin_layers();
      });
    return result;
  }

  Judgement judge_grid() {
    may_extend_ = false;
    Judgement judgement{series_name(family_, scheme_),
                        estimate_.error + " <= C " + estimate_.bound,
                        {Verdict::undecided, spoilt_reason}};
    const auto used = members();
    if (used.empty()) {
      judgement.decision.reason =
          "the mesh is uniform for every eps, and the statement is about tau = sigma eps ln N";
      return judgement;
    }
    Sequence finest;
    std::optional<Setting> worst_finest;
    for (const std::size_t n : sizes_) {
      Mpfr largest = 0;
      Mpfr noise = 0;
      finest.clear();
      for (const auto& member : used) {
        const Setting here = setting(member, n);
        const Twice constant = ratio_.at(verifier_, here);
        finest.emplace_back(over_eps(*member), std::min(constant.value, constant.check));
        if (constant.polluted()) {
          detail::raise_to(noise, std::max(constant.value, constant.check));
        } else if (constant.value >= largest) {
          largest = constant.value;
          worst_finest = here;
          note_constant(judgement, largest, here);
        }
      }
      // Round-off is harmless in a row that stays below the clean ones even with it.
      if (!(noise <= largest)) return judgement;
      judgement.constants.emplace_back(n, largest);
    }
    judgement.decision = decide_in_n(judgement.constants);
    if (judgement.decision.verdict == Verdict::refuted &&
        verifier_.measurement(worst_finest.value(), Group::load).values.at("unresolved") >
            resolved_load) {
      judgement.decision = {Verdict::undecided,
                            "the finest mesh does not resolve the load: too coarse to tell",
                            judgement.decision.growth};
    }
    may_extend_ = judgement.decision.verdict == Verdict::undecided;
    if (judgement.decision.verdict != Verdict::observed || finest.size() < 3) return judgement;
    const Decision uniform =
        settle_in_eps(verifier_, family_, setting(used.back(), sizes_.back()), finest,
                      ratio(verifier_, estimate_.error, estimate_.bound), judgement);
    if (uniform.verdict != Verdict::observed) judgement.decision = uniform;
    return judgement;
  }

  Verifier& verifier_;
  const Estimate& estimate_;
  const Ratio& ratio_;
  const Family& family_;
  Scheme scheme_;
  std::vector<std::size_t> sizes_;
  bool may_extend_ = false;
};

/// Computes what the settings need on all threads; judging them then finds it ready.
void prefetch(Verifier& verifier, const std::vector<Setting>& settings,
              const std::function<void(const Setting&)>& compute) {
  verifier.in_parallel(settings.size(), [&](std::size_t i) {
    try {
      compute(settings[i]);
    } catch (const Unavailable&) {
      return;
    }
  });
}

std::vector<Judgement> judge_each(Verifier& verifier, std::vector<Judgement> blanks,
                                  const std::function<Judgement(std::size_t)>& judge_one) {
  verifier.in_parallel(blanks.size(), [&](std::size_t i) {
    try {
      blanks[i] = judge_one(i);
    } catch (const Unavailable& unavailable) {
      blanks[i].decision = {Verdict::undecided, unavailable.reason};
    }
  });
  return blanks;
}

}  // namespace

ConstantAt ratio(Verifier& verifier, const std::string& error, const std::string& bound) {
  return [&verifier, both = Ratio{{error, "--error"}, {bound, "--bound"}}](const Setting& setting) {
    const Twice constant = both.at(verifier, setting);
    return constant.polluted() ? std::nullopt : std::optional(constant.value);
  };
}

std::vector<Judgement> judge(Verifier& verifier, const Estimate& estimate) {
  const Ratio both{{estimate.error, "--error"}, {estimate.bound, "--bound"}};
  std::vector<Family> families = verifier.families();
  if (const auto& own = estimate.own_problem)
    families = {{"w = " + own->values.at("exact").text, *own, {verifier.subject(*own)}}};
  std::vector<Series> all;
  std::vector<Judgement> blanks;
  std::vector<Setting> settings;
  for (const Family& family : families) {
    for (const Scheme& scheme : verifier.schemes(estimate.default_lambdas)) {
      std::ranges::copy(all.emplace_back(verifier, estimate, both, family, scheme).settings(),
                        std::back_inserter(settings));
      blanks.push_back(
          {series_name(family, scheme), estimate.error + " <= C " + estimate.bound, {}});
    }
  }
  prefetch(verifier, settings, [&](const Setting& setting) { (void)both.at(verifier, setting); });
  return judge_each(verifier, std::move(blanks), [&](std::size_t i) { return all[i].judge(); });
}

std::vector<Judgement> judge_in_eps(Verifier& verifier, const std::string& statement,
                                    const std::vector<Scheme>& schemes, std::size_t n,
                                    const ConstantAt& constant) {
  std::vector<std::pair<const Family*, Scheme>> all;
  std::vector<Judgement> blanks;
  for (const Family& family : verifier.families()) {
    for (const Scheme& scheme : schemes) {
      all.emplace_back(&family, scheme);
      blanks.push_back(
          {series_name(family, scheme), statement, {Verdict::undecided, spoilt_reason}});
    }
  }
  return judge_each(verifier, blanks, [&](std::size_t i) {
    const auto& [family, scheme] = all[i];
    Judgement judgement = blanks[i];
    for (const auto& member : family->members) {
      const Setting setting = verifier.setting(*family, member, scheme, n);
      const std::optional<Mpfr> value = constant(setting);
      if (!value) return judgement;
      judgement.constants.emplace_back(over_eps(*member), *value);
      note_constant(judgement, *value, setting);
    }
    judgement.decision = settle_in_eps(verifier, *family,
                                       verifier.setting(*family, family->members.back(), scheme, n),
                                       judgement.constants, constant, judgement);
    return judgement;
  });
}

Finding summarise(const std::vector<Judgement>& judgements, const Verifier& verifier) {
  const long digits = verifier.scalar.printed_digits();
  Finding finding{Verdict::observed};
  finding.table.columns = {"statement", "series",    "verdict", "constant", "growth",
                           "sharp",     "constants", "worst",   "reason"};
  // The constant of a claim is that of its worst verdict.
  const Judgement* worst = &judgements.at(0);
  std::map<std::string, bool> sharp;
  for (const Judgement& each : judgements) {
    const Decision& decision = each.decision;
    std::vector<std::string> constants;
    for (const auto& point : each.constants) constants.push_back(point.second.str(3));
    const bool holds = decision.verdict == Verdict::observed;
    finding.table.rows.push_back(
        {each.statement, each.series, name_of(decision.verdict),
         each.worst.empty() ? Cell::none() : Cell::real(each.constant, 3, digits),
         decision.growth ? Cell::fixed(*decision.growth, digits) : Cell::none(),
         holds ? is_sharp(decision) ? "yes" : "no" : "", join(constants, " "), each.worst,
         decision.reason});
    sharp[each.statement] = sharp[each.statement] || is_sharp(decision);
    if (std::tie(decision.verdict, each.constant) >
        std::tie(worst->decision.verdict, worst->constant))
      worst = &each;
  }
  finding.verdict = worst->decision.verdict;
  finding.worst = worst->worst;
  if (!worst->worst.empty()) finding.constant = Cell::real(worst->constant, 3, digits);
  if (finding.verdict != Verdict::observed) {
    finding.summary =
        fmt::format("For {} ({}), {}.", worst->statement, worst->series, worst->decision.reason);
    return finding;
  }
  const auto sharp_count = std::ranges::count(sharp, true, &decltype(sharp)::value_type::second);
  finding.sharp = static_cast<std::size_t>(sharp_count) == sharp.size();
  finding.summary = fmt::format(
      "The constant stays bounded in all {} series on the grid; its largest value is {}.",
      judgements.size(), finding.constant.shown);
  if (sharp.size() > 1)
    finding.summary +=
        fmt::format(" {} of the {} bounds are sharp there.", sharp_count, sharp.size());
  return finding;
}

Finding judge_all(Verifier& verifier, const std::vector<Estimate>& estimates) {
  std::vector<Judgement> judgements;
  for (const Estimate& estimate : estimates) append(judgements, judge(verifier, estimate));
  return summarise(judgements, verifier);
}

Claim estimate_claim(const std::string& error, const std::string& bound) {
  return {"estimate",
          "your own",
          error + " <= C " + bound + ", with one C for all N and eps",
          "",
          {},
          [=](Verifier& verifier) { return judge_all(verifier, {{error, bound}}); }};
}

}  // namespace balfem::cli
