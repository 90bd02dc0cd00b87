#include "engine/cluster.hpp"

#include "engine/parallel.hpp"

namespace balfem::cli {

void LocalCluster::share(const std::vector<std::size_t>& indices, const Work& work,
                         const Collect& collect) {
  std::mutex mutex;
  for_each_index(indices.size(), [&](std::size_t i) {
    const std::string result = work(indices[i]);
    const std::lock_guard lock(mutex);
    collect(indices[i], result);
  });
}

}  // namespace balfem::cli
