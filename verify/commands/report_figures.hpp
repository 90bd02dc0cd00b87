// The figures of a report: the paper's two, and where round-off takes over.
#pragma once

#include "engine/setup.hpp"
#include "io/figure.hpp"
#include "io/table.hpp"

namespace balfem::cli {

struct ReportFigure {
  std::string name;  ///< of its files
  std::string caption;
  Plot plot;

  /// The plotted numbers.
  [[nodiscard]] Table table() const;
};

std::vector<ReportFigure> report_figures(const Setup& setup);

}  // namespace balfem::cli
