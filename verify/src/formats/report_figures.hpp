// The figures of a report: for the paper's claims its two figures and where round-off takes over;
// for an estimate, its constant over N and over eps.
#pragma once

#include "balfem/verify/claims.hpp"
#include "balfem/verify/formats/plot.hpp"
#include "balfem/verify/formats/table.hpp"

namespace balfem::formats {

struct ReportFigure {
  std::string name;  ///< of its files
  std::string caption;
  Plot plot;

  /// The plotted numbers.
  [[nodiscard]] Table table() const;
};

std::vector<ReportFigure> report_figures(const Verification& verification,
                                         const RunControl& control);

}  // namespace balfem::formats
