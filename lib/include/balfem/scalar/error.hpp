/// @file
/// The exception for input that the library refuses, and the limits it enforces.
#pragma once

#include <cstddef>
#include <stdexcept>
#include <string>
#include <utility>

namespace balfem {

/// Input that cannot be used. The message names the cause and quotes the value.
class InputError : public std::invalid_argument {
 public:
  explicit InputError(const std::string& message, std::string subject = {})
      : std::invalid_argument(message), subject_(std::move(subject)) {}

  /// The part of the problem at fault ("eps", "f", "a", "c", "exact", "left", "right", or "ring"
  /// and its index), so that a caller can point at its source. Empty for other errors.
  [[nodiscard]] const std::string& subject() const noexcept { return subject_; }

 private:
  std::string subject_;
};

/// Requests beyond these sizes are refused before the work starts.
namespace limits {
inline constexpr std::size_t max_elements = std::size_t{1} << 24;
inline constexpr int max_degree = 2000;
inline constexpr int max_digits = 10000;
inline constexpr std::size_t max_bytes = std::size_t{8} << 30;
inline constexpr std::size_t max_expression_length = 100000;
inline constexpr int max_nesting = 200;
inline constexpr int max_expression_depth = 2000;
inline constexpr long max_literal_exponent = 100000;
inline constexpr long max_eps_exponent = 1000;  ///< 10^-1000 <= eps <= 10^1000
inline constexpr std::size_t max_breakpoints = 2000;
inline constexpr std::size_t max_panels = 30000;  ///< polynomials that represent one function
}  // namespace limits

}  // namespace balfem
