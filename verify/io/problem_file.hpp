// Problems in TOML.
#pragma once

#include "io/problem_source.hpp"

namespace balfem::cli {

/// Keys and table names may be in any letter case. A number is taken as written, not as a double.
/// @throws InputError that names the file and line
ProblemSource parse_problem_file(const std::string& text, const std::string& name);

}  // namespace balfem::cli
