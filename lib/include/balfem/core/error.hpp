/// @file
/// The exceptions for what the library refuses.
#pragma once

#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "balfem/core/limits.hpp"

namespace balfem {

/// Input that cannot be used. The message names the cause and quotes the value.
class InputError : public std::invalid_argument {
 public:
  explicit InputError(const std::string& message, std::string subject = {})
      : std::invalid_argument(message), subject_(std::move(subject)) {}

  /// The part of the input at fault ("eps", "f", "a", "b", "c", "exact", "left", "right", "ring" or
  /// "point" and its index, or the name of a parameter), so that a caller can point at its source.
  /// May be empty.
  [[nodiscard]] const std::string& subject() const noexcept { return subject_; }

  /// Throws an error of the same type with another message and subject.
  [[noreturn]] virtual void rethrow_as(const std::string& message,
                                       const std::string& subject) const {
    throw InputError(message, subject);
  }

 private:
  std::string subject_;
};

namespace detail {

template <class Self>
class KindOfInputError : public InputError {
 public:
  using InputError::InputError;
  [[noreturn]] void rethrow_as(const std::string& message,
                               const std::string& subject) const override {
    throw Self(message, subject);
  }
};

}  // namespace detail

/// A request that makes sense, but is beyond one of the `limits` or the range of a precision.
class LimitError : public detail::KindOfInputError<LimitError> {
 public:
  using KindOfInputError::KindOfInputError;
};

/// A discrete system that is singular, or overflows, in the precision of the run.
class SingularError : public detail::KindOfInputError<SingularError> {
 public:
  using KindOfInputError::KindOfInputError;
};

/// A problem whose energy could not be proved positive, as at or beyond buckling. Nothing about its
/// solution is proved.
class UndecidedError : public detail::KindOfInputError<UndecidedError> {
 public:
  using KindOfInputError::KindOfInputError;
};

/// A result that could not be written. What the file held before is unchanged.
class WriteError : public detail::KindOfInputError<WriteError> {
 public:
  using KindOfInputError::KindOfInputError;
};

/// GMP, MPFR and FLINT cannot throw when memory runs out, and abort. From now on they call this
/// first, in the whole process. It should end the process without allocating.
void on_lack_of_memory(void (*handler)());

/// The end of a message about a misspelt word: " (did you mean 'x'?)", or nothing unless a
/// candidate is a slip or two away, or one abbreviates the other.
std::string did_you_mean(std::string_view word, const std::vector<std::string>& candidates);

}  // namespace balfem
