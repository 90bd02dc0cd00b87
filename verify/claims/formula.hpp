// One side of an estimate, evaluated at a setting.
#pragma once

#include "claims/verifier.hpp"

namespace balfem::cli {

class Formula {
 public:
  /// @throws InputError that starts with `place`
  Formula(std::string text, const std::string& place);

  /// Its value from the measurements, or from their checks in higher precision.
  /// @throws Unavailable if the problem or form lacks a quantity
  [[nodiscard]] Ball at(Verifier& verifier, const Setting& setting, bool from_checks) const;
  [[nodiscard]] bool is_measured() const { return !names_.empty(); }

 private:
  std::string text_;
  std::map<std::string, Group> names_;
};

}  // namespace balfem::cli
