// The balfem program, apart from its process.
#pragma once

#include "engine/cluster.hpp"
#include "engine/options.hpp"

namespace balfem::cli {

/// Returns the exit status; throws nothing.
int run(const std::vector<std::string>& arguments, const Console& console, Cluster& cluster);

}  // namespace balfem::cli
