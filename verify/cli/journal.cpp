#include "journal.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <system_error>

#include "balfem/verify/formats/files.hpp"
#include "balfem/verify/formats/text.hpp"

namespace balfem::cli {

using namespace formats;
namespace {

constexpr const char* journal_kind = "balfem journal";

std::string row_checksum(std::size_t index, const Json& row) {
  return checksum(std::to_string(index) + dump(row));
}

void check_header(std::string_view line, const Json& expected) {
  Json header;
  try {
    header = parse_json(line);
  } catch (const InputError&) {
    header = nullptr;
  }
  if (!header.is_object() || header["kind"] != journal_kind)
    throw InputError("it is not a journal; name a new file");
  if (header["format"] != 1 && header["format"] != 2)
    throw InputError("it is a journal of a format that this version of balfem does not read");
  // Unordered, so that only the contents count.
  const nlohmann::json ours = expected.at("study");
  const nlohmann::json theirs = header["study"];
  if (ours == theirs) return;
  const std::string key = nlohmann::json::diff(ours, theirs).at(0).at("path");
  throw InputError(
      fmt::format("it is the journal of another study, which differs in {}; name a new file",
                  excerpt(key.substr(key.rfind('/') + 1))));
}

}  // namespace

bool is_journal(const std::string& path) {
  // The kind is the second key of the first line.
  constexpr std::size_t start_bytes = 64;
  std::error_code ignored;
  std::string start(start_bytes, ' ');
  if (std::filesystem::is_regular_file(path, ignored))
    std::ifstream(path).read(start.data(), start_bytes);
  return start.starts_with('{') &&
         start.find(fmt::format("\"{}\"", journal_kind)) != std::string::npos;
}

Journal::Descriptor::~Descriptor() {
  if (value >= 0) ::close(value);
}

Journal::Journal(std::string path, const Json& study, int format) : path_(std::move(path)) {
  require_writable(path_);
  file_.value = ::open(path_.c_str(), O_RDWR | O_CREAT | O_APPEND | O_CLOEXEC, 0666);
  if (file_.value < 0)
    throw WriteError(path_ + ": cannot be opened: " + std::generic_category().message(errno));
  if (::flock(file_.value, LOCK_EX | LOCK_NB) != 0) {
    if (errno == EWOULDBLOCK) throw InputError(path_ + ": another run is writing this journal");
    throw WriteError(fmt::format(
        "{}: cannot be locked against other runs: {}; put the journal on another file system",
        path_, std::generic_category().message(errno)));
  }

  // A crash can leave zeros where the last bytes should be, so the file is not read as text.
  std::string text;
  std::array<char, 65536> block{};
  for (ssize_t got = 1; got != 0 && std::filesystem::is_regular_file(path_);) {
    got = ::read(file_.value, block.data(), block.size());
    if (got < 0 && errno != EINTR)
      throw InputError(path_ + ": cannot be read: " + std::generic_category().message(errno));
    text.append(block.data(), static_cast<std::size_t>(std::max<ssize_t>(got, 0)));
  }
  const Json header = {{"format", format}, {"kind", journal_kind}, {"study", study}};
  const std::string first_line = dump(header) + "\n";
  if (first_line.starts_with(text)) {
    write(first_line.substr(text.size()));
    sync_folder_of(path_);
    return;
  }
  at_place(path_, [&] { check_header(std::string_view(text).substr(0, text.find('\n')), header); });
  read_rows(text);
  if (!text.ends_with('\n')) write("\n");
}

void Journal::read_rows(std::string_view text) {
  std::istringstream lines{std::string(text)};
  for (std::string line; std::getline(lines, line);) {
    try {
      const Json entry = parse_json(line);
      const auto index = entry.at("index").get<std::size_t>();
      if (entry.at("checksum") == row_checksum(index, entry.at("row")))
        rows_[index] = entry.at("row");
    } catch (const InputError&) {
      continue;
    } catch (const Json::exception&) {
      continue;
    }
  }
}

void Journal::append(std::size_t index, const Json& row) {
  write(dump({{"index", index}, {"row", row}, {"checksum", row_checksum(index, row)}}) + "\n");
}

void Journal::write(const std::string& text) {
  if (write_all(file_.value, text) && (::fdatasync(file_.value) == 0 || errno == EINVAL)) return;
  throw WriteError(
      fmt::format("{}: cannot be written: {}. The rows in it are kept: make room and run the same "
                  "command again",
                  path_, std::generic_category().message(errno)));
}

}  // namespace balfem::cli
