// The reference solution of a command: proved anew, or from the file of --load.
#pragma once

#include "command_options.hpp"

namespace balfem::cli {

/// reference(), with --effort, and with its progress on standard error once it has run for a while.
Reference prove_reference(const CommandOptions& options, const Problem& problem, int digits);

/// Nothing without --load.
std::optional<formats::LoadedReference> loaded_reference(const CommandOptions& options);

}  // namespace balfem::cli
