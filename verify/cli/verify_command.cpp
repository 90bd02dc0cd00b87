#include <filesystem>

#include "balfem/verify/formats/text.hpp"
#include "commands.hpp"

namespace balfem::cli {
namespace {

std::vector<Claim> chosen_claims(const CommandOptions& options) {
  if (options.arguments.operands.empty() && !options.has("error")) return paper_claims();
  std::vector<std::string> ids;
  std::ranges::transform(paper_claims(), std::back_inserter(ids), &Claim::id);
  std::vector<Claim> claims;
  for (const std::string& list : options.arguments.operands) {
    for (const std::string& id : formats::split_list(list))
      claims.push_back(paper_claims()[formats::choose(id, ids, "claim")]);
  }
  if (!options.has("error")) return claims;
  options.refuse({"controls"}, "your own estimate has no control");
  claims.push_back(estimate(options.get("error"), options.get("bound")));
  return claims;
}

/// The user's problem; or, if nothing loads that, both examples with its coefficients and ends.
std::vector<formats::StatedProblem> chosen_problems(const CommandOptions& options) {
  const formats::ProblemSource source = options.source_at_first_eps("1");
  if (source.has_load() || source.has_point_load()) return {formats::StatedProblem(source)};
  // The solution of the first example is given, and would not meet a spring or a hinge.
  if (!source.points.empty()) return {formats::StatedProblem(source.with("example", "two-layer"))};
  return {formats::StatedProblem(source.with("example", "one-layer")),
          formats::StatedProblem(source.with("example", "two-layer"))};
}

std::optional<std::filesystem::path> report_folder(const CommandOptions& options) {
  if (!options.has("report")) return std::nullopt;
  const std::filesystem::path folder = options.get("report");
  std::error_code error;
  std::filesystem::create_directories(folder, error);
  if (error) {
    throw WriteError(fmt::format("--report: the folder {} cannot be made: {}",
                                 formats::excerpt(folder.string()), error.message()));
  }
  formats::require_writable((folder / "index.html").string());
  return folder;
}

/// Quoted for a POSIX shell.
std::string command_text(const Arguments& arguments) {
  std::string line = "balfem";
  for (const std::string& word : arguments.words) {
    const bool plain = !word.empty() && std::ranges::all_of(word, [](char c) {
      return std::isalnum(static_cast<unsigned char>(c)) != 0 ||
             std::string_view("-_.,/=:+").find(c) != std::string_view::npos;
    });
    line += " " + (plain ? word : "'" + formats::replace_all(word, "'", "'\\''") + "'");
  }
  return line;
}

Verification verify_own_runs(const CommandOptions& options, const std::vector<Claim>& claims) {
  const std::vector<formats::StatedProblem> stated = chosen_problems(options);
  std::vector<NamedProblem> problems;
  std::ranges::transform(stated, std::back_inserter(problems), &formats::StatedProblem::named);
  return verify(claims, problems, options.grid(stated.front()),
                {.thorough = options.has("thorough"),
                 .controls = options.has("controls"),
                 .control = options.control()});
}

Verification verify_data(const CommandOptions& options) {
  if (!options.has("error") || !options.arguments.operands.empty())
    throw InputError("--data takes --error and --bound, and no claim of the paper");
  const char* reason = "the table holds the errors of your own method";
  options.refuse(formats::keys_of(formats::ProblemKind::dimensionless), reason);
  options.refuse(
      {"problem", "ring", "point", "let", "N", "lambda", "sigma", "mesh", "mesh-function", "nodes",
       "layers", "form", "solver", "precision", "thorough", "controls", "list"},
      reason);
  options.require_single({"p"});
  const Grid grid = options.lists();
  std::vector<std::string> formulas = grid.where;
  formulas.insert(formulas.begin(), {options.get("error"), options.get("bound")});
  const std::string path = options.get("data");
  formats::ErrorTable table = formats::parse_error_table(
      formats::read_table_text(path, options.console.in), path, formulas);
  if (!grid.p.empty()) {
    std::erase_if(table.rows, [&](const ErrorRow& row) { return row.p && row.p != grid.p[0]; });
    if (table.rows.empty()) throw InputError("no row of the table has this degree", "p");
    for (ErrorRow& row : table.rows) row.p = grid.p[0];
  }
  const std::string description =
      fmt::format("{}, {} rows{}{}", path, table.rows.size(), table.notes.empty() ? "" : ". ",
                  formats::join(table.notes, " "));
  return {{verify(options.get("error"), options.get("bound"), table.rows, grid.where)},
          {{.problem = {},
            .description = description.substr(0, description.find_last_not_of('.') + 1)}},
          {.where = grid.where}};
}

}  // namespace

CommandResult run_verify(const CommandOptions& options) {
  options.require_single({"precision"});
  if (options.has("error") != options.has("bound"))
    throw InputError(
        "--error and --bound go together, as in --error 'u+v' --bound '(log(N)/N)^(p+1)'");
  const std::vector<Claim> claims =
      options.has("data") ? std::vector<Claim>() : chosen_claims(options);
  if (options.has("list") && !options.has("data")) return {formats::claim_list_document(claims)};
  const auto folder = report_folder(options);
  const Verification verification =
      options.has("data") ? verify_data(options) : verify_own_runs(options, claims);
  CommandResult result{formats::verification_document(verification),
                       status_of(verification.verdict())};
  if (!folder) return result;
  formats::Document whole = result.document;
  whole.json = options.with_envelope(whole.json);
  result.files = formats::report_files(verification, whole, command_text(options.arguments),
                                       options.control());
  for (formats::NamedFile& file : result.files) file.name = (*folder / file.name).string();
  return result;
}

}  // namespace balfem::cli
