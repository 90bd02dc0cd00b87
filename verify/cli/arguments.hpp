// The command line, as written.
#pragma once

#include <istream>
#include <map>
#include <optional>
#include <ostream>
#include <string>
#include <vector>

namespace balfem::cli {

struct Arguments {
  std::string command;
  std::map<std::string, std::string> values;  ///< by name without dashes; a flag has an empty value
  std::map<std::string, std::vector<std::string>> repeated;  ///< --ring, --point and --let
  std::vector<std::string> operands;                         ///< claims or files
  std::vector<std::string> words;  ///< all of it, to show how to reproduce a result

  [[nodiscard]] bool has(const std::string& name) const { return values.contains(name); }
  [[nodiscard]] std::vector<std::string> all(const std::string& name) const {
    return repeated.contains(name) ? repeated.at(name) : std::vector<std::string>();
  }
  [[nodiscard]] std::string get(const std::string& name, const std::string& otherwise = {}) const {
    return has(name) ? values.at(name) : otherwise;
  }
};

struct Console {
  std::istream& in;
  std::ostream& out;
  std::ostream& err;
  bool terminal = false;  ///< a person is watching `err`
};

}  // namespace balfem::cli
