/// @file
/// A problem as the user wrote it, on the command line or in a file.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "balfem/verify/formats/json.hpp"

namespace balfem::formats {

/// A value, and where it was written: "--f" or "tank.toml:4".
struct Written {
  std::string text;
  std::string place;
};

struct WrittenRing {
  std::string at, load, place;
};

enum class ProblemKind { dimensionless, shell, beam };

struct ProblemSource {
  ProblemKind kind = ProblemKind::dimensionless;
  std::string place = {};  ///< of the file's table; empty without a file
  std::map<std::string, Written> values = {};
  std::vector<WrittenRing> rings = {};

  [[nodiscard]] bool has(const std::string& key) const { return values.contains(key); }
  /// True if it names a load or a solution.
  [[nodiscard]] bool has_load() const;
  [[nodiscard]] ProblemSource with(const std::string& key, const std::string& text) const;
  /// The values of its list of eps; none if it has no eps.
  [[nodiscard]] std::vector<std::string> eps_list() const;
  /// With the first of them, or with `otherwise`. A shell or beam stays as it is.
  [[nodiscard]] ProblemSource at_first_eps(const std::string& otherwise) const;
  /// Throws the error again, with the place of its subject in front.
  [[noreturn]] void rethrow_located(const InputError& error) const;
  /// One line that restates the problem.
  [[nodiscard]] std::string describe() const;
};

const std::vector<std::string>& kind_names();
const std::vector<std::string>& keys_of(ProblemKind kind);
/// From "X:P".
WrittenRing split_ring(const Written& ring);

Json to_json(const ProblemSource& source);
/// @throws InputError or Json::exception
ProblemSource source_from_json(const Json& json);

}  // namespace balfem::formats
