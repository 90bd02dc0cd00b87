/// @file
/// Problems in TOML.
#pragma once

#include "balfem/verify/formats/stated_problem.hpp"

namespace balfem::formats {

/// Keys and table names may be in any letter case. A number is taken as written, not as a double.
/// @throws InputError that names the file and line
ProblemSource parse_problem_file(const std::string& text, const std::string& name);

/// Reads, parses and translates the file.
StatedProblem read_problem_file(const std::string& path);

}  // namespace balfem::formats
