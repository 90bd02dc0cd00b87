/// @file
/// A user's table of results, as the samples that the library compares.
#pragma once

#include "balfem/certify/compare.hpp"
#include "balfem/verify/formats/data_table.hpp"
#include "balfem/verify/formats/stated_problem.hpp"

namespace balfem::formats {

/// What a user calls a column, and the factor from the dimensionless field to it.
std::pair<std::string, Ball> column_unit(const StatedProblem& problem, Column column);

/// Without rows, but with the domain and the meaning of the columns; at the thread's Precision.
Samples blank_samples(const StatedProblem& problem);

class ResultTable {
 public:
  /// @param problem must outlive the table
  /// @param x of each row, dimensionless, for a table of values alone
  /// @throws InputError that names the table and the line
  ResultTable(const StatedProblem& problem, const std::string& text, std::string table_name,
              const TableHints& hints = {}, std::vector<Expression> x = {});

  ResultTable(StatedProblem&&, const std::string&, std::string, const TableHints& = {},
              std::vector<Expression> = {}) = delete;

  /// The most significant digits that a number in it has.
  [[nodiscard]] int digits() const;
  /// In dimensionless units, at the thread's Precision.
  [[nodiscard]] Samples samples() const;
  /// The same in parts; the table must outlive it.
  [[nodiscard]] SampleSource source() const;
  [[nodiscard]] std::size_t distinct_points() const;

  std::string name;
  DataTable table;

 private:
  /// What the numbers of a column are divided by to be dimensionless.
  [[nodiscard]] Ball divisor(const std::string& column, const Ball& unit) const;
  void check_x();

  const StatedProblem& problem_;
  std::vector<Expression> given_x_;
};

}  // namespace balfem::formats
