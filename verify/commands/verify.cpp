#include <filesystem>
#include <set>

#include "claims/formula.hpp"
#include "commands/report.hpp"
#include "commands/shared.hpp"
#include "engine/parallel.hpp"
#include "io/files.hpp"
#include "io/text.hpp"

namespace balfem::cli {
namespace {

std::vector<Claim> chosen_claims(const Setup& setup) {
  const Options& options = setup.options;
  if (options.has("error") != options.has("bound"))
    throw InputError(
        "--error and --bound go together, as in --error 'u+v' --bound '(log(N)/N)^(p+1)'");
  if (options.operands.empty() && !options.has("error")) return all_claims();
  std::vector<std::string> ids;
  for (const Claim& claim : all_claims()) ids.push_back(claim.id);
  std::vector<Claim> claims;
  for (const std::string& list : options.operands) {
    for (const std::string& id : split_list(list))
      claims.push_back(all_claims()[choose(id, ids, "claim")]);
  }
  if (!options.has("error")) return claims;
  setup.refuse({"controls"}, "your own estimate has no control");
  for (const char* side : {"error", "bound"})
    (void)Formula(options.get(side), std::string("--") + side);
  claims.push_back(estimate_claim(options.get("error"), options.get("bound")));
  return claims;
}

Outcome list_claims(const std::vector<Claim>& claims) {
  Outcome outcome;
  Table& table = outcome.tables.emplace_back(Table{"", {"id", "paper", "statement"}});
  for (const Claim& claim : claims) {
    table.rows.push_back({claim.id, claim.paper, claim.statement});
    outcome.json["claims"].push_back({{"id", claim.id},
                                      {"paper", claim.paper},
                                      {"statement", claim.statement},
                                      {"control", claim.control}});
  }
  return outcome;
}

Json claim_json(const Checked& checked) {
  const Finding& finding = checked.finding;
  Json evidence = {{"summary", checked.account()},
                   {"constant", json_of(finding.constant)},
                   {"worst", finding.worst},
                   {"sharp", finding.sharp ? Json(*finding.sharp) : Json()},
                   {"outside_hypotheses", checked.broken},
                   {"rows", Json::array()}};
  for (const auto& row : finding.table.rows) {
    Json& json = evidence["rows"].emplace_back();
    for (std::size_t i = 0; i < row.size(); ++i) json[finding.table.columns[i]] = json_of(row[i]);
  }
  return {{"id", checked.claim.id},
          {"verdict", name_of(finding.verdict)},
          {"statement", checked.claim.statement},
          {"paper", checked.claim.paper},
          {"evidence", std::move(evidence)}};
}

std::string grid_text(const Verifier& verifier) {
  std::vector<std::string> problems;
  std::vector<std::string> eps;
  std::set<int> degrees;
  for (const Family& family : verifier.families()) {
    ProblemSource source = family.source;
    source.values.erase("eps");
    problems.push_back(source.describe());
  }
  for (const auto& member : verifier.families().front().members) eps.push_back(member->eps_text);
  for (const Scheme& scheme : verifier.schemes()) degrees.insert(scheme.p);
  return fmt::format("{}. eps = {}; p = {}; rates over N = {}; {}; in {}.", join(problems, "; "),
                     join(eps, ", "), fmt::join(degrees, ", "), fmt::join(verifier.sizes(), ", "),
                     verifier.setup.describe({}), verifier.scalar.description());
}

std::optional<std::filesystem::path> report_folder(const Options& options) {
  if (!options.has("report")) return std::nullopt;
  const std::filesystem::path folder = options.get("report");
  std::error_code error;
  std::filesystem::create_directories(folder, error);
  if (error)
    throw InputError(fmt::format("--report: the folder {} cannot be made: {}",
                                 excerpt(folder.string()), error.message()));
  require_writable((folder / "index.html").string());
  return folder;
}

Outcome present(const std::vector<Checked>& checked, const Verifier& verifier) {
  Outcome outcome{{{"grid", grid_text(verifier)}}};
  Table verdicts{grid_text(verifier),
                 {"claim", "paper", "verdict", "constant", "sharp", "worst case"}};
  Table accounts;
  std::array<int, 4> counts{};
  Verdict worst = Verdict::proved;
  for (const Checked& each : checked) {
    const Finding& finding = each.finding;
    outcome.json["claims"].push_back(claim_json(each));
    verdicts.rows.push_back({each.claim.id, each.claim.paper, name_of(finding.verdict),
                             finding.constant, finding.sharp ? *finding.sharp ? "yes" : "no" : "",
                             finding.worst});
    if (checked.size() <= 3) {
      accounts.notes.push_back(
          fmt::format("{}: {}. {}", each.claim.id, each.claim.statement, each.account()));
    } else if (finding.verdict != Verdict::observed || !each.broken.empty()) {
      accounts.notes.push_back(each.claim.id + ": " + each.account());
    }
    ++counts[static_cast<std::size_t>(finding.verdict)];
    worst = std::max(worst, finding.verdict);
  }
  verdicts.notes = {fmt::format("{} proved, {} observed, {} undecided, {} refuted.", counts[0],
                                counts[1], counts[2], counts[3])};
  outcome.tables = {verdicts, accounts};
  outcome.status = status_of(worst);
  return outcome;
}

}  // namespace

Outcome run_verify(const Setup& setup) {
  setup.require_single({"precision"});
  const std::vector<Claim> claims = chosen_claims(setup);
  if (setup.options.has("list")) return list_claims(claims);
  Verifier verifier(setup);
  const auto folder = report_folder(setup.options);
  Outcome outcome;
  with_threads(setup.threads, [&] {
    std::vector<Checked> checked;
    for (Claim claim : claims) {
      verifier.stage = fmt::format("{} ({} of {})", claim.id, checked.size() + 1, claims.size());
      if (verifier.control)
        claim.statement = fmt::format("the control, which should be refuted, with {}: {}",
                                      claim.control, claim.statement);
      checked.push_back({claim, claim.check(verifier), broken_hypotheses(claim, verifier)});
    }
    outcome = present(checked, verifier);
    if (!folder) return;
    for (auto& [name, contents] :
         report_files(setup, checked, outcome.tables.front(), with_envelope(setup, outcome.json))) {
      outcome.files.emplace_back((*folder / name).string(), std::move(contents));
    }
  });
  return outcome;
}

}  // namespace balfem::cli
