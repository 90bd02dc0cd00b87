// The commands and options that the program accepts, and their help.
#pragma once

#include <utility>

#include "arguments.hpp"

namespace balfem::cli {

/// The arguments, or else the exit status once the help or the version has been printed.
/// @throws InputError for an unknown command or option
std::pair<std::optional<Arguments>, int> parse_command_line(const std::vector<std::string>& words,
                                                            const Console& console);

}  // namespace balfem::cli
