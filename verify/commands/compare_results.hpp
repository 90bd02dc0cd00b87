// Comparisons as verdicts, tables and plots.
#pragma once

#include "balfem/certify/compare.hpp"
#include "commands/commands.hpp"

namespace balfem::cli {

/// One table against the truth.
struct Comparison {
  std::string name;
  Mpfr length;
  std::vector<Mpfr> x;             ///< in the user's units
  std::vector<std::size_t> lines;  ///< in the file; empty for a run of our own
  std::vector<ColumnErrors> errors;
  std::vector<std::pair<std::string, Ball>>
      units;  ///< of each of them: its name, and its factor to the user's units
  std::optional<ErrorSplit> split;
  std::size_t size = 0;            ///< N, given or counted
  std::optional<Mpfr> resolution;  ///< of its mesh, if that is known
  std::vector<std::string> notes;
};

/// @param own the comparisons are our own runs against MPFR, not files against the exact solution
Outcome present(const std::vector<Comparison>& comparisons,
                const std::optional<Expression>& tolerance, const std::string& title, bool own);
/// The errors against x, and against the distance from the nearer end, as SVG.
std::string plot_comparisons(const std::vector<Comparison>& comparisons);

}  // namespace balfem::cli
