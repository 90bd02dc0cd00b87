// The commands. Each reads its options, calls the libraries, and returns what is to be printed.
#pragma once

#include "cluster.hpp"
#include "command_options.hpp"

namespace balfem::cli {

enum ExitStatus {
  all_hold = 0,
  some_refuted = 1,
  bad_input = 2,
  some_undecided = 3,
  internal_error = 4
};

inline ExitStatus status_of(Verdict verdict) {
  if (verdict == Verdict::refuted) return some_refuted;
  return verdict == Verdict::undecided ? some_undecided : all_hold;
}

struct CommandResult {
  formats::Document document = {};
  ExitStatus status = all_hold;

  std::vector<formats::NamedFile> files = {};
};

CommandResult run_solve(const CommandOptions& options);
/// Followers in the cluster get an empty result.
CommandResult run_study(const CommandOptions& options, Cluster& cluster);
CommandResult run_verify(const CommandOptions& options);
CommandResult run_constants(const CommandOptions& options);
CommandResult run_reference(const CommandOptions& options);
CommandResult run_compare(const CommandOptions& options);

}  // namespace balfem::cli
