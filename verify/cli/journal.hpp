// A file that keeps each finished row of a study; docs/formats.md describes it.
#pragma once

#include <map>
#include <string>

#include "balfem/verify/formats/json.hpp"

namespace balfem::cli {

class Journal {
 public:
  /// Opens or starts the journal, and holds it against other runs.
  /// @param study everything that the rows depend on
  /// @throws InputError if the file is anything but this study's journal; it is then left alone
  Journal(std::string path, const formats::Json& study, int format);
  Journal(const Journal&) = delete;
  Journal& operator=(const Journal&) = delete;

  /// The rows found in it, by index. One that is cut off or damaged is not among them.
  [[nodiscard]] const std::map<std::size_t, formats::Json>& rows() const { return rows_; }
  /// Returns once the row is on disk.
  /// @throws WriteError if it cannot be written; the earlier rows stay
  void append(std::size_t index, const formats::Json& row);

 private:
  struct Descriptor {
    int value = -1;
    ~Descriptor();
  };

  void read_rows(std::string_view text);
  void write(const std::string& text);

  std::string path_;
  Descriptor file_;
  std::map<std::size_t, formats::Json> rows_;
};

/// True if there is a file of that name, and it starts like a journal.
bool is_journal(const std::string& path);

}  // namespace balfem::cli
