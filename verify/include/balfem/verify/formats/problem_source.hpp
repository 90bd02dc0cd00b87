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

/// An entry of `points`.
struct WrittenPoint {
  std::map<std::string, std::string> values;  ///< by the names of point_keys()
  std::string place;
};

enum class ProblemKind { dimensionless, shell, beam };

struct ProblemSource {
  ProblemKind kind = ProblemKind::dimensionless;
  std::string place = {};  ///< of the file's table; empty without a file
  std::map<std::string, Written> values = {};
  std::vector<WrittenRing> rings = {};
  std::vector<WrittenPoint> points = {};
  std::map<std::string, Written> parameters = {};  ///< by their names, in which case counts

  [[nodiscard]] bool has(const std::string& key) const { return values.contains(key); }
  /// True if it names a load or a solution.
  [[nodiscard]] bool has_load() const;
  /// True if it has a ring, or a point with a force, a couple or a support.
  [[nodiscard]] bool has_point_load() const;
  /// True if a formula names one of its parameters.
  [[nodiscard]] bool has_parameter_in(const std::string& formula) const;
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

const std::vector<std::string>& point_keys();
/// From pairs of a key, in any letter case, and its value.
/// @throws InputError that starts with the place
WrittenPoint point_from(const std::vector<std::pair<std::string, std::string>>& entries,
                        const std::string& place);
/// From "at=X,spring=K,hinge".
WrittenPoint split_point(const Written& point);

Json to_json(const ProblemSource& source);
/// @throws InputError or Json::exception
ProblemSource source_from_json(const Json& json);

}  // namespace balfem::formats
