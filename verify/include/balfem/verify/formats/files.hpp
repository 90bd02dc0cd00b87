/// @file
/// Reading users' text files, and writing files without ever leaving half of one.
#pragma once

#include <iostream>
#include <optional>
#include <string>
#include <string_view>

namespace balfem::formats {

/// Text as UTF-8 with "\n" line ends, from UTF-8, UTF-16 or UTF-32, with or without a byte-order
/// mark. Other bytes above 127, which can only matter in comments and labels, are read as Latin-1.
/// @throws InputError if the bytes are not text
std::string decode(std::string_view bytes);

/// What messages call a path: "-" is standard input.
inline std::string input_name(const std::string& path) {
  return path == "-" ? "standard input" : path;
}

/// The contents of a file, or of `standard_input` if the path is "-".
/// @throws InputError that names the file
std::string read_bytes(const std::string& path, std::istream& standard_input = std::cin);
/// The same, decoded.
std::string read_text(const std::string& path, std::istream& standard_input = std::cin);

/// Replaces the file in one step, once all of the contents are on disk. A device, a pipe, or a
/// stream such as /dev/stdout is written to in place, after what it has.
/// @throws WriteError that names the file; it is then unchanged
void write_atomically(const std::string& path, std::string_view contents);

/// Fails now, rather than after a long computation, if write_atomically() has no chance.
void require_writable(const std::string& path);

/// The absolute path that writing to this one creates or replaces, behind all links.
std::string final_path(const std::string& path);
/// The descriptor of this process that a path such as /dev/stdout or /dev/fd/3 stands for.
std::optional<int> descriptor_named(const std::string& path);
/// Makes a new name of a file survive a crash, where the system can.
/// @throws WriteError if the disk fails
void sync_folder_of(const std::string& path);

/// Writes all of the bytes to a file descriptor; false, with errno set, if it cannot.
bool write_all(int descriptor, std::string_view bytes);

/// A checksum that shows accidental damage.
std::string checksum(std::string_view bytes);

}  // namespace balfem::formats
