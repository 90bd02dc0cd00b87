#include "balfem/verify/formats/files.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <boost/crc.hpp>
#include <boost/locale/encoding_utf.hpp>
#include <cerrno>
#include <charconv>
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

/// A path, and each one that it leads to as a link, with their folders resolved.
std::vector<fs::path> link_chain(const std::string& path) {
  constexpr std::size_t most_links = 40;
  std::error_code ignored;
  std::vector<fs::path> chain;
  for (fs::path next = fs::absolute(path, ignored); chain.size() < most_links;) {
    const fs::path folder = fs::weakly_canonical(next.parent_path(), ignored);
    chain.push_back(folder / next.filename());
    if (!fs::is_symlink(chain.back(), ignored)) break;
    next = folder / fs::read_symlink(chain.back(), ignored);
  }
  return chain;
}

[[noreturn]] void refuse_writing(const std::string& path, const std::string& cause) {
  throw WriteError(path + ": cannot be written: " + cause);
}

/// Writes and closes; returns the cause if that fails.
std::string write_and_close(int descriptor, std::string_view contents, bool to_disk) {
  const bool written = write_all(descriptor, contents) && (!to_disk || ::fsync(descriptor) == 0);
  std::string failure = written ? "" : last_error();
  if (::close(descriptor) != 0 && written) failure = last_error();
  return failure;
}

}  // namespace

std::string final_path(const std::string& path) { return link_chain(path).back().string(); }

std::optional<int> descriptor_named(const std::string& path) {
  std::error_code ignored;
  for (const fs::path& link : link_chain(path)) {
    const std::string name = link.filename().string();
    int descriptor = 0;
    if (fs::equivalent(link.parent_path(), "/dev/fd", ignored) &&
        std::from_chars(name.data(), name.data() + name.size(), descriptor).ec == std::errc())
      return descriptor;
  }
  return std::nullopt;
}

void sync_folder_of(const std::string& path) {
  const int folder =
      ::open(folder_of(final_path(path)).c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  // A folder may be writable but not readable, and some file systems cannot sync one.
  if (folder < 0) return;
  const std::string failure =
      ::fsync(folder) != 0 && errno != EINVAL && errno != ENOTSUP ? last_error() : "";
  ::close(folder);
  if (!failure.empty())
    throw WriteError(path + ": it is written, but may not survive a crash: " + failure);
}

std::string decode(std::string_view bytes) {
  std::string text = replace_all(to_utf8(bytes), "\xEF\xBB\xBF", "");
  text = replace_all(replace_all(std::move(text), "\r\n", "\n"), "\r", "\n");
  if (text.ends_with('\x1A')) text.pop_back();
  if (text.find('\0') != std::string::npos)
    throw InputError("it is not a text file; export it as text, CSV or .npy");
  return text;
}

std::string read_text(const std::string& path, std::istream& standard_input) {
  const std::string bytes = read_bytes(path, standard_input);
  return at_place(input_name(path), [&] { return decode(bytes); });
}

std::string read_bytes(const std::string& path, std::istream& standard_input) {
  return at_place(input_name(path), [&] {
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
    return bytes;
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
  if (const std::optional<int> descriptor = descriptor_named(path)) {
    const int flags = ::fcntl(*descriptor, F_GETFL);
    if (flags < 0 || (flags & O_ACCMODE) == O_RDONLY)
      refuse_writing(path, "it is not open for writing");
    return;
  }
  const fs::file_status status = fs::status(path, ignored);
  if (fs::exists(status) && ::access(path.c_str(), W_OK) != 0) refuse_writing(path, last_error());
  if (!fs::exists(status) && ::access(folder_of(final_path(path)).c_str(), W_OK) != 0)
    refuse_writing(path, last_error());
}

void write_atomically(const std::string& path, std::string_view contents) {
  require_writable(path);
  std::error_code ignored;
  const fs::file_status status = fs::status(path, ignored);
  const std::optional<int> stream = descriptor_named(path);
  if (stream || (fs::exists(status) && !fs::is_regular_file(status))) {
    const int descriptor = stream ? ::dup(*stream) : ::open(path.c_str(), O_WRONLY | O_CLOEXEC);
    const std::string failure =
        descriptor < 0 ? last_error() : write_and_close(descriptor, contents, false);
    if (!failure.empty()) refuse_writing(path, failure);
    return;
  }
  const std::string target = final_path(path);
  const std::string draft = fmt::format("{}.{}.tmp", target, ::getpid());
  const int descriptor =
      ::open(draft.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_NOFOLLOW | O_CLOEXEC, 0666);
  if (descriptor < 0) refuse_writing(path, last_error());
  if (fs::exists(status)) fs::permissions(draft, status.permissions(), ignored);
  std::string failure = write_and_close(descriptor, contents, true);
  if (failure.empty() && ::rename(draft.c_str(), target.c_str()) != 0) failure = last_error();
  if (failure.empty()) return sync_folder_of(target);
  fs::remove(draft, ignored);
  refuse_writing(path, failure);
}

std::string checksum(std::string_view bytes) {
  boost::crc_32_type crc;
  crc.process_bytes(bytes.data(), bytes.size());
  return fmt::format("{:08x}", crc.checksum());
}

}  // namespace balfem::formats
