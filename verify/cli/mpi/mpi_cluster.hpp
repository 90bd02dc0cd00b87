// Shares rows between MPI ranks: each asks the leader for the next one when it has finished its
// last.
#pragma once

#include <memory>

#include "cli/cluster.hpp"

namespace balfem::cli {

/// Starts MPI, and ends it once every rank has been told to stop, however the leader's run went.
std::unique_ptr<Cluster> join_mpi_cluster();

}  // namespace balfem::cli
