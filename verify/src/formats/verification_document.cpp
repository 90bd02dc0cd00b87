#include "verification_document.hpp"

#include "balfem/verify/formats/text.hpp"
#include "phrases.hpp"

namespace balfem::formats {
namespace {

constexpr long constant_shown_digits = 3;
/// With more claims than this, only those that need a word get a paragraph.
constexpr std::size_t few_claims = 3;

long digits_of(const SeriesEvidence& series, long of_solver) {
  return series.is_rough ? constant_shown_digits : of_solver;
}

Table table_of(const std::vector<SeriesEvidence>& evidence, long digits) {
  Table table{"",
              {"statement", "series", "verdict", "constant", "growth", "sharp", "constants",
               "worst", "reason", "sizes", "path", "part", "grid"}};
  for (const SeriesEvidence& each : evidence) {
    const Decision& decision = each.decision;
    std::vector<std::string> constants;
    std::vector<std::string> sizes;
    for (const SampledConstant& sample : each.envelope()) {
      constants.push_back(sample.constant.str(constant_shown_digits));
      sizes.push_back(size_text(sample.N));
    }
    const char* sharp = decision.sharp ? "yes" : "no";
    table.rows.push_back(
        {each.statement, each.series, name_of(decision.verdict),
         each.worst.empty()
             ? Cell::none()
             : Cell::real(each.constant, constant_shown_digits, digits_of(each, digits)),
         rate_cell(decision.growth, ConstantEvidence::digits),
         decision.verdict == Verdict::observed ? sharp : "", join(constants, " "), each.worst,
         decision.reason, join(sizes, " "), each.path, each.part, each.grid});
  }
  return table;
}

Table table_of(const std::vector<ConstantEvidence>& evidence, long /*digits*/) {
  Table table{"", {"case", "verdict", "lower", "upper", "bound"}};
  for (const ConstantEvidence& each : evidence) {
    table.rows.push_back({each.point, name_of(each.verdict),
                          Cell::number(lower_decimal(each.constant, ConstantEvidence::digits)),
                          Cell::number(upper_decimal(each.constant, ConstantEvidence::digits)),
                          Cell::number(each.bound.mid().str(ConstantEvidence::digits))});
  }
  return table;
}

Table table_of(const std::vector<DefectEvidence>& evidence, long /*digits*/) {
  Table table{"", {"case", "verdict", "defect"}};
  for (const DefectEvidence& each : evidence)
    table.rows.push_back({each.point, name_of(each.verdict),
                          Cell::number(upper_decimal(each.defect, constant_shown_digits))});
  return table;
}

Table table_of(const std::vector<IdentityEvidence>& evidence, long /*digits*/) {
  Table table{"", {"identity", "tau", "verdict"}};
  for (const IdentityEvidence& each : evidence)
    table.rows.push_back({each.identity, each.tau, name_of(each.verdict)});
  return table;
}

Cell constant_cell(const ClaimResult& claim, long digits) {
  if (!claim.constant) return Cell::none();
  // A defect is an upper bound, and a best constant has only the digits of its enclosure.
  if (std::holds_alternative<std::vector<DefectEvidence>>(claim.evidence))
    return Cell::number(upper_decimal(Ball(*claim.constant), constant_shown_digits));
  if (std::holds_alternative<std::vector<ConstantEvidence>>(claim.evidence))
    digits = ConstantEvidence::digits;
  if (const auto* series = std::get_if<std::vector<SeriesEvidence>>(&claim.evidence))
    digits = digits_of(worst_series(*series), digits);
  return Cell::real(*claim.constant, constant_shown_digits, digits);
}

Json claim_json(const ClaimResult& claim, long digits) {
  Json evidence = {{"summary", account_of(claim)},
                   {"constant", json_of(constant_cell(claim, digits))},
                   {"worst", claim.worst},
                   {"sharp", claim.sharp ? Json(*claim.sharp) : Json()},
                   {"outside_hypotheses", claim.outside_hypotheses},
                   {"rows", Json::array()}};
  const Table table = evidence_table(claim, digits);
  for (const auto& row : table.rows) {
    Json& json = evidence["rows"].emplace_back();
    for (std::size_t i = 0; i < row.size(); ++i) json[table.columns[i]] = json_of(row[i]);
  }
  return {{"id", claim.id},
          {"verdict", name_of(claim.verdict)},
          {"statement", claim.statement},
          {"paper", claim.paper},
          {"evidence", std::move(evidence)}};
}

std::string grid_text(const Verification& verification) {
  const Grid& grid = verification.grid;
  std::vector<std::string> problems;
  std::ranges::transform(verification.problems, std::back_inserter(problems),
                         &NamedProblem::description);
  const std::string conditions = grid.where.empty() ? "" : "; where " + join(grid.where, " and ");
  if (grid.N.empty()) return join(problems, "; ") + conditions + ".";
  std::vector<std::string> eps;
  std::vector<std::string> sizes;
  std::ranges::transform(grid.eps, std::back_inserter(eps), &Parameter::text);
  std::ranges::transform(grid.N, std::back_inserter(sizes), size_text);
  return fmt::format(
      "{}. p = {}; {}{}. The solver runs in {} for eps = {} and N = {}; the evidence says how far "
      "beyond an estimate is followed.",
      join(problems, "; "), fmt::join(grid.p, ", "),
      method_text({.mesh = grid.mesh, .form = grid.form, .solver = grid.solver}), conditions,
      grid.scalars().front().description(), join(eps, ", "), join(sizes, ", "));
}

}  // namespace

std::optional<Table> constants_table(const ClaimResult& claim) {
  const auto* series = std::get_if<std::vector<SeriesEvidence>>(&claim.evidence);
  if (series == nullptr || series->empty() || worst_series(*series).samples.empty())
    return std::nullopt;
  const SeriesEvidence& worst = worst_series(*series);
  Table table{fmt::format("The largest constants in {} ({}):", worst.statement, worst.series),
              {"N", "constant", "eps"}};
  for (const SampledConstant& sample : worst.envelope())
    table.rows.push_back(
        {count_cell(sample.N),
         Cell::real(sample.constant, constant_shown_digits, ConstantEvidence::digits),
         sample.path});
  if (!worst.grid.empty()) table.notes = {worst.grid};
  return table;
}

long printed_digits(const Verification& verification) {
  return verification.grid.scalars().front().printed_digits();
}

bool is_estimate(const ClaimResult& claim) {
  return std::ranges::count(paper_claims(), claim.paper, &Claim::paper) == 0;
}

Table evidence_table(const ClaimResult& claim, long digits) {
  return std::visit([&](const auto& evidence) { return table_of(evidence, digits); },
                    claim.evidence);
}

std::string account_of(const ClaimResult& claim) {
  if (claim.outside_hypotheses.empty()) return claim.summary;
  return claim.summary +
         " This is outside the paper's hypotheses: " + join(claim.outside_hypotheses, "; ") + ".";
}

Document verification_document(const Verification& verification) {
  if (verification.claims.empty()) throw InputError("the verification has no claims to write");
  const long digits = printed_digits(verification);
  Table verdicts{grid_text(verification),
                 {"claim", "paper", "verdict", "constant", "sharp", "worst case"}};
  Document document{{{"grid", verdicts.title}}};
  std::vector<Table> accounts(1);
  for (const ClaimResult& claim : verification.claims) {
    document.json["claims"].push_back(claim_json(claim, digits));
    const char* sharp = claim.sharp.value_or(false) ? "yes" : "no";
    verdicts.rows.push_back({claim.id, claim.paper, name_of(claim.verdict),
                             constant_cell(claim, digits), claim.sharp ? sharp : "", claim.worst});
    const bool few = verification.claims.size() <= few_claims;
    if (!few && claim.verdict == Verdict::observed && claim.outside_hypotheses.empty()) continue;
    const bool states = few || claim.verdict == Verdict::refuted;
    accounts.back().notes.push_back(claim.id + ": " + (states ? claim.statement + ". " : "") +
                                    account_of(claim));
    if (const std::optional<Table> constants = few ? constants_table(claim) : std::nullopt)
      accounts.insert(accounts.end(), {*constants, Table{}});
  }
  std::vector<std::string> counts;
  for (const Verdict verdict :
       {Verdict::proved, Verdict::observed, Verdict::undecided, Verdict::refuted})
    counts.push_back(fmt::format(
        "{} {}", std::ranges::count(verification.claims, verdict, &ClaimResult::verdict),
        name_of(verdict)));
  verdicts.notes = {join(counts, ", ") + "."};
  document.tables = {verdicts};
  std::ranges::move(accounts, std::back_inserter(document.tables));
  return document;
}

Document claim_list_document(const std::vector<Claim>& claims) {
  Document document;
  Table& table = document.tables.emplace_back(Table{"", {"id", "paper", "statement"}});
  for (const Claim& claim : claims) {
    table.rows.push_back({claim.id, claim.paper, claim.statement});
    document.json["claims"].push_back({{"id", claim.id},
                                       {"paper", claim.paper},
                                       {"statement", claim.statement},
                                       {"control", claim.control}});
  }
  return document;
}

}  // namespace balfem::formats
