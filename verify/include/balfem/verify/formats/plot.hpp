/// @file
/// Line plots as data, and their writers.
#pragma once

#include <string>
#include <utility>
#include <vector>

#include "balfem/core/scalar.hpp"

namespace balfem::formats {

enum class Stroke { line, marks, dashed };

struct PlotLine {
  std::string name;
  std::vector<std::pair<Mpfr, Mpfr>> points =
      {};  ///< those that a logarithmic axis cannot show are left out
  Stroke stroke = Stroke::marks;
};

struct Axis {
  std::string label;
  bool logarithmic = false;
};

struct Plot {
  std::string title;
  Axis x, y;
  std::vector<PlotLine> lines = {};
};

/// A grid of plots, `columns` wide.
std::string as_svg(const std::string& title, const std::vector<Plot>& plots,
                   std::size_t columns = 1);
/// Needs the package pgfplots.
std::string as_pgfplots(const Plot& plot);

}  // namespace balfem::formats
