/// @file
/// Verdicts on tables of results: another program's against a reference, or our own in double and
/// quad against the same scheme without round-off.
#pragma once

#include "balfem/certify/compare.hpp"
#include "balfem/verify/run_control.hpp"
#include "balfem/verify/verdict.hpp"

namespace balfem {

struct TableErrors {
  std::vector<Mpfr> x = {};  ///< of the rows, in the table's units
  Mpfr length = 1;           ///< of the domain, in those units
  std::vector<ColumnErrors> columns = {};
  /// For each column. Without a tolerance, or against a run in MPFR, it is at best `observed`.
  std::vector<Verdict> verdicts = {};
  std::optional<ErrorSplit> split = {};  ///< if the table's scheme is known
  std::optional<Mpfr> resolution = {};   ///< of that scheme's mesh
  Mpfr start = 0;                        ///< of the domain, in the table's units
};

class TableComparer {
 public:
  /// @param printed_digits the most that a number of the tables has
  /// @param tolerance relative to each field's maximum
  /// @param prove gives the reference, for the digits that those two need
  TableComparer(Problem problem, int printed_digits, std::optional<Expression> tolerance,
                const std::function<Reference(int digits)>& prove);

  [[nodiscard]] const Reference& reference() const { return reference_; }
  [[nodiscard]] const std::optional<Expression>& tolerance() const { return tolerance_; }
  /// The precision of the comparison, and of the schemes that split an error.
  [[nodiscard]] long bits() const { return bits_; }

  /// @param tables each is called at that precision
  /// @param schemes none, or that of each table
  [[nodiscard]] std::vector<TableErrors> compare(
      const std::vector<std::function<Samples()>>& tables,
      const std::vector<Discretisation>& schemes = {}, const RunControl& control = {}) const;
  /// The same for tables that come in parts.
  [[nodiscard]] std::vector<TableErrors> compare_in_parts(
      const std::vector<std::function<SampleSource()>>& tables,
      const std::vector<Discretisation>& schemes = {}, const RunControl& control = {}) const;
  /// The round-off of balfem's runs in double and in quad.
  /// @param length of the domain in the user's units
  [[nodiscard]] std::vector<TableErrors> compare_own_runs(const Discretisation& scheme,
                                                          const Expression& length = 1) const;
  /// @param blank samples without rows, which tell the domain and the meaning of the columns
  [[nodiscard]] std::vector<TableErrors> compare_own_runs(const Discretisation& scheme,
                                                          const Samples& blank) const;

 private:
  [[nodiscard]] TableErrors judged(TableErrors result, std::vector<ColumnErrors> columns,
                                   Verdict best) const;

  Problem problem_;
  std::optional<Expression> tolerance_;
  int digits_;
  long bits_;
  Reference reference_;
};

}  // namespace balfem
