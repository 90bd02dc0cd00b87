/// @file
/// JSON with its keys in the order written, and reals as strings.
#pragma once

#include <nlohmann/json.hpp>

#include "balfem/core/ball.hpp"
#include "balfem/core/count.hpp"

namespace balfem::formats {

using Json = nlohmann::ordered_json;

/// One line if `indent` is negative. Bytes that are not UTF-8 are replaced.
std::string dump(const Json& json, int indent = -1);
/// @throws InputError if the text is not JSON, or is nested more deeply than any file of ours
Json parse_json(std::string_view text);

/// x without loss, in C's hexadecimal notation.
std::string to_hex(const Mpfr& x);
/// @throws InputError if the text is not a finite number in that notation
Mpfr from_hex(const std::string& text);

/// A number; above 2^53, which some readers would round, a decimal string.
Json count_json(const Count& n);
/// @throws InputError if it is neither
Count count_from(const Json& json);

/// {"mid", "rad"}.
Json mid_rad(const Ball& x, long digits);
/// {"lower", "upper"}, rounded outwards.
Json lower_upper(const Ball& x, long digits);
/// The same for |x|.
Json size_bounds(const Ball& x, long digits);

}  // namespace balfem::formats
