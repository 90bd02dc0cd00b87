/// @file
/// A table of errors from any solver: a row for each eps and N.
#pragma once

#include "balfem/verify/own_method.hpp"

namespace balfem::formats {

struct ErrorTable {
  std::vector<ErrorRow> rows;
  std::vector<std::string> notes;  ///< all that was assumed or left out
};

/// Reads the columns N, eps, p, and those that the formulas name, in any dialect of parse_table().
/// Without a header the columns are eps, N and the one that is named. Without eps, it is 1.
/// @throws InputError that starts with the name and the line
ErrorTable parse_error_table(const std::string& text, const std::string& name,
                             const std::vector<std::string>& formulas);

}  // namespace balfem::formats
