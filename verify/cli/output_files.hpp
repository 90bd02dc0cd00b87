// The files that a run writes, checked before any work.
#pragma once

#include "arguments.hpp"

namespace balfem::cli {

/// @throws InputError if --save, --plot or --journal cannot be written, or if it or a file of
/// --report would replace an input or another output
void check_output_files(const Arguments& arguments);

}  // namespace balfem::cli
