// NumPy's .npy format, as its documentation (numpy.lib.format) describes it.
#pragma once

#include <string>
#include <string_view>

namespace balfem::formats {

bool is_npy(std::string_view bytes);

/// A line for each row, with hexadecimal numbers; the fields of a structured array make a header.
/// @throws InputError unless it is a whole array of one or two dimensions, of floats or integers
std::string npy_as_text(std::string_view bytes);

}  // namespace balfem::formats
