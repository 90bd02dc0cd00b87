// The commands. Each throws InputError for what it cannot use.
#pragma once

#include "engine/cluster.hpp"
#include "engine/outcome.hpp"
#include "engine/setup.hpp"

namespace balfem::cli {

Outcome run_solve(const Setup& setup);
/// Followers in the cluster get an empty outcome.
Outcome run_study(const Setup& setup, Cluster& cluster);
Outcome run_verify(const Setup& setup);
Outcome run_constants(const Setup& setup);
Outcome run_reference(const Setup& setup);
Outcome run_compare(const Setup& setup);

}  // namespace balfem::cli
