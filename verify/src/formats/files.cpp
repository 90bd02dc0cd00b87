#include "balfem/verify/formats/files.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <boost/crc.hpp>
#include <boost/locale/encoding_utf.hpp>
#include <cerrno>
#include <filesystem>
#include <fstream>
#include <system_error>

#include "balfem/verify/formats/text.hpp"

namespace balfem::formats {
namespace {

namespace fs = std::filesystem;
constexpr std::size_t max_file_bytes = std::size_t{1} << 30;

template <class Unit>
std::string from_wide(std::string_view bytes, bool big_endian) {
  if (bytes.size() % sizeof(Unit) != 0)
    throw InputError("it is cut off in the middle of a character");
  std::basic_string<Unit> units(bytes.size() / sizeof(Unit), 0);
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    const std::size_t place = big_endian ? sizeof(Unit) - 1 - i % sizeof(Unit) : i % sizeof(Unit);
    units[i / sizeof(Unit)] |= static_cast<Unit>(
        static_cast<std::uint32_t>(static_cast<unsigned char>(bytes[i])) << (8 * place));
  }
  try {
    return boost::locale::conv::utf_to_utf<char>(units, boost::locale::conv::stop);
  } catch (const boost::locale::conv::conversion_error&) {
    throw InputError("it starts like UTF-16 or UTF-32 text, but has bytes that are neither");
  }
}

std::string from_narrow(std::string_view bytes) {
  try {
    return boost::locale::conv::utf_to_utf<char>(bytes.data(), bytes.data() + bytes.size(),
                                                 boost::locale::conv::stop);
  } catch (const boost::locale::conv::conversion_error&) {
    std::u32string latin;
    for (const char byte : bytes) latin += static_cast<unsigned char>(byte);
    return boost::locale::conv::utf_to_utf<char>(latin);
  }
}

std::string to_utf8(std::string_view bytes) {
  using namespace std::string_view_literals;
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return from_wide<char32_t>(bytes, false);
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return from_wide<char32_t>(bytes, true);
  const bool two = bytes.size() >= 2;
  if (bytes.starts_with("\xFF\xFE") || (two && bytes[0] != 0 && bytes[1] == 0))
    return from_wide<char16_t>(bytes, false);
  if (bytes.starts_with("\xFE\xFF") || (two && bytes[0] == 0 && bytes[1] != 0))
    return from_wide<char16_t>(bytes, true);
  return from_narrow(bytes);
}

std::string last_error() { return std::generic_category().message(errno); }

fs::path folder_of(const fs::path& path) {
  return path.has_parent_path() ? path.parent_path() : ".";
}

}  // namespace

std::string decode(std::string_view bytes) {
  std::string text = replace_all(to_utf8(bytes), "\xEF\xBB\xBF", "");
  text = replace_all(replace_all(std::move(text), "\r\n", "\n"), "\r", "\n");
  if (text.ends_with('\x1A')) text.pop_back();
  if (text.find('\0') != std::string::npos)
    throw InputError("it is not a text file; export it as text or CSV");
  return text;
}

std::string read_text(const std::string& path, std::istream& standard_input) {
  return at_place(path == "-" ? "standard input" : path, [&] {
    std::ifstream file;
    if (path != "-") {
      std::error_code ignored;
      if (fs::is_directory(path, ignored)) throw InputError("it is a folder, not a file");
      file.open(path, std::ios::binary);
      if (!file) throw InputError("cannot be read: " + last_error());
    }
    std::istream& in = path == "-" ? standard_input : file;
    std::string bytes;
    std::string block(std::size_t{1} << 16, '\0');
    while (in.read(block.data(), static_cast<std::streamsize>(block.size())).gcount() > 0) {
      bytes.append(block, 0, static_cast<std::size_t>(in.gcount()));
      if (bytes.size() > max_file_bytes) throw LimitError("it is beyond the limit of 1 GiB");
    }
    if (in.bad()) throw InputError("cannot be read: " + last_error());
    return decode(bytes);
  });
}

bool write_all(int descriptor, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = ::write(descriptor, bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) return false;
    bytes.remove_prefix(static_cast<std::size_t>(std::max<ssize_t>(written, 0)));
  }
  return true;
}

void require_writable(const std::string& path) {
  std::error_code ignored;
  if (path.empty() || fs::is_directory(path, ignored))
    throw WriteError(excerpt(path) + ": cannot be written: it is not the name of a file");
  const bool exists = fs::exists(path, ignored);
  if (::access(exists ? path.c_str() : folder_of(path).c_str(), W_OK) != 0)
    throw WriteError(path + ": cannot be written: " + last_error());
}

void write_atomically(const std::string& path, std::string_view contents) {
  require_writable(path);
  std::error_code ignored;
  const fs::file_status status = fs::status(path, ignored);
  // A device or pipe has no contents to protect, and must not be replaced by a file.
  const bool special = fs::exists(status) && !fs::is_regular_file(status);
  const fs::path target = fs::is_regular_file(status) ? fs::canonical(path) : fs::path(path);
  const std::string draft = special ? path : fmt::format("{}.{}.tmp", target.string(), ::getpid());
  const int descriptor =
      ::open(draft.c_str(), special ? O_WRONLY : O_WRONLY | O_CREAT | O_TRUNC | O_NOFOLLOW, 0666);
  if (descriptor < 0) throw WriteError(path + ": cannot be written: " + last_error());
  if (fs::is_regular_file(status)) fs::permissions(draft, status.permissions(), ignored);
  std::string failure =
      write_all(descriptor, contents) && (special || ::fsync(descriptor) == 0) ? "" : last_error();
  if (::close(descriptor) != 0 && failure.empty()) failure = last_error();
  if (failure.empty() && !special && ::rename(draft.c_str(), target.c_str()) != 0)
    failure = last_error();
  if (failure.empty()) return;
  if (!special) fs::remove(draft, ignored);
  throw WriteError(path + ": cannot be written: " + failure);
}

std::string checksum(std::string_view bytes) {
  boost::crc_32_type crc;
  crc.process_bytes(bytes.data(), bytes.size());
  return fmt::format("{:08x}", crc.checksum());
}

}  // namespace balfem::formats
