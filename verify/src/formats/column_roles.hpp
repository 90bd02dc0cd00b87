// The column names of a table, concluded: which column is taken as what.
#pragma once

#include "table_sheet.hpp"

namespace balfem::formats {

/// By the user's list, the header, or the default order; in the order of the columns.
/// @throws InputError if that is ambiguous, or lacks the key or a value
std::vector<ColumnSource> roles_of(const Sheet& sheet, const ColumnRequest& request);

/// The sentence for DataTable::taken_as.
std::string describe_roles(const Sheet& sheet, const std::vector<ColumnSource>& roles,
                           const ColumnRequest& request);

}  // namespace balfem::formats
