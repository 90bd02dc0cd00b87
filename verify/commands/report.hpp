// The folder that verify --report writes.
#pragma once

#include "claims/claim.hpp"

namespace balfem::cli {

struct Checked {
  Claim claim;
  Finding finding;
  std::vector<std::string> broken;  ///< hypotheses

  /// What was found, and whether the paper claims it for these parameters.
  [[nodiscard]] std::string account() const;
};

/// The names and contents of the report's files.
/// @param verdicts the table of them; `json` is what --format json prints
std::vector<std::pair<std::string, std::string>> report_files(const Setup& setup,
                                                              const std::vector<Checked>& checked,
                                                              const Table& verdicts,
                                                              const Json& json);

}  // namespace balfem::cli
