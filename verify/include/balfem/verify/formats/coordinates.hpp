/// @file
/// Lists of x from files, whose ends carry the rounding of the program that wrote them.
#pragma once

#include "balfem/verify/formats/data_table.hpp"

namespace balfem::formats {

/// How far an x of the list may miss an end of a domain of that length and start: half a printed
/// unit, or what summing its steps loses in double, or in single precision if all its numbers are
/// of that kind. Never more than a thousandth of the length.
Ball end_tolerance(const std::vector<Numeral>& x, const Ball& length, const Ball& start = 0);

/// A list of x in a column or a row.
class Coordinates {
 public:
  /// @throws InputError that starts with the name and the line
  Coordinates(const std::string& text, std::string name, const Expression& length,
              const Expression& start = 0);

  /// What was assumed or left out, each with the name in front.
  [[nodiscard]] std::vector<std::string> notes() const;
  /// Exactly as written, in the syntax of expressions.
  [[nodiscard]] std::vector<std::string> literals() const;
  /// Dimensionless. One that is just outside is put on the end.
  /// @throws InputError if one is further out
  [[nodiscard]] std::vector<Expression> points() const;
  /// The same as the nodes of a mesh, of which the first and the last are put on the ends.
  /// @throws InputError unless they increase from the start to the end
  [[nodiscard]] std::vector<Expression> nodes() const;

 private:
  std::string name_;
  Expression length_;
  Expression start_;
  DataTable table_;
};

}  // namespace balfem::formats
