#include "output_files.hpp"

#include <filesystem>

#include "balfem/verify/formats/files.hpp"
#include "balfem/verify/formats/report.hpp"
#include "balfem/verify/formats/text.hpp"
#include "journal.hpp"

namespace balfem::cli {
namespace {

namespace fs = std::filesystem;

struct UsedFile {
  std::string path;
  std::string use;
};

/// Also through links, and if neither exists yet. Devices and pipes have nothing to lose.
bool is_same_file(const std::string& first, const std::string& second) {
  std::error_code ignored;
  if (fs::exists(first, ignored) || fs::exists(second, ignored))
    return fs::is_regular_file(first, ignored) && fs::equivalent(first, second, ignored);
  return formats::final_path(first) == formats::final_path(second);
}

std::vector<UsedFile> files_read(const Arguments& arguments) {
  std::vector<std::string> paths;
  if (arguments.command == "compare") paths = arguments.operands;
  for (const char* name : {"problem", "nodes", "data", "load"}) {
    if (arguments.has(name)) paths.push_back(arguments.get(name));
  }
  if (arguments.get("at").starts_with('@')) paths.push_back(arguments.get("at").substr(1));
  std::vector<UsedFile> files;
  files.reserve(paths.size());
  for (const std::string& path : paths)
    files.push_back({path == "-" ? "/dev/stdin" : path, "an input of this run"});
  return files;
}

}  // namespace

void check_output_files(const Arguments& arguments) {
  if (arguments.has("plot") && !formats::lower(arguments.get("plot")).ends_with(".svg"))
    throw InputError("--plot: plots are SVG, so the name must end in .svg, unlike " +
                     formats::excerpt(arguments.get("plot")));
  std::vector<UsedFile> used = files_read(arguments);
  const auto require_unused = [&](const std::string& option, const std::string& path) {
    for (const UsedFile& other : used) {
      if (is_same_file(path, other.path))
        throw InputError(
            fmt::format("--{}: {} is {}, and would be overwritten", option, path, other.use));
    }
  };
  for (const std::string option : {"journal", "save", "plot"}) {
    if (!arguments.has(option)) continue;
    const std::string path = arguments.get(option);
    require_unused(option, path);
    if (option == "journal" || !formats::descriptor_named(path)) {
      for (const char* stream : {"/dev/stdout", "/dev/stderr"}) {
        if (is_same_file(path, stream))
          throw InputError(fmt::format(
              "--{}: {} is also where this run prints, and one would overwrite the other", option,
              path));
      }
    }
    if (option != "journal" && is_journal(path))
      throw InputError(
          fmt::format("--{}: {} is a journal, and would be overwritten", option, path));
    formats::require_writable(path);
    // A file is replaced by a draft in its folder.
    std::error_code ignored;
    if (option != "journal" && fs::is_regular_file(path, ignored) &&
        !formats::descriptor_named(path))
      formats::require_writable(formats::final_path(path) + ".tmp");
    used.push_back({path, "the file of --" + option});
  }
  if (!arguments.has("report")) return;
  used.insert(used.end(),
              {{"/dev/stdout", "where this run prints"}, {"/dev/stderr", "where this run prints"}});
  std::error_code no_folder;
  for (const fs::directory_entry& file :
       fs::directory_iterator(arguments.get("report"), no_folder)) {
    if (formats::is_report_file(file.path().filename())) require_unused("report", file.path());
  }
}

}  // namespace balfem::cli
