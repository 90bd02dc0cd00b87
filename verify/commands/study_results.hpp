// The rows of a study as rates, tables and plots.
#pragma once

#include "commands/commands.hpp"
#include "engine/measure.hpp"

namespace balfem::cli {

struct Study {
  std::vector<Job> jobs;  ///< series after series; those that differ in eps alone are neighbours
  std::vector<Measurement> rows;
  std::size_t series_length = 0;
};

Outcome present(const Study& study, const Setup& setup);
/// Each norm against N, as SVG.
std::string plot_study(const Study& study);

}  // namespace balfem::cli
