// What a command found, before it is written in a format.
#pragma once

#include <optional>

#include "io/json.hpp"
#include "io/table.hpp"

namespace balfem::cli {

/// From best to worst.
enum class Verdict { proved, observed, undecided, refuted };

inline std::string name_of(Verdict verdict) {
  return std::array{"proved", "observed", "undecided",
                    "refuted"}[static_cast<std::size_t>(verdict)];
}

enum ExitStatus {
  all_hold = 0,
  some_refuted = 1,
  bad_input = 2,
  some_undecided = 3,
  internal_error = 4
};

inline ExitStatus status_of(Verdict verdict) {
  return verdict == Verdict::refuted     ? some_refuted
         : verdict == Verdict::undecided ? some_undecided
                                         : all_hold;
}

/// A cell at full precision; null if it is empty.
inline Json json_of(const Cell& cell) { return cell.full.empty() ? Json() : Json(cell.full); }

struct Outcome {
  Json json = Json::object();
  std::vector<Table> tables = {};
  std::optional<Table> csv = {};  ///< if it is not the first of the tables
  /// Said on standard error in the formats that do not show the tables' notes.
  std::vector<std::string> remarks = {};
  /// Files to write once the result has been printed, so that failing to loses nothing.
  std::vector<std::pair<std::string, std::string>> files = {};
  ExitStatus status = all_hold;
};

}  // namespace balfem::cli
