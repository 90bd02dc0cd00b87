// A problem as the user wrote it, on the command line or in a file, and its translation.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "balfem/mesh/discretisation.hpp"
#include "balfem/problem/physical.hpp"
#include "io/json.hpp"

namespace balfem::cli {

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
  /// The error, with the place of its subject in front.
  [[nodiscard]] InputError located(const InputError& error) const;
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

/// A problem ready for the library.
struct Case {
  /// @throws InputError that names the place of the fault
  explicit Case(ProblemSource written);

  /// The dimensionless x of a point that the user names.
  /// @throws InputError if it is outside the domain
  [[nodiscard]] Expression point(const std::string& text) const;
  [[nodiscard]] Expression length() const { return structure ? structure->length : 1; }

  ProblemSource source;
  Problem problem;
  std::optional<Structure> structure;
  Layers layers = Layers::both;  ///< what the problem suggests
  std::string eps_text;          ///< for people
};

/// A constant as a decimal: as typed if it is a literal, else to `digits` digits.
std::string decimal_of(const std::string& typed, const Expression& value, long digits);

}  // namespace balfem::cli
