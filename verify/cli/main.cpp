#include <unistd.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <cstdlib>
#include <iostream>

#include "commands.hpp"
#include "program.hpp"

#ifdef BALFEM_WITH_MPI
#include "mpi/mpi_cluster.hpp"
#endif

namespace {

/// Starting MPI takes longer than most runs, so it is only done under a launcher.
std::unique_ptr<balfem::cli::Cluster> join_cluster() {
  // NOLINTNEXTLINE(concurrency-mt-unsafe): there are no threads yet
  const auto is_set = [](const char* name) { return std::getenv(name) != nullptr; };
  if (std::ranges::any_of(std::array{"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "PMIX_RANK"}, is_set)) {
#ifdef BALFEM_WITH_MPI
    return balfem::cli::join_mpi_cluster();
#else
    std::cerr
        << "balfem: this build has no MPI, so each rank works alone; build with -DBALFEM_MPI=ON\n";
#endif
  }
  return std::make_unique<balfem::cli::LocalCluster>();
}

}  // namespace

int main(int argc, char** argv) {
  // A limit on file sizes should fail the write, as a full disk does, and not kill the run.
  (void)std::signal(SIGXFSZ, SIG_IGN);
  // Nor may a closed pipe, while there are files to write.
  (void)std::signal(SIGPIPE, SIG_IGN);
  balfem::on_lack_of_memory([] {
    (void)balfem::formats::write_all(STDERR_FILENO, balfem::cli::out_of_memory);
    std::_Exit(balfem::cli::bad_input);
  });
  std::unique_ptr<balfem::cli::Cluster> cluster;
  try {
    cluster = join_cluster();
  } catch (const balfem::InputError& error) {
    std::cerr << "balfem: " << error.what() << '\n';
    return balfem::cli::bad_input;
  }
  return balfem::cli::run({argv + 1, argv + argc},
                          {std::cin, std::cout, std::cerr, isatty(STDERR_FILENO) == 1}, *cluster);
}
