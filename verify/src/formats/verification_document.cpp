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

Cell proved_cell(const std::optional<Ball>& constant) {
  return constant ? Cell::number(upper_decimal(*constant, ClaimResult::proved_digits))
                  : Cell::none();
}

Json enclosure_json(const Ball& constant) {
  return {{"lower", lower_decimal(constant, ClaimResult::best_digits)},
          {"upper", upper_decimal(constant, ClaimResult::best_digits)}};
}

Json enclosures_json(const std::array<Ball, 3>& constants) {
  Json list = Json::array();
  for (const Ball& constant : constants) list.push_back(enclosure_json(constant));
  return list;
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
         decision.verdict <= Verdict::observed ? sharp : "", join(constants, " "), each.worst,
         decision.reason, join(sizes, " "), each.path, each.part, each.grid});
    if (each.proved_constant) table.rows.back().push_back(proved_cell(each.proved_constant));
    if (each.limit)
      table.rows.back().emplace_back(certain_decimal(*each.limit, ClaimResult::best_digits));
  }
  if (!evidence.empty() && evidence[0].proved_constant)
    table.columns.emplace_back("proved_constant");
  if (!evidence.empty() && evidence[0].limit) table.columns.emplace_back("limit");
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
  Table table{"", {"case", "verdict", "defect", "precision"}};
  for (const DefectEvidence& each : evidence)
    table.rows.push_back({each.point, name_of(each.verdict),
                          Cell::number(upper_decimal(each.defect, constant_shown_digits)),
                          each.precision});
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
                   {"proved_constant", json_of(proved_cell(claim.proved_constant))},
                   {"theorems", claim.theorems},
                   {"rows", Json::array()}};
  if (!claim.best_constants.empty())
    evidence["best_constants"] = enclosures_json(claim.best_constants.begin()->second);
  for (const auto& [p, constants] : claim.best_constants)
    evidence["best_constants_by_degree"][std::to_string(p)] = enclosures_json(constants);
  const auto* series = std::get_if<std::vector<SeriesEvidence>>(&claim.evidence);
  if (series != nullptr && !series->empty() && worst_series(*series).limit)
    evidence["limit"] = enclosure_json(worst_series(*series).limit.value());
  const Table table = evidence_table(claim, digits);
  for (const auto& row : table.rows) {
    Json& json = evidence["rows"].emplace_back();
    for (std::size_t i = 0; i < row.size(); ++i) json[table.columns[i]] = json_of(row[i]);
  }
  return {{"id", claim.id},
          {"verdict", name_of(claim.verdict)},
          {"scope", name_of(claim.scope)},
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

/// The columns of verdict_table() that fit a terminal, and what they mean.
Table shown_verdicts(const Verification& verification, Table table) {
  const std::vector<ClaimResult>& claims = verification.claims;
  std::vector<std::string> counts;
  for (const Verdict verdict :
       {Verdict::proved, Verdict::observed, Verdict::undecided, Verdict::refuted})
    counts.push_back(fmt::format(
        "{} {}", std::ranges::count(claims, verdict, &ClaimResult::verdict), name_of(verdict)));
  table.notes = {join(counts, ", ") + "."};
  if (std::ranges::all_of(claims, is_estimate)) {
    // A user's estimate has no proof.
    table.columns.resize(table.columns.size() - 2);
    for (std::vector<Cell>& row : table.rows) row.resize(table.columns.size());
    return table;
  }
  table.columns = {"claim", "paper", "verdict", "scope", "proved C", "measured"};
  for (std::size_t i = 0; i < claims.size(); ++i) {
    const ClaimResult& claim = claims[i];
    const std::string first_place =
        claim.paper.substr(0, std::min(claim.paper.find(','), claim.paper.find(" and")));
    table.rows[i] = {claim.id,
                     replace_all(first_place, "equations", "equation"),
                     name_of(claim.verdict),
                     name_of(claim.scope),
                     proved_cell(claim.proved_constant),
                     constant_cell(claim, printed_digits(verification))};
  }
  if (std::ranges::count(claims, Scope::all, &ClaimResult::scope) == 0) return table;
  table.notes.emplace_back(
      "The scope 'all' is every N and every eps in (0, 1]. The proved constant serves all these "
      "problems and degrees, and stands beside the worst one measured. That of coercivity, and of "
      "well-posedness, is a lower bound.");
  if (claims.size() > few_claims)
    table.notes.emplace_back(
        "Name a claim, or give --report DIR, for its theorems with the constant of each degree.");
  return table;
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

Table verdict_table(const Verification& verification) {
  Table table{
      grid_text(verification),
      {"claim", "paper", "verdict", "constant", "sharp", "worst case", "scope", "proved constant"}};
  for (const ClaimResult& claim : verification.claims) {
    const char* sharp = claim.sharp.value_or(false) ? "yes" : "no";
    table.rows.push_back({claim.id, claim.paper, name_of(claim.verdict),
                          constant_cell(claim, printed_digits(verification)),
                          claim.sharp ? sharp : "", claim.worst, name_of(claim.scope),
                          proved_cell(claim.proved_constant)});
  }
  return table;
}

Document verification_document(const Verification& verification) {
  if (verification.claims.empty()) throw InputError("the verification has no claims to write");
  Document document{{{"grid", grid_text(verification)}}};
  document.csv = verdict_table(verification);
  const bool few = verification.claims.size() <= few_claims;
  std::vector<Table> accounts(1);
  for (const ClaimResult& claim : verification.claims) {
    document.json["claims"].push_back(claim_json(claim, printed_digits(verification)));
    if (!few && claim.scope == Scope::all && claim.outside_hypotheses.empty()) continue;
    const bool states = few || claim.verdict == Verdict::refuted;
    std::vector<std::string>& notes = accounts.back().notes;
    notes.push_back(claim.id + ": " + (states ? claim.statement + ". " : "") + account_of(claim));
    if (few) notes.insert(notes.end(), claim.theorems.begin(), claim.theorems.end());
    if (const std::optional<Table> constants = few ? constants_table(claim) : std::nullopt)
      accounts.insert(accounts.end(), {*constants, Table{}});
  }
  document.tables = {shown_verdicts(verification, *document.csv)};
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
