// The balfem program, apart from its process.
#pragma once

#include "arguments.hpp"
#include "cluster.hpp"

namespace balfem::cli {

/// Returns the exit status; throws nothing.
int run(const std::vector<std::string>& words, const Console& console, Cluster& cluster);

}  // namespace balfem::cli
