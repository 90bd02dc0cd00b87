// A user's table of results, as the samples that the library compares.
#pragma once

#include "balfem/certify/compare.hpp"
#include "commands/commands.hpp"
#include "io/data_table.hpp"

namespace balfem::cli {

/// What a user calls a column, and the factor from the dimensionless field to it.
std::pair<std::string, Ball> column_unit(const Case& problem, Column column);

class ResultFile {
 public:
  /// @throws InputError that names the file and line
  ResultFile(const Setup& setup, const Case& problem, const std::string& path);

  /// The most significant digits that a number in it has.
  [[nodiscard]] int digits() const;
  /// In dimensionless units, at the thread's Precision.
  [[nodiscard]] Samples samples() const;
  [[nodiscard]] std::size_t distinct_points() const;

  std::string name;
  DataTable table;

 private:
  const Case& problem_;
};

}  // namespace balfem::cli
