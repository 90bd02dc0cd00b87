// Reading a table, step 2 of 3, its column names: what a heading means.
#pragma once

#include "balfem/verify/formats/data_table.hpp"

namespace balfem::formats {

/// How well a heading fits a name. Of several, the first of these is taken.
enum class Fit {
  plain,
  loose,           ///< such as y for u, or depth for x
  exact_solution,  ///< such as u_exact, which is not the result to be tested
  none
};

struct Meaning {
  std::string name = {};  ///< one of the request's, or empty
  Fit fit = Fit::none;
  std::string unit = {};  ///< or a factor, such as "x 1000"
};

Meaning meaning_of(std::string_view heading, const ColumnRequest& request);
/// True if it has a meaning, or the user's list of columns has it.
bool is_mentioned(std::string_view heading, const ColumnRequest& request);

/// True for a word such as "fem" or "exact".
bool is_remark(std::string_view word);
bool names_an_error(std::string_view text);
/// True for a unit such as "1e-3 m" or "x1000".
bool has_factor(std::string_view unit);

/// True for a unit of length, angle or force, and for anything in square brackets.
bool is_unit(std::string_view text);
/// The metres in a unit of length, or the radians in one of angle.
std::optional<Expression> metres_in(const std::string& unit);
std::optional<Expression> radians_in(const std::string& unit);

/// The key and a value; or just one, if only one of the two is wanted.
inline std::size_t least_columns(const ColumnRequest& request) {
  return request.key.empty() || request.names.size() == 1 ? 1 : 2;
}

/// The end of a message. Only the tables of fields take hints.
inline std::string or_option(const ColumnRequest& request, const std::string& option) {
  return request.spelling == nullptr && request.names != std::vector<std::string>{"x"}
             ? ", or give " + option
             : "";
}

}  // namespace balfem::formats
