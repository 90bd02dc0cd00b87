// Runs the program within the test's process, on files in a scratch folder.
#pragma once

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <sstream>

#include "balfem/verify/formats/json.hpp"
#include "balfem/verify/formats/text.hpp"
#include "cli/program.hpp"
#include "support/checks.hpp"

namespace checks {

using balfem::formats::Json;
using Words = std::vector<std::string>;

inline Words operator+(Words first, const Words& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

/// The words between blanks.
inline Words words(const std::string& line) {
  std::istringstream stream(line);
  return {std::istream_iterator<std::string>(stream), {}};
}

struct Run {
  int status;
  std::string out;
  std::string err;
};

inline Run run(const Words& arguments, const std::string& input = "", bool terminal = false) {
  std::istringstream in(input);
  std::ostringstream out;
  std::ostringstream err;
  balfem::cli::LocalCluster cluster;
  const int status = balfem::cli::run(arguments, {in, out, err, terminal}, cluster);
  return {status, out.str(), err.str()};
}

/// The JSON of a run that must end with the given status.
inline Json json_of(const Words& arguments, int status = 0, const std::string& input = "") {
  const Run result = run(arguments + Words{"--format", "json"}, input);
  BOOST_REQUIRE_MESSAGE(result.status == status, "balfem " << balfem::formats::join(arguments, " ")
                                                           << " ended with " << result.status
                                                           << ": " << result.err
                                                           << result.out.substr(0, 2000));
  return Json::parse(result.out);
}

/// The message of a run that must end with status 2 and print no result.
inline std::string complaint(const Words& arguments, const std::string& input = "") {
  const Run result = run(arguments, input);
  BOOST_CHECK_MESSAGE(
      result.status == 2 && result.out.empty(),
      "balfem " << balfem::formats::join(arguments, " ") << " ended with " << result.status);
  return result.err;
}

inline balfem::Mpfr real(const Json& decimal) { return number(decimal.get<std::string>()); }
inline balfem::Mpfr relative_gap(const Json& found, const Json& expected) {
  return gap(real(found), real(expected)) / abs(real(expected));
}

inline std::string contents(const std::string& path) {
  const std::ifstream file(path, std::ios::binary);
  BOOST_REQUIRE_MESSAGE(file.good(), "cannot read " << path);
  std::ostringstream text;
  text << file.rdbuf();
  return text.str();
}

inline std::string data_file(const std::string& name) {
  return BALFEM_SOURCE_DIR "/tests/data/" + name;
}
inline std::string example_file(const std::string& name) {
  return BALFEM_SOURCE_DIR "/docs/examples/" + name;
}
inline Json cases_in(const std::string& name) {
  return Json::parse(contents(data_file(name)))["cases"];
}

/// The x of a case's points, as a list.
inline std::string points_in(const Json& test) {
  Words points;
  for (const Json& point : test["points"]) points.push_back(point["x"]);
  return balfem::formats::join(points, ",");
}

class Scratch {
 public:
  Scratch() : folder_((std::filesystem::temp_directory_path() / "balfem-test-XXXXXX").string()) {
    BOOST_REQUIRE(mkdtemp(folder_.data()) != nullptr);
  }
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch() {
    std::error_code ignored;
    std::filesystem::remove_all(folder_, ignored);
  }

  [[nodiscard]] std::string path(const std::string& name) const { return folder_ + "/" + name; }
  [[nodiscard]] std::string write(const std::string& name, const std::string& text) const {
    std::ofstream(path(name), std::ios::binary) << text;
    return path(name);
  }

 private:
  std::string folder_;
};

/// ASCII text as UTF-16 with a byte-order mark.
inline std::string utf16(const std::string& text, bool big_endian) {
  std::string bytes = big_endian ? "\xFE\xFF" : "\xFF\xFE";
  for (const char c : text) bytes += big_endian ? std::string{'\0', c} : std::string{c, '\0'};
  return bytes;
}

}  // namespace checks
