// Measures one discretisation of one problem, and again in another precision to see its round-off.
#pragma once

#include "engine/subject.hpp"

namespace balfem::cli {

/// Quantities that are computed together; quantity_names() lists them.
enum class Group { errors, maxima, best, tilde, close, sizes, layers, interpolation, load };
const std::map<Group, std::vector<std::string>>& quantity_names();

struct Job {
  std::shared_ptr<Subject> subject;
  Discretisation choice;
  ScalarChoice scalar;
  Group group = Group::errors;
  bool certify = false;

  /// Grows with the time that the job takes.
  [[nodiscard]] double cost() const;
  /// @throws InputError now, if the precision cannot hold the problem or the mesh cannot be built
  void check() const;
};

using Quantities = std::map<std::string, Mpfr>;

struct Measurement {
  Quantities values;  ///< without those that the form or the problem does not have
  Quantities checks;  ///< the same in a higher precision, or in double if that agrees
  Mpfr resolution;
  std::size_t elements = 0;
  std::string against;
  Json certified;  ///< the errors' enclosures, if asked for

  /// The largest relative difference between a value and its check.
  [[nodiscard]] Mpfr round_off() const;
};

/// A value whose relative round-off is above this is polluted.
inline Mpfr pollution_limit() { return Mpfr(1) / 1000; }
Mpfr relative_difference(const Mpfr& value, const Mpfr& check);

Measurement measure(const Job& job);

/// Enclosures of norms as {"u": {"lower", "upper"}, ...}.
Json certified_json(const Norms<Ball>& norms, Form form, long digits);

/// Without loss.
Json to_json(const Measurement& measurement);
Measurement measurement_from_json(const Json& json);

}  // namespace balfem::cli
