// The two sides of an estimate, and the constant between them.
#pragma once

#include "balfem/verify/study.hpp"

namespace balfem {

/// Thrown for a quantity that the problem or the form does not have.
struct Unavailable {
  std::string reason;
};

class Formula {
 public:
  /// @param parameters the names that need no measuring
  /// @param quantities the others
  /// @throws InputError with the given subject
  Formula(std::string text, const std::string& subject, const std::vector<std::string>& parameters,
          const std::vector<std::string>& quantities);

  /// The quantities that occur in it.
  [[nodiscard]] const std::vector<std::string>& measured() const { return measured_; }
  /// @throws Unavailable if one of them has no value
  [[nodiscard]] Ball at(Expression::Symbols parameters, const NamedValues& values) const;

 private:
  std::string text_;
  std::vector<std::string> measured_;
};

/// The formula, in parentheses if it is a sum.
std::string as_factor(const std::string& formula);

struct Ratio {
  Formula error;
  Formula bound;

  /// |error| / bound. It is infinite if the bound is zero or underflows while the error does not.
  /// @param point where that is, for a message
  /// @throws InputError if the error is not finite, or the bound is negative or not finite
  [[nodiscard]] Mpfr at(const Expression::Symbols& parameters, const NamedValues& of_error,
                        const NamedValues& of_bound,
                        const std::function<std::string()>& point) const;
};

}  // namespace balfem
