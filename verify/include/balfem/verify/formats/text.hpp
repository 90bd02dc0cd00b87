/// @file
/// Small string helpers.
#pragma once

#include <fmt/format.h>

#include <string>
#include <string_view>
#include <vector>

#include "balfem/expression/expression.hpp"

namespace balfem::formats {

std::string_view trim(std::string_view text);
std::string lower(std::string_view text);
std::string join(const std::vector<std::string>& parts, std::string_view separator);
std::string replace_all(std::string text, std::string_view from, std::string_view to);
/// The start of a user's text, fit to quote in a message.
std::string excerpt(std::string_view text);
/// The trimmed items between commas outside parentheses.
/// @throws InputError if one is empty
std::vector<std::string> split_list(std::string_view text);

/// The index of a word among the choices, in any letter case.
/// @throws InputError that lists them and suggests the nearest
std::size_t choose(std::string_view word, const std::vector<std::string>& choices,
                   std::string_view what);

/// The word for a value of an enumeration, among those for all of its values in their order.
template <class Enumeration>
const std::string& word_for(Enumeration value, const std::vector<std::string>& words) {
  return words.at(static_cast<std::size_t>(value));
}

/// Runs `read`, putting `place` in front of the message of an InputError.
template <class Read>
auto at_place(const std::string& place, const Read& read) {
  try {
    return read();
  } catch (const InputError& error) {
    error.rethrow_as(place + ": " + error.what(), "");
    throw;
  }
}

}  // namespace balfem::formats
