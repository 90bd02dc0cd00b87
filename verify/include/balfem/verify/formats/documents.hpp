/// @file
/// Results as documents: tables for people, and JSON and CSV for programs, with the keys of
/// docs/formats.md. Plots are SVG.
#pragma once

#include "balfem/verify.hpp"
#include "balfem/verify/formats/result_table.hpp"
#include "balfem/verify/formats/table.hpp"

namespace balfem::formats {

struct Document {
  Json json = Json::object();
  std::vector<Table> tables = {};
  std::optional<Table> csv = {};   ///< if it is not the first of the tables
  std::vector<Table> narrow = {};  ///< for a printed page, if the tables are too wide for it
  /// What a reader of the JSON or CSV must be told besides; the tables have it in their notes.
  std::vector<std::string> remarks = {};
};

enum class Format { table, json, csv, latex };
std::string render(const Document& document, Format format = Format::table);

/// The words for MeshKind, Layers, Form and Solver, in the order of their values.
const std::vector<std::string>& mesh_names();
const std::vector<std::string>& layer_names();
const std::vector<std::string>& form_names();
const std::vector<std::string>& solver_names();

/// @param source the problem as it was written, if it was
Document study_document(const Study& study, const std::optional<ProblemSource>& source = {});
/// For each scheme and precision, one norm with a row for each eps and a column for each N.
std::vector<Table> study_matrices(const Study& study, const std::string& norm);
/// Each norm against N.
std::string study_plot(const Study& study, const std::optional<ProblemSource>& source = {});
/// A row without loss, as journals keep it, and back.
Json to_json(const Measurement& measurement);
Measurement measurement_from_json(const Json& json);

Document verification_document(const Verification& verification);
Document claim_list_document(const std::vector<Claim>& claims);

/// The digits of a value in a table of solution_document().
inline constexpr int table_digits = 10;
/// Digits of a printed midpoint beyond those asked for: its rounding then hardly adds to the
/// radius.
inline constexpr int midpoint_margin = 6;

/// For values that were asked for with problem.request(points).
Document solution_document(const StatedProblem& problem, const std::vector<StatedPoint>& points,
                           const SolutionValues& values, const ScalarChoice& scalar);
/// Likewise, for those of reference_values().
/// @param shortfall why the reference has fewer digits, if it has
Document reference_document(const StatedProblem& problem, const std::vector<StatedPoint>& points,
                            const SolutionValues& values, int digits, const std::string& shortfall);
/// Each quantity over the domain, and magnified at the ends and the first breakpoints.
std::string profile_plot(const StatedProblem& problem, const Profile& profile);

/// @param constants the enclosures of the coercivity and the continuity constant
Document constants_document(const StatedProblem& problem, const Discretisation& discretisation,
                            const std::array<Ball, 2>& constants, int digits);

/// The errors of some tables, with what they were measured by.
struct Comparison {
  const StatedProblem& problem;
  const TableComparer& comparer;
  const std::vector<ResultTable>& tables;  ///< none for balfem's own runs
  std::vector<Discretisation> schemes;     ///< none, or one for each table, or that of the own runs
  std::vector<TableErrors> errors;

  [[nodiscard]] Verdict verdict() const;
};
Document comparison_document(const Comparison& comparison);
/// The errors against x, and against the distance from the nearer end.
std::string comparison_plot(const Comparison& comparison);

}  // namespace balfem::formats
