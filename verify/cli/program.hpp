// The balfem program, apart from its process.
#pragma once

#include "arguments.hpp"
#include "cluster.hpp"

namespace balfem::cli {

inline constexpr std::string_view out_of_memory =
    "balfem: there is not enough memory; lower N, p, the precision or --threads\n";

/// Returns the exit status; throws nothing.
int run(const std::vector<std::string>& words, const Console& console, Cluster& cluster);

}  // namespace balfem::cli
